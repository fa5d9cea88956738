"""Trying settings in the model: in parallel, never twice, and only while there is time."""

import time
from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from itertools import zip_longest

from sumo_stochnode._models.prepared import Programs
from sumo_stochnode._optimize.rating import Rater
from sumo_stochnode._optimize.territories import Group
from sumo_stochnode._optimize.timing import Setting, Settings, Timing
from sumo_stochnode._support.types import FloatArray

_REMEMBERED = 256  # trials


class OutOfTimeError(Exception):
    """The search has to end with what it has."""


class Trials:
    """Costs of settings on fixed routes. `on_solve` hears of each solve."""

    def __init__(
        self,
        timings: list[Timing],
        rater: Rater,
        pool: Executor,
        deadline: float,
        on_solve: Callable[[], object],
    ) -> None:
        self.timings, self.solves = timings, 0
        self._rater, self._pool, self._deadline, self._on_solve = rater, pool, deadline, on_solve
        self._known: dict[Settings, FloatArray] = {}

    def cost(self, settings: Settings) -> float:
        return float(self.link_costs([settings])[0].sum())

    def link_costs(self, candidates: Sequence[Settings]) -> list[FloatArray]:
        new = [settings for settings in dict.fromkeys(candidates) if settings not in self._known]
        for settings, costs in zip(new, self._pool.map(self._solve, new), strict=True):
            self._known[settings] = costs
            self.solves += 1
            self._on_solve()
        found = [self._known[settings] for settings in candidates]
        self._known = dict(list(self._known.items())[-_REMEMBERED:])
        return found

    def effects(self, settings: Settings, group: Group, options: list[list[Setting]]) -> list[list[float]]:
        """The change in cost from each member's options. One solve tries an option of every member."""
        candidates = [
            replaced(settings, {signal: new for signal, new in zip(group.members, row, strict=True) if new})
            for row in zip_longest(*options)
        ]
        present, *tried = self.link_costs([settings, *candidates])
        changes = [group.by_member(costs - present) for costs in tried]
        return [[float(row[place]) for row in changes[: len(own)]] for place, own in enumerate(options)]

    def _solve(self, settings: Settings) -> FloatArray:
        if time.monotonic() > self._deadline:
            raise OutOfTimeError
        return self._rater(programs_for(self.timings, settings))


def programs_for(timings: list[Timing], settings: Settings) -> Programs:
    return {timing.signal: timing.program(setting) for timing, setting in zip(timings, settings, strict=True)}


def replaced(settings: Settings, changes: dict[int, Setting]) -> Settings:
    return tuple(changes.get(signal, setting) for signal, setting in enumerate(settings))
