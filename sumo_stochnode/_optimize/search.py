"""The search on fixed routes: moves of green and offsets, ever finer, for as long as they gain."""

from collections.abc import Callable, Iterable
from functools import partial
from itertools import permutations
from typing import NamedTuple

import numpy as np

from sumo_stochnode._optimize.descent import descend
from sumo_stochnode._optimize.territories import Group, Territories
from sumo_stochnode._optimize.timing import Setting, Settings, Timing, moved
from sumo_stochnode._optimize.trials import Trials, replaced

Moves = Callable[[Timing, Setting], list[Setting]]

_LEAST_GAIN = 5e-3  # of a signal's even share of the cost; less is not worth a change
_SCANNED_OFFSETS = 10  # round the cycle


class Near(NamedTuple):
    """A search's bounds."""

    centre: Settings
    reach: float  # seconds by which any green or offset may differ from it

    def holds(self, timing: Timing, signal: int, setting: Setting) -> bool:
        centre, cycle = self.centre[signal], timing.ticks(timing.cycle)
        shift = (setting.shift - centre.shift) % cycle
        furthest = np.abs(np.subtract(setting.spare, centre.spare)).max(initial=min(shift, cycle - shift))
        return bool(furthest <= timing.ticks(self.reach))


class Search:
    """`settings` is the best so far, also after the time has run out."""

    def __init__(
        self, trials: Trials, territories: Territories, start: Settings, near: Near | None = None
    ) -> None:
        self.settings, self._near = start, near
        self._trials, self._territories = trials, territories
        self._signals = range(len(start))

    def follow_gradient(self) -> None:
        if free := [signal for signal in self._signals if self._trials.timings[signal].has_choice]:
            descend(self._trials, self.settings, self._territories.groups(free), self._offer)

    def move_greens(self, seconds: float) -> None:
        self._settle(partial(_green_moves, seconds=seconds))

    def scan_offsets(self) -> None:
        self._settle(_offset_scan)

    def move_offsets(self, seconds: float) -> None:
        self._settle(partial(_offset_moves, seconds=seconds))

    def _settle(self, moves: Moves) -> None:
        """Go round the signals until none gains. One that stayed put is tried again if a neighbour moved."""
        waiting = set(self._signals)
        while waiting:
            for group in self._territories.groups(sorted(waiting)):
                waiting -= set(group.members)
                for signal in self._improve(group, moves):
                    waiting |= {signal, *self._territories.neighbours[signal]}

    def _improve(self, group: Group, moves: Moves) -> Iterable[int]:
        """Make each member's best move, if a solve of them together confirms it. Returns who moved."""
        options = [self._options(signal, moves) for signal in group.members]
        effects = self._trials.effects(self.settings, group, options)
        threshold = self._threshold()
        gains = sorted(
            (min(changes), signal, own[int(np.argmin(changes))])
            for signal, own, changes in zip(group.members, options, effects, strict=True)
            if own and min(changes) < -threshold
        )
        while gains:
            changes = {signal: setting for _, signal, setting in gains}
            if self._offer(replaced(self.settings, changes)):
                return changes
            gains = gains[: len(gains) // 2]
        return ()

    def _options(self, signal: int, moves: Moves) -> list[Setting]:
        timing, near = self._trials.timings[signal], self._near
        options = moves(timing, self.settings[signal])
        return [option for option in options if near is None or near.holds(timing, signal, option)]

    def _offer(self, settings: Settings) -> bool:
        is_better = self._trials.cost(settings) < self._trials.cost(self.settings) - self._threshold()
        if is_better:
            self.settings = settings
        return is_better

    def _threshold(self) -> float:
        return _LEAST_GAIN * abs(self._trials.cost(self.settings)) / len(self.settings)


def _green_moves(timing: Timing, setting: Setting, seconds: float) -> list[Setting]:
    pairs = permutations(range(len(setting.spare)), 2)
    return [
        moved(setting, giver, taker, timing.ticks(seconds)) for giver, taker in pairs if setting.spare[giver]
    ]


def _offset_moves(timing: Timing, setting: Setting, seconds: float) -> list[Setting]:
    return [_shifted(timing, setting, sign * timing.ticks(seconds)) for sign in (1, -1)]


def _offset_scan(timing: Timing, setting: Setting) -> list[Setting]:
    spacing = timing.cycle / _SCANNED_OFFSETS
    return [_shifted(timing, setting, timing.ticks(spacing * count)) for count in range(1, _SCANNED_OFFSETS)]


def _shifted(timing: Timing, setting: Setting, ticks: int) -> Setting:
    return setting._replace(shift=(setting.shift + ticks) % timing.ticks(timing.cycle))
