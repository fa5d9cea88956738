"""Small helpers that turn lists into flat arrays."""

from collections.abc import Sequence
from itertools import chain, repeat
from typing import Any

import numpy as np

from sumo_stochnode._support.types import Attributes, FloatArray, IntArray

_SPARSEST = 4  # places in a look-up table for each key, up to which the table is worth it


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


def numbered(keys: IntArray) -> tuple[IntArray, IntArray]:
    """The distinct keys in order, and each key's place among them. Many repeats make `np.unique` slow."""
    if len(keys) and keys.min() >= 0 and (span := int(keys.max()) + 1) <= _SPARSEST * len(keys):
        occurs = np.zeros(span, bool)
        occurs[keys] = True
        distinct, place = np.flatnonzero(occurs), np.empty(span, np.int64)
        place[distinct] = np.arange(len(distinct))
        return distinct, place[keys]
    ordered = np.sort(keys)
    distinct = ordered[np.diff(ordered, prepend=ordered[:1] - 1) > 0]
    return distinct, np.searchsorted(distinct, keys)
