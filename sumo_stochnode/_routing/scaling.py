"""More or less demand, in place. Lists and dictionaries are replaced, since copies of a graph share them."""

from collections.abc import Hashable

import networkx as nx

from sumo_stochnode._graph.profiles import scaled
from sumo_stochnode._routing.demand import load_demand
from sumo_stochnode._routing.diversion import set_stranded
from sumo_stochnode._support.types import Attributes


def scale_everything(graph: nx.DiGraph, factor: float) -> None:
    """Shares do not change when everything grows alike, so nothing needs to be derived again."""
    for _, link in graph.nodes(data=True):
        if link.get("demand") is not None:
            link["demand"] = scaled(link["demand"], factor)
        if link.get("stops"):
            link["stops"] = [{**stop, "rate": scaled(stop["rate"], factor)} for stop in link["stops"]]
    _scale_journeys(graph, factor, None)


def scale_origins(graph: nx.DiGraph, factor: float, origins: set[Hashable]) -> None:
    """Scale the demand that starts on the given links."""
    _scale_journeys(graph, factor, origins)
    if "journeys" in graph.graph:
        load_demand(graph)
        return
    for link in origins:
        if graph.nodes[link].get("demand") is not None:
            graph.nodes[link]["demand"] = scaled(graph.nodes[link]["demand"], factor)


def _first_links(journey: Attributes) -> list[Hashable]:
    return list(journey["route"][:1] if journey.get("route") else journey.get("waypoints", [[]])[0])


def _scale_journeys(graph: nx.DiGraph, factor: float, origins: set[Hashable] | None) -> None:
    def changed(journey: Attributes) -> Attributes:
        if factor == 1 or (origins is not None and origins.isdisjoint(_first_links(journey))):
            return journey
        rate = {} if journey.get("rate") is None else {"rate": scaled(journey["rate"], factor)}
        return {**journey, "weight": journey.get("weight", 1) * factor, **rate}

    if "journeys" in graph.graph:
        graph.graph["journeys"] = list(map(changed, graph.graph["journeys"]))
    set_stranded(graph, list(map(changed, graph.graph.get("stranded", ()))))
