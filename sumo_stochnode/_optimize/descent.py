"""Green splits as a smooth problem, for SciPy's SLSQP. It covers long distances in few solves."""

from collections.abc import Callable

import numpy as np

from sumo_stochnode._optimize.territories import Group
from sumo_stochnode._optimize.timing import Setting, Settings, moved
from sumo_stochnode._optimize.trials import Trials
from sumo_stochnode._support.types import FloatArray

_PROBE = 1.5  # seconds either way: wide enough to see past the ripple of the model's steps
_FIRST_MOVE = 6.0  # seconds
_TOLERANCE = 1e-3  # of the cost
_MOST_ITERATIONS = 15


def slopes(trials: Trials, settings: Settings, groups: list[Group]) -> list[FloatArray]:
    """For each signal, the cost of a tick more for each stage, taken from the stage with most to spare."""
    found = [np.zeros(len(setting.spare)) for setting in settings]
    for group in groups:
        probes = [_probes(settings[signal], _PROBE / trials.timings[signal].tick) for signal in group.members]
        options = [[end for pair in own.values() for end in pair] for own in probes]
        for signal, own, effects in zip(
            group.members, probes, trials.effects(settings, group, options), strict=True
        ):
            for (stage, (more, less)), rise, fall in zip(
                own.items(), effects[::2], effects[1::2], strict=True
            ):
                found[signal][stage] = (rise - fall) / (more.spare[stage] - less.spare[stage])
    return found


def _probes(setting: Setting, ticks: float) -> dict[int, tuple[Setting, Setting]]:
    richest = int(np.argmax(setting.spare))
    return {
        stage: (moved(setting, richest, stage, ticks), moved(setting, stage, richest, ticks))
        for stage in range(len(setting.spare))
        if stage != richest
    }


def descend(
    trials: Trials, start: Settings, groups: list[Group], report: Callable[[Settings], object]
) -> None:
    """Report ever better settings in whole ticks."""
    from scipy.linalg import block_diag
    from scipy.optimize import LinearConstraint, minimize

    timings = trials.timings
    bounds = np.cumsum([len(setting.spare) for setting in start])[:-1]

    def settings_at(seconds: FloatArray) -> Settings:
        parts = np.split(np.maximum(seconds, 0.0) / timings[0].tick, bounds)
        return tuple(old._replace(spare=tuple(part.tolist())) for old, part in zip(start, parts, strict=True))

    def gradient(seconds: FloatArray) -> FloatArray:
        found = slopes(trials, settings_at(seconds), groups)
        return (
            np.concatenate([slope - slope.mean() if len(slope) else slope for slope in found])
            / timings[0].tick
        )

    def report_rounded(seconds: FloatArray) -> None:
        report(
            tuple(timing.rounded(each) for timing, each in zip(timings, settings_at(seconds), strict=True))
        )

    first = np.concatenate([setting.spare for setting in start]) * timings[0].tick
    if not (steepest := np.abs(gradient(first)).max()):
        return
    scale = _FIRST_MOVE / steepest
    sums = block_diag(*(np.ones(len(setting.spare)) for setting in start if setting.spare))
    minimize(
        lambda seconds: trials.cost(settings_at(seconds)) * scale,
        first,
        jac=lambda seconds: gradient(seconds) * scale,
        method="SLSQP",
        bounds=[(0, None)] * len(first),
        constraints=LinearConstraint(sums, sums @ first, sums @ first),
        callback=report_rounded,
        options={"maxiter": _MOST_ITERATIONS, "ftol": _TOLERANCE * trials.cost(start) * scale},
    )
