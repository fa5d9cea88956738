"""`reroute`: let trips answer to congestion, and time the turning fractions by it."""

import networkx as nx
import numpy as np

from sumo_stochnode._graph.arguments import check_count
from sumo_stochnode._routing.choice import Chooser
from sumo_stochnode._routing.congestion import seen_speeds, travel_times
from sumo_stochnode._routing.demand import FRACTION_BIN, fraction_edges, load_traffic
from sumo_stochnode._routing.journeys import Fleet, checked_journeys
from sumo_stochnode._routing.network import Network
from sumo_stochnode._routing.traffic import Traffic, collect_traffic
from sumo_stochnode._solve import solve
from sumo_stochnode._types import FloatArray

SETTLED = 0.05  # share of the links' traffic that may still move in the last round


def reroute(
    graph: nx.DiGraph, *, model: str = "slotted", step: float | None = None, rounds: int = 4
) -> nx.DiGraph:
    """A copy of the graph in which trips take the routes that SUMO would give them in its traffic.

    SUMO routes a trip when it departs, on the edges' mean speeds of the last three minutes. Each round
    solves the graph and routes on those speeds, until little traffic moves or `rounds` are done. Fixed
    routes stay, but their turns too are counted at the times that congestion gives them.
    """
    check_count("rounds", rounds)
    graph = graph.copy()
    if not graph.graph.get("journeys"):
        return graph
    journeys, edges = checked_journeys(graph), fraction_edges(graph)
    network = Network(graph)
    chooser = Chooser(network, Fleet(graph, journeys), journeys, edges)
    volumes = _volumes(network, collect_traffic(network, journeys, edges))
    speeds = np.zeros((len(edges) - 1, len(graph)))
    for done in range(rounds):
        solution = solve(graph, model, step=step, period=FRACTION_BIN)._solution
        # Later rounds count for more: they are nearer the answer, and the first can be far off.
        speeds += (seen_speeds(network, solution, edges) - speeds) * 2 / (done + 2)
        times = travel_times(network, solution, edges)
        choices = chooser.choose(speeds, times.entry)
        traffic = chooser.traffic(choices)
        load_traffic(graph, network, traffic, times)
        before, volumes = volumes, _volumes(network, traffic)
        if np.abs(volumes - before).sum() <= SETTLED * volumes.sum():
            break
    graph.graph["journeys"] = chooser.recorded(choices)
    return graph


def _volumes(network: Network, traffic: Traffic) -> FloatArray:
    vehicles = np.repeat(traffic.volume, np.diff(traffic.routes.start))
    return np.bincount(traffic.routes.link, vehicles, len(network.ids)).astype(float)
