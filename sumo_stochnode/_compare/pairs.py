"""The model's value beside SUMO's, for each measure. Every array is (periods, edges)."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from sumo_stochnode._compare.intervals import Runs
from sumo_stochnode._compare.sampling import mean_and_margin
from sumo_stochnode._result.measures import Distributions
from sumo_stochnode._result.result import Result, contents
from sumo_stochnode._result.statistics import means, quantiles, ratio, traffic_statistics
from sumo_stochnode._support.types import FloatArray
from sumo_stochnode.converters._sumo.probes import Snapshot


class Pair(NamedTuple):
    model: FloatArray
    sumo: FloatArray  # the mean over the runs; NaN where SUMO has no value
    margin: FloatArray  # half the width of that mean's 95% confidence interval; NaN for one run

    @property
    def difference(self) -> FloatArray:
        return self.model - self.sumo


def traffic_pairs(result: Result, runs: Runs) -> dict[str, Pair]:
    """Flow counts the vehicles that leave the edge or end their trip on it, as every SUMO version allows."""
    durations = np.diff(runs.bounds)
    model, sumo = (
        traffic_statistics(contents(result).solution.links, contents(result).links, durations),
        runs.values,
    )
    hourly = 3600 / durations[:, None]
    outflow = sumo["left"] + sumo["arrived"]
    return {
        "flow": Pair((model["left"] + model["arrived"]) * hourly, *mean_and_margin(outflow * hourly)),
        "travel_time": Pair(model["traveltime"], *mean_and_margin(sumo["traveltime"])),
        "time_loss": Pair(model["timeLoss"], *mean_and_margin(sumo["timeLoss"])),
        "waiting_time": Pair(model["waitingTime"], *mean_and_margin(sumo["waitingTime"])),
    }


def queue_pairs(result: Result, runs: list[list[Snapshot]]) -> tuple[dict[str, Pair], Distributions]:
    """The mean queue and its 95th percentile, and SUMO's distributions with all runs pooled."""
    model, bounds = contents(result).solution.links.halting, contents(result).bounds
    shape = (len(runs), len(bounds) - 1, len(model.start) - 1)
    halting, samples = np.zeros(shape), np.zeros((*shape[:2], 1))
    seen: Counter[tuple[int, int, int]] = Counter()  # (period, edge, vehicles) -> moments
    for run, snapshots in enumerate(runs):
        for time, queues in snapshots:
            if bounds[0] <= time < bounds[-1]:
                period = int(np.searchsorted(bounds, time, side="right")) - 1
                samples[run, period] += 1
                halting[run, period, list(queues)] += list(queues.values())
                seen.update((period, edge, vehicles) for edge, vehicles in queues.items())
    sumo = _pooled(seen, samples.sum(axis=0), shape[2])
    sampled = samples.sum(axis=0) > 0
    high = np.where(sampled, quantiles(sumo, 0.95), np.nan)
    return {
        "queue_mean": Pair(means(model), *mean_and_margin(ratio(halting, samples, np.nan))),
        "queue_p95": Pair(quantiles(model, 0.95).astype(float), high, np.full(high.shape, np.nan)),
    }, sumo


def geh(first: FloatArray, second: FloatArray) -> FloatArray:
    """The GEH statistic of two hourly flows. Below 5 is the usual mark of a good match."""
    return np.sqrt(2 * (first - second) ** 2 / np.maximum(first + second, 1e-9))


def side_by_side(first: Distributions, second: Distributions, edge: int) -> tuple[FloatArray, FloatArray]:
    """An edge's two distributions, padded to the same number of vehicles."""
    size = max(first.of(edge).shape[1], second.of(edge).shape[1])
    one, other = (
        np.pad(pmf, ((0, 0), (0, size - pmf.shape[1]))) for pmf in (first.of(edge), second.of(edge))
    )
    return one, other


def total_variation(first: Distributions, second: Distributions) -> FloatArray:
    pairs = (side_by_side(first, second, edge) for edge in range(len(first.start) - 1))
    return np.transpose([np.abs(one - other).sum(axis=1) / 2 for one, other in pairs])


def _pooled(seen: Counter[tuple[int, int, int]], samples: FloatArray, edge_count: int) -> Distributions:
    period, edge, vehicles = np.array(list(seen), np.int64).reshape(-1, 3).T
    longest = np.zeros(edge_count, np.int64)
    np.maximum.at(longest, edge, vehicles)
    start = np.concatenate([[0], np.cumsum(longest + 1)])
    mass = np.zeros((len(samples), start[-1]))
    mass[period, start[edge] + vehicles] = list(seen.values())
    mass /= np.maximum(samples, 1)
    mass[:, start[:-1]] = np.maximum(1 - np.add.reduceat(mass, start[:-1], axis=1), 0.0)
    return Distributions(start, mass)
