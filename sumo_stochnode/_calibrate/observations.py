"""SUMO's runs as the fit reads them: on intervals long enough to say something, with their noise."""

from typing import NamedTuple

import networkx as nx
import numpy as np

from sumo_stochnode._compare.intervals import Runs
from sumo_stochnode._result.statistics import ratio
from sumo_stochnode._support.errors import InputError
from sumo_stochnode._support.types import BoolArray, FloatArray

INTERVAL = 900.0  # seconds; shorter intervals are merged up to this
_LOSS_VARIATION = 1.5  # Chosen: standard deviation over mean of one vehicle's loss, where runs do not tell
_PRIOR_RUNS = 2.0  # Chosen: the runs that the usual noise counts for, beside an edge's own


class Observations(NamedTuple):
    """The tables are (runs, intervals, edges), in the graph's order, and 0 where not measured."""

    bounds: FloatArray  # (intervals + 1,)
    measured: BoolArray  # (intervals,)
    random_share: FloatArray  # (edges,) of the demand, which so differs from run to run
    loss: FloatArray
    vehicles: FloatArray | None  # that left the edge or arrived on it; None if the edgeData lacks them
    departed: FloatArray | None
    waiting: FloatArray | None

    def of_runs(self, runs: slice) -> "Observations":
        """Some of the runs."""
        tables = {name: getattr(self, name) for name in self._fields[3:]}
        return self._replace(**{name: table[runs] for name, table in tables.items() if table is not None})


def observations_of(graph: nx.DiGraph, runs: Runs) -> Observations:
    """Merge the runs' intervals. A gap between them stays an interval of its own."""
    if np.isnan(runs.values["timeLoss"][:, runs.measured]).any():
        raise InputError("Calibrating needs the attribute timeLoss in every file of edgeData.")
    firsts = [0]
    for period in range(1, len(runs.measured)):
        is_long = runs.bounds[period] - runs.bounds[firsts[-1]] >= INTERVAL
        if is_long or runs.measured[period] != runs.measured[period - 1]:
            firsts.append(period)

    def merged(values: FloatArray) -> FloatArray | None:
        if np.isnan(values[:, runs.measured]).any():
            return None
        return np.add.reduceat(np.maximum(np.nan_to_num(values), 0.0), firsts, axis=1)

    loss = merged(runs.values["timeLoss"])
    assert loss is not None
    return Observations(
        runs.bounds[[*firsts, -1]],
        runs.measured[firsts],
        np.array([share for _, share in graph.nodes(data="random_share", default=1.0)], float),
        loss,
        merged(runs.values["left"] + runs.values["arrived"]),
        merged(runs.values["departed"]),
        merged(runs.values["waitingTime"]),
    )


def noise(samples: FloatArray, vehicles: FloatArray, level: FloatArray | None = None) -> FloatArray:
    """The variance of the mean of the runs, which are the first axis.

    A few runs say little about one edge's variance, so it is drawn towards the usual for as many vehicles.
    `level` is the size of the loss to reckon with, if not the runs' own mean.
    """
    runs, mean, count = len(samples), samples.mean(axis=0), np.maximum(vehicles, 1.0)
    usual = (mean if level is None else level) ** 2 / count
    if runs == 1:
        return np.asarray(_LOSS_VARIATION**2 * usual)
    own = samples.var(axis=0, ddof=1)
    factor = (ratio(own, mean**2 / count) * mean).sum() / max(mean.sum(), 1e-9)
    return np.asarray((_PRIOR_RUNS * factor * usual + (runs - 1) * own) / (_PRIOR_RUNS + runs - 1) / runs)
