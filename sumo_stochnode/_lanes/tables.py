"""Small helpers that turn lists into flat arrays."""

from collections.abc import Sequence
from itertools import chain, repeat
from typing import Any, NamedTuple

import numpy as np

from sumo_stochnode._graph.profiles import is_constant
from sumo_stochnode._types import Attributes, FloatArray, IntArray


class Steps(NamedTuple):
    """Profiles end to end. Profile i has the pairs `start[i]` to `start[i + 1]`."""

    start: IntArray
    time: FloatArray
    value: FloatArray


def flatten(profiles: Sequence[Any], begin: float) -> Steps:
    """Lay profiles end to end. A plain number becomes one pair at `begin`."""
    paired = [
        ((begin, profile),) if is_constant(profile) else profile if len(profile) else ((begin, 0.0),)
        for profile in profiles
    ]
    start = starts(list(map(len, paired)))
    numbers = np.fromiter(chain.from_iterable(chain.from_iterable(paired)), float, 2 * start[-1])
    return Steps(start, numbers[0::2].copy(), numbers[1::2].copy())


def tabulate(steps: Steps, times: FloatArray) -> FloatArray:
    """Each profile's value at each of the rising `times`. Its first value holds before its first pair."""
    count = len(steps.start) - 1
    owner = np.repeat(np.arange(count), np.diff(steps.start))
    latest = np.zeros((count, len(times) + 1), np.int64)
    latest[:, 0] = steps.start[:-1]
    np.maximum.at(latest, (owner, np.searchsorted(times, steps.time)), np.arange(len(owner)))
    return steps.value[np.maximum.accumulate(latest[:, :-1], axis=1)]


def integrals(steps: Steps, begin: float, end: float) -> FloatArray:
    """Each profile's integral from `begin` to `end`. It is 0 before its first pair."""
    until = np.append(steps.time[1:], end)[: len(steps.time)]
    until[steps.start[1:] - 1] = end
    amounts = steps.value * (np.clip(until, begin, end) - np.clip(steps.time, begin, end))
    count = len(steps.start) - 1
    return sums(np.repeat(np.arange(count), np.diff(steps.start)), amounts, count)


def starts(sizes: Sequence[int] | IntArray) -> IntArray:
    """Where groups of these sizes start when laid end to end, and where the last one ends."""
    start = np.zeros(len(sizes) + 1, np.int64)
    np.cumsum(sizes, out=start[1:])
    return start


def starts_by(owner: IntArray, owners: int) -> IntArray:
    """`starts` of the groups in a list that is sorted by owner."""
    return starts(np.bincount(owner, minlength=owners))


def sums(owner: IntArray, values: Any, owners: int) -> FloatArray:
    """The sum of the values of each owner."""
    return np.bincount(owner, values, owners).astype(float, copy=False)


def column_sums(owner: IntArray, values: FloatArray, owners: int) -> FloatArray:
    """`sums` for each row of a table, as (rows, owners)."""
    rows = len(values)
    places = (np.arange(rows)[:, None] * owners + owner).ravel()
    return sums(places, values.ravel(), rows * owners).reshape(rows, owners)


def weighted_means(owner: IntArray, values: Any, weights: FloatArray, owners: int) -> FloatArray:
    """The weighted mean of the values of each owner; 0 where it has none."""
    return sums(owner, values * weights, owners) / np.maximum(sums(owner, weights, owners), 1e-300)


def columns(rows: Sequence[Sequence[Any]], width: int, kind: type = np.int64) -> Any:
    """The columns of a list of equally long tuples."""
    return np.fromiter(chain.from_iterable(rows), kind, len(rows) * width).reshape(-1, width).T.copy()


def numbers(records: Sequence[Attributes], key: str, default: float) -> FloatArray:
    """One attribute of each record, with the default where it is absent."""
    values = np.array(list(map(dict.get, records, repeat(key))), float)
    return np.where(np.isnan(values), default, values)
