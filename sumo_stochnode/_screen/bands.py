"""How far a variant's change may be from SUMO's, and which variants that leaves in no certain order."""

import numpy as np

from sumo_stochnode._screen.account import EDGE_MEASURES
from sumo_stochnode._screen.evaluation import Outcome
from sumo_stochnode._support.types import FloatArray

# Fitted by benchmarks/screen_ranking.py, so that the band holds SUMO's mean four times in five.
OF_CHANGES = 0.3
OF_BASE = 0.0025


def changed_delay(outcome: Outcome) -> float:
    """The vehicle seconds of delay that a variant adds on some edges and saves on others, without sign."""
    return float(np.abs(outcome.changes[:, EDGE_MEASURES.index("delay")]).sum())


def half_width(changed: float, base_delay: float, swing: float) -> float:
    """Vehicle seconds to either side.

    Gains and losses that cancel are each uncertain, so `changed` counts both. `swing` is the difference
    between two ways to solve the base, which is large where a network is near a jam.
    """
    return OF_CHANGES * changed + OF_BASE * base_delay + swing / 2


def possible_ranks(costs: FloatArray, margins: FloatArray) -> tuple[np.ndarray, np.ndarray]:
    """The best and the worst place that each variant takes as all move within their bands."""
    low, high = np.round(costs - margins, 3), np.round(costs + margins, 3)
    places = 1 + np.searchsorted(np.sort(high), low), np.searchsorted(np.sort(low), high, side="right")
    best, worst = (
        np.where(np.isnan(costs), np.nan, each) if np.isnan(costs).any() else each for each in places
    )
    return best, worst
