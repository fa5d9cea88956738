"""What `calibrate` leaves on a graph, and how much of it an edited graph may still use.

A link's record bears two marks, of its own layout and of its junction's. They are checked whenever the record
is read, so an edit by hand outdates it as one of `edits` does.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from typing import Any, TypeAlias
from zlib import crc32

import networkx as nx

from sumo_stochnode._graph.programs import programs_of
from sumo_stochnode._support.types import Attributes

FIT = "sumo_fit"  # the attribute, of the graph and of its links
SETTINGS = ("headway", "green", "gap")
CORRECTIONS = (  # by interval
    "vehicles",
    "loss",
    "corrected_loss",
    "waiting",
    "corrected_waiting",
    "entry_delay",
    "corrected_entry_delay",
    "margin",
)

Fits: TypeAlias = dict[Hashable, Attributes]  # by link


def standing_fits(graph: nx.DiGraph) -> tuple[Fits, int]:
    """The links' records without what edits have outdated, and the number of links that lost some.

    A change to a link's lanes or turns outdates all of its record. A change to its junction's turns, to
    their right of way or to the order of its own lights outdates the corrections, and leaves the settings.
    Dropping more would add the lost corrections to the effect of the smallest edit.
    """
    if FIT not in graph.graph:
        return {}, 0
    fits = {link: fit for link, fit in graph.nodes(data=FIT) if fit}
    standing, outdated = {}, 0
    for link, (layout, junction) in marks(graph, fits).items():
        fit = fits[link]
        if fit.get("layout", layout) != layout:
            outdated += 1
        elif fit.get("junction", junction) != junction:
            outdated += 1
            standing[link] = {key: fit[key] for key in SETTINGS if key in fit}
        else:
            standing[link] = fit
    return standing, outdated


def with_fits(graph: nx.DiGraph, summary: Attributes | None, fits: Fits) -> nx.DiGraph:
    """A copy of the graph that has these records and no others. With no summary it is not calibrated."""
    fitted = graph.copy()
    for data in (fitted.graph, *(data for _, data in fitted.nodes(data=True))):
        data.pop(FIT, None)
    if summary is not None:
        fitted.graph[FIT] = summary
        for link, (layout, junction) in marks(graph, fits).items():
            fitted.nodes[link][FIT] = fits[link] | {"layout": layout, "junction": junction}
    return fitted


def marks(graph: nx.DiGraph, links: Iterable[Hashable]) -> dict[Hashable, tuple[int, int]]:
    """Checksums of each link's layout and of its junction's. Traffic and timings are no part of them."""
    approaches = defaultdict(list)
    for link, junction in graph.nodes(data="junction"):
        approaches[junction].append(link)
    rights: dict[Hashable, int] = {}
    found = {}
    for link in links:
        data = graph.nodes[link]
        members = [link] if data.get("junction") is None else approaches[data["junction"]]
        rights |= {member: _rights_of_way(graph, member) for member in members if member not in rights}
        around = sorted(rights[member] for member in members)
        found[link] = _layout(graph, link), _checksum([around, _lights(graph, link)])
    return found


def _layout(graph: nx.DiGraph, link: Hashable) -> int:
    data = graph.nodes[link]
    lanes = [None if lane.get("allow") is None else sorted(lane["allow"]) for lane in data.get("lanes") or ()]
    turns = sorted(
        (str(onward), [_way(way) for way in turn.get("connections") or ()])
        for onward, turn in graph.adj[link].items()
    )
    return _checksum([float(data["length"]), lanes, turns])


def _way(way: Attributes) -> tuple[int, str, bool]:
    return int(way["from_lane"]), way.get("state") or "M", way.get("signal") is not None


def _rights_of_way(graph: nx.DiGraph, link: Hashable) -> int:
    """Of each turn, from whichever lanes."""
    turns = (
        (str(onward), sorted({_way(way)[1:] for way in turn.get("connections") or ()}))
        for onward, turn in graph.adj[link].items()
    )
    return _checksum(sorted(turns))


def _lights(graph: nx.DiGraph, link: Hashable) -> list[str]:
    """What each of the link's lights shows, phase by phase."""
    ways = (way for turn in graph.adj[link].values() for way in turn.get("connections") or ())
    return sorted(
        "".join(phase["state"][way["signal_index"]] for phase in program["phases"])
        for way in ways
        if way.get("signal") is not None
        for program in programs_of(graph.graph["signals"][way["signal"]])
    )


def _checksum(plain: Any) -> int:
    return crc32(repr(plain).encode())
