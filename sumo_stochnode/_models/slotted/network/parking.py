"""A parking area that is full makes those who want it wait on the lane. Equation B2."""

import heapq
from typing import NamedTuple

import numpy as np

from sumo_stochnode._support.types import FloatArray

_BUSIEST = 0.9  # Chosen: the load from which the waits are those of the mean demand, and no longer of chance


class Parkers(NamedTuple):
    """Those of one kind who want an area."""

    edges: FloatArray  # seconds, one more than there are rates
    rates: FloatArray
    duration: float
    random: bool


def waits_for_a_space(kinds: list[Parkers], spaces: int, passage: float) -> tuple[FloatArray, FloatArray]:
    """When the mean demand blocks the lane, and for how long. Parkers come at least `passage` apart."""
    free_at, entered, begins, durations = [-np.inf] * spaces, -np.inf, [], []
    horizon = max(kind.edges[-1] for kind in kinds)
    for arrival, duration in sorted((time, kind.duration) for kind in kinds for time in _arrivals(kind)):
        is_first = max(arrival, entered + passage)
        entered = min(max(is_first, heapq.heappop(free_at) if free_at else horizon), horizon)
        if spaces:
            heapq.heappush(free_at, entered + duration)
        if entered > is_first:
            begins.append(is_first)
            durations.append(entered - is_first)
    return np.array(begins), np.array(durations)


def _arrivals(kind: Parkers) -> list[float]:
    """Whole vehicles, each at the middle of its share of the demand."""
    total = np.append(0.0, np.cumsum(kind.rates * np.diff(kind.edges)))
    times: list[float] = np.interp(np.arange(0.5, total[-1]), total, kind.edges).tolist()
    return times


def chance_waits(kind: Parkers, spaces: int) -> tuple[float, float]:
    """For random arrivals below capacity: P(a parker has to wait), by Erlang's C, and for how long."""
    busy = kind.rates > 0
    offered = float(
        np.average(kind.rates[busy], weights=np.diff(kind.edges)[busy]) * kind.duration if busy.any() else 0
    )
    if not kind.random or not 0 < offered < spaces:
        return 0.0, 0.0
    offered, blocked = min(offered, _BUSIEST * spaces), 1.0
    for count in range(1, spaces + 1):
        blocked = offered * blocked / (count + offered * blocked)
    # While a parker waits, those behind it cannot get there. So each waits for one departure at the most.
    chance, mean = blocked / (1 - offered / spaces * (1 - blocked)), kind.duration / (spaces + 1)
    # Fewer and longer waits of one length have the same mean and mean square as the real ones.
    length = 2 * kind.duration / (spaces + 2)
    return chance * mean / length, length
