"""A calibration in a few lines of text: its error, and where model and simulation differ."""

from collections.abc import Hashable, Mapping

import networkx as nx

from sumo_stochnode._graph.fit import FIT, SETTINGS, Fits, standing_fits
from sumo_stochnode._support.types import Attributes
from sumo_stochnode._support.wording import aligned, count_of, percent, warning_lines

_LISTED = 5
_STAGES = {"before": "Before", "with_settings": "With the settings", "after": "With the corrections too"}


def describe(graph: nx.DiGraph) -> str:
    """Of a graph that `calibrate` returned."""
    summary, fits = graph.graph[FIT], standing_fits(graph)[0]
    sections = [
        [f"Calibrated to {count_of(summary['runs'], 'SUMO run')} in {count_of(summary['solves'], 'solve')}"],
        _errors(summary["errors"]),
        _settings(fits),
        _corrections(fits),
        warning_lines([*(graph.graph.get("warnings") or ()), *summary["warnings"]]),
    ]
    return "\n\n".join("\n".join(lines) for lines in sections if lines)


def _errors(errors: Attributes | None) -> list[str]:
    if errors is None:
        return ["One run leaves none to check the fit on. Give two or more."]
    title = "Error in time loss on a run that the fit had not seen (that run's own noise is part of it)"
    return [title, *aligned([[name, percent(errors[stage])] for stage, name in _STAGES.items()])]


def _settings(fits: Fits) -> list[str]:
    effects = {link: fit.get("effect", 0.0) for link, fit in fits.items() if fit.keys() & set(SETTINGS)}
    rows = [
        [
            str(link),
            f"{fits[link]['headway'] - 1:+z.0%}" if "headway" in fits[link] else "",
            f"{fits[link]['green']:+z.1f} s" if "green" in fits[link] else "",
            f"{fits[link]['gap'] - 1:+z.0%}" if "gap" in fits[link] else "",
            _hours(effects[link]),
        ]
        for link in _largest(effects)
    ]
    title = "Largest settings (the time loss is that of the approach and of the edges that queue for it)"
    return [title, *aligned([["edge", "headway", "green", "gap", "time loss"], *rows])] if rows else []


def _corrections(fits: Fits) -> list[str]:
    added = {
        link: sum(fit["corrected_loss"]) - sum(fit["loss"]) for link, fit in fits.items() if "loss" in fit
    }
    rows = [
        [str(link), _hours(added[link]), f"{added[link] / sum(fits[link]['loss']):+z.0%}"]
        for link in _largest(added)
    ]
    title = "Largest corrections, which no setting explains"
    return [title, *aligned([["edge", "time loss", "of the model's"], *rows])] if rows else []


def _largest(seconds: Mapping[Hashable, float]) -> list[Hashable]:
    return sorted(filter(seconds.get, seconds), key=lambda link: -abs(seconds[link]))[:_LISTED]


def _hours(seconds: float) -> str:
    return f"{seconds / 3600:+z,.2f} h"
