"""The parts of a report that its callers supply: headline figures and sortable tables."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from sumo_stochnode._support.spreadsheets import Table
from sumo_stochnode._support.types import FloatArray


class Figure(NamedTuple):
    """A headline figure."""

    label: str
    value: str
    unit: str = ""
    remark: str = ""


class Column(NamedTuple):
    """How to show one column of a table."""

    key: str
    label: str
    decimals: int = 0
    scale: float = 1.0  # multiplies the values, say from seconds to hours
    percent: bool = False  # the values are shares
    signed: bool = False  # the values are changes, so write a plus too
    bar: bool = False  # draw a bar beside each value, to the left for one below zero
    edges: bool = False  # a cell holds edge ids, as a list or between spaces, which a click selects


class Section(NamedTuple):
    """A sortable table under a title."""

    title: str
    table: Table
    columns: Sequence[Column]
    notes: Sequence[str] = ()


def section_data(section: Section) -> dict[str, Any]:
    """The table in the form that the page's script reads."""
    cells = [[_cell(value, column) for value in section.table[column.key]] for column in section.columns]
    columns = [column._asdict() for column in section.columns]
    return {"columns": columns, "rows": list(zip(*cells, strict=True))}


def rounded(values: FloatArray, decimals: int) -> list[float | None]:
    """Rounded, whole numbers without their `.0`, and None for NaN."""
    numbers = np.round(np.where(np.isfinite(values), values, np.nan).astype(float), decimals).tolist()
    return [int(value) if value.is_integer() else None if value != value else value for value in numbers]


def _cell(value: Any, column: Column) -> float | str | list[str] | None:
    if isinstance(value, list | tuple):
        return [str(item) for item in value] if column.edges else ", ".join(map(str, value))
    if value is None or (isinstance(value, float) and not math.isfinite(value)):
        return None
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if isinstance(value, int | float | np.number) and not column.edges:
        return float(value) * column.scale
    return str(value)
