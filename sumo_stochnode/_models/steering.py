"""A run that stops after each period, so that trips can choose their routes on what it has shown."""

from abc import ABC, abstractmethod
from collections.abc import Hashable
from typing import NamedTuple, TypeAlias

from sumo_stochnode._result.measures import Entries, Measures
from sumo_stochnode._result.result import Result
from sumo_stochnode._support.types import FloatArray

LaneSet: TypeAlias = tuple[tuple[int, ...], tuple[int, ...]]  # the lanes that suit, and the spare ones


class Stream(NamedTuple):
    """Traffic that a run keeps apart, as in the graph's `streams`."""

    link: Hashable
    lanes: LaneSet
    to: Hashable | None  # None where trips end
    next_lanes: LaneSet


class Steering(ABC):
    """Only the `streams` can be steered. They are those that the graph has traffic on, or none."""

    streams: list[Stream]

    @abstractmethod
    def advance(self, entering: FloatArray, departing: FloatArray) -> tuple[Measures, Entries]:
        """Run the next period, and measure it.

        Args:
            entering: By stream, the vehicles that will enter its link. They set the shares of the turns.
            departing: Those of them that start there.
        """

    @abstractmethod
    def result(self) -> Result:
        """Of all periods, once they have run."""
