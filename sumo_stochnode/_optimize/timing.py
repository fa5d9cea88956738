"""The timings that one signal can take.

A stage is a run of changeable phases with the same state. A setting shares out, among the stages, the time
that the cycle has left once every phase has its least. It counts in ticks, which are simulation steps.
"""

import math
from collections import ChainMap
from collections.abc import Hashable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from sumo_stochnode._support.types import Attributes, FloatArray

_SLACK = 1e-6  # of a tick, against floating-point error


class Setting(NamedTuple):
    spare: tuple[float, ...]  # ticks that each stage has beyond its least
    shift: int = 0  # ticks added to the present offset


Settings = tuple[Setting, ...]  # one for each signal


def moved(setting: Setting, giver: int, taker: int, ticks: float) -> Setting:
    """The setting with green moved from one stage to another, as far as the giver can spare it."""
    spare = list(setting.spare)
    amount = min(ticks, spare[giver])
    spare[giver] -= amount
    spare[taker] += amount
    return setting._replace(spare=tuple(spare))


@dataclass(frozen=True)
class Timing:
    """One signal's freedom. Each of its settings keeps the cycle."""

    signal: Hashable
    present: Attributes
    tick: float
    stages: list[list[int]]  # phase numbers
    least: FloatArray  # seconds, for every phase
    room: FloatArray  # ticks that each phase has beyond its least at present
    spare: int  # ticks to share out

    @property
    def cycle(self) -> float:
        return float(sum(phase["duration"] for phase in self.present["phases"]))

    @property
    def has_choice(self) -> bool:
        """Whether green can move between stages."""
        return len(self.stages) > 1 and self.spare > 0

    def ticks(self, seconds: float) -> int:
        """The nearest whole number, but at least one."""
        return max(round(seconds / self.tick), 1)

    def present_setting(self) -> Setting:
        return self.rounded(Setting(tuple(self.room[stage].sum() for stage in self.stages)))

    def rounded(self, setting: Setting) -> Setting:
        """The nearest setting in whole ticks."""
        return setting._replace(spare=tuple(_apportion(self.spare, setting.spare, whole=True).tolist()))

    def random_setting(self, generator: np.random.Generator, *, offsets: bool) -> Setting:
        """Every feasible setting is as likely as any other: the stages are the gaps between random bars."""
        shift = int(generator.integers(self.ticks(self.cycle))) if offsets else 0
        if not self.has_choice:
            return self.present_setting()._replace(shift=shift)
        places = self.spare + len(self.stages) - 1
        bars = np.sort(generator.choice(places, len(self.stages) - 1, replace=False))
        return Setting(tuple((np.diff([-1, *bars, places]) - 1.0).tolist()), shift)

    def program(self, setting: Setting) -> Attributes:
        """The fixed-time program of a setting."""
        durations = self.least.copy()
        for stage, spare in zip(self.stages, setting.spare, strict=True):
            durations[stage] += self.tick * _apportion(spare, self.room[stage], whole=spare == round(spare))
        phases = [
            {**phase, "duration": round(duration, 6)}
            for phase, duration in zip(self.present["phases"], durations.tolist(), strict=True)
        ]
        offset = self.present.get("offset", 0.0)
        if setting.shift:
            offset = round((round(offset / self.tick) + setting.shift) * self.tick % self.cycle, 6)
        return {**self.present, "type": "static", "offset": offset, "phases": phases}


def timing_of(signal: Hashable, program: Attributes, shortest: list[dict[int, float]], tick: float) -> Timing:
    """The freedom of a program. `shortest` has the least durations of its phases, stage by stage."""
    durations = np.array([phase["duration"] for phase in program["phases"]], float)
    least = durations.copy()
    for number, seconds in ChainMap(*shortest).items():
        least[number] = math.ceil(seconds / tick - _SLACK) * tick
    available = (durations - least).sum()
    spare = math.floor(available / tick + _SLACK)
    if spare <= 0:
        return Timing(signal, program, tick, [], durations, np.zeros(len(durations)), 0)
    room = np.maximum(durations - least, 0.0) / tick
    # Where the cycle holds no whole number of ticks, one green has to take the fraction.
    least[np.argmax(room)] += max(available - spare * tick, 0.0)
    return Timing(signal, program, tick, [list(stage) for stage in shortest], least, room, spare)


def _apportion(total: float, weights: ArrayLike, *, whole: bool) -> FloatArray:
    """Parts of `total` in proportion to the weights. Rounding their running sum keeps the total."""
    shares = np.maximum(weights, 0.0) + _SLACK**2
    ends = np.cumsum(shares) * total / (shares.sum() or 1.0)
    return np.diff(np.round(ends) if whole else ends, prepend=0.0)
