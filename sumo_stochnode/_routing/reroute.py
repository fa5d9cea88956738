"""`reroute`: let trips answer to congestion, and time the turning fractions by it."""

import networkx as nx
import numpy as np

from sumo_stochnode._errors import InputError
from sumo_stochnode._graph.arguments import check_count, check_number
from sumo_stochnode._graph.profiles import is_constant
from sumo_stochnode._routing.choice import Chooser, blended
from sumo_stochnode._routing.congestion import averaged, delay_scatter, seen_speeds, travel_times
from sumo_stochnode._routing.demand import FRACTION_BIN, fraction_edges, load_traffic
from sumo_stochnode._routing.journeys import Fleet, checked_journeys, label
from sumo_stochnode._routing.network import Network
from sumo_stochnode._routing.timing import store_times, stored_times
from sumo_stochnode._routing.traffic import Traffic
from sumo_stochnode._routing.trips import undrivable
from sumo_stochnode._solve import solve
from sumo_stochnode._types import FloatArray


def reroute(
    graph: nx.DiGraph,
    *,
    model: str = "slotted",
    step: float | None = None,
    rounds: int = 4,
    tolerance: float = 0.03,
) -> nx.DiGraph:
    """A copy of the graph in which trips take the routes that SUMO would give them in its traffic.

    SUMO routes a trip when it departs, on the edges' mean speeds of the last three minutes. Each round
    solves the graph and moves trips toward the routes that those speeds favour, until at most `tolerance`
    of the links' traffic moves or `rounds` are done. Fixed routes stay, but their turns too are counted
    at the times that congestion gives them.

    Demand and fractions are derived anew from the journeys, so edit those and not the links' `demand`.
    """
    check_count("rounds", rounds)
    check_number("tolerance", tolerance)
    graph = graph.copy()
    if not graph.graph.get("journeys") or _nothing_can_change(graph):
        return graph
    journeys, edges = checked_journeys(graph), fraction_edges(graph)
    solution = solve(graph, model, step=step, period=FRACTION_BIN)._solution
    network, fleet = Network(graph), Fleet(graph, journeys)
    if invalid := undrivable(network, fleet, journeys):
        raise InputError(f"{label(journeys[invalid[0]])} has no valid route yet. Call load_demand first.")
    chooser = Chooser(network, fleet, journeys, edges)
    choices = chooser.present()
    volumes = _volumes(network, chooser.traffic(choices))
    for done in range(1, rounds + 1):
        # Successive averages: if every trip moved at once, the jam would only move with them.
        weight = 1 / max(done, 2)
        times = travel_times(network, solution, edges)
        if (earlier := stored_times(graph, network, FRACTION_BIN)).link.shape == times.link.shape:
            times = averaged(earlier, times, weight)
        store_times(graph, network, times)
        favoured = chooser.choose(
            seen_speeds(network, solution, edges), delay_scatter(solution, edges), times.entry
        )
        choices = blended(choices, favoured, weight)
        traffic = chooser.traffic(choices)
        load_traffic(graph, network, traffic)
        before, volumes = volumes, _volumes(network, traffic)
        if done == rounds or np.abs(volumes - before).sum() <= tolerance * volumes.sum():
            break
        solution = solve(graph, model, step=step, period=FRACTION_BIN)._solution
    graph.graph["journeys"] = chooser.recorded(choices)
    return graph


def _nothing_can_change(graph: nx.DiGraph) -> bool:
    """Whether all routes are fixed and no turn depends on the time."""
    has_trips = any("waypoints" in journey for journey in graph.graph["journeys"])
    return not has_trips and all(
        is_constant(share) for _, _, share in graph.edges(data="fraction", default=0.0)
    )


def _volumes(network: Network, traffic: Traffic) -> FloatArray:
    vehicles = np.repeat(traffic.volume, np.diff(traffic.routes.start))
    return np.bincount(traffic.routes.link, vehicles, len(network.ids)).astype(float)
