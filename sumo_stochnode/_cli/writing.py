"""Writing a command's files into its output folder: all of them, or none."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from sumo_stochnode._support.folders import ResultFolder, claimed
from sumo_stochnode._support.progress import stage
from sumo_stochnode._support.wording import printable

if TYPE_CHECKING:
    from sumo_stochnode._support.spreadsheets import Table

Writers: TypeAlias = dict[str, Callable[[Path], object]]  # file name -> function that writes to a path

# What someone who opens the folder would take for results of the run.
_RESULT_NAMES = (
    *(
        "edgedata.xml",
        "queues.xml",
        "lanedata.xml",
        "edges.csv",
        "movements.csv",
        "lanes.csv",
        "results.xlsx",
    ),
    *("junctions.csv", "approaches.csv", "junction_lanes.csv", "paths.csv"),
    *("edges.geojson", "junctions.geojson"),
    *(
        "comparison.csv",
        "disagreements.csv",
        "comparison.xlsx",
        "variants.csv",
        "variant_edges.csv",
        "variants.xlsx",
        "report.html",
    ),
)


def table_writers(tables: Mapping[str, "Table"], *, workbook: str | None) -> Writers:
    """NAME.csv for each table, and a workbook of that name with them all."""
    from sumo_stochnode._support.spreadsheets import dump_csv, dump_workbook

    writers: Writers = {f"{name}.csv": partial(dump_csv, table) for name, table in tables.items()}
    if workbook:
        writers[workbook] = partial(dump_workbook, tables)
    return writers


def write_outputs(folder: str, writers: Writers, inputs: Iterable[str]) -> str:
    """Write the files in place of the last run's, and return the lines that say so."""
    with claimed(folder) as results:
        return publish(results, folder, writers, inputs)


def publish(
    results: ResultFolder, name: str, writers: Writers, inputs: Iterable[str], written: Iterable[Path] = ()
) -> str:
    """`write_outputs` for a folder that is claimed already, and into which some files are `written`."""
    with stage("Writing"):
        removed = results.publish(writers, inputs=inputs, written=written)
    lines = [f"Wrote to {name}: {', '.join(writers)}"]
    if removed:
        places = dict.fromkeys("files in sumo/" if file.startswith("sumo/") else file for file in removed)
        lines.append(f"Removed an earlier run's {', '.join(places)}")
    if left := [file for file in _RESULT_NAMES if file not in writers and (results.path / file).exists()]:
        lines.append(f"Warning: not of this run, but left in the folder: {', '.join(left)}")
    return "\n".join(map(printable, lines))
