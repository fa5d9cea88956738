"""What the report says about a result, and about a comparison."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from sumo_stochnode._report.layers import Layer, result_layers, used_edges
from sumo_stochnode._report.sections import Column, Figure, Section
from sumo_stochnode._report.variants import Variants
from sumo_stochnode._result.measures import Distributions
from sumo_stochnode._result.named_paths import DrivenPath
from sumo_stochnode._result.result import Result, contents
from sumo_stochnode._result.summary import (
    WorstEdge,
    band_text,
    blocked_entries,
    caution_counts,
    heading,
    worst_edges,
)
from sumo_stochnode._result.tables import longest_queues
from sumo_stochnode._support.types import BoolArray
from sumo_stochnode._support.wording import count_of, percent

if TYPE_CHECKING:
    from sumo_stochnode._compare.comparison import Comparison
    from sumo_stochnode._compare.findings import Findings
    from sumo_stochnode._compare.pairs import Pair

_WORST_EDGES = 6
_LISTED = 4
_LIKELY_SPILLBACK = 0.05

_COMPARED = {  # measure -> (label, unit, decimals)
    "time_loss": ("Time loss", "vehicle seconds", 0),
    "flow": ("Flow", "vehicles an hour", 0),
    "travel_time": ("Travel time", "s", 1),
    "waiting_time": ("Waiting time", "vehicle seconds", 0),
    "queue_mean": ("Mean queue", "vehicles", 1),
    "queue_p95": ("95% queue", "vehicles", 0),
}


class Content(NamedTuple):
    """Everything on the page."""

    title: str
    subtitle: str
    result: Result
    figures: list[Figure]
    sections: list[Section]  # at full width, after the figures
    worst: Section
    warnings: list[str]
    remarks: list[str]
    layers: list[Layer]  # the map starts with the first
    used: BoolArray
    compared: tuple[str, ...] = ()  # measures with the layers NAME_model and NAME_sumo
    sumo_halting: Distributions | None = None
    variants: Variants | None = None
    paths: Sequence[DrivenPath] = ()


def result_content(result: Result) -> Content:
    return Content(
        title="Queues and delays",
        subtitle=heading(result),
        result=result,
        figures=_totals(result),
        sections=[],
        worst=_worst_edges(result),
        warnings=result.warnings,
        remarks=_remarks(result),
        layers=result_layers(result),
        used=used_edges(result),
    )


def with_variants(content: Content, variants: Variants) -> Content:
    """The base's content for a screening, which has its own meaning of spillback and may use more edges."""
    changed = {edge for variant in variants.variants for edge in variant.edges}
    used = content.used | [str(link) in changed for link in contents(content.result).links.ids]
    figures = [*content.figures[:-1], _spillback(*variants.spillback)]
    return content._replace(variants=variants, used=used, figures=figures)


def comparison_content(comparison: "Comparison") -> Content:
    from sumo_stochnode._compare.comparison import findings

    content, found = result_content(comparison.result), findings(comparison)
    known = {key: pair for key, pair in found.pairs.items() if not np.isnan(pair.sumo).all()}
    compared = tuple(key for key in _COMPARED if key in known)
    layers = [layer for key in compared for layer in _pair_layers(key, known[key])]
    version = f" (SUMO {comparison.sumo_version})" if comparison.sumo_version else ""
    seen_in_sumo = np.any([(pair.sumo > 0).any(axis=0) for pair in known.values()], axis=0)
    return content._replace(
        title="Model against SUMO",
        subtitle=f"{content.subtitle}, against {count_of(comparison.runs, 'SUMO run')}{version}",
        figures=_agreement(comparison),
        sections=[_disagreements(found)],
        warnings=comparison.warnings,
        layers=[*layers, *(layer._replace(in_table=False) for layer in content.layers)],
        used=content.used | seen_in_sumo,
        compared=compared,
        sumo_halting=found.halting,
    )


def _pair_layers(key: str, pair: "Pair") -> list[Layer]:
    label, unit, decimals = _COMPARED[key]
    model = Layer(f"{key}_model", f"{label}, model", unit, decimals, pair.model)
    model = model._replace(in_table=key in ("time_loss", "flow", "queue_p95"))
    other = model._replace(in_table=False, values=pair.difference)
    return [
        other._replace(key=f"{key}_difference", label=f"{label}, model − SUMO", kind="difference"),
        model._replace(on_map=False),
        model._replace(key=f"{key}_sumo", label=f"{label}, SUMO", values=pair.sumo),
        other._replace(key=f"{key}_margin", label=label, values=pair.margin, on_map=False),
    ]


def _totals(result: Result) -> list[Figure]:
    totals = result.totals
    each = 1 / max(totals.demand, 1e-9)
    spilling = np.count_nonzero(contents(result).solution.links.spillback.max(axis=0) >= _LIKELY_SPILLBACK)
    unserved = f"{totals.inside:z,.0f} still on the road, {totals.waiting + totals.dropped:z,.0f} not let in"

    def lost(label: str, seconds: float, band: str = "") -> Figure:
        remarks = filter(None, [f"{seconds * each:z,.1f} s a vehicle", band])
        return Figure(label, f"{seconds / 3600:z,.1f}", "vehicle hours", "; ".join(remarks))

    return [
        Figure(
            "Demand",
            f"{totals.demand:z,.0f}",
            "vehicles",
            f"{totals.throughput * each:z.0%} arrive by the end",
        ),
        Figure("Arrived", f"{totals.throughput:z,.0f}", "vehicles", unserved),
        lost("Time loss", totals.time_loss, band_text(result)),
        lost("Wait to enter", totals.entry_delay),
        _spillback(int(spilling), f"full for {_LIKELY_SPILLBACK:.0%} of a period or more"),
    ]


def _spillback(edges: int, meaning: str) -> Figure:
    return Figure("Spillback", f"{edges:,}", "edge" if edges == 1 else "edges", meaning)


def _agreement(comparison: "Comparison") -> list[Figure]:
    scores = comparison.scores
    figures = [
        Figure("Flow error", percent(scores.flow_error), remark=f"GEH below 5: {percent(scores.geh_share)}"),
        Figure("Travel time error", percent(scores.travel_time_error), remark="weighted by flow"),
        Figure(
            "Time loss error",
            percent(scores.time_loss_error),
            remark=f"network total: {percent(scores.time_loss_bias, sign='+')}",
        ),
        Figure("Waiting time error", percent(scores.waiting_time_error), remark="by edge and period"),
        Figure("Queue error", percent(scores.queue_error), remark="of the 95th percentile"),
        Figure("Edges that disagree", f"{scores.disagreements:,}", remark="beyond sampling noise"),
    ]
    return [figure for figure in figures if figure.value]


def _worst_edges(result: Result) -> Section:
    worst = worst_edges(result, _WORST_EDGES)
    table = {field: [getattr(edge, field) for edge in worst] for field in WorstEdge._fields}
    found = contents(result)
    links = {str(link): number for number, link in enumerate(found.links.ids)}
    listed = [links[edge.edge] for edge in worst]
    table["length"] = found.links.length[listed].tolist()
    table["longest"] = np.minimum(longest_queues(found.solution).max(axis=0), found.links.length)[
        listed
    ].tolist()
    columns = [
        Column("edge", "Edge", edges=True),
        Column("time_loss", "Time loss (h)", decimals=1, scale=1 / 3600, bar=True),
        Column("delay", "Delay (s)"),
        Column("longest", "95% lane queue (m)"),
        Column("length", "Length (m)"),
        Column("spillback", "Spillback", percent=True),
    ]
    note = (
        "Time loss and delay cover the whole time. The queue is the longest lane's. "
        "It and the spillback are those of the edge's worst period."
    )
    return Section("Worst edges", table, columns, [note if worst else "No edge loses any time."])


def _disagreements(found: "Findings") -> Section:
    columns = [
        Column("rank", "Rank"),
        Column("edge", "Edge", edges=True),
        Column("time_loss_model", "Time loss, model (h)", decimals=2, scale=1 / 3600),
        Column("time_loss_sumo", "Time loss, SUMO (h)", decimals=2, scale=1 / 3600),
        Column("vehicles_model", "Vehicles, model"),
        Column("vehicles_sumo", "Vehicles, SUMO"),
        Column("likely_cause", "Likely cause"),
        Column("evidence", "Evidence"),
    ]
    note = "No edge disagrees beyond sampling noise."
    if found.ranked:
        note = "An edge ranks before those whose disagreement follows from it, such as the tail of its queue."
    return Section("Where the model and SUMO disagree", found.disagreement_table(), columns, [note])


def _remarks(result: Result) -> list[str]:
    remarks = []
    if blocked := blocked_entries(result):
        places = [f"{vehicles:z,.0f} at {edge}" for edge, vehicles in blocked[:_LISTED]]
        if len(blocked) > _LISTED:
            places.append(f"and more at {count_of(len(blocked) - _LISTED, 'other edge')}")
        remarks.append(f"Vehicles that could not enter: {', '.join(places)}.")
    return remarks + [
        f"Trust {count_of(edges, 'edge')} less: {reason}." for reason, edges in caution_counts(result)
    ]
