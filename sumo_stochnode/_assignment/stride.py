"""How many of the trips a round of rerouting moves."""

import numpy as np

from sumo_stochnode._support.types import FloatArray

# Chosen. A jam answers so strongly to the trips that leave it that the rounds would swing if more moved.
_FIRST, _LEAST, _MOST = 0.4, 0.2, 0.5
_NOTHING = 1e-9  # Numerical: vehicles


class Stride:
    """It learns from each round how strongly the congestion answers to a move."""

    def __init__(self) -> None:
        self._last: tuple[FloatArray, FloatArray] | None = None

    def toward(self, present: FloatArray, wanted: FloatArray) -> float:
        """The share of the way to go from the links' present vehicles to the wanted ones."""
        gap, last = wanted - present, self._last
        self._last = present, gap
        if last is None:
            return _FIRST
        # The secant: the share at which the gap would close, to judge by the last move.
        moved, closed = present - last[0], last[1] - gap
        return float(np.clip(moved @ closed / (closed @ closed + _NOTHING), _LEAST, _MOST))
