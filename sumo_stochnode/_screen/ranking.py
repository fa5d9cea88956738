"""The table of variants, best first, and that of their edges."""

from collections.abc import Mapping

import numpy as np

from sumo_stochnode._result.places import object_array
from sumo_stochnode._result.tables import Columns
from sumo_stochnode._screen.account import EDGE_MEASURES, Account, Sums
from sumo_stochnode._screen.bands import changed_delay, half_width, possible_ranks
from sumo_stochnode._screen.evaluation import Outcome
from sumo_stochnode._support.types import FloatArray

BASE = "base"
ORDERS = {"time": "total_time", "delay": "total_delay", "time_per_vehicle": "time_per_vehicle"}


def rank(outcomes: Mapping[str, Outcome], rank_by: str, swing: float) -> Columns:
    """Rank by a total in which no vehicle is spared by being kept out. Failed variants come last."""
    rows, base = list(outcomes.values()), list(outcomes).index(BASE)
    sums = dict(zip(Sums._fields, np.array([row.sums for row in rows], dtype=float).T, strict=True))
    time, distance = sums.pop("total_time"), sums.pop("distance")
    delay = sums["time_loss"] + sums["entry_delay"] + sums["shut_out_delay"]
    vehicles = np.maximum(sums["demand"], 1e-9)
    margin = np.array([half_width(changed_delay(row), delay[base], swing) for row in rows])
    margin[base] = 0.0
    ranked = {"time": time, "delay": delay, "time_per_vehicle": time / vehicles}[rank_by]
    best, worst = possible_ranks(ranked, margin / vehicles if rank_by == "time_per_vehicle" else margin)
    table: Columns = {
        "variant": object_array(outcomes),
        "rank": ranks(ranked),
        "total_delay": delay,
        "change": change(delay, delay[base]),
        "delay_per_vehicle": delay / vehicles,
        **sums,
        "spillback_edges": object_array(" ".join(row.spillback_edges) for row in rows),
        "changed_edges": object_array(" ".join(row.changed_edges) for row in rows),
        "error": object_array(row.error for row in rows),
        "total_time": time,
        "time_change": change(time, time[base]),
        "time_per_vehicle": time / vehicles,
        "distance": distance,
        "time_change_low": change(np.maximum(time - margin, 0.0), time[base]),
        "time_change_high": change(time + margin, time[base]),
        "change_low": change(np.maximum(delay - margin, 0.0), delay[base]),
        "change_high": change(delay + margin, delay[base]),
        "best_rank": best,
        "worst_rank": worst,
    }
    return rows_of(table, np.argsort(table["rank"], kind="stable"))


def rows_of(table: Columns, selection: np.ndarray) -> Columns:
    return {name: column[selection] for name, column in table.items()}


def ranks(costs: FloatArray) -> np.ndarray:
    """1 for the least cost. Equals share a rank, and NaN has none."""
    rounded = np.round(costs, 3)
    places = 1 + np.searchsorted(np.sort(rounded), rounded)
    return np.where(np.isnan(costs), np.nan, places) if np.isnan(costs).any() else places


def change(costs: FloatArray, base: float) -> FloatArray:
    """Each cost against the base's, as a share of it."""
    return costs / base - 1 if base > 0 else np.full(len(costs), np.nan)


def edge_table(outcomes: Mapping[str, Outcome], base: Account) -> Columns:
    """The base's edges with traffic, and for each variant those that differ from them."""
    used = tuple(edge for edge, row in base.edges.items() if base.values[row].max() > 1e-3)
    outcomes = {**outcomes, BASE: Outcome(edges=used, changes=np.zeros((len(used), len(EDGE_MEASURES))))}
    edges = [edge for outcome in outcomes.values() for edge in outcome.edges]
    changes = np.vstack([outcome.changes for outcome in outcomes.values()])
    values = np.maximum(base.of(edges) + changes, 0.0)
    table: Columns = {
        "variant": np.repeat(object_array(outcomes), [len(each.edges) for each in outcomes.values()]),
        "edge": object_array(edges),
    }
    for column, measure in enumerate(EDGE_MEASURES):
        table |= {measure: values[:, column], f"{measure}_change": changes[:, column]}
    return table
