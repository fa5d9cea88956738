"""Many profiles at once, as flat arrays."""

from collections.abc import Sequence
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from sumo_stochnode._graph.profiles import is_constant
from sumo_stochnode._support.arrays import starts, sums
from sumo_stochnode._support.jit import kernel
from sumo_stochnode._support.types import FloatArray, IntArray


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
    """As (rising times, profiles). A profile's first value holds before its first pair."""
    table = np.empty((len(times), len(steps.start) - 1))
    _fill_table(steps, times, steps.start[:-1].copy(), table)
    return table


@kernel
def _fill_table(steps: Steps, times: FloatArray, pair: IntArray, table: FloatArray) -> None:
    for row in range(len(times)):
        values = table[row]
        for profile in range(len(values)):
            while (
                pair[profile] + 1 < steps.start[profile + 1] and steps.time[pair[profile] + 1] <= times[row]
            ):
                pair[profile] += 1
            values[profile] = steps.value[pair[profile]]


def integrals(steps: Steps, begin: float, end: float) -> FloatArray:
    """Each profile's integral from `begin` to `end`. It is 0 before its first pair."""
    until = np.append(steps.time[1:], end)[: len(steps.time)]
    until[steps.start[1:] - 1] = end
    amounts = steps.value * (np.clip(until, begin, end) - np.clip(steps.time, begin, end))
    count = len(steps.start) - 1
    return sums(np.repeat(np.arange(count), np.diff(steps.start)), amounts, count)


def table_profiles(rows: IntArray, table: FloatArray, edges: FloatArray) -> dict[int, Any]:
    """The profile of each of the rows, from its values between the edges."""
    changes = np.ones(table.shape, bool)
    np.not_equal(table[:, 1:], table[:, :-1], out=changes[:, 1:])
    row, span = np.divmod(np.flatnonzero(changes), table.shape[1])
    return profiles_of(rows[row], edges[span], table[row, span].round(12))


def profiles_of(row: IntArray, time: FloatArray, value: FloatArray) -> dict[int, Any]:
    """The shortest profile of each row, from steps that are sorted by row and time."""
    opens = np.diff(row, prepend=-1) != 0
    kept = opens | (np.diff(value, prepend=0.0) != 0)
    pairs = np.column_stack((time[kept], value[kept])).tolist()
    bounds = [*np.flatnonzero(opens[kept]).tolist(), len(pairs)]
    return {
        number: pairs[start:end] if end - start > 1 else pairs[start][1]
        for number, start, end in zip(row[opens].tolist(), bounds, bounds[1:], strict=False)
    }
