"""Writing a command's files into its output folder: all of them, or none."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from sumo_stochnode._support.files import replacing_all
from sumo_stochnode._support.progress import stage
from sumo_stochnode._support.wording import printable

if TYPE_CHECKING:
    from sumo_stochnode._support.spreadsheets import Table

Writers: TypeAlias = dict[str, Callable[[Path], object]]  # file name -> function that writes to a path


def table_writers(tables: Mapping[str, "Table"], *, workbook: str | None) -> Writers:
    """NAME.csv for each table, and a workbook of that name with them all."""
    from sumo_stochnode._support.spreadsheets import dump_csv, dump_workbook

    writers: Writers = {f"{name}.csv": partial(dump_csv, table) for name, table in tables.items()}
    if workbook:
        writers[workbook] = partial(dump_workbook, tables)
    return writers


def write_outputs(folder: str, writers: Writers, inputs: Iterable[str]) -> str:
    """Write the files, and return a line that says so."""
    with stage("Writing"), replacing_all(folder, writers, inputs=inputs) as paths:
        for name, write in writers.items():
            write(paths[name])
    return printable(f"Wrote to {folder}: {', '.join(writers)}")
