"""Small helpers that turn lists into flat arrays."""

from collections.abc import Sequence
from itertools import chain, repeat
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from sumo_stochnode._support.jit import kernel
from sumo_stochnode._support.types import Attributes, FloatArray, IntArray

Number = TypeVar("Number", bound=np.number[Any])

_SPARSEST = 4  # places in a look-up table for each key, up to which the table is worth it


def starts(sizes: Sequence[int] | IntArray) -> IntArray:
    """Where groups of these sizes start when laid end to end, and where the last one ends."""
    start = np.zeros(len(sizes) + 1, np.int64)
    np.add.accumulate(sizes, dtype=np.int64, out=start[1:])
    return start


def starts_by(owner: IntArray, owners: int) -> IntArray:
    """`starts` of the groups in a list that is sorted by owner."""
    return starts(np.bincount(owner, minlength=owners))


def members(start: IntArray, group: IntArray) -> tuple[IntArray, IntArray]:
    """All members of the listed groups, of these `starts`: each one's row in the list, and itself."""
    sizes = start[group + 1] - start[group]
    row = np.repeat(np.arange(len(group)), sizes)
    return row, (start[group] + sizes - np.cumsum(sizes))[row] + np.arange(len(row))


def members_by(owner: IntArray, owners: int, group: IntArray) -> tuple[IntArray, IntArray]:
    """`members` of a list that need not be sorted by owner. Each group keeps the list's order."""
    row, place = members(starts_by(owner, owners), group)
    return row, np.argsort(owner, kind="stable")[place]


def in_order_seen(keys: IntArray) -> tuple[IntArray, IntArray]:
    """Number the distinct keys as they come. Returns where each is first seen, and every key's number."""
    _, first, kind = np.unique(keys, return_index=True, return_inverse=True)
    order = np.argsort(first)
    return first[order], np.argsort(order)[kind]


def sums(owner: IntArray, values: Any, owners: int) -> FloatArray:
    """The sum of the values of each owner."""
    return np.bincount(owner, values, owners).astype(float, copy=False)


def column_sums(owner: IntArray, values: FloatArray, owners: int) -> FloatArray:
    """`sums` for each row of a table, as (rows, owners)."""
    if (rows := len(values)) == 1:
        return sums(owner, values[0], owners)[None]
    totals = np.zeros((rows, owners))
    if not _add_columns(np.ascontiguousarray(owner, np.int64), np.ascontiguousarray(values, float), totals):
        raise ValueError("Each column needs one of the owners.")
    return totals


def row_sums(owner: IntArray, values: FloatArray, owners: int) -> FloatArray:
    """`sums` for each column of a table, as (owners, columns)."""
    width = values.shape[1]
    cells = (owner * width)[:, None] + np.arange(width)
    return sums(cells.ravel(), values.ravel(), owners * width).reshape(owners, width)


@kernel
def _add_columns(owner: IntArray, values: FloatArray, totals: FloatArray) -> bool:
    fits = values.shape[1] == len(owner)
    for column in range(len(owner)):
        fits &= 0 <= owner[column] < totals.shape[1]
    for row in range(len(values) * fits):
        own, total = values[row], totals[row]
        for column in range(len(owner)):
            total[owner[column]] += own[column]
    return bool(fits)


def weighted_means(owner: IntArray, values: Any, weights: FloatArray, owners: int) -> FloatArray:
    """The weighted mean of the values of each owner; 0 where it has none."""
    return sums(owner, values * weights, owners) / np.maximum(sums(owner, weights, owners), 1e-300)


def columns(rows: Sequence[Sequence[Any]], width: int, kind: type = np.int64) -> Any:
    """The columns of a list of equally long tuples."""
    return np.fromiter(chain.from_iterable(rows), kind, len(rows) * width).reshape(-1, width).T.copy()


def numbers(records: Sequence[Attributes], key: str, default: float) -> FloatArray:
    """One attribute of each record, with the default where it is absent or None."""
    values = np.fromiter(map(dict.get, records, repeat(key), repeat(default)), float, len(records))
    values[np.isnan(values)] = default
    return values


def distinct(values: NDArray[Number]) -> NDArray[Number]:
    """In rising order. `np.unique` takes several times as long, and imports the masked arrays."""
    ordered, is_new = np.sort(values), np.ones(len(values), bool)
    np.not_equal(ordered[1:], ordered[:-1], out=is_new[1:])
    return ordered[is_new]


def numbered(keys: IntArray) -> tuple[IntArray, IntArray]:
    """The distinct keys in order, and each key's place among them. Many repeats make `np.unique` slow."""
    if len(keys) and keys.min() >= 0 and (span := int(keys.max()) + 1) <= _SPARSEST * len(keys):
        occurs = np.zeros(span, bool)
        occurs[keys] = True
        found, place = np.flatnonzero(occurs), np.empty(span, np.int64)
        place[found] = np.arange(len(found))
        return found, place[keys]
    found = distinct(keys)
    return found, np.searchsorted(found, keys)


def components(one: IntArray, other: IntArray, count: int) -> IntArray:
    """For each of `count` things, the lowest that a chain of these pairs joins it to."""
    label = np.arange(count)
    while (label[one] != label[other]).any():
        lower = np.minimum(label[one], label[other])
        np.minimum.at(label, one, lower)
        np.minimum.at(label, other, lower)
        label = label[label]
    return label
