"""What a plan costs in a model, link by link."""

import time
from collections.abc import Callable
from typing import NamedTuple

import networkx as nx

from sumo_stochnode._assignment.rounds import reroute
from sumo_stochnode._models.door import prepare
from sumo_stochnode._models.prepared import Prepared, Programs, with_programs
from sumo_stochnode._models.totals import LinkTotals, totals_of
from sumo_stochnode._result.measures import Solution
from sumo_stochnode._result.result import contents
from sumo_stochnode._result.trip_times import trip_times
from sumo_stochnode._support.types import FloatArray

Rater = Callable[[Programs], FloatArray]  # the cost of each of the graph's links

_PERIODS = {"delay": 900.0, "queue": 60.0}  # the paper looks at its queues once a minute
_SAME_ROUTES = 0.005  # Numerical: of the time at the limits, whose unfinished part is an estimate
OBJECTIVES = tuple(_PERIODS)


class RatingMethod(NamedTuple):
    """How plans are rated."""

    model: str
    step: float | None
    objective: str
    reroute: bool

    @property
    def averages_cycles(self) -> bool:
        """The paper's models know a signal by its share of green: smooth in splits, blind to offsets."""
        return self.model != "slotted"

    def prepare(self, graph: nx.DiGraph) -> Prepared:
        return prepare(graph, self.model, step=self.step, period=_PERIODS[self.objective])

    def costs(self, totals: LinkTotals) -> FloatArray:
        return totals.queue / len(totals.queue) if self.objective == "queue" else totals.delay


class Rating(NamedTuple):
    """The objective of a plan, once the trips have answered to it."""

    cost: float
    graph: nx.DiGraph
    solution: Solution
    seconds: float  # that the rating took

    @property
    def driving(self) -> float:
        """The vehicle seconds that the trips' routes take at the limits."""
        trips = trip_times(self.graph, self.solution)
        return float(trips.unhindered.sum() + trips.remaining.sum())

    @property
    def delay_per_vehicle(self) -> float:
        demand = self.solution.entries.demand.sum()
        return float(_totals(self.graph, self.solution).delay.sum() / demand) if demand else 0.0


def rate(graph: nx.DiGraph, programs: Programs, method: RatingMethod) -> Rating:
    """The verdict on a plan: what `solve` says of it, at the demand as given."""
    started = time.monotonic()
    graph = with_programs(graph, programs)
    if method.reroute:
        graph = reroute(graph, model=method.model, step=method.step)
    prepared = method.prepare(graph)
    solution = contents(prepared.result()).solution
    totals = prepared.totals() if method.objective == "queue" else _totals(graph, solution)
    return Rating(float(method.costs(totals).sum()), graph, solution, time.monotonic() - started)


def pays_for_its_detours(plan: Rating, present: Rating) -> bool:
    """A longer way is no delay, so a plan could seem to gain by pushing trips onto one."""
    longer = plan.driving - present.driving
    saved = float(
        _totals(present.graph, present.solution).delay.sum() - _totals(plan.graph, plan.solution).delay.sum()
    )
    return longer <= max(saved, _SAME_ROUTES * present.driving)


def rater_for(graph: nx.DiGraph, method: RatingMethod) -> Rater:
    """A quick rating of many plans on the graph's present routes. Threads may share it."""
    prepared = method.prepare(graph)
    return lambda programs: method.costs(prepared.with_signals(programs).totals())


def _totals(graph: nx.DiGraph, solution: Solution) -> LinkTotals:
    return totals_of(solution, graph.graph.get("begin", 0))
