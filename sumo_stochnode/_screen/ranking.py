"""The table of variants, best first."""

from collections.abc import Mapping

import numpy as np

from sumo_stochnode._result.places import object_array
from sumo_stochnode._result.tables import Columns
from sumo_stochnode._screen.evaluation import Outcome
from sumo_stochnode._support.types import FloatArray

BASE = "base"
_MEASURES = ("time_loss", "entry_delay", "shut_out_delay", "demand", "throughput", "unserved", "stranded")


def rank(outcomes: Mapping[str, Outcome]) -> Columns:
    """Rank by total delay, in which no vehicle is spared by being kept out. Failed variants come last."""
    rows = list(outcomes.values())
    measures = {name: np.array([getattr(row, name) for row in rows], dtype=float) for name in _MEASURES}
    total = measures["time_loss"] + measures["entry_delay"] + measures["shut_out_delay"]
    table: Columns = {
        "variant": object_array(outcomes),
        "rank": ranks(total),
        "total_delay": total,
        "change": change(total, total[list(outcomes).index(BASE)]),
        "delay_per_vehicle": total / np.maximum(measures["demand"], 1e-9),
        **measures,
        "spillback_edges": object_array(" ".join(row.spillback_edges) for row in rows),
        "changed_edges": object_array(" ".join(row.changed_edges) for row in rows),
        "error": object_array(row.error for row in rows),
    }
    order = np.argsort(table["rank"], kind="stable")
    return {name: column[order] for name, column in table.items()}


def ranks(delays: FloatArray) -> np.ndarray:
    """1 for the least delay. Equals share a rank, and NaN has none."""
    rounded = np.round(delays, 3)
    places = 1 + np.searchsorted(np.sort(rounded), rounded)
    return np.where(np.isnan(delays), np.nan, places) if np.isnan(delays).any() else places


def change(delays: FloatArray, base: float) -> FloatArray:
    """Each delay against the base's, as a share of it."""
    return delays / base - 1 if base > 0 else np.full(len(delays), np.nan)
