"""`reroute`: let trips answer to congestion, and time the turning fractions by it."""

from collections.abc import Iterator

import networkx as nx
import numpy as np

from sumo_stochnode._assignment.choice import Chooser, blended
from sumo_stochnode._assignment.congestion import MEMORY, averaged, delay_scatter, seen_speeds, travel_times
from sumo_stochnode._assignment.stride import Stride
from sumo_stochnode._graph.arguments import check_count, check_number
from sumo_stochnode._graph.validation import validate
from sumo_stochnode._models.door import prepare
from sumo_stochnode._models.prepared import Detail
from sumo_stochnode._result.result import Result, contents
from sumo_stochnode._routing.demand import FRACTION_BIN, fraction_edges, load_traffic
from sumo_stochnode._routing.journeys import TypeMixes, checked_journeys, label
from sumo_stochnode._routing.network import RoadMap
from sumo_stochnode._routing.timing import store_times, stored_times
from sumo_stochnode._routing.traffic import Traffic
from sumo_stochnode._routing.trips import undrivable
from sumo_stochnode._support.collector import collector_paused
from sumo_stochnode._support.errors import InputError
from sumo_stochnode._support.types import FloatArray

ROUNDS, TOLERANCE = 4, 0.03  # Chosen
_NEW_TIMES = 0.6  # Chosen: the weight of a round's own travel times


def reroute(
    graph: nx.DiGraph,
    *,
    model: str = "slotted",
    step: float | None = None,
    rounds: int = ROUNDS,
    tolerance: float = TOLERANCE,
) -> nx.DiGraph:
    """A copy of the graph in which trips take the routes that SUMO would give them in its traffic.

    SUMO routes a trip when it departs, on the edges' mean speeds of the last three minutes. Each round
    solves the graph and moves trips toward the routes that those speeds favour, until at most `tolerance`
    of the links' traffic moves or `rounds` are done. Fixed routes stay. If no trip has a second way,
    nothing is solved.

    Demand and fractions are derived anew from the journeys, so edit those and not the links' `demand`.

    Args:
        graph: A scenario with journeys, as from `read_sumo`. It stays as it is.
        model: The model that gives the congestion, as for `solve`.
        step: The model's time step in seconds, as for `solve`.
        rounds: The most rounds of solving and moving trips.
        tolerance: The share of the links' traffic that may still move when it stops.
    """
    check_count("rounds", rounds)
    check_number("tolerance", tolerance)
    if can_change(graph):
        validate(graph)
        checked_journeys(graph)
    rerouted = graph.copy()
    settle_routes(rerouted, model, step, rounds, tolerance)
    return rerouted


def settle_routes(
    graph: nx.DiGraph,
    model: str = "slotted",
    step: float | None = None,
    rounds: int = ROUNDS,
    tolerance: float = TOLERANCE,
) -> None:
    """`reroute` in place, for a graph that is known to be valid, journeys and all."""
    if not can_change(graph):
        return
    with collector_paused():
        assignment = _Assignment(graph)
        if not assignment.has_choice:
            return
        for _ in range(rounds):
            moved = assignment.respond(_solved(graph, model, step, Detail.SKETCH))
            assignment.load()
            if moved <= tolerance:
                break
        assignment.record()


def round_results(
    graph: nx.DiGraph, model: str, step: float | None, rounds: int, tolerance: float, detail: Detail
) -> Iterator[Result]:
    """The result on a valid graph's own routes, and after each round, in periods of `FRACTION_BIN`.

    There are no rounds if the first would move at most `tolerance` of the traffic.
    """
    yield (result := _solved(graph, model, step, detail))
    if can_change(graph):
        assignment = _Assignment(graph.copy())
        for number in range(rounds * assignment.has_choice):
            if assignment.respond(result) <= tolerance and not number:
                return
            del result  # on a large network, two at a time would set the peak memory
            assignment.load()
            yield (result := _solved(assignment.graph.copy(), model, step, detail))


def _solved(graph: nx.DiGraph, model: str, step: float | None, detail: Detail) -> Result:
    return prepare(graph, model, step=step, period=FRACTION_BIN, is_valid=True).result(detail)


class _Assignment:
    """Routes and travel times by successive averages: if every trip moved at once, so would the jam."""

    def __init__(self, graph: nx.DiGraph) -> None:
        self.graph, self._stride = graph, Stride()
        self._network, self._edges = RoadMap(self.graph), fraction_edges(graph)
        journeys = graph.graph["journeys"]
        self._fleet = fleet = TypeMixes(graph, journeys)
        if invalid := undrivable(self._network, fleet, journeys):
            raise InputError(f"{label(journeys[invalid[0]])} has no valid route yet. Call load_demand first.")
        self._chooser = Chooser(self._network, fleet, journeys, self._edges)
        self._choices = self._chooser.present()
        self._traffic = self._chooser.traffic(self._choices)
        self.has_choice = self._chooser.has_other_ways()

    def respond(self, result: Result) -> float:
        """Move toward the routes and times of a result. Returns the share of the links' traffic moved."""
        network, edges, solution = self._network, self._edges, contents(result).solution
        times, earlier = (
            travel_times(network, solution, edges),
            stored_times(self.graph, network, FRACTION_BIN),
        )
        if earlier.link.shape == times.link.shape:
            times = averaged(earlier, times, _NEW_TIMES)
        store_times(self.graph, network, times)
        memory = (self.graph.graph.get("sumo") or {}).get("routing_memory", MEMORY)
        favoured = self._chooser.choose(
            seen_speeds(network, solution, edges, memory), delay_scatter(solution, edges, memory), times.entry
        )
        before = _volumes(network, self._traffic)
        wanted = _volumes(network, self._chooser.traffic(favoured))
        self._choices = blended(self._choices, favoured, self._stride.toward(before, wanted))
        self._traffic = self._chooser.traffic(self._choices)
        return float(np.abs(_volumes(network, self._traffic) - before).sum() / max(before.sum(), 1e-9))

    def load(self) -> None:
        """Bring the graph's demand and fractions up to date."""
        load_traffic(self.graph, self._network, self._fleet, self._traffic)

    def record(self) -> None:
        """Put the routes into the graph's journeys."""
        self.graph.graph["journeys"] = self._chooser.recorded(self._choices)


def can_change(graph: nx.DiGraph) -> bool:
    """Whether any route is free."""
    return any("waypoints" in journey for journey in graph.graph.get("journeys") or ())


def _volumes(network: RoadMap, traffic: Traffic) -> FloatArray:
    vehicles = np.repeat(traffic.volume, np.diff(traffic.routes.start))
    return np.bincount(traffic.routes.link, vehicles, len(network.ids)).astype(float)
