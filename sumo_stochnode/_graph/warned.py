"""The links that the import's warnings are about."""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterator

import networkx as nx

from sumo_stochnode._support.types import Attributes

# A warning of the import gives its kind, how often it occurred, and the first element.
_WARNING = re.compile(r'(?P<kind>.*): \d+ \(first: .*?(?P<tag>\w+) "(?P<id>[^"]*)"\)\.')
_TAGS = {"edge", "lane", "junction", "tlLogic", "vType"}
_NOTABLE = 0.2  # Chosen: the share of a link's traffic from which a vehicle type counts


def warned_links(graph: nx.DiGraph) -> dict[Hashable, list[str]]:
    """By link, what the import left out or approximated there, as far as its warnings name a place."""
    kinds = defaultdict(list)
    for warning in graph.graph.get("warnings") or ():
        if (found := _WARNING.fullmatch(str(warning))) and found["tag"] in _TAGS:
            kinds[found["tag"], found["id"]].append(found["kind"])
    if not kinds:
        return {}
    tags, warned = {tag for tag, _ in kinds}, {}
    for link, data in graph.nodes(data=True):
        if own := [kind for place in _places(graph, link, data, tags) for kind in kinds.get(place, ())]:
            warned[link] = list(dict.fromkeys(own))
    return warned


def _places(
    graph: nx.DiGraph, link: Hashable, data: Attributes, tags: set[str]
) -> Iterator[tuple[str, Hashable]]:
    yield "edge", link
    yield "junction", data.get("junction")
    if "lane" in tags:
        yield from (("lane", lane.get("id")) for lane in data.get("lanes") or ())
    if "vType" in tags:
        yield from (
            ("vType", name) for name, share in (data.get("vehicles") or {}).items() if share >= _NOTABLE
        )
    if "tlLogic" in tags:
        ways = (way for turn in graph.adj[link].values() for way in turn.get("connections") or ())
        yield from (("tlLogic", way.get("signal")) for way in ways)
