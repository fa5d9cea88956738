"""Several named paths at once: one run of the model, one table and a few lines of text."""

from collections.abc import Hashable, Iterable, Mapping
from typing import NamedTuple

import numpy as np

from sumo_stochnode._result.paths import travel_table
from sumo_stochnode._result.places import object_array
from sumo_stochnode._result.result import Result, contents
from sumo_stochnode._result.study import Passage
from sumo_stochnode._result.tables import Columns, stack_periods
from sumo_stochnode._support.errors import InputError
from sumo_stochnode._support.wording import aligned


class DrivenPath(NamedTuple):
    name: str
    links: list[Hashable]
    passage: Passage


def drive_paths(result: Result, paths: Mapping[str, Iterable[Hashable]]) -> list[DrivenPath]:
    whole = {}
    for name, path in paths.items():
        try:
            whole[str(name)] = contents(result).whole_path(path)
        except InputError as error:
            raise InputError(f'Path "{name}": {error}') from None
    return list(map(DrivenPath, whole, whole.values(), contents(result).passages(list(whole.values()))))


def path_table(result: Result, paths: list[DrivenPath]) -> Columns:
    """One row a path and period of entry."""
    found = contents(result)
    times = [travel_table(path.passage, found.bounds) for path in paths]
    values = {key: np.column_stack([each[key] for each in times]) for key in ("mean", "p50", "p95")}
    values["free_flow"] = np.array([path.passage.free_seconds.sum() for path in paths])
    values["length"] = np.array(
        [found.links.length[list(map(found.position, path.links))].sum() for path in paths]
    )
    values["edges"] = object_array(" ".join(map(str, path.links)) for path in paths)
    return stack_periods({"path": object_array(path.name for path in paths)}, found.bounds, values)


def describe_paths(table: Columns) -> str:
    rows = [["path", "free flow", "mean", "median", "95%"]]
    for name in dict.fromkeys(table["path"]):
        worst = np.argmax(np.where(table["path"] == name, table["mean"], -1.0))
        seconds = (table[key][worst] for key in ("free_flow", "mean", "p50", "p95"))
        rows.append([name, *(f"{each:,.0f} s" if np.isfinite(each) else "blocked" for each in seconds)])
    return "\n".join(["Travel times (in the path's worst period)", *aligned(rows)])
