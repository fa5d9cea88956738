"""Means and confidence intervals over simulation runs."""

import numpy as np
from numpy.typing import ArrayLike

from sumo_stochnode._support.types import FloatArray


def mean_and_margin(samples: ArrayLike) -> tuple[FloatArray, FloatArray]:
    """The mean over the first axis, and the half-width of its 95% confidence interval by Student's t.

    A sample that is NaN is missing. The margin is NaN with fewer than two samples, and the mean with none.
    """
    from scipy.special import stdtrit

    values = np.asarray(samples, float)
    count = np.isfinite(values).sum(axis=0)
    with np.errstate(divide="ignore", invalid="ignore"):
        mean = np.nansum(values, axis=0) / count
        variance = np.nansum((values - mean) ** 2, axis=0) / (count - 1)
        t_values = stdtrit(np.arange(len(values) + 1) - 1, 0.975)
        return mean, np.where(count > 1, t_values[count] * np.sqrt(variance / count), np.nan)
