"""Solving one variant, and boiling its result down to the few numbers that travel back."""

import pickle
from collections.abc import Hashable
from typing import NamedTuple

import networkx as nx
import numpy as np

from sumo_stochnode._assignment.rounds import reroute, settled_result
from sumo_stochnode._graph.recipe import Recipe, Variant
from sumo_stochnode._models.door import solve
from sumo_stochnode._result.result import Result, contents
from sumo_stochnode._routing.demand import FRACTION_BIN
from sumo_stochnode._routing.hand_edits import without_outdated_journeys
from sumo_stochnode._routing.traffic import journey_packets
from sumo_stochnode._support.errors import InputError, StochnodeError
from sumo_stochnode._support.types import FloatArray

_ROUNDS = 3
_TOLERANCE = 0.01  # tighter than reroute's own, because an edit moves only the traffic near it
_CHANGED_EDGES = 5
_NOTICEABLE = 1.0  # vehicle seconds


class Method(NamedTuple):
    """How every graph of a screening is solved, and what counts as spillback."""

    model: str
    step: float | None
    period: float
    reroute: bool
    probability: float
    min_length: float

    def settled(self, graph: nx.DiGraph) -> nx.DiGraph:
        """The base for all variants. The better its routes suit it, the fewer solves each variant takes."""
        graph = without_outdated_journeys(graph)
        if not self.reroute:
            return graph
        return reroute(graph, model=self.model, step=self.step, rounds=2 * _ROUNDS, tolerance=_TOLERANCE / 4)

    def solve(self, graph: nx.DiGraph) -> Result:
        """A variant's result. Its periods are the method's, or divide them."""
        if not self.reroute:
            return solve(graph, self.model, step=self.step, period=self.period)
        result = settled_result(graph, self.model, self.step, _ROUNDS, _TOLERANCE)
        return self.in_periods(result) if self.period % FRACTION_BIN else result

    def in_periods(self, result: Result) -> Result:
        """The result in the method's own periods."""
        if result.times[0] == min(contents(result).bounds[0] + self.period, result.times[-1]):
            return result
        return solve(contents(result).graph, self.model, step=self.step, period=self.period)

    def spillback(self, result: Result) -> FloatArray:
        """Each link's chance of spillback in its worst period; 0 for a link too short to count."""
        bounds, solution = contents(result).bounds, contents(result).solution
        period = ((bounds[:-1] + bounds[1:]) / 2 - bounds[0]) // self.period
        firsts, seconds = np.unique(period, return_index=True)[1], np.diff(bounds)[:, None]
        chances = np.add.reduceat(solution.links.spillback * seconds, firsts) / np.add.reduceat(
            seconds, firsts
        )
        lengths = np.array([contents(result).graph.nodes[link]["length"] for link in solution.link_ids])
        return np.where(lengths >= self.min_length, chances.max(axis=0), 0.0)


class Outcome(NamedTuple):
    """What became of a variant. Times are vehicle seconds."""

    time_loss: float = np.nan
    entry_delay: float = np.nan
    shut_out_delay: float = np.nan  # of stranded and dropped vehicles, as if they waited to the end
    demand: float = np.nan
    throughput: float = np.nan
    unserved: float = np.nan
    stranded: float = np.nan
    spillback_edges: tuple[str, ...] = ()
    changed_edges: tuple[str, ...] = ()
    error: str = ""


class Job(NamedTuple):
    """What all variants share. Each worker receives it once."""

    base: nx.DiGraph
    method: Method
    base_delays: dict[Hashable, float]


def evaluate(job: Job, variant: Variant) -> Outcome:
    """Solve a variant. Its failure is an outcome like any other, so that the rest can finish."""
    try:
        return summarise(job, job.method.solve(apply(variant, job.base)))
    except Exception as error:
        return failure(error)


def failure(error: BaseException) -> Outcome:
    """The outcome of a variant that raised."""
    return Outcome(
        error=str(error) if isinstance(error, StochnodeError) else f"{type(error).__name__}: {error}"
    )


def apply(variant: Variant, base: nx.DiGraph) -> nx.DiGraph:
    """The variant's graph. A user's function gets a copy that it is free to change."""
    if isinstance(variant, Recipe):
        return variant(base)
    graph = variant(pickle.loads(pickle.dumps(base)))
    if not isinstance(graph, nx.DiGraph):
        raise InputError(f"A variant must return a graph, and this one returned {type(graph).__name__}.")
    return without_outdated_journeys(graph)


def link_delays(result: Result) -> dict[Hashable, float]:
    """Time lost on each link, and in waiting to enter it."""
    solution = contents(result).solution
    delays = solution.links.time_loss.sum(axis=0) + solution.entries.delay.sum(axis=0)
    return dict(zip(solution.link_ids, delays.tolist(), strict=True))


def stranded_demand(graph: nx.DiGraph) -> tuple[float, float]:
    """The vehicles that closures cut off, and the seconds from their departures to the end."""
    window = np.array([graph.graph.get("begin") or 0, graph.graph["end"]], dtype=float)
    packets = journey_packets(graph.graph.get("stranded") or [], window)
    return float(packets.vehicles.sum()), float(
        packets.vehicles @ (window[1] - (packets.first + packets.last) / 2)
    )


def summarise(job: Job, result: Result) -> Outcome:
    """The outcome of a solved variant."""
    totals, solution, bounds = result.totals, contents(result).solution, contents(result).bounds
    stranded, stranded_delay = stranded_demand(contents(result).graph)
    dropped_delay = solution.entries.dropped.sum(axis=1) @ (bounds[-1] - (bounds[:-1] + bounds[1:]) / 2)
    chances = job.method.spillback(result)
    spilling = np.argsort(-chances, kind="stable")[: np.count_nonzero(chances >= job.method.probability)]
    delays = link_delays(result)
    change = {
        link: abs(delays.get(link, 0) - job.base_delays.get(link, 0)) for link in delays | job.base_delays
    }
    changed = sorted(change, key=change.__getitem__, reverse=True)[:_CHANGED_EDGES]
    return Outcome(
        time_loss=totals.time_loss,
        entry_delay=totals.entry_delay,
        shut_out_delay=stranded_delay + float(dropped_delay),
        demand=totals.demand + stranded,
        throughput=totals.throughput,
        unserved=totals.waiting + totals.dropped + stranded,
        stranded=stranded,
        spillback_edges=tuple(str(solution.link_ids[link]) for link in spilling),
        changed_edges=tuple(str(link) for link in changed if change[link] >= _NOTICEABLE),
    )
