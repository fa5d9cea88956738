"""A screening's report: the ranking, each variant's differences, the tables, and the base."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from sumo_stochnode._graph.recipe import Recipe, Variant
from sumo_stochnode._graph.rules import is_number
from sumo_stochnode._report import Column, Section, dump_report
from sumo_stochnode._report.variants import Curve, EdgeMeasure, Shown, Variants
from sumo_stochnode._result.result import contents
from sumo_stochnode._screen.account import EDGE_MEASURES
from sumo_stochnode._screen.presentation import BAND_NOTE, HOURS, ORDER_NAMES, demand_notes, verified
from sumo_stochnode._screen.ranking import BASE, ORDERS, change, rows_of
from sumo_stochnode._screen.screening import Screening

_MOST_VARIANTS = 2_000  # that can be picked: the best and the worst
_MOST_CURVES = 24
_MEASURES = {
    "time": EdgeMeasure("Travel time", "vehicle hours", 2, HOURS),
    "delay": EdgeMeasure("Delay", "vehicle hours", 2, HOURS),
    "vehicles": EdgeMeasure("Traffic", "vehicles", 0),
    "queue_mean": EdgeMeasure("Mean queue", "vehicles", 1),
    "spillback_probability": EdgeMeasure("Spillback", "% of the worst period", 0, 100),
}
_COLUMNS = [EDGE_MEASURES.index(measure) for measure in _MEASURES]
_NAME = Column("variant", "Variant")
_FIGURES = [
    Column("total_time", "Travel time (h)", decimals=1, scale=HOURS),
    Column("time_change", "Change", decimals=1, percent=True, signed=True, bar=True),
    Column("time_per_vehicle", "A vehicle (s)", decimals=1),
    Column("distance", "Distance (km)", scale=1e-3),
    Column("total_delay", "Total delay (h)", decimals=1, scale=HOURS),
    Column("change", "Change of delay", decimals=1, percent=True, signed=True),
    Column("throughput", "Throughput"),
    Column("unserved", "Unserved"),
    Column("stranded", "Stranded"),
    Column("spilling", "Edges that spill back"),
]
_VERIFIED = [
    Column("rank", "Our rank"),
    Column("sumo_rank", "SUMO's rank"),
    Column("total_time", "Our time (h)", decimals=1, scale=HOURS),
    Column("sumo_total_time", "SUMO's time (h)", decimals=1, scale=HOURS),
    Column("sumo_time_margin", "95% margin (h)", decimals=1, scale=HOURS),
    Column("time_change", "Our change", decimals=1, percent=True, signed=True, bar=True),
    Column("sumo_time_change", "SUMO's change", decimals=1, percent=True, signed=True, bar=True),
    Column("change", "Our change of delay", decimals=1, percent=True, signed=True),
    Column("sumo_change", "SUMO's", decimals=1, percent=True, signed=True),
]
_MEANING = (
    "Travel time counts the wait to enter and the rest of unfinished trips. Total delay is the time loss "
    "plus the wait to enter. In both, a vehicle that is stranded or dropped waits until the end."
)


def dump_screening_report(screening: Screening, notes: list[str], path: Path) -> None:
    """The base's report, with the variants on top."""
    spilling = [len(screening.outcomes[name].spillback_edges) for name in screening.table["variant"]]
    table, sections = screening.table | {"spilling": np.array(spilling)}, []
    if "harm_rank" in table:
        closures = rows_of(table, np.flatnonzero(np.isfinite(table["harm_rank"]))[::-1])
        columns = [_NAME, Column("harm_rank", "Rank"), *_FIGURES]
        sections.append(Section("Closures, the most harmful first", closures, columns))
    solved = rows_of(table, np.isfinite(table["rank"]))
    columns = [_NAME, Column("rank", "Rank"), *_FIGURES]
    sections.append(Section("Variants", solved, columns, [_MEANING, *notes]))
    if screening.paths:
        sections.append(_path_section(screening))
    if "sumo_rank" in table:
        sections.append(Section("Verified in SUMO", verified(screening), [_NAME, *_VERIFIED]))
    if (failed := table["error"] != "").any():
        sections.append(Section("Failed", rows_of(table, failed), [_NAME, Column("error", "Cause")]))
    dump_report(
        screening.base,
        path,
        title="Screening",
        sections=sections,
        variants=_variants(screening),
        paths=screening.paths,
    )


def _path_section(screening: Screening) -> Section:
    table = screening.path_table()
    shape = len(screening.table["variant"]), len(screening.base.times), len(screening.paths)
    worst = table["mean"].reshape(shape).argmax(axis=1, keepdims=True)
    rows = np.take_along_axis(np.arange(len(table["mean"])).reshape(shape), worst, axis=1).ravel()
    columns = [Column("mean", "Mean (s)", bar=True), Column("p50", "Median (s)"), Column("p95", "95% (s)")]
    note = "Each in its worst period. A dash means that the path is blocked, or that no traffic drives it."
    return Section(
        "Travel times along paths", rows_of(table, rows), [_NAME, Column("path", "Path"), *columns], [note]
    )


def _variants(screening: Screening) -> Variants:
    table, job, shown = screening.table, screening.job, list(_shown(screening))
    edges = list({edge: None for variant in shown for edge in variant.edges})
    queued = {edge for variant in shown for edge in variant.edges[: len(variant.queues)]}
    junctions = {str(link): name for link, name in contents(screening.base).graph.nodes(data="junction")}
    others = [variant.name for variant in shown if variant.name != BASE] or [BASE]
    only_closures = np.count_nonzero(np.isfinite(table.get("harm_rank", []))) == len(others)
    meaning = (
        f"of {job.method.min_length:g} m or more, full for {100 * job.method.probability:g}% of a period"
    )
    hints = "Click a variant to see where it differs. Those that it cannot be told apart from are shaded."
    notes = [f"{BAND_NOTE} {hints} The axis is a square root.", *demand_notes(table)]
    if "sumo_rank" in table:
        notes.append("A diamond is the change in SUMO.")
    if len(shown) < np.count_nonzero(np.isfinite(table["rank"])):
        notes.append(f"Only the best and the worst {_MOST_VARIANTS // 2:,} are drawn. The table has all.")
    return Variants(
        ranked_by=ORDER_NAMES[screening.rank_by],
        variants=shown,
        first=others[-1 if only_closures else 0],
        curves=_curves({each.name: screening.variants.get(each.name) for each in shown}),
        measures=list(_MEASURES.values()),
        base=dict(zip(edges, job.reported.of(edges)[:, _COLUMNS], strict=True)),
        base_queues={edge: job.reference.queue_of(edge) for edge in edges if edge in queued},
        junctions={edge: str(junctions[edge]) for edge in edges if junctions.get(edge) is not None},
        spillback=(len(screening.outcomes[BASE].spillback_edges), meaning),
        notes=notes,
    )


def _shown(screening: Screening) -> Iterator[Shown]:
    table, key = screening.table, ORDERS[screening.rank_by]
    names, solved = table["variant"].tolist(), int(np.isfinite(table["rank"]).sum())
    base, prefix = names.index(BASE), "" if screening.rank_by == "delay" else "time_"
    band = np.column_stack([table[f"{prefix}change{end}"] for end in ("_low", "", "_high")])
    if screening.rank_by == "time_per_vehicle":
        band = (1 + band) * table["demand"][base] / np.maximum(table["demand"], 1e-9)[:, None] - 1
    in_sumo = table.get(f"sumo_{key}", np.full(len(names), np.nan))
    in_sumo = change(in_sumo, in_sumo[base])
    for row, name in enumerate(names[:solved]):
        if row == base or min(row, solved - 1 - row) < _MOST_VARIANTS // 2:
            outcome = screening.outcomes[name]
            yield Shown(
                name=name,
                rank=int(table["rank"][row]),
                change=tuple(band[row]),
                sumo_change=in_sumo[row],
                summary=_summary(screening, row, base),
                edges=outcome.edges,
                differences=outcome.changes[:, _COLUMNS],
                queues=outcome.queues,
            )


def _summary(screening: Screening, row: int, base: int) -> str:
    def of(key: str) -> str:
        own, usual = screening.table[key][[row, base]]
        return f"{own / usual - 1:+z.1%}".replace("-", "−") if usual > 0 else "–"

    stranded = screening.table["stranded"][row]
    return (
        f"Travel time {of('total_time')} ({of('time_per_vehicle')} a vehicle), delay {of('total_delay')}, "
        f"distance {of('distance')}."
        + (f" Vehicles with no way left: {stranded:,.0f}." if stranded >= 0.5 else "")
    )


def _curves(variants: Mapping[str, Variant | None]) -> list[Curve]:
    """One for each key of each grid, over the variants that were solved."""
    found: dict[tuple[str, int], Curve] = {}
    for name, variant in variants.items():
        if not (isinstance(variant, Recipe) and variant.point):
            continue
        family, values = variant.point
        for axis, (key, value) in enumerate(values):
            curve = found.setdefault((family, axis), Curve(f"{family}, by {key}", defaultdict(list)))
            others = ", ".join(f"{key}={_plain(value)}" for key, value in values[:axis] + values[axis + 1 :])
            curve.lines[others].append((_plain(value), name))
            if variant.sumo_scale is not None and (1.0, BASE) not in curve.lines[others]:
                curve.lines[others].append((1.0, BASE))
    varied = (each for each in found.values() if any(len(dict(line)) > 1 for line in each.lines.values()))
    return list(varied)[:_MOST_CURVES]


def _plain(value: Any) -> float | str:
    return value if is_number(value) else "+".join(map(str, value)) if isinstance(value, list) else str(value)
