"""Steps and periods."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from sumo_stochnode._support.errors import InputError
from sumo_stochnode._support.progress import report_share
from sumo_stochnode._support.types import FloatArray

PAPER_STEP = 0.1  # seconds; short enough for service to be exponential
MOST_STEPS = 100_000_000
MOST_PERIODS = 100_000


class Timeline(NamedTuple):
    """A run in steps that divide its periods."""

    step: float
    ends: FloatArray  # (periods,) seconds since the graph's begin

    def periods(self) -> Iterator[tuple[int, int, int]]:
        """Each period's index, its first step and the step after its last."""
        first = 0
        for period, end in enumerate(self.ends):
            last = max(math.ceil(end / self.step - 1e-6), first + 1)
            yield period, first, last
            report_share(float(end / self.ends[-1]))
            first = last


def period_ends(duration: float, period: float) -> FloatArray:
    """Seconds since the graph's begin. The last period is cut at its end."""
    if duration > MOST_PERIODS * period:
        raise InputError(
            f"{duration:g} s in periods of {period:g} s are more than {MOST_PERIODS:,} periods. "
            "Choose a longer period."
        )
    count = max(math.ceil(duration / period - 1e-9), 1)
    return np.append(period * np.arange(1, count), duration).astype(float)


def fit_timeline(duration: float, step: float, period: float) -> Timeline:
    """The step is shortened where need be, so that a period is a whole number of them."""
    period = min(period, duration)
    if duration > MOST_STEPS * min(step, period):
        raise InputError(
            f"{duration:g} s in steps of {min(step, period):g} s are more than {MOST_STEPS:,} steps. "
            "Choose a longer step and period, or an earlier end."
        )
    return Timeline(period / max(math.ceil(period / step - 1e-9), 1), period_ends(duration, period))
