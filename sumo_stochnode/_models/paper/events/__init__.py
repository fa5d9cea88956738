"""`simulate`: the random process that the analytical models approximate, run many times."""

import math
from collections import deque
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor

import networkx as nx
import numpy as np
from loky import cpu_count

from sumo_stochnode._graph.rules import is_index
from sumo_stochnode._graph.validation import validate
from sumo_stochnode._models.clock import period_ends
from sumo_stochnode._models.paper.events.estimate import Scatter, SimulatedResult
from sumo_stochnode._models.paper.events.replication import new_run, replicate
from sumo_stochnode._models.paper.pooled.network import PooledLayout, lay_out
from sumo_stochnode._models.paper.pooled.solution import to_solution
from sumo_stochnode._models.paper.pooled.tallies import PooledTallies, empty_tallies
from sumo_stochnode._result.measures import Solution
from sumo_stochnode._support.errors import InputError
from sumo_stochnode._support.types import FloatArray

# Chosen: enough batch means for a confidence interval. They have their own random streams and are added
# up in order, so the number of cores changes nothing.
_BATCHES = 64


def simulate(
    graph: nx.DiGraph, *, replications: int = 10_000, seed: int = 1, period: float = 900
) -> SimulatedResult:
    """Simulate the stochastic link transmission model vehicle by vehicle, on all cores.

    Arrivals are Poisson, service is exponential, lags are exact and links are first in, first out.
    The result is that of `solve`, and its `confidence()` gives the sampling error.

    Args:
        graph: The scenario, from `read_sumo`, `read_graph` or built by hand.
        replications: How many random runs to average.
        seed: The same seed gives the same result, on any number of cores.
        period: Seconds of each interval that results are reported for.
    """
    for name, number, least in (("replications", replications, 1), ("seed", seed, 0)):
        if not is_index(number) or number < least:
            raise InputError(f"{name} must be a whole number of at least {least}, not {number!r}.")
    if not (math.isfinite(period) and period > 0):
        raise InputError(f"period must be a positive number of seconds, not {period}.")
    validate(graph)
    layout = lay_out(graph)
    ends = period_ends(layout.duration, period)

    def mean_of(tallies: PooledTallies, count: int) -> Solution:
        mean = PooledTallies(*(tally / count for tally in tallies))
        return to_solution(graph, layout, mean, ends, model="simulate", step=0.0)._replace(replications=count)

    total, scatter = empty_tallies(layout.network, len(ends)), Scatter()
    for batch, count in _batches(layout, ends, int(replications), int(seed)):
        for running, tally in zip(total, batch, strict=True):
            running += tally
        scatter.add(mean_of(batch, count), count)
    return SimulatedResult(graph, mean_of(total, int(replications)), scatter)


def _batches(
    layout: PooledLayout, ends: FloatArray, replications: int, seed: int
) -> Iterator[tuple[PooledTallies, int]]:
    """Each batch's tallies and size, in order. Only a few are under way at a time, to bound the memory."""

    def run_batch(stream: np.random.SeedSequence, count: int) -> tuple[PooledTallies, int]:
        tallies = empty_tallies(layout.network, len(ends))
        replicate(layout.network, new_run(layout), ends, tallies, np.random.default_rng(stream), count)
        return tallies, count

    batches, cores = min(replications, _BATCHES), cpu_count()
    started: deque[Future[tuple[PooledTallies, int]]] = deque()
    with ThreadPoolExecutor(cores) as pool:
        for index, stream in enumerate(np.random.SeedSequence(seed).spawn(batches)):
            started.append(pool.submit(run_batch, stream, (replications + index) // batches))
            if len(started) > cores:
                yield started.popleft().result()
        yield from (future.result() for future in started)
