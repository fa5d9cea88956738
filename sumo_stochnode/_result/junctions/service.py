"""Levels of service, by the delay thresholds of the Highway Capacity Manual."""

import numpy as np
from numpy.typing import NDArray

from sumo_stochnode._support.types import BoolArray, FloatArray

LEVELS = "ABCDEF"
# Seconds of control delay up to which the levels A to E hold.
WITH_SIGNAL, WITHOUT_SIGNAL = (10, 20, 35, 55, 80), (10, 15, 25, 35, 50)


def levels_of_service(delay: FloatArray, signalled: BoolArray, overloaded: BoolArray) -> NDArray[np.object_]:
    """A letter for each delay, and F wherever demand exceeds capacity."""
    level = np.where(signalled, np.searchsorted(WITH_SIGNAL, delay), np.searchsorted(WITHOUT_SIGNAL, delay))
    return np.array(list(LEVELS), object)[np.where(overloaded, len(LEVELS) - 1, level)]
