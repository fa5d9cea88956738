"""Noticing that demand or fractions were edited by hand, so that the journeys do not overwrite them."""

import math

import networkx as nx

from sumo_stochnode._graph.profiles import total
from sumo_stochnode._routing.demand import load_demand
from sumo_stochnode._support.errors import GraphError, InputError
from sumo_stochnode._support.types import Attributes

_WARNING = "Demand or fractions were edited by hand, so the journeys were set aside and not rerouted."
_FRACTION_SLACK = 0.03  # Chosen: other lengths or speeds shift the turns in time, and so their means a little


def without_outdated_journeys(graph: nx.DiGraph) -> nx.DiGraph:
    """The graph itself if its journeys still describe its traffic, or else a copy without them."""
    if "journeys" not in graph.graph or _follows_journeys(graph):
        return graph
    graph = graph.copy()
    del graph.graph["journeys"]
    graph.graph["warnings"] = [*(graph.graph.get("warnings") or ()), _WARNING]
    return graph


def _follows_journeys(graph: nx.DiGraph) -> bool:
    derived = graph.copy()
    try:
        load_demand(derived)
    except GraphError:
        raise
    except InputError:
        return False
    begin, end = graph.graph.get("begin") or 0, graph.graph["end"]

    def mean(record: Attributes, key: str) -> float:
        profile = 0.0 if record.get(key) is None else record[key]
        return total(profile, begin, end, hold_first=key == "fraction") / float(end - begin)

    def same_link(link: Attributes, other: Attributes) -> bool:
        return (
            (link.get("demand") is None and "demand" not in other)
            or math.isclose(mean(link, "demand"), mean(other, "demand"), rel_tol=1e-6, abs_tol=1e-9)
        ) and all(len(link.get(key) or ()) == len(other.get(key) or ()) for key in ("stops", "vehicles"))

    return all(same_link(data, derived.nodes[link]) for link, data in graph.nodes(data=True)) and all(
        abs(mean(data, "fraction") - mean(derived.edges[source, target], "fraction")) <= _FRACTION_SLACK
        for source, target, data in graph.edges(data=True)
    )
