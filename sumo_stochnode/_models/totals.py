"""What a run costs, link by link, for callers that need no distributions."""

from typing import NamedTuple

import numpy as np

from sumo_stochnode._result.measures import Solution
from sumo_stochnode._result.statistics import means
from sumo_stochnode._support.types import FloatArray


class LinkTotals(NamedTuple):
    """Over the whole time window, in the order of the graph's links."""

    delay: FloatArray  # vehicle seconds lost on the link, in the junction after it and in waiting to enter it
    queue: FloatArray  # the mean of E[DQ]


def totals_of(solution: Solution, begin: float) -> LinkTotals:
    """The totals of a whole solution. It knows the queues at the periods' ends, and no loss in junctions."""
    delay = (solution.links.time_loss + solution.entries.delay).sum(axis=0)
    dropped = time_left(solution.times - begin) @ solution.entries.dropped
    return LinkTotals(delay + dropped, means(solution.queue).mean(axis=0))


def time_left(ends: FloatArray) -> FloatArray:
    """What a vehicle dropped in each period is charged, so that turning traffic away is no gain."""
    return np.asarray(ends[-1] - ends + np.diff(ends, prepend=0.0) / 2)
