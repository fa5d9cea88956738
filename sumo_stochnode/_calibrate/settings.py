"""The fit of each approach's headway, green and gap window, all approaches in the same few solves."""

from collections.abc import Callable, Hashable, Sequence
from typing import NamedTuple

import numpy as np

from sumo_stochnode._calibrate.catchments import Catchments, delays
from sumo_stochnode._calibrate.observations import Observations
from sumo_stochnode._graph.fit import Fits
from sumo_stochnode._models.prepared import Levers
from sumo_stochnode._result.measures import Solution
from sumo_stochnode._support.arrays import numbers
from sumo_stochnode._support.types import FloatArray

# Chosen. A setting is counted in these standard deviations from its default; more means less capacity.
_SPREAD = np.array(
    [[0.07], [-0.8], [0.2]]
)  # of the log headway, the seconds of green, and the log gap window
_FURTHEST = 4.0
_PROBE = 0.7  # the step that measures how a setting acts
_FIRST_STRIDE, _LONGEST_STRIDE = 0.7, 1.2
_GROWTH, _SHRINKING = 1.2, 0.45  # of a stride that goes on in the same direction, or turns back
_SHORT_STEP = 0.4  # below which a step says little about a slope
_COMMON = 0.5  # of a shift that all approaches share, as they do for drivers whom the model lacks
_NEGLIGIBLE = 0.02


class Trial(NamedTuple):
    """Settings, as (3, links) in standard deviations, and what the model makes of them."""

    values: FloatArray
    solutions: list[Solution]  # one for each case


Solver = Callable[[FloatArray], Trial]


def as_fits(links: list[Hashable], values: FloatArray) -> Fits:
    """The records of the links whose settings are not the defaults."""
    headway, green, gap = values * _SPREAD
    columns = {"headway": np.exp(headway).round(4), "green": green.round(3), "gap": np.exp(gap).round(4)}
    return {
        links[link]: {
            name: float(column[link])
            for (name, column), value in zip(columns.items(), values[:, link], strict=True)
            if value
        }
        for link in np.flatnonzero(values.any(axis=0)).tolist()
    }


def as_values(links: list[Hashable], fits: Fits) -> FloatArray:
    """The inverse of `as_fits`."""
    records = [fits.get(link, {}) for link in links]
    headway, gap = (np.log(numbers(records, name, 1.0)) for name in ("headway", "gap"))
    return np.asarray(np.array([headway, numbers(records, "green", 0.0), gap]) / _SPREAD)


class SettingsFit:
    """Gauss-Newton steps for each catchment on its own, with a normal prior round the settings of `start`."""

    def __init__(self, solve: Solver, levers: Levers, start: Trial, seen: Sequence[Observations]) -> None:
        self._solve, self._levers, self._start = solve, levers, start
        self._catchments = self._find_catchments(start, seen)
        usable = np.array([np.ones_like(levers.signalled), levers.signalled, levers.yields])
        self._low, self._high = -_FURTHEST * usable, _FURTHEST * usable
        self._low[0] = np.maximum(self._low[0], np.log(levers.least_headway) / _SPREAD[0])
        excess = _mismatches(self._catchments, start)[0]
        self._slopes = np.zeros((len(seen), *usable.shape))  # (cases, settings, links)
        for setting in np.flatnonzero(usable.any(axis=1)):
            probe = start.values + _PROBE * usable * (np.arange(len(usable)) == setting)[:, None]
            change = _mismatches(self._catchments, solve(probe))[0] - excess
            self._slopes[:, setting] = np.maximum(change / _PROBE, 0.0) * usable[setting]

    def effects(self, trial: Trial) -> FloatArray:
        """The vehicle seconds of loss that the settings have added to each catchment, in the last case."""
        added = trial.solutions[-1].links.time_loss - self._start.solutions[-1].links.time_loss
        return self._catchments[-1].gathered(added.sum(axis=0))

    def improved(
        self, start: Trial, seen: Sequence[Observations], rounds: int, stride: float = _FIRST_STRIDE
    ) -> Trial:
        """The best of `start` and of the settings that at most `rounds` trials reach from there."""
        catchments = self._find_catchments(start, seen)
        best = trial = start
        least, strides = sum(map(_misfit, start.solutions, seen)), np.full(start.values.shape[1], stride)
        last_step = np.zeros_like(start.values)
        excess, variance = _mismatches(catchments, trial)
        for _ in range(rounds):
            step = self._wanted(trial.values, excess, variance) - trial.values
            turn = (step * last_step).sum(axis=0)
            strides = np.minimum(
                strides * np.select([turn > 0, turn < 0], [_GROWTH, _SHRINKING], 1), _LONGEST_STRIDE
            )
            last_step = step * np.minimum(strides / np.maximum(np.linalg.norm(step, axis=0), 1e-9), 1.0)
            if np.abs(last_step).max() < _NEGLIGIBLE:
                break
            values = trial.values + last_step
            trial = self._solve(values * (np.abs(values) >= _NEGLIGIBLE))
            before, (excess, variance) = excess, _mismatches(catchments, trial)
            self._learn(last_step, excess - before)
            if (misfit := sum(map(_misfit, trial.solutions, seen))) < least:
                best, least = trial, misfit
        return best

    def _learn(self, step: FloatArray, change: FloatArray) -> None:
        """Broyden's update of the slopes. After a short step, most of a change is the neighbours' doing."""
        surprise = change - (self._slopes * step).sum(axis=1)
        learnt = surprise[:, None] * step / ((step**2).sum(axis=0) + _SHORT_STEP**2)
        self._slopes = np.maximum(self._slopes + learnt, self._slopes / 2)

    def _wanted(self, values: FloatArray, excess: FloatArray, variance: FloatArray) -> FloatArray:
        """The likeliest settings if the slopes s held everywhere. μ is the shift that all links share.

        θ = (I + Σ s sᵀ / v)⁻¹ (μ + Σ s (s·θ₀ − r) / v), summed over the cases, for the excess r at θ₀.
        """
        slopes, prior = self._slopes, self._start.values
        weighted = slopes / variance[:, None]
        explained = (slopes * (values - prior)).sum(axis=1) - excess
        identity = np.eye(len(values))
        inverse = np.linalg.inv(identity + np.einsum("cil,cjl->lij", weighted, slopes))
        own = np.einsum("lij,jl->li", inverse, np.einsum("cil,cl->il", weighted, explained))
        common = np.linalg.solve(identity / _COMMON**2 + (identity - inverse).sum(axis=0), own.sum(axis=0))
        return np.asarray(
            np.clip(prior + (own + inverse @ common).T * slopes.any(axis=0), self._low, self._high)
        )

    def _find_catchments(self, trial: Trial, seen: Sequence[Observations]) -> list[Catchments]:
        return [Catchments(*case, self._levers) for case in zip(trial.solutions, seen, strict=True)]


def _mismatches(catchments: list[Catchments], trial: Trial) -> FloatArray:
    """The excess and its variance, as (2, cases, links)."""
    return np.stack(list(map(Catchments.mismatch, catchments, trial.solutions)), axis=1)


def _misfit(solution: Solution, seen: Observations) -> float:
    """Vehicle seconds, by edge and interval for the loss and by edge for the wait to enter."""
    errors = (solution.links.time_loss - seen.loss.mean(axis=0))[seen.measured]
    model, runs = delays(solution, seen)
    return float(np.abs(errors).sum() + np.abs(model - runs.mean(axis=0) - errors.sum(axis=0)).sum())
