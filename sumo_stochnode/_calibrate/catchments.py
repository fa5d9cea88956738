"""Whose delay is whose: an approach answers for its own, and for that of the edges that queue for it."""

from typing import NamedTuple

import numpy as np

from sumo_stochnode._calibrate.observations import Observations, noise
from sumo_stochnode._models.prepared import Levers
from sumo_stochnode._result.measures import Solution
from sumo_stochnode._result.statistics import ratio
from sumo_stochnode._support.arrays import sums
from sumo_stochnode._support.types import FloatArray

_HOPS = 12  # Numerical: edges over which a queue is followed
_REACHES_BACK = (
    0.15  # Chosen: the share of an edge that a mean queue fills, from which it reaches the one before
)
_BLOCKS = (0.4, 0.8)  # Chosen: and between which it comes to hold up a junction there
_FLOOR = 1.0  # Chosen: seconds a vehicle that are added to both sides, so that trifles have no large ratio
# Chosen. This share of a delay, up to these seconds a vehicle, may be wrong for other reasons than capacity.
_UNEXPLAINED, _ORDINARY_DELAY = 0.2, 45.0
_BACKLOG_NOISE = 3.0  # Chosen: standard deviations by which insertions must differ to count as a backlog


class Mismatch(NamedTuple):
    """By edge, over its catchment."""

    excess: FloatArray  # the logarithm of the model's delay over SUMO's
    variance: FloatArray  # of that, from the noise of the runs and from errors that no setting explains


class Catchments:
    """Each edge hands a share of its delay on to the edges after it, as far as either side queues there."""

    def __init__(self, solution: Solution, seen: Observations, levers: Levers) -> None:
        self._seen, turns, links = seen, solution.turns, solution.links
        per_second = np.maximum(links.time_loss, seen.loss.mean(axis=0)) / np.diff(seen.bounds)[:, None]
        filled = ratio(per_second.max(axis=0), links.storage)[turns.target]
        has_control = (levers.signalled | levers.yields | levers.merges)[turns.source]
        passed = np.where(
            has_control, np.interp(filled, _BLOCKS, (0, 1)), np.minimum(filled / _REACHES_BACK, 1)
        )
        self._vehicles = (links.left + links.arrived)[seen.measured].sum(axis=0)
        out = (links.left + links.arrived).sum(axis=0)
        self._source, self._target = turns.source, turns.target
        self._share = passed * np.minimum(ratio(turns.vehicles.sum(axis=0), out[turns.source]), 1.0)
        self._kept = np.maximum(1 - sums(turns.source, self._share, len(out)), 0.0)

    def gathered(self, values: FloatArray) -> FloatArray:
        """What each edge answers for, of a value by edge."""
        gathered = np.zeros(len(values))
        for _ in range(_HOPS):
            gathered += values * self._kept
            values = sums(self._target, values[self._source] * self._share, len(values))
        return gathered + values

    def mismatch(self, solution: Solution) -> Mismatch:
        """The model against SUMO, with the wait to enter."""
        model, runs = delays(solution, self._seen)
        own, theirs = self.gathered(model), np.array([self.gathered(run) for run in runs])
        floor, mean = _FLOOR * self._vehicles + _FLOOR, theirs.mean(axis=0)
        variance = noise(theirs, self._vehicles) / (mean + floor) ** 2
        variance += (
            _UNEXPLAINED * np.minimum(_ORDINARY_DELAY * (self._vehicles + 1) / (mean + floor), 1.0)
        ) ** 2
        return Mismatch(np.log((own + floor) / (mean + floor)), variance)


def delays(solution: Solution, seen: Observations) -> tuple[FloatArray, FloatArray]:
    """Vehicle seconds by edge with the wait to enter, in the model and in each run."""
    own, theirs = entry_delays(solution, seen)
    return solution.links.time_loss[seen.measured].sum(axis=0) + own, seen.loss.sum(axis=1) + theirs


def entry_delays(solution: Solution, seen: Observations) -> tuple[FloatArray, FloatArray]:
    """The wait to enter by edge, in the model and in each run. Both are 0 where the runs do not tell.

    edgeData lacks it. Where either side has a backlog, SUMO's is the model's, plus the area between their
    counts of inserted vehicles.
    """
    if seen.departed is None or not seen.measured.all():
        return np.zeros_like(seen.loss[0, 0]), np.zeros_like(seen.loss[:, 0])
    inserted = np.cumsum(solution.links.departed, axis=0)
    behind = inserted - np.cumsum(seen.departed, axis=1)
    chance = _BACKLOG_NOISE * np.sqrt(1 + seen.random_share * inserted / len(behind))
    has_backlog = (np.maximum(behind.mean(axis=0), 0.0) + solution.entries.backlog > chance).any(axis=0)
    before = np.pad(behind[:, :-1], ((0, 0), (1, 0), (0, 0)))
    area = ((before + behind) / 2 * np.diff(seen.bounds)[:, None]).sum(axis=1)
    waited = solution.entries.delay.sum(axis=0)
    return waited * has_backlog, np.maximum(waited + area, 0.0) * has_backlog
