"""Actuated programs in which traffic chooses the `next` phase, as a ring of stages that run on call."""

import networkx as nx

from sumo_stochnode._support.types import Attributes


def stages_on_call(
    phases: list[Attributes], choices: list[list[int]]
) -> tuple[list[Attributes], Attributes] | None:
    """The cycle through every stage, and the program's `rings`. None if the program skips no stage.

    A stage is a green and the phases that end it. With no traffic SUMO takes the first of each phase's
    `choices`, so the stages on that round always run, and the others only for a vehicle that waits.
    """
    if all(len(each) == 1 for each in choices):
        return None
    idle = _idle_round(choices)
    greens = _greens(phases, choices, idle[0])
    home = next((index for index in greens if index in idle), None)
    if home is None or set(greens) <= set(idle):
        return None
    greens.sort(key=lambda index: (index - home - 1) % len(phases))
    stages = {
        green: [phases[index] for index in _stage(green, after, choices, greens)]
        for green, after in zip(greens, [*greens[1:], greens[0]], strict=True)
    }
    rows = [
        _timing(stage) | {"name": str(green), "main": green == home, "recall": "min" * (green in idle)}
        for green, stage in stages.items()
    ]
    # Both rings run the same stages.
    both = [row | {"ring": ring} for side in (rows[:-1], rows[-1:]) for ring in (0, 1) for row in side]
    cycle = [phase for green in (home, *greens[:-1]) for phase in stages[green]]
    return cycle, {"start": 0.0, "phases": both}


def _idle_round(choices: list[list[int]]) -> list[int]:
    path = [0]
    while (after := choices[path[-1]][0]) not in path:
        path.append(after)
    return path[path.index(after) :]


def _greens(phases: list[Attributes], choices: list[list[int]], start: int) -> list[int]:
    """The phases that vary or choose, and any other that gives a connection its only green."""
    reached = sorted({start, *nx.descendants(nx.DiGraph(dict(enumerate(choices))), start)})
    steady = [index for index in reached if _green_places(phases[index]) and not _has_yellow(phases[index])]
    greens = [index for index in steady if len(choices[index]) > 1 or _varies(phases[index])]
    for index in sorted(reached, key=lambda index: (index not in steady, -phases[index]["duration"])):
        if _green_places(phases[index]).difference(*(_green_places(phases[each]) for each in greens)):
            greens.append(index)
    return sorted(greens)


def _stage(green: int, after: int, choices: list[list[int]], greens: list[int]) -> list[int]:
    """From a green up to the one after it, or else up to the nearest other."""
    ways = nx.DiGraph({at: onward for at, onward in enumerate(choices) if at == green or at not in greens})
    paths = nx.single_source_shortest_path(ways, green)
    path = paths.get(after) or next((paths[end] for end in paths if end != green and end in greens), None)
    return path[:-1] if path else [green]


def _timing(stage: list[Attributes]) -> Attributes:
    first, *rest = stage
    lit, seconds = _green_places(first), dict.fromkeys(("green", "yellow", "red"), 0.0)
    for phase in rest:
        goes_on = not seconds["yellow"] and lit & _green_places(phase)
        seconds["yellow" if _has_yellow(phase) else "green" if goes_on else "red"] += phase["duration"]
    more = seconds.pop("green")
    limits = {key: ({key: first["duration"]} | first)[key] + more for key in ("min_duration", "max_duration")}
    return {"state": first["state"], **limits, "extension": 0.0, **seconds, "coordinated": False}


def _green_places(phase: Attributes) -> set[int]:
    return {place for place, letter in enumerate(phase["state"]) if letter in "Gg"}


def _has_yellow(phase: Attributes) -> bool:
    return "y" in phase["state"].lower()


def _varies(phase: Attributes) -> bool:
    return bool(phase.get("min_duration") != phase.get("max_duration"))
