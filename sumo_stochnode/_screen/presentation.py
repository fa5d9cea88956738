"""A screening in words, for the terminal and the report."""

import math

import numpy as np

from sumo_stochnode._result.tables import Columns
from sumo_stochnode._screen.method import Method
from sumo_stochnode._screen.ranking import BASE, ORDERS, ranks, rows_of
from sumo_stochnode._screen.reserve import Reserve
from sumo_stochnode._screen.screening import Screening
from sumo_stochnode._support.wording import aligned, count_of, printable, warning_lines

_SHOWN = 15
HOURS = 1 / 3600
ORDER_NAMES = {"time": "travel time", "delay": "total delay", "time_per_vehicle": "travel time a vehicle"}
BAND_NOTE = (
    "A band holds SUMO's change about four times in five. Variants whose bands overlap cannot be told apart."
)
_VERIFIED = "Verified in SUMO (travel time, as the mean of the seeds with its 95% margin):"


def describe_reserve(reserve: Reserve, method: Method) -> str:
    """The reserve capacity in a sentence."""
    edges = f"edge of {method.min_length:g} m or more"
    spills = f"spills back for {100 * method.probability:g}% of a period"
    if math.isinf(reserve.scale):
        return f"Reserve capacity: at no demand scale up to 64 is there an {edges} that {spills}."
    at = f"a demand scale of {reserve.scale:.2f}" if reserve.scale else "any demand"
    return f'Reserve capacity: at {at}, "{reserve.edge}" is the first {edges} that {spills}.'


def summary(screening: Screening) -> str:
    """The best variants and the base, the weak spots, SUMO's verdict if there is one, and the failures."""
    table, names = screening.table, screening.table["variant"]
    resumed = f", {screening.resumed:,} of them from an earlier run" if screening.resumed else ""
    count = f"The base and {count_of(len(names) - 1, 'variant')}{resumed}."
    closures = np.isfinite(table.get("harm_rank", np.full(len(names), np.nan)))
    others = np.flatnonzero(np.isfinite(table["rank"]) & ~closures).tolist()
    blocks = []
    if len(others) > 1 or not closures.any():
        shown = [row for place, row in enumerate(others) if place < _SHOWN or names[row] == BASE]
        blocks.append([f"Least {ORDER_NAMES[screening.rank_by]} first:", *_ranking(table, shown, "rank")])
    if closures.any():
        shown = np.flatnonzero(closures)[::-1][:_SHOWN].tolist()
        blocks.append(["Closures, the most harmful first:", *_ranking(table, shown, "harm_rank")])
    blocks[0][0] = f"{count} {blocks[0][0]}"
    blocks.append([BAND_NOTE, *demand_notes(table)])
    if "sumo_rank" in table:
        blocks.append([_VERIFIED, *aligned(_verified_rows(verified(screening)))])
    if failures := [f"  {name}: {error}" for name, error in zip(names, table["error"], strict=True) if error]:
        texts = (printable(" ".join(text.split("\n"))) for text in failures[:_SHOWN])
        blocks.append([f"{count_of(len(failures), 'variant')} failed:", *texts])
    return "\n".join(["\n\n".join(map("\n".join, blocks)), *warning_lines(screening.base.warnings)])


def demand_notes(table: Columns) -> list[str]:
    """A warning that totals mislead, if they do."""
    demand = table["demand"]
    differing = int((np.abs(demand - demand[table["variant"] == BASE]) >= 0.5).sum())
    note = (
        f"Demand differs from the base's in {count_of(differing, 'variant')}. Fewer vehicles take less time "
        "in all, so compare the time a vehicle, or rank by it."
    )
    return [note] if differing else []


def verified(screening: Screening) -> Columns:
    """The rows that SUMO ran, which both sides rank among themselves."""
    rows = rows_of(screening.table, np.isfinite(screening.table["sumo_rank"]))
    return rows | {"rank": ranks(rows[ORDERS[screening.rank_by]])}


def _ranking(table: Columns, shown: list[int], place: str) -> list[str]:
    rows = [["variant", "rank", "time (h)", "change", "band", "s a vehicle", "delay", "unserved", "stranded"]]
    for row in ({name: column[number] for name, column in table.items()} for number in shown):
        low, high = row["time_change_low"], row["time_change_high"]
        rows.append(
            [
                row["variant"],
                f"{row[place]:.0f}",
                f"{row['total_time'] * HOURS:z,.1f}",
                _signed(row["time_change"]),
                f"{_signed(low)} to {_signed(high)}" if low < high else "",
                f"{row['time_per_vehicle']:z,.1f}",
                _signed(row["change"]),
                *(f"{row[key]:z,.0f}" for key in ("unserved", "stranded")),
            ]
        )
    return aligned(rows)


def _verified_rows(table: Columns) -> list[list[str]]:
    rows = [["variant", "our rank", "SUMO's", "our change", "SUMO's", "SUMO's time (h)"]]
    for row, name in enumerate(table["variant"]):
        time, margin = (table[key][row] * HOURS for key in ("sumo_total_time", "sumo_time_margin"))
        places = (f"{table[key][row]:.0f}" for key in ("rank", "sumo_rank"))
        changes = (_signed(table[key][row]) for key in ("time_change", "sumo_time_change"))
        rows.append(
            [name, *places, *changes, f"{time:z,.1f}" + (f" ± {margin:z,.1f}" if margin >= 0 else "")]
        )
    return rows


def _signed(share: float) -> str:
    return f"{share:+z.1%}" if math.isfinite(share) else "-"
