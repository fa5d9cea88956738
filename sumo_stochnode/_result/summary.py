"""A result in a few lines of text: totals, the worst edges, demand that could not enter, and warnings."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from sumo_stochnode._result.result import Result, contents
from sumo_stochnode._result.statistics import quantiles
from sumo_stochnode._support.wording import aligned, count_of, printable, seconds_text, warning_lines

_LISTED = 5


class WorstEdge(NamedTuple):
    """An edge's time loss over the whole time, with its queue in its worst period."""

    edge: str
    time_loss: float
    delay: float
    queue_p95: int
    storage: float
    spillback: float


def worst_edges(result: Result, count: int) -> list[WorstEdge]:
    links = contents(result).solution.links
    time_loss = links.time_loss.sum(axis=0)
    vehicles = (links.entered + links.departed).sum(axis=0)
    queue = quantiles(links.halting, 0.95).max(axis=0)
    return [
        WorstEdge(
            edge=str(contents(result).links.ids[link]),
            time_loss=float(time_loss[link]),
            delay=float(time_loss[link] / max(vehicles[link], 1e-9)),
            queue_p95=int(queue[link]),
            storage=float(links.storage[link]),
            spillback=float(links.spillback[:, link].max()),
        )
        for link in np.argsort(-time_loss, kind="stable")[:count]
        if time_loss[link] > 0
    ]


def blocked_entries(result: Result) -> list[tuple[str, float]]:
    """The edges at which at least one vehicle could not enter, with how many, most first."""
    entries = contents(result).solution.entries
    unserved = entries.backlog[-1] + entries.dropped.sum(axis=0)
    order = np.argsort(-unserved, kind="stable")[: np.count_nonzero(unserved >= 1)]
    return [(str(contents(result).links.ids[link]), float(unserved[link])) for link in order]


def caution_counts(result: Result) -> list[tuple[str, int]]:
    """The commonest reasons to trust an edge less, each with its number of edges."""
    return Counter(reason for reasons in result.cautions.values() for reason in reasons).most_common(_LISTED)


def band_text(result: Result) -> str:
    """Of the total time loss, if the model has a band."""
    if result.time_loss_band is None:
        return ""
    low, high = result.time_loss_band
    return f"80% band: {low / 3600:z,.1f} to {high / 3600:z,.1f} h"


def summarise(result: Result) -> str:
    sections = [
        _totals(result),
        _worst(result),
        _blocked(result),
        _cautions(result),
        warning_lines(result.warnings),
    ]
    return "\n\n".join("\n".join(lines) for lines in sections if lines)


def heading(result: Result) -> str:
    runs = contents(result).solution.replications
    method = f"{count_of(runs, 'simulation run')}" if runs else f"Model {result.model}"
    begin, end = (seconds_text(time) for time in contents(result).bounds[[0, -1]])
    extent = f"{count_of(len(contents(result).links.ids), 'edge')}, {begin} to {end} s"
    return f"{method}: {extent} in {count_of(len(result.times), 'period')}"


def _totals(result: Result) -> list[str]:
    totals = result.totals
    fates = f"{totals.throughput:z,.0f} arrived, {totals.inside:z,.0f} on the road"
    fates += f", {totals.waiting:z,.0f} waiting to enter"
    if totals.dropped >= 0.5:
        fates += f", {totals.dropped:z,.0f} dropped"

    band = f" ({band_text(result)})" if result.time_loss_band else ""

    def lost(seconds: float) -> str:
        return f"{seconds / 3600:z,.1f} vehicle hours, {seconds / max(totals.demand, 1e-9):z,.1f} s a vehicle"

    return [
        heading(result),
        f"  Demand         {totals.demand:z,.0f} vehicles: {fates}",
        f"  Time loss      {lost(totals.time_loss)}{band}",
        f"  Wait to enter  {lost(totals.entry_delay)}",
    ]


def _worst(result: Result) -> list[str]:
    rows = [
        [
            edge.edge,
            f"{edge.time_loss / 3600:z,.1f} h",
            f"{edge.delay:z,.0f} s",
            f"{edge.queue_p95} of {edge.storage:.0f}",
            f"{edge.spillback:z.0%}",
        ]
        for edge in worst_edges(result, _LISTED)
    ]
    header = ["edge", "time loss", "a vehicle", "95% queue", "spillback"]
    title = "Worst edges (queue and spillback in the edge's worst period)"
    return [title, *aligned([header, *rows])] if rows else []


def _blocked(result: Result) -> list[str]:
    blocked = blocked_entries(result)
    lines = aligned([[edge, count_of(round(vehicles), "vehicle")] for edge, vehicles in blocked[:_LISTED]])
    if len(blocked) > _LISTED:
        lines.append(f"  and at {count_of(len(blocked) - _LISTED, 'more edge')}")
    return ["Demand that could not enter", *lines] if blocked else []


def _cautions(result: Result) -> list[str]:
    lines = [f"  {printable(why)}: {count_of(edges, 'edge')}" for why, edges in caution_counts(result)]
    title = f"Trust {count_of(len(result.cautions), 'edge')} less (see the column `caution`)"
    return [title, *lines] if lines else []
