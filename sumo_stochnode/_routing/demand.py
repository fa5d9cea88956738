"""`load_demand`: from the graph's journeys to the demand and turning fractions that `solve` reads."""

from collections import defaultdict
from typing import NamedTuple

import networkx as nx
import numpy as np

from sumo_stochnode._graph.profile_arrays import profiles_of
from sumo_stochnode._graph.schedule import SCHEDULE, checksum
from sumo_stochnode._graph.validation import validate
from sumo_stochnode._routing.counting import Spans
from sumo_stochnode._routing.ends import RouteEnds, find_ends, set_ends
from sumo_stochnode._routing.fractions import set_fractions
from sumo_stochnode._routing.journeys import TypeMixes, checked_journeys, label
from sumo_stochnode._routing.network import RoadMap
from sumo_stochnode._routing.stops import Halt, find_halts, set_stops
from sumo_stochnode._routing.tally import Walks
from sumo_stochnode._routing.timing import stored_times
from sumo_stochnode._routing.traffic import Packets, Traffic, collect_traffic, grid, journey_packets
from sumo_stochnode._routing.trips import route_journeys
from sumo_stochnode._support.arrays import distinct, numbered, sums
from sumo_stochnode._support.errors import InputError
from sumo_stochnode._support.types import Attributes, FloatArray

DEPARTURE_BIN = 2.0  # Numerical: seconds over which a single departure is spread
FRACTION_BIN = 300.0  # Numerical: seconds for which a turning fraction holds
_SKETCH = "sumo_sketch"  # on the graph, never on one that a user gets to see
_DECIMALS = 8  # of the vehicles in a schedule
_DERIVED = {
    "demand",
    "random_share",
    "vehicles",
    "entry",
    "exit_position",
    "stops",
    "streams",
    "entry_streams",
    SCHEDULE,
}


class Routed(NamedTuple):
    """Of a graph whose journeys all have valid routes. It holds until the roads or the journeys change."""

    network: RoadMap
    fleet: TypeMixes


def load_demand(graph: nx.DiGraph) -> None:
    """Derive, in place, the links' demand and the movements' fractions from the graph's journeys.

    Trips without a valid route get the one that SUMO would choose on an empty network. A journey that
    cannot be driven is an error, unless the scenario sets `ignore-route-errors`: then it is left out,
    with a warning.

    Args:
        graph: A graph with `journeys`. It is changed.
    """
    validate(graph)
    load_routed(graph, *route_demand(graph))


def load_routed(graph: nx.DiGraph, network: RoadMap, fleet: TypeMixes) -> None:
    """The second half of `load_demand`."""
    if _SKETCH not in graph.graph:
        traffic = collect_traffic(network, graph.graph["journeys"], fraction_edges(graph))
        load_traffic(graph, network, fleet, traffic)


def sketch_of(graph: nx.DiGraph) -> nx.DiGraph:
    """A copy that is quick to edit and to check, for runs that load their own traffic.

    It has journeys but no demand or fractions, and so have its edited copies.
    """
    sketch = graph.copy()
    sketch.graph[_SKETCH] = True
    _unload(sketch, RoadMap(sketch))
    return sketch


def completed(graph: nx.DiGraph) -> nx.DiGraph:
    """The graph itself, or for a sketch a copy with demand and fractions."""
    if _SKETCH in graph.graph:
        del (graph := graph.copy()).graph[_SKETCH]
        load_demand(graph)
    return graph


def route_demand(graph: nx.DiGraph) -> Routed:
    """The first half of `load_demand`, for a valid graph: every journey that is left has a valid route."""
    journeys = checked_journeys(graph)
    network, fleet = RoadMap(graph), TypeMixes(graph, journeys)
    journeys, failures = route_journeys(network, fleet, journeys)
    if failures:
        _report_failures(graph, journeys, failures)
        journeys = [journey for number, journey in enumerate(journeys) if number not in failures]
        fleet = TypeMixes(graph, journeys)
    graph.graph["journeys"] = journeys
    return Routed(network, fleet)


def can_change(graph: nx.DiGraph) -> bool:
    """Whether any route is free."""
    return any("waypoints" in journey for journey in graph.graph.get("journeys") or ())


def fraction_edges(graph: nx.DiGraph) -> FloatArray:
    """The times between which turning fractions are constant."""
    return grid(graph.graph.get("begin") or 0, graph.graph["end"], FRACTION_BIN)


def load_traffic(
    graph: nx.DiGraph, network: RoadMap, fleet: TypeMixes, traffic: Traffic, *, in_time: bool = True
) -> None:
    """Write traffic onto the graph that `network` was made from.

    Unless `in_time`, each fraction is one for the whole window. That is quicker, and enough for a run that
    sets its own.
    """
    journeys, edges = graph.graph["journeys"], fraction_edges(graph)
    _unload(graph, network)
    if not len(traffic.packets.owner):
        return
    times = stored_times(graph, network, FRACTION_BIN)
    ends = find_ends(network, fleet, journeys, traffic)
    walks, halts = plan_walks(network, journeys, traffic, ends)
    if halts:
        set_stops(network, halts, walks, traffic, times, edges)
    set_ends(network, journeys, traffic, ends)
    _set_demand(network, traffic.packets._replace(owner=ends.origin[traffic.packets.owner]), edges)
    _set_vehicles(network, fleet, traffic)
    width = FRACTION_BIN if in_time else None
    spans, vehicles, fractions = set_fractions(network, fleet, walks, traffic, times, edges, width)
    if "timing" not in graph.graph:
        departures = sums(ends.origin, traffic.volume, len(network.ids))
        _set_schedule(graph, network, spans, vehicles.round(_DECIMALS), departures, fractions)


def _unload(graph: nx.DiGraph, network: RoadMap) -> None:
    graph.graph.pop(SCHEDULE, None)
    for link in network.links:
        for key in link.keys() & _DERIVED:
            del link[key]
    for turn in network.turns:
        turn["fraction"] = 0.0


def _set_schedule(
    graph: nx.DiGraph,
    network: RoadMap,
    spans: Spans,
    vehicles: FloatArray,
    departures: FloatArray,
    fractions: FloatArray,
) -> None:
    if not np.ptp(fractions, axis=1).any():
        return
    used = np.flatnonzero(vehicles.any(axis=1))
    by_bin = vehicles[:, :: spans.parts]
    is_even = (by_bin[:, spans.bin] == vehicles).all(axis=1)
    for link in used.tolist():
        network.links[link][SCHEDULE] = (by_bin if is_even[link] else vehicles)[link].tolist()
    graph.graph[SCHEDULE] = {
        "times": spans.edges.tolist(),
        "parts": spans.parts,
        "departures": float(departures.sum()),
        "checksum": checksum(vehicles, departures, network.source, network.target, fractions),
    }


def _report_failures(graph: nx.DiGraph, journeys: list[Attributes], failures: dict[int, str]) -> None:
    number, cause = next(iter(failures.items()))
    first = f"{label(journeys[number])} {cause}."
    if not (graph.graph.get("sumo") or {}).get("ignore_route_errors"):
        others = f" {len(failures) - 1} more cannot be driven either." if len(failures) > 1 else ""
        raise InputError(f"{first}{others} Mend the demand, or set ignore-route-errors to leave it out.")
    vehicles = count_vehicles(graph, [journeys[number] for number in failures])
    warning = f"Vehicles left out because they have no valid route: {vehicles:.0f}. The first: {first}"
    graph.graph["warnings"] = [*(graph.graph.get("warnings") or ()), warning]


def count_vehicles(graph: nx.DiGraph, journeys: list[Attributes]) -> float:
    """How many vehicles the journeys send out in the graph's time window."""
    return float(journey_packets(journeys, fraction_edges(graph)[[0, -1]]).vehicles.sum())


def plan_walks(
    network: RoadMap, journeys: list[Attributes], traffic: Traffic, ends: RouteEnds
) -> tuple[Walks, list[Halt]]:
    """Count each link's vehicles in the row of their next turn, or in the link's own row if they exit."""
    routes = traffic.routes
    row = np.where(routes.turn >= 0, routes.turn, len(network.turns) + routes.link)
    driven, extra = np.ones(len(routes.link)), np.append(network.crossing_times, 0.0)[routes.turn]
    driven[routes.start[:-1]] -= ends.depart_position / network.length[ends.origin]
    free_flow = (network.length / network.speed)[routes.link] * driven + extra
    if halts := find_halts(network, journeys, traffic, free_flow):
        np.add.at(extra, [halt.place for halt in halts], [halt.duration for halt in halts])
    return Walks(routes.start, routes.link, row, driven, extra), halts


def _set_demand(network: RoadMap, packets: Packets, edges: FloatArray) -> None:
    """Sum the packets, owned by their first links, into a profile for each link."""
    begin, end = edges[0], edges[-1]
    single = packets.first == packets.last
    departure_bin = np.floor((packets.first - begin) / DEPARTURE_BIN)
    first = np.where(single, np.minimum(begin + DEPARTURE_BIN * departure_bin, packets.first), packets.first)
    last = np.where(single, np.minimum(begin + DEPARTURE_BIN * (departure_bin + 1), end), packets.last)
    rate = packets.vehicles / (last - first)

    # Each packet raises its link's rate and lowers it again; each link also gets a step at `begin`.
    origins = distinct(packets.owner)
    link = np.concatenate((origins, packets.owner, packets.owner))
    time = np.concatenate((np.full(len(origins), begin), first, last))
    order = np.lexsort((time, link))
    change = np.concatenate((np.zeros(len(origins)), rate, -rate))[order]
    link, time, level = link[order], time[order], np.cumsum(change)
    # Whenever no packet is under way the level is exactly 0, so rounding errors do not add up.
    idle = np.cumsum(np.sign(change)) == 0
    level -= level[np.maximum.accumulate(np.where(idle, np.arange(len(idle)), 0))]
    settled = np.append((link[1:] != link[:-1]) | (time[1:] != time[:-1]), True) & (time < end)
    level = np.round(np.maximum(level[settled], 0.0), 12)
    for origin, profile in profiles_of(link[settled], time[settled], level).items():
        network.links[origin]["demand"] = profile


def _set_vehicles(network: RoadMap, fleet: TypeMixes, traffic: Traffic) -> None:
    routes, mixes = traffic.routes, len(fleet.mixes)
    lengths = np.diff(routes.start)
    keys = routes.link * mixes + np.repeat(fleet.mix_of[traffic.journey], lengths)
    pairs, pair_of = numbered(keys)
    vehicles = np.bincount(pair_of, np.repeat(traffic.volume, lengths))
    link, mix = np.divmod(pairs[vehicles > 0], mixes)
    vehicles = vehicles[vehicles > 0]
    shares = vehicles / np.bincount(link, vehicles)[link]
    types: dict[int, dict[str, float]] = defaultdict(dict)
    for number, mix_number, share in zip(link.tolist(), mix.tolist(), shares.tolist(), strict=True):
        for name, part in fleet.mixes[mix_number].items():
            types[number][name] = types[number].get(name, 0.0) + share * part
    for number, link_types in types.items():
        network.links[number]["vehicles"] = link_types
