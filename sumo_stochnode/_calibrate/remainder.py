"""What the settings leave: a correction of each edge's loss, as far as it stands out from the runs' noise."""

from typing import NamedTuple

import numpy as np

from sumo_stochnode._calibrate.catchments import entry_delays
from sumo_stochnode._calibrate.observations import Observations, noise
from sumo_stochnode._graph.fit import Fits
from sumo_stochnode._result.measures import Solution
from sumo_stochnode._result.statistics import ratio
from sumo_stochnode._support.types import FloatArray

_EDGE_ERROR = 0.2  # Chosen: the model's usual error over an edge's whole time, as a share of the loss
_INTERVAL_ERROR = 0.1  # Chosen: and what one interval adds to that
_ENTRY_ERROR = 1.0  # Chosen: of the wait to enter, which is the last part of a queue and so the least sure
_LARGEST_FACTOR = 30.0  # Chosen: beyond it, the model has too little on the edge to make SUMO's figure of
_FOUR_IN_FIVE = 1.2816  # Derived: standard deviations to either side that hold 80% of a normal distribution
_LEAST_ERROR = 0.02  # Chosen: of the loss; another period changes the model's step, and its figures by this
_LEAST_LOSS = 0.5  # vehicle seconds, below which an edge gets no record


class Estimate(NamedTuple):
    """Of SUMO's long-run mean, as (intervals, edges)."""

    mean: FloatArray
    variance: FloatArray


def estimate(model: FloatArray, runs: FloatArray, solution: Solution, seen: Observations) -> Estimate:
    """Weigh model and runs by their variances: first an edge's whole time, and then each interval."""
    measured, vehicles = seen.measured[:, None], solution.links.left + solution.links.arrived
    if seen.vehicles is not None:
        vehicles = (vehicles + seen.vehicles.mean(axis=0)) / 2
    total = (model * measured).sum(axis=0)
    whole = _weighed(total, runs.sum(axis=1), (vehicles * measured).sum(axis=0), _EDGE_ERROR)
    scaled = model * ratio(whole.mean, total, 1.0)
    part = _weighed(scaled, runs, vehicles, _INTERVAL_ERROR)
    mean = np.minimum(np.where(measured, part.mean, scaled), _LARGEST_FACTOR * model)
    of_whole = ratio(whole.variance, whole.mean**2) * mean**2
    missed = np.where(measured, part.mean - mean, _EDGE_ERROR * scaled)
    return Estimate(mean, part.variance * measured + of_whole / 2 + missed**2)


def _weighed(model: FloatArray, runs: FloatArray, vehicles: FloatArray, error: float) -> Estimate:
    """A difference far beyond the noise shows that the model's error is larger here than usual."""
    mean = runs.mean(axis=0)
    level = (model + mean) / 2
    of_runs = noise(runs, vehicles, level)
    of_model = np.maximum((error * level) ** 2, (mean - model) ** 2 - of_runs)
    trust = ratio(of_model, of_model + of_runs)
    return Estimate(model + trust * (mean - model), trust * of_runs)


def _entry_factor(solution: Solution, seen: Observations) -> FloatArray:
    """By edge. The settings match a whole queue, of which SUMO may hold another part outside the network."""
    own, theirs = entry_delays(solution, seen)
    wait = _weighed(own, theirs, solution.links.departed.sum(axis=0), _ENTRY_ERROR).mean
    return np.clip(ratio(wait, own, 1.0), 0.0, _LARGEST_FACTOR)


def corrections(solution: Solution, seen: Observations) -> Fits:
    """The record of each edge that has a loss."""
    loss, waiting = (
        np.maximum(table, 0.0) for table in (solution.links.time_loss, solution.links.waiting_time)
    )
    corrected = estimate(loss, seen.loss, solution, seen)
    if seen.waiting is None:
        halted = waiting * ratio(corrected.mean, loss, 1.0)
    else:
        halted = estimate(waiting, seen.waiting, solution, seen).mean
    kept_out = np.maximum(solution.entries.delay, 0.0)
    tables = {
        "vehicles": np.maximum(solution.links.left + solution.links.arrived, 0.0),
        "loss": loss,
        "corrected_loss": corrected.mean,
        "waiting": waiting,
        "corrected_waiting": halted,
        "entry_delay": kept_out,
        "corrected_entry_delay": kept_out * _entry_factor(solution, seen),
        "margin": _FOUR_IN_FIVE * np.sqrt(corrected.variance + (_LEAST_ERROR * corrected.mean) ** 2),
    }
    columns = {name: table.T.round(2) for name, table in tables.items()}
    return {
        solution.link_ids[link]: {name: column[link].tolist() for name, column in columns.items()}
        for link in np.flatnonzero(loss.sum(axis=0) >= _LEAST_LOSS).tolist()
    }
