"""What a plan costs in a model, link by link."""

import time
from collections.abc import Callable, Hashable
from typing import NamedTuple

import networkx as nx
import numpy as np

from sumo_stochnode._models import slotted
from sumo_stochnode._models.slotted.measures.losses import book_losses
from sumo_stochnode._result.measures import Solution
from sumo_stochnode._result.statistics import means
from sumo_stochnode._routing.reroute import reroute
from sumo_stochnode._solve import solve
from sumo_stochnode._types import Attributes, FloatArray, IntArray

Programs = dict[Hashable, Attributes]
Rater = Callable[[Programs], FloatArray]  # the cost of each of the graph's links

_PERIODS = {"delay": 900.0, "queue": 60.0}  # the paper looks at its queues once a minute
OBJECTIVES = tuple(_PERIODS)


class Method(NamedTuple):
    """How plans are rated."""

    model: str
    step: float | None
    objective: str
    reroute: bool

    @property
    def averages_cycles(self) -> bool:
        """The paper's models know a signal by its share of green: smooth in splits, blind to offsets."""
        return self.model != "slotted"

    def solve(self, graph: nx.DiGraph) -> Solution:
        return solve(graph, self.model, step=self.step, period=_PERIODS[self.objective])._solution


class Rating(NamedTuple):
    """The objective of a plan, once the trips have answered to it."""

    cost: float
    graph: nx.DiGraph
    solution: Solution
    seconds: float  # that the rating took

    @property
    def delay_per_vehicle(self) -> float:
        demand = self.solution.entries.demand.sum()
        return float(_costs(self.graph, self.solution, "delay").sum() / demand) if demand else 0.0


def with_programs(graph: nx.DiGraph, programs: Programs) -> nx.DiGraph:
    edited = graph.copy()
    edited.graph["signals"] = graph.graph["signals"] | programs
    return edited


def rate(graph: nx.DiGraph, programs: Programs, method: Method) -> Rating:
    """The verdict on a plan: what `solve` says of it, at the demand as given."""
    started = time.monotonic()
    graph = with_programs(graph, programs)
    if method.reroute:
        graph = reroute(graph, model=method.model, step=method.step)
    solution = method.solve(graph)
    if method.model == "slotted" and method.objective == "queue":
        costs = _slotted_rater(graph, method)({})
    else:
        costs = _costs(graph, solution, method.objective)
    return Rating(float(costs.sum()), graph, solution, time.monotonic() - started)


def rater_for(graph: nx.DiGraph, method: Method) -> Rater:
    """A quick rating of many plans on the graph's present routes. Threads may share it."""
    if method.model == "slotted":
        return _slotted_rater(graph, method)
    return lambda programs: _costs(graph, method.solve(with_programs(graph, programs)), method.objective)


def _costs(graph: nx.DiGraph, solution: Solution, objective: str) -> FloatArray:
    if objective == "queue":
        return np.asarray(means(solution.queue).mean(axis=0) / len(graph))
    delay = (solution.links.time_loss + solution.entries.delay).sum(axis=0)
    ends = solution.times - graph.graph.get("begin", 0)
    return np.asarray(delay + _time_left(ends) @ solution.entries.dropped)


def _time_left(ends: FloatArray) -> FloatArray:
    """What a vehicle dropped in each period is charged, so that turning traffic away is no gain."""
    return np.asarray(ends[-1] - ends + np.diff(ends, prepend=0.0) / 2)


def _slotted_rater(graph: nx.DiGraph, method: Method) -> Rater:
    """It prepares the lanes once, and skips the distributions.

    Its delay includes what is lost inside junctions, as SUMO's trips do. Its queue is the mean over all
    steps, since a look once a minute would fall in with the cycles.
    """
    prepared = slotted.prepare(graph, method.step, _PERIODS["delay"])
    layout, timeline = prepared.network.layout, prepared.timeline
    index = {link: number for number, link in enumerate(graph)}
    place = np.array([index[link] for link in prepared.network.turning.ids], np.int64)
    queue_link = place[layout.queue_link]
    slot_link, source_link = (
        queue_link[layout.gate_queue[layout.slot_gate]],
        place[: len(prepared.demand.sources)],
    )

    def by_link(link: IntArray, values: FloatArray) -> FloatArray:
        return np.bincount(link, values.sum(axis=0), len(graph)).astype(float)

    def costs(programs: Programs) -> FloatArray:
        tallies = slotted.tally(prepared, graph.graph["signals"] | programs, distributions=False)
        if method.objective == "queue":
            return by_link(queue_link, tallies.queues["delay"] / (tallies.steps.sum() * len(graph)))
        losses, sources = book_losses(prepared, tallies), tallies.sources
        outside = sources["delay"] * timeline.step + sources["dropped"] * _time_left(timeline.ends)[:, None]
        on_roads = by_link(queue_link, losses.time_loss) + by_link(slot_link, losses.in_junction)
        return on_roads + by_link(source_link, outside)

    return costs
