"""Taking traffic round closed lanes, and setting aside the demand that has no way left."""

from collections.abc import Hashable, Iterator
from typing import NamedTuple

import networkx as nx
import numpy as np

from sumo_stochnode._graph.profiles import Profile, from_steps, steps, values_at
from sumo_stochnode._routing.demand import count_vehicles, load_demand
from sumo_stochnode._routing.journeys import TypeMixes, checked_journeys
from sumo_stochnode._routing.network import RoadMap
from sumo_stochnode._routing.trips import route_journeys, routes_of, undrivable
from sumo_stochnode._support.arrays import distinct
from sumo_stochnode._support.types import Attributes, FloatArray

_WARNING = "Vehicles stranded by closures, and left out"


class Closure(NamedTuple):
    """Lanes, each as (link, index), that are closed from `begin` to `end`."""

    lanes: list[tuple[Hashable, int]]
    begin: float
    end: float


def divert(graph: nx.DiGraph, closure: Closure | None = None) -> None:
    """Derive the demand again, in place, after its roads have changed or for a passing closure."""
    journeys = checked_journeys(graph)
    if closure:
        journeys = [part for journey in journeys for part in _split(graph, journey, closure)]
    network, fleet = RoadMap(graph), TypeMixes(graph, journeys)
    journeys = list(journeys)
    freed = [
        member for member in undrivable(network, fleet, journeys) if not journeys[member].get("waypoints")
    ]
    for member in freed:
        journey = journeys[member]
        journeys[member] = {"planned_route": journey["route"], **journey, "waypoints": _waypoints(journey)}
    journeys, failures = route_journeys(network, fleet, journeys)
    for member in freed:
        del journeys[member]["waypoints"]
    graph.graph["journeys"] = [journey for number, journey in enumerate(journeys) if number not in failures]
    set_stranded(graph, [*graph.graph.get("stranded", ()), *(journeys[number] for number in failures)])
    load_demand(graph)


def follow_limits(before: nx.DiGraph, graph: nx.DiGraph) -> None:
    """Move, in place, the trips whose quickest route on empty roads differs from that in `before`.

    The others keep their detours, so that the two graphs differ by the edit alone.
    """
    journeys = list(checked_journeys(graph))
    bare = [{**journey, "route": None} if journey.get("waypoints") else journey for journey in journeys]
    old, new = (route_journeys(RoadMap(each), TypeMixes(each, bare), bare)[0] for each in (before, graph))
    for number, (was, trip) in enumerate(zip(old, new, strict=True)):
        if was.get("route") != trip.get("route"):
            journeys[number] = trip
    graph.graph["journeys"] = journeys
    load_demand(graph)


def set_stranded(graph: nx.DiGraph, stranded: list[Attributes]) -> None:
    """Record the journeys that closures have cut off, with one warning."""
    if stranded:
        others = [text for text in graph.graph.get("warnings") or () if not text.startswith(_WARNING)]
        graph.graph["warnings"] = [*others, f"{_WARNING}: {count_vehicles(graph, stranded):.0f}."]
        graph.graph["stranded"] = stranded


def divert_fractions(graph: nx.DiGraph, closure: Closure) -> bool:
    """For a graph with no journeys: give the shares of the turns that are cut to the others, in place.

    A link whose every turn is cut is avoided in turn, and the demand that starts on it is stranded.
    Returns whether anything was cut.
    """
    closed = set(closure.lanes)
    shut = [link for link in {link: None for link, _ in closure.lanes} if _is_shut(graph, link, closed)]
    cut = {
        (source, target)
        for source, target, data in graph.edges(data=True)
        if _is_cut(data, source, target, closed)
    }
    pending = [source for source, target in graph.edges if (source, target) in cut]
    for link in shut:
        pending += graph.predecessors(link)
    while pending:
        source = pending.pop()
        lost = [target for target in graph[source] if target in shut or (source, target) in cut]
        if source not in shut and not _share_out(graph, source, lost, closure):
            shut.append(source)
            pending += graph.predecessors(source)
    stranded = list(graph.graph.get("stranded", ()))
    for link in shut:
        if (demand := graph.nodes[link].get("demand")) is not None:
            graph.nodes[link]["demand"], lost_rate = _split_rate(graph, demand, closure.begin, closure.end)
            stranded.append({"id": str(link), "route": [link], "rate": lost_rate})
    set_stranded(graph, stranded)
    return bool(cut or shut)


def _is_shut(graph: nx.DiGraph, link: Hashable, closed: set[tuple[Hashable, int]]) -> bool:
    lanes = enumerate(graph.nodes[link].get("lanes") or [{}])
    return all((link, index) in closed or lane.get("allow") in ([], ["pedestrian"]) for index, lane in lanes)


def _is_cut(
    movement: Attributes, source: Hashable, target: Hashable, closed: set[tuple[Hashable, int]]
) -> bool:
    ways = movement.get("connections") or ()
    return bool(ways) and all(
        (source, way["from_lane"]) in closed or (target, way["to_lane"]) in closed for way in ways
    )


def _share_out(graph: nx.DiGraph, source: Hashable, lost: list[Hashable], closure: Closure) -> bool:
    """Scale up the other turns and the exits of a link. Returns whether its traffic has anywhere to go."""
    turns = graph[source]
    profiles = [0.0 if turn.get("fraction") is None else turn["fraction"] for turn in turns.values()]
    times = _changes(graph, profiles, closure.begin, closure.end)
    shares = np.array([values_at(profile, times, hold_first=True) for profile in profiles])
    during = np.outer([target in lost for target in turns], (times >= closure.begin) & (times < closure.end))
    kept = 1.0 - (shares * during).sum(axis=0)
    if kept.min() < 1e-6:
        return False
    for turn, values in zip(turns.values(), np.minimum(shares * ~during / kept, 1.0), strict=True):
        turn["fraction"] = from_steps(times, values)
    return True


def _waypoints(journey: Attributes) -> list[list[Hashable]]:
    """What a vehicle on a fixed route still has to visit when it must leave the route."""
    route = journey["route"]
    vias = [stop["link"] for stop in journey.get("stops") or ()]
    if not vias and route[0] == route[-1]:
        vias = [route[len(route) // 2]]  # or a round trip would shrink to nothing
    return [[link] for link in (route[0], *vias, route[-1])]


def _split(graph: nx.DiGraph, journey: Attributes, closure: Closure) -> Iterator[Attributes]:
    """A journey's vehicles that never meet the closure, and those that must reckon with it."""
    lead = _time_to_reach(graph, journey, {link for link, _ in closure.lanes})
    if lead is None and not journey.get("waypoints"):
        yield journey
        return
    free, bound = split_departures(graph, journey, closure.begin - (lead or 0.0), closure.end)
    if bound:
        bound["closed_lanes"] = [*journey.get("closed_lanes", ()), *map(list, closure.lanes)]
    yield from filter(None, (free, bound))


def split_departures(
    graph: nx.DiGraph, journey: Attributes, begin: float, end: float
) -> list[Attributes | None]:
    """Copies of a journey with the departures outside a stretch of time, and inside it. None for none."""
    outside, inside = dict(journey), dict(journey)
    if (times := journey.get("departures")) is not None:
        outside["departures"] = [time for time in times if not begin <= time < end]
        inside["departures"] = [time for time in times if begin <= time < end]
    if journey.get("rate") is not None:
        outside["rate"], inside["rate"] = _split_rate(graph, journey["rate"], begin, end)
    return [part if part.get("departures") or part.get("rate") else None for part in (outside, inside)]


def _time_to_reach(graph: nx.DiGraph, journey: Attributes, links: set[Hashable]) -> float | None:
    """Free-flow seconds until the journey has passed the first of the links; None if it uses none."""
    for route in routes_of(journey) if journey.get("route") else ():
        if not links.isdisjoint(route):
            reached = next(place for place, link in enumerate(route) if link in links)
            passed = [graph.nodes[link] for link in route[: reached + 1]]
            return float(sum(link["length"] / link["speed"] for link in passed)) if reached else 0.0
    return None


def _changes(graph: nx.DiGraph, profiles: list[Profile], begin: float, end: float) -> FloatArray:
    first = graph.graph.get("begin") or 0
    times = distinct(np.concatenate([[first, begin, end], *(steps(part, first)[0] for part in profiles)]))
    return times.compress((times >= first) & (times < graph.graph["end"]))


def _split_rate(graph: nx.DiGraph, rate: Profile, begin: float, end: float) -> tuple[Profile, Profile]:
    """A rate outside a window, and inside it."""
    times = _changes(graph, [rate], begin, end)
    values, inside = values_at(rate, times), (times >= begin) & (times < end)
    return from_steps(times, values * ~inside), from_steps(times, values * inside)
