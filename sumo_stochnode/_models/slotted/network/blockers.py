"""Things that shut a gate for a while: a vehicle at a stop, a train at a crossing, or pedestrians."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from sumo_stochnode._models.slotted.network.layout import NONE
from sumo_stochnode._support.types import FloatArray

_NOTHING = np.zeros(0)


class Blocker(NamedTuple):
    """From each of the `times` on, blockages begin at its rate and last for its duration. In seconds."""

    durations: FloatArray
    times: FloatArray = _NOTHING
    rates: FloatArray = _NOTHING
    overlaps: bool = False  # they come at random, and one does not wait for another
    source: int = NONE  # a gate, each of whose vehicles begins one
    light: int = NONE  # into `Blockers.lights`: they wait for its green
    queue: int = NONE  # the lane on which they stand
    ahead: float = 0.0  # metres of that lane that its queue cannot reach meanwhile


class Hold(NamedTuple):
    """A gate that a blocker acts on."""

    gate: int
    blocker: int
    bypass: float = np.inf  # seconds that it adds to each vehicle's headway, where they can get past


@dataclass
class Blockers:
    """All of a network's."""

    blockers: list[Blocker] = field(default_factory=list)
    holds: list[Hold] = field(default_factory=list)
    lights: list[tuple[Hashable, int]] = field(default_factory=list)  # signal, and place in its states

    def add(self, blocker: Blocker, gates: dict[int, float]) -> None:
        """`gates` gives the `bypass` of each gate that it holds."""
        self.holds += [Hold(gate, len(self.blockers), bypass) for gate, bypass in gates.items()]
        self.blockers.append(blocker)
