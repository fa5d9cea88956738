"""A screening for people: its summary on the terminal, and its tables in the report."""

import math
from pathlib import Path

import numpy as np

from sumo_stochnode._report import Column, Section, dump_report
from sumo_stochnode._result.tables import Columns
from sumo_stochnode._screen.evaluation import Method
from sumo_stochnode._screen.ranking import BASE, ranks
from sumo_stochnode._screen.reserve import Reserve
from sumo_stochnode._screen.screening import Screening
from sumo_stochnode._support.wording import aligned, count_of, printable, warning_lines

_SHOWN = 15
_HOURS = 1 / 3600


def describe_reserve(reserve: Reserve, method: Method) -> str:
    """The reserve capacity in a sentence."""
    edges = f"edge of {method.min_length:g} m or more"
    spills = f"spills back for {100 * method.probability:g}% of a period"
    if math.isinf(reserve.scale):
        return f"Reserve capacity: at no demand scale up to 64 is there an {edges} that {spills}."
    at = f"a demand scale of {reserve.scale:.2f}" if reserve.scale else "any demand"
    return f'Reserve capacity: at {at}, "{reserve.edge}" is the first {edges} that {spills}.'


def summary(screening: Screening) -> str:
    """The best variants and the base, SUMO's verdict if there is one, and the failures."""
    table = screening.table
    names, solved = table["variant"], np.flatnonzero(np.isfinite(table["rank"]))
    rows = [["variant", "rank", "total delay (h)", "change", "unserved", "stranded", "spilling edges"]]
    for row in (row for row in solved if row < _SHOWN or names[row] == BASE):
        counts = table["unserved"][row], table["stranded"][row], len(table["spillback_edges"][row].split())
        delay = f"{table['total_delay'][row] * _HOURS:z,.1f}"
        rows.append(
            [
                names[row],
                f"{table['rank'][row]:.0f}",
                delay,
                _signed(table["change"][row]),
                *(f"{count:z,.0f}" for count in counts),
            ]
        )
    resumed = f", {screening.resumed:,} of them from an earlier run" if screening.resumed else ""
    lines = [
        f"The base and {count_of(len(names) - 1, 'variant')}{resumed}. Least total delay first:",
        *aligned(rows),
    ]
    if "sumo_rank" in table:
        lines += [
            "",
            "Verified in SUMO (mean of the seeds, with its 95% margin):",
            *aligned(_verified_rows(table)),
        ]
    if failures := [f"  {name}: {error}" for name, error in zip(names, table["error"], strict=True) if error]:
        lines += [
            "",
            f"{count_of(len(failures), 'variant')} failed:",
            *(printable(" ".join(text.split("\n"))) for text in failures[:_SHOWN]),
        ]
    return "\n".join([*lines, *warning_lines(screening.base.warnings)])


def dump_screening_report(screening: Screening, notes: list[str], path: Path) -> None:
    """The base's report, with the variants on top."""
    table = screening.table
    columns = [
        Column("variant", "Variant"),
        Column("rank", "Rank"),
        Column("total_delay", "Total delay (h)", decimals=1, scale=_HOURS),
        Column("change", "Change", percent=True, bar=True),
        Column("time_loss", "Time loss (h)", decimals=1, scale=_HOURS),
        Column("entry_delay", "Wait to enter (h)", decimals=1, scale=_HOURS),
        Column("throughput", "Throughput"),
        Column("unserved", "Unserved"),
        Column("stranded", "Stranded"),
        Column("spillback_edges", "Likely to spill back", edges=True),
        Column("changed_edges", "Changed most", edges=True),
    ]
    meaning = (
        "Total delay is the time loss, plus the wait to enter, plus a wait until the end for each vehicle "
        "that is stranded or dropped. The totals, the map and the edges on this page are the base's."
    )
    sections = [Section("Variants", _rows(table, np.isfinite(table["rank"])), columns, [meaning, *notes])]
    if "sumo_rank" in table:
        columns = [
            Column("variant", "Variant"),
            Column("rank", "Our rank"),
            Column("sumo_rank", "SUMO's rank"),
            Column("total_delay", "Our delay (h)", decimals=1, scale=_HOURS),
            Column("sumo_total_delay", "SUMO's delay (h)", decimals=1, scale=_HOURS),
            Column("sumo_margin", "95% margin (h)", decimals=1, scale=_HOURS),
            Column("change", "Our change", percent=True, bar=True),
            Column("sumo_change", "SUMO's change", percent=True, bar=True),
        ]
        sections.append(Section("Verified in SUMO", _verified(table), columns))
    if (failed := table["error"] != "").any():
        sections.append(
            Section("Failed", _rows(table, failed), [Column("variant", "Variant"), Column("error", "Cause")])
        )
    dump_report(screening.base, path, title="Screening", sections=sections)


def _rows(table: Columns, selection: np.ndarray) -> Columns:
    return {name: column[selection] for name, column in table.items()}


def _verified(table: Columns) -> Columns:
    """The rows that SUMO ran, which both sides rank among themselves."""
    rows = _rows(table, np.isfinite(table["sumo_rank"]))
    return rows | {"rank": ranks(rows["total_delay"])}


def _verified_rows(table: Columns) -> list[list[str]]:
    rows, verified = (
        [["variant", "our rank", "SUMO's", "our change", "SUMO's", "SUMO's delay (h)"]],
        _verified(table),
    )
    for row, name in enumerate(verified["variant"]):
        delay, margin = (verified[key][row] * _HOURS for key in ("sumo_total_delay", "sumo_margin"))
        places = (f"{verified[key][row]:.0f}" for key in ("rank", "sumo_rank"))
        changes = (_signed(verified[key][row]) for key in ("change", "sumo_change"))
        rows.append(
            [name, *places, *changes, f"{delay:z,.1f}" + (f" ± {margin:z,.1f}" if margin >= 0 else "")]
        )
    return rows


def _signed(share: float) -> str:
    return f"{share:+.1%}" if math.isfinite(share) else "-"
