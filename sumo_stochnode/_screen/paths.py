"""The travel times along named paths, in each variant."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any, TypeAlias

import numpy as np

from sumo_stochnode._models.door import solve
from sumo_stochnode._result.named_paths import DrivenPath, path_table
from sumo_stochnode._result.places import object_array
from sumo_stochnode._result.result import Result, contents
from sumo_stochnode._result.tables import Columns
from sumo_stochnode._screen.method import Method
from sumo_stochnode._support.errors import InputError

PathRows: TypeAlias = dict[str, list[Any]]  # a path table as plain lists, which can be saved as JSON


def variant_paths(result: Result, method: Method) -> PathRows | None:
    """Of the paths that the variant's traffic still drives. Each takes the variant's own quickest way."""
    whole = {}
    for name, path in method.paths:
        with suppress(InputError):
            whole[name] = contents(result).whole_path(path)
    if not whole:
        return None
    begin, end = contents(result).bounds[[0, -1]]
    if not np.isclose(result.times[0], min(begin + method.period, end)):  # rerouting has periods of its own
        result = solve(contents(result).graph, method.model, step=method.step, period=method.period)
    paths = map(DrivenPath, whole, whole.values(), contents(result).passages(list(whole.values())))
    return {name: column.tolist() for name, column in path_table(result, list(paths)).items()}


def paths_by_variant(base: Columns, names: Sequence[str], rows: Mapping[str, PathRows | None]) -> Columns:
    """The base's rows for each variant, with empty values where it has no such path."""
    places = list(zip(base["path"], base["begin"], strict=True))
    table: dict[str, list[Any]] = {"variant": [], **{column: [] for column in base}}
    for name in names:
        own = rows[name] or {column: [] for column in base}
        found = {place: row for row, place in enumerate(zip(own["path"], own["begin"], strict=True))}
        table["variant"] += [name] * len(places)
        for column, values in base.items():
            empty = "" if values.dtype == object else np.nan
            cells = (own[column][found[place]] if place in found else empty for place in places)
            table[column] += values.tolist() if column in ("path", "begin", "end") else list(cells)
    is_text = {"variant": True} | {column: values.dtype == object for column, values in base.items()}
    return {name: object_array(cells) if is_text[name] else np.array(cells) for name, cells in table.items()}
