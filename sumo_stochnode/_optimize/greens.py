"""Which phases of a program may change, and how short each may get."""

from typing import NamedTuple

from sumo_stochnode._types import Attributes

WALKING_SPEED = 1.2  # m/s, the usual design value
USUAL_CROSSING = 12.0  # metres, for one whose length is not known
LONGEST_CLEARANCE = 5.0  # seconds; a longer phase is a green in its own right

_GREEN = "Gg"
_CHANGING = "yYu"


class Heads(NamedTuple):
    """What the places in a signal's states stand for. Those that serve no vehicle count as crossings."""

    vehicles: frozenset[int]
    crossings: dict[int, float]  # their lengths in metres


def shortest_greens(phases: list[Attributes], heads: Heads, min_green: float) -> dict[int, float]:
    """The least duration of each phase that may change. It is never above the present one."""
    needed = {
        number: max(min_green, phase.get("min_duration", 0.0))
        for number, phase in enumerate(phases)
        if _is_green(phase["state"], heads) and not _is_clearance(phase, phases[number - 1]["state"], heads)
    }
    for index in set(range(len(phases[0]["state"]))) - heads.vehicles:
        length = heads.crossings.get(index, USUAL_CROSSING)
        walks = [number for number, phase in enumerate(phases) if _shows_green(phase["state"], index)]
        longest = max(walks, key=lambda number: phases[number]["duration"], default=None)
        if longest in needed:
            needed[longest] = max(needed[longest], length / WALKING_SPEED)
    return {number: min(least, phases[number]["duration"]) for number, least in needed.items()}


def _shows_green(state: str, index: int) -> bool:
    return index < len(state) and state[index] in _GREEN


def _is_green(state: str, heads: Heads) -> bool:
    """Yellow, all-red and phases for pedestrians alone are not."""
    is_changing = any(letter in _CHANGING for letter in state)
    return not is_changing and any(_shows_green(state, index) for index in heads.vehicles)


def _is_clearance(phase: Attributes, previous: str, heads: Heads) -> bool:
    """Whether the phase gives those who just got red the time to clear, while others keep their green."""
    changes = {
        index: before + now
        for index, (before, now) in enumerate(zip(previous, phase["state"], strict=False))
        if before != now
    }
    stopped = {index for index, change in changes.items() if change[1] == "r"}
    if any(index not in heads.vehicles and changes[index][0] in _GREEN for index in stopped):
        return True
    releases = any(change[1] in _GREEN for change in changes.values())
    return bool(stopped) and not releases and phase["duration"] <= LONGEST_CLEARANCE
