"""Evenly spaced flows, which SUMO scales by closing their gaps and rounding their number."""

import math
from typing import NamedTuple


class EvenFlow(NamedTuple):
    """A flow from the first of its departures that is not before the time window."""

    first: float
    gap: float
    number: float  # of the whole flow, scaled but not yet rounded
    skipped: int  # vehicles before the window
    last: float  # no departure is later

    def scaled(self, factor: float) -> "EvenFlow":
        """The flow at a scale above 0."""
        return self._replace(gap=self.gap / factor, number=self.number * factor)

    def vehicles(self) -> int:
        """How many vehicles depart."""
        # The margins keep floating point from moving a vehicle across the end, or a half across 0.5.
        fitting = math.floor((self.last - self.first) / self.gap + 1e-9) + 1 if self.gap else math.inf
        return int(max(0, min(math.floor(self.number + 0.5 + 1e-9) - self.skipped, fitting)))

    def times(self) -> list[float]:
        """The departures, to SUMO's millisecond."""
        return [round(self.first + index * self.gap, 3) for index in range(self.vehicles())]
