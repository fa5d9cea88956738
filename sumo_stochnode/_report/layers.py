"""The measures that a map can show, and their colours. The report and the plots share them."""

from typing import Literal, NamedTuple

import numpy as np

from sumo_stochnode._result.result import Result, contents
from sumo_stochnode._result.tables import LONGEST_QUEUE
from sumo_stochnode._support.types import BoolArray, FloatArray

# Lightness falls steadily along the first, and the second is blue against orange, so that both can be
# read with any kind of colour blindness.
RISING = ("#a9cfd8", "#f0b95c", "#ec7f45", "#cf4457", "#8c2277", "#35125f")
DIVERGING = ("#0b4a8f", "#3a88c4", "#8fc0e0", "#c2c6cc", "#f3b36b", "#dd7524", "#933a06")
UNUSED = "#dcdfe4"

# These measures mean the same in every network, so their colours do too.
_FIXED_BREAKS = {"delay": (5, 10, 20, 40, 80), "spillback_probability": (0.01, 0.05, 0.1, 0.25, 0.5)}
_ROUND_NUMBERS = np.outer(10.0 ** np.arange(-3, 10), [1, 2, 5]).round(3).ravel()


class Layer(NamedTuple):
    """One measure for every period and edge."""

    key: str
    label: str
    unit: str
    decimals: int
    values: FloatArray  # (periods, edges)
    kind: Literal["amount", "share", "difference"] = "amount"
    on_map: bool = True
    in_table: bool = True


_MEASURES = {  # column of Result.edges() -> (label, unit, decimals, whether the report's table has it)
    "delay": ("Delay", "s a vehicle", 1, True),
    "queue_mean": ("Mean queue", "vehicles", 1, True),
    "queue_p95": ("95% queue", "vehicles", 0, True),
    LONGEST_QUEUE: ("95% lane queue", "m", 0, True),
    "spillback_probability": ("Spillback", "share of the time", 3, True),
    "time_loss": ("Time loss", "vehicle seconds", 0, True),
    "flow": ("Flow", "vehicles an hour", 0, True),
    "travel_time": ("Travel time", "s", 1, False),
    "entry_backlog": ("Waiting to enter", "vehicles", 0, False),
}


def result_layers(result: Result) -> list[Layer]:
    table = contents(result).edge_table()
    return [layer_of(key, table[key].reshape(len(result.times), -1)) for key in _MEASURES]


def layer_of(key: str, values: FloatArray) -> Layer:
    """The layer for a column of `Result.edges()`."""
    label, unit, decimals, in_table = _MEASURES.get(key, (key.replace("_", " ").capitalize(), "", 1, False))
    layer = Layer(key, label, unit, decimals, values, in_table=in_table)
    return layer._replace(kind="share") if key == "spillback_probability" else layer


def used_edges(result: Result) -> BoolArray:
    """The edges that see traffic at any time."""
    links, entries = contents(result).solution.links, contents(result).solution.entries
    return np.asarray((links.entered + entries.demand).sum(axis=0) > 1e-3)


def worst_period(result: Result) -> int:
    return int(
        np.argmax(contents(result).solution.links.time_loss.sum(axis=1) / np.diff(contents(result).bounds))
    )


def colour_classes(layer: Layer, used: BoolArray) -> tuple[list[float], tuple[str, ...]]:
    """Round values at which the colour changes, the same for all periods, and the colours between them."""
    if layer.key in _FIXED_BREAKS:
        return list(_FIXED_BREAKS[layer.key]), RISING
    sizes = np.abs(layer.values[:, used])
    sizes = sizes[sizes > 1e-3]
    high = np.quantile(sizes, 0.98) if len(sizes) else 0.0
    count = 3 if layer.kind == "difference" else len(RISING) - 1
    # Steps of 1, 2, 5 that end below the high values, and start no lower than the layer's precision.
    lowest = int(np.searchsorted(_ROUND_NUMBERS, 10.0**-layer.decimals * 0.99))
    first = max(lowest, int(np.searchsorted(_ROUND_NUMBERS, high, side="right")) - count)
    breaks = _ROUND_NUMBERS[first : first + count].tolist()
    if layer.kind == "difference":
        return [-size for size in reversed(breaks)] + breaks, DIVERGING
    return breaks, RISING
