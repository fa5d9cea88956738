"""`reroute`: let trips answer to congestion, and time the turning fractions by it."""

import networkx as nx

from sumo_stochnode._assignment.assignment import Assignment
from sumo_stochnode._graph.arguments import check_count, check_number
from sumo_stochnode._graph.validation import validate
from sumo_stochnode._result.result import Result
from sumo_stochnode._routing.demand import Routed, can_change, load_routed, route_demand
from sumo_stochnode._routing.journeys import checked_journeys
from sumo_stochnode._support.collector import collector_paused

ROUNDS, TOLERANCE = 4, 0.03  # Chosen


def reroute(
    graph: nx.DiGraph,
    *,
    model: str = "slotted",
    step: float | None = None,
    rounds: int = ROUNDS,
    tolerance: float = TOLERANCE,
) -> nx.DiGraph:
    """A copy of the graph in which trips take the routes that SUMO would give them in its traffic.

    SUMO routes a trip when it departs, on the edges' mean speeds of the last three minutes. So does a round
    here: it runs the model a few minutes at a time, and routes the trips that depart next. Another round
    follows if more than `tolerance` of the links' traffic chose ways that the run had no lanes for. Fixed
    routes stay. If no trip has a second way, nothing is solved.

    Demand and fractions are derived anew from the journeys, so edit those and not the links' `demand`.

    Args:
        graph: A scenario with journeys, as from `read_sumo`. It stays as it is.
        model: The model that gives the congestion, as for `solve`.
        step: The model's time step in seconds, as for `solve`.
        rounds: The most runs of the model.
        tolerance: The share of the links' traffic that may move without the last run's following it.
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
    """`reroute` in place, for a graph that is known to be valid, journeys and all.

    If no trip has a choice, the graph is unchanged.
    """
    if can_change(graph):
        with collector_paused():
            _settle(Assignment(graph), model, step, rounds, tolerance)


def assign(graph: nx.DiGraph, unloaded: Routed | None) -> None:
    """Finish what `read_scenario` has read with `unloaded`."""
    if not can_change(graph):
        return
    with collector_paused(lasting=True):
        if not _settle(Assignment(graph, unloaded), "slotted", None, ROUNDS, TOLERANCE):
            load_routed(graph, *(unloaded or route_demand(graph)))


def _settle(assignment: Assignment, model: str, step: float | None, rounds: int, tolerance: float) -> bool:
    if not assignment.has_choice:
        return False
    for _ in range(rounds):
        if assignment.drive(model, step)[1] <= tolerance:
            break
    assignment.load()
    assignment.record()
    return True


def has_choice(graph: nx.DiGraph) -> bool:
    """Whether any trip of a valid graph has a second way."""
    return can_change(graph) and Assignment(graph).has_choice


def driven_result(graph: nx.DiGraph, model: str, step: float | None, tolerance: float) -> Result | None:
    """The links' measures in the last of a valid graph's rounds, which spares the solve after them.

    Its periods are `PERIOD`. None if no trip has a second way.
    """
    if not can_change(graph):
        return None
    with collector_paused():
        assignment = Assignment(graph.copy())
        for left in reversed(range(ROUNDS * assignment.has_choice)):
            steering, unsettled = assignment.drive(model, step)
            if unsettled <= tolerance or not left:
                return steering.result()
            del steering  # on a large network, two at a time would set the peak memory
    return None
