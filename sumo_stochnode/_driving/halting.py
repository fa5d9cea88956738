"""How much of a queue's delay its vehicles spend standing still."""

import numpy as np

from sumo_stochnode._driving import constants as fit
from sumo_stochnode._driving.fleet import Fleet
from sumo_stochnode._support.types import FloatArray


def halt_erosion(fleet: Fleet) -> tuple[FloatArray, FloatArray]:
    """A blockage of D seconds halts the vehicle behind x others for max(D − base − rate·√x, 0): (base, rate).

    Dawdling leaves gaps in a moving queue, which its vehicles close after the head has stopped.
    Equation D21 of docs/driving.md.
    """
    by_sigma = fit.HALT_EROSION + fit.HALT_EROSION_SHORT_STEP * np.maximum(1 - fleet.step, 0.0)
    rate = by_sigma * np.sqrt(fleet.sigma) + fleet.halt_erosion
    return np.maximum(fit.HALT_BASE + fleet.halt_lag, 0.0), np.maximum(rate, 0.0)
