"""Matplotlib drawings of a result, for notebooks and papers. Each function returns the axes it drew on."""

from collections.abc import Hashable

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.ticker import MaxNLocator, PercentFormatter

from sumo_stochnode._report.geometry import link_shapes, shifted_right
from sumo_stochnode._report.layers import UNUSED, Layer, colour_classes, layer_of, used_edges, worst_period
from sumo_stochnode._result.measures import Distributions
from sumo_stochnode._result.result import Result, contents
from sumo_stochnode._result.statistics import means, quantiles
from sumo_stochnode._support.errors import InputError
from sumo_stochnode._support.types import FloatArray
from sumo_stochnode._support.wording import seconds_text

__all__ = ["plot_distribution", "plot_map", "plot_queue"]

_QUEUE_COLOUR, _STORAGE_COLOUR = "#1f66b0", "#a3243b"


def plot_map(
    result: Result, measure: str = "delay", *, time: float | None = None, ax: Axes | None = None
) -> Axes:
    """Draw the network, coloured by a column of `result.edges()`.

    Args:
        result: From `solve` or `simulate`.
        measure: The name of a numeric column of `result.edges()`.
        time: Seconds. The period that holds it is shown, by default the one that loses most time.
        ax: The axes to draw on, by default those of a new figure.
    """
    layer, used = _layer(result, measure), used_edges(result)
    period = worst_period(result) if time is None else _period_at(result, time)
    breaks, colours = colour_classes(layer, used)
    classes = np.where(used, np.searchsorted(breaks, layer.values[period], side="right"), -1)
    width = float(np.clip(25 / np.sqrt(len(used)), 0.6, 3.0))
    lines = _two_way_lines(result, width)
    order = np.argsort(classes, kind="stable")
    ax = ax or _new_axes()
    ax.add_collection(
        LineCollection(
            [lines[edge] for edge in order],
            colors=[(*colours, UNUSED)[index] for index in classes[order]],
            linewidths=width * (1 + 0.12 * classes[order]),
        )
    )
    ax.autoscale_view()
    ax.set_aspect("equal")
    ax.set_axis_off()
    ax.set_title(f"{layer.label}, {_period_text(result, period)}")
    scale = ScalarMappable(BoundaryNorm(breaks, len(colours), extend="both"), ListedColormap(colours))
    ticks = PercentFormatter(1, decimals=0) if layer.kind == "share" else "%g"
    ax.figure.colorbar(scale, ax=ax, label=layer.unit, shrink=0.7, format=ticks)
    return ax


def plot_queue(result: Result, link: Hashable, *, ax: Axes | None = None) -> Axes:
    """Draw a link's halting vehicles over time: the mean, two percentile bands, and the storage.

    Args:
        result: From `solve` or `simulate`.
        link: The edge's id.
        ax: The axes to draw on, by default those of a new figure.
    """
    pmfs, bounds = result.halting_pmf(link), contents(result).bounds
    halting = Distributions(np.array([0, pmfs.shape[1]]), pmfs)
    ax = ax or _new_axes()
    for low, high, opacity in ((0.05, 0.95, 0.18), (0.25, 0.75, 0.3)):
        bottom, top = (quantiles(halting, level)[:, 0] for level in (low, high))
        style = {"color": _QUEUE_COLOUR, "alpha": opacity, "label": f"{low:.0%} to {high:.0%}"}
        ax.stairs(top, bounds, baseline=bottom, fill=True).set(**style)
    ax.stairs(means(halting)[:, 0], bounds, baseline=None, color=_QUEUE_COLOUR, linewidth=2, label="mean")
    ax.axhline(_storage(result, link), color=_STORAGE_COLOUR, linestyle="--", label="storage")
    ax.set(xlabel="Time (s)", ylabel="Halting vehicles", xlim=(bounds[0], bounds[-1]), ylim=(0, None))
    ax.set_title(f"Queue on {link}", parse_math=False)
    ax.legend(frameon=False)
    return ax


def plot_distribution(
    result: Result, link: Hashable, *, time: float | None = None, ax: Axes | None = None
) -> Axes:
    """Draw the distribution of a link's halting vehicles against its storage.

    Args:
        result: From `solve` or `simulate`.
        link: The edge's id.
        time: Seconds. The period that holds it is shown, by default the one with the longest mean queue.
        ax: The axes to draw on, by default those of a new figure.
    """
    pmfs = result.halting_pmf(link)
    vehicles = np.arange(pmfs.shape[1])
    period = int(np.argmax(pmfs @ vehicles)) if time is None else _period_at(result, time)
    ax = ax or _new_axes()
    ax.bar(vehicles, pmfs[period], color=_QUEUE_COLOUR, alpha=0.65)
    ax.axvline(_storage(result, link), color=_STORAGE_COLOUR, linestyle="--", label="storage")
    ax.set(xlabel="Halting vehicles", ylabel="Share of the time")
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    ax.yaxis.set_major_formatter(PercentFormatter(1))
    ax.set_title(f"Queue on {link}, {_period_text(result, period)}", parse_math=False)
    ax.legend(frameon=False)
    return ax


def _new_axes() -> Axes:
    from matplotlib import pyplot

    return pyplot.subplots(layout="constrained")[1]


def _layer(result: Result, measure: str) -> Layer:
    table = contents(result).edge_table()
    known = [key for key, column in table.items() if column.dtype.kind == "f" and key not in ("begin", "end")]
    if measure not in known:
        raise InputError(f'There is no measure "{measure}". Choose one of: {", ".join(known)}.')
    return layer_of(measure, table[measure].reshape(len(result.times), -1))


def _two_way_lines(result: Result, width: float) -> list[FloatArray]:
    """Each link moved to its driving side by about its drawn width, so that both directions show."""
    shapes, _ = link_shapes(contents(result).graph, contents(result).solution.link_ids)
    extent = np.ptp(np.concatenate(shapes), axis=0).max()
    side = -1 if (contents(result).graph.graph.get("sumo") or {}).get("lefthand") else 1
    return [shifted_right(shape, side * extent * width / 500) for shape in shapes]


def _period_at(result: Result, time: float) -> int:
    begin, end = contents(result).bounds[[0, -1]]
    if not begin <= time <= end:
        raise InputError(f"The time {time} is outside the result's {begin:g} to {end:g} s.")
    return min(int(np.searchsorted(result.times, time, side="right")), len(result.times) - 1)


def _period_text(result: Result, period: int) -> str:
    return " to ".join(map(seconds_text, contents(result).bounds[period : period + 2])) + " s"


def _storage(result: Result, link: Hashable) -> float:
    return float(contents(result).solution.links.storage[contents(result).position(link)])
