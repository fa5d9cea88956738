"""Which phases of a program may change, and how short each may get."""

from itertools import groupby
from typing import NamedTuple

from sumo_stochnode._support.types import Attributes

WALKING_SPEED = 1.2  # m/s, the usual design value
USUAL_CROSSING = 12.0  # metres, for one whose length is not known
LONGEST_CLEARANCE = 5.0  # seconds; a longer phase is a green in its own right

_SHORTEST_PHASE = 1.0  # seconds
_GREEN = "Gg"
_CHANGING = "yYu"


class Heads(NamedTuple):
    """What the places in a signal's states stand for. Those that serve no vehicle count as crossings."""

    vehicles: frozenset[int]
    crossings: dict[int, float]  # their lengths in metres


class _Stage(NamedTuple):
    """A run of phases with the same state: to drivers, one."""

    phases: dict[int, Attributes]
    state: str
    duration: float


def shortest_greens(phases: list[Attributes], heads: Heads, min_green: float) -> list[dict[int, float]]:
    """For each stage that may change, the least durations of its phases. None is above the present one."""
    stages = _stages(phases)
    needed = {
        number: min_green
        for number, stage in enumerate(stages)
        if _is_green(stage.state, heads) and not _is_clearance(stage, stages[number - 1].state, heads)
    }
    for index in set(range(len(stages[0].state))) - heads.vehicles:
        walks = [number for number, stage in enumerate(stages) if _shows_green(stage.state, index)]
        longest = max(walks, key=lambda number: stages[number].duration, default=None)
        if longest in needed:
            needed[longest] = max(needed[longest], heads.crossings.get(index, USUAL_CROSSING) / WALKING_SPEED)
    return [_shared_out(stages[number], seconds) for number, seconds in needed.items()]


def _stages(phases: list[Attributes]) -> list[_Stage]:
    runs = [(state, dict(run)) for state, run in groupby(enumerate(phases), lambda item: item[1]["state"])]
    return [_Stage(run, state, sum(phase["duration"] for phase in run.values())) for state, run in runs]


def _shared_out(stage: _Stage, seconds: float) -> dict[int, float]:
    """Each phase keeps its own minimum, and the first ones make up what the stage needs beyond that."""
    least = {
        number: min(max(phase.get("min_duration", 0.0), _SHORTEST_PHASE), phase["duration"])
        for number, phase in stage.phases.items()
    }
    for number, phase in stage.phases.items():
        least[number] = min(least[number] + max(seconds - sum(least.values()), 0.0), phase["duration"])
    return least


def _shows_green(state: str, index: int) -> bool:
    return index < len(state) and state[index] in _GREEN


def _is_green(state: str, heads: Heads) -> bool:
    """Yellow, all-red and phases for pedestrians alone are not."""
    is_changing = any(letter in _CHANGING for letter in state)
    return not is_changing and any(_shows_green(state, index) for index in heads.vehicles)


def _is_clearance(stage: _Stage, previous: str, heads: Heads) -> bool:
    """Whether the stage gives those who just got red the time to clear, while others keep their green."""
    changes = {
        index: before + now
        for index, (before, now) in enumerate(zip(previous, stage.state, strict=False))
        if before != now
    }
    stopped = {index for index, change in changes.items() if change[1] == "r"}
    if any(index not in heads.vehicles and changes[index][0] in _GREEN for index in stopped):
        return True
    releases = any(change[1] in _GREEN for change in changes.values())
    return bool(stopped) and not releases and stage.duration <= LONGEST_CLEARANCE
