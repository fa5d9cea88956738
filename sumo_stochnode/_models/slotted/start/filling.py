"""Helpers that fill arrays of records."""

from typing import Any

import numpy as np

from sumo_stochnode._lanes.tables import starts_by
from sumo_stochnode._models.slotted.kernels.records import Records
from sumo_stochnode._types import IntArray


def fill(kind: np.dtype[Any], count: int, **fields: Any) -> Records:
    """An array of records with these fields, and zeros in the others."""
    table = np.zeros(count, kind)
    for name, values in fields.items():
        table[name] = values
    return table


def ranges(name: str, start: IntArray) -> dict[str, IntArray]:
    """The fields `first_<name>` and `last_<name>` of groups with these starts."""
    return {f"first_{name}": start[:-1], f"last_{name}": start[1:]}


def ranges_by(name: str, owner: IntArray, owners: int) -> dict[str, IntArray]:
    """`ranges` of the groups in a list that is sorted by owner."""
    return ranges(name, starts_by(owner, owners))
