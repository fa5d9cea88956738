"""More or less demand, in place. Lists and dictionaries are replaced, since copies of a graph share them."""

from collections import Counter
from collections.abc import Hashable

import networkx as nx

from sumo_stochnode._graph.profiles import scaled
from sumo_stochnode._routing.demand import load_demand
from sumo_stochnode._routing.diversion import set_stranded
from sumo_stochnode._routing.flows import EvenFlow
from sumo_stochnode._routing.hand_edits import without_outdated_journeys
from sumo_stochnode._support.types import Attributes


def scale_everything(graph: nx.DiGraph, factor: float) -> None:
    """Shares do not change when everything grows alike, so nothing needs to be derived again."""
    for _, link in graph.nodes(data=True):
        if link.get("demand") is not None:
            link["demand"] = scaled(link["demand"], factor)
        if link.get("stops"):
            link["stops"] = [{**stop, "rate": scaled(stop["rate"], factor)} for stop in link["stops"]]
    _scale_journeys(graph, factor, None)


def scaled_as_sumo(graph: nx.DiGraph, factor: float) -> nx.DiGraph:
    """A copy with the demand of SUMO's `--scale`, which respaces each even flow and rounds its number."""
    has_flows = factor and any(journey.get("flows") for journey in graph.graph.get("journeys") or ())
    edited = (without_outdated_journeys(graph) if has_flows else graph).copy()
    _scale_walkers(edited, factor)
    if not (has_flows and "journeys" in edited.graph):
        scale_everything(edited, factor)
        return edited
    parts = [_parted(journey, factor, graph.graph["end"]) for journey in edited.graph["journeys"]]
    edited.graph["journeys"] = [rest for rest, _ in parts if rest]
    _scale_journeys(edited, factor, None)
    edited.graph["journeys"] += [flows for _, flows in parts if flows]
    load_demand(edited)
    return edited


def _scale_walkers(graph: nx.DiGraph, factor: float) -> None:
    def changed(record: Attributes) -> Attributes:
        return {**record, "flow": [scaled(flow, factor) for flow in record["flow"]]}

    if footways := graph.graph.get("footways"):
        graph.graph["footways"] = {name: changed(footway) for name, footway in footways.items()}
    for _, link in graph.nodes(data=True):
        if link.get("walkers"):
            link["walkers"] = changed(link["walkers"])


def _parted(journey: Attributes, factor: float, end: float) -> tuple[Attributes | None, Attributes | None]:
    """A journey without its even flows, and those flows scaled. Edited departures are not taken for flows."""
    flows = [EvenFlow(*flow) for flow in journey.get("flows") or ()]
    given = Counter(journey["departures"] if flows and "departures" in journey else ())
    spaced = Counter(time for flow in flows for time in flow.times() if time < end)
    if not flows or spaced - given:
        return journey, None
    rest = {**journey, "departures": list((given - spaced).elements()), "flows": []}
    flows = [flow.scaled(factor) for flow in flows]
    times = sorted(time for flow in flows for time in flow.times() if time < end)
    respaced = {key: value for key, value in journey.items() if key != "rate"}
    respaced |= {"departures": times, "flows": list(map(list, flows))}
    return rest if rest["departures"] or rest.get("rate") else None, respaced if times else None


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
