"""NEMA controllers: two rings of phases that run side by side, and the one cycle that they make at most."""

from itertools import pairwise, product
from typing import NamedTuple

from sumo_stochnode._support.types import Attributes
from sumo_stochnode.converters._xml import Element

_PRECEDENCE = "GgOosYyur"  # where the rings disagree about a connection, the earlier letter shows
_TO_YELLOW = str.maketrans("Gg", "yy")
_TO_RED = str.maketrans("Ggy", "rrr")


class _Span(NamedTuple):
    """A stretch of one ring with one state. Times are from the barrier before it, at maximum greens."""

    end: float
    state: str
    least_share: float  # of its duration, with no traffic
    green_of: str = ""  # the phase's name, if this is its green


def nema_cycle(logic: Element, parameters: dict[str, str]) -> tuple[list[Attributes], float]:
    """The cycle with every phase at its maximum, and the time in it to which the offset refers."""
    phases = {phase.text("name"): phase for phase in logic.all("phase")}
    coordinated = _is_coordinated(parameters)
    # A coordinated controller holds its cycle, so its splits are taken as they are planned.
    held = set(phases) if coordinated else set(_names(parameters.get("maxRecall", "")))
    main = _main_phases(parameters)
    barriers = {*main, *_names(parameters.get("barrierPhases", ""))}
    rings = [_sides(logic, parameters.get(ring, ""), phases, barriers) for ring in ("ring1", "ring2")]
    if len(rings[0]) != len(rings[1]):
        raise logic.error("has rings that do not cross the same barriers: check barrierPhases")
    cycle: list[Attributes] = []
    main_splits: list[tuple[float, float]] = []  # the start of each main green, and the end of its red
    elapsed = 0.0
    for side in zip(*rings, strict=True):
        length = max(sum(map(_split, ring)) for ring in side)
        timelines = [_timeline(ring, length, held) for ring in side]
        for start, end in pairwise(sorted({0.0, *(span.end for spans in timelines for span in spans)})):
            current = [next((span for span in spans if span.end > start), spans[-1]) for spans in timelines]
            cycle.append(_merged(current, end - start))
        for spans in timelines:
            greens = [(before.end, span) for before, span in pairwise([_Span(0, "", 1), *spans])]
            main_splits += [
                (elapsed + start, elapsed + length) for start, span in greens if span.green_of in main
            ]
        elapsed += length
    if not cycle:
        raise logic.error("has no phase with a duration")
    # A TS2 controller counts from the first main green's start, a Type 170 from the barrier after it.
    moment = int(_is_type_170(parameters))
    return cycle, min((split[moment] for split in main_splits), default=0.0)


def nema_rings(logic: Element, parameters: dict[str, str], lead: float) -> Attributes:
    """The phases in running order, from the barrier after the main road. `lead` is that of `nema_cycle`."""
    elements = {phase.text("name"): phase for phase in logic.all("phase")}
    main, coordinated = _main_phases(parameters), _is_coordinated(parameters)
    recalls = dict.fromkeys(_names(parameters.get("minRecall", "1,2,3,4,5,6,7,8")), "min")
    recalls |= dict.fromkeys(_names(parameters.get("maxRecall", "")), "max")
    phases, until_barrier = [], 0.0
    for ring, key in enumerate(("ring1", "ring2")):
        names = parameters[key].replace(",", " ").split()
        # SUMO puts the barrier after a ring's second entry, 0 included, or between its only two.
        first = min(len(names) - 1, 2)
        sides = [[name for name in side if name != "0"] for side in (names[:first], names[first:])]
        for side in sides:
            is_main = any(name in main for name in side)
            for place, name in enumerate(side):
                element = elements[name]
                times = {key: element.time(key, 0.0) for key in ("yellow", "red")}
                longest = _longest_green(element)
                phases.append(
                    {"name": name, "ring": ring, "main": is_main, "state": element.text("state")}
                    | {"min_duration": min(element.time("minDur", longest), longest), "max_duration": longest}
                    | {"extension": element.time("vehext", 0.0), **times, "recall": recalls.get(name, "")}
                    | {"coordinated": coordinated and name in main}
                )
                if name in main:
                    rest = side[place + _is_type_170(parameters) :]
                    until_barrier = max(until_barrier, sum(_split(elements[each]) for each in rest))
    if {(phase["ring"], phase["main"]) for phase in phases} != set(product((0, 1), (False, True))):
        raise logic.error("needs a phase on each side of the barrier in each ring: check barrier2Phases")
    phases.sort(key=lambda phase: (phase["main"], phase["ring"]))
    return {"start": lead + until_barrier, "phases": phases}


def _is_coordinated(parameters: dict[str, str]) -> bool:
    return parameters.get("coordinate-mode", "false").lower() in ("true", "1", "yes", "on")


def _is_type_170(parameters: dict[str, str]) -> bool:
    return parameters.get("controllerType", "TS2").replace(" ", "").lower() == "type170"


def _main_phases(parameters: dict[str, str]) -> list[str]:
    return _names(parameters.get("coordinatePhases") or parameters.get("barrier2Phases", ""))


def _names(text: str) -> list[str]:
    return [name for name in text.replace(",", " ").split() if name != "0"]


def _sides(logic: Element, ring: str, phases: dict[str, Element], barriers: set[str]) -> list[list[Element]]:
    """A ring's phases, grouped by the barrier at which they end."""
    if not _names(ring):
        raise logic.error("is of type NEMA, and so needs the parameters ring1 and ring2")
    sides: list[list[Element]] = [[]]
    for name in _names(ring):
        if name not in phases:
            raise logic.error(f'has phase "{name}" in a ring, but no phase of that name')
        sides[-1].append(phases[name])
        if name in barriers:
            sides.append([])
    if len(sides) > 1:
        trailing = sides.pop()
        sides[0] = trailing + sides[0]
    return sides


def _split(phase: Element) -> float:
    return _longest_green(phase) + phase.time("yellow", 0.0) + phase.time("red", 0.0)


def _longest_green(phase: Element) -> float:
    return phase.time("maxDur" if "maxDur" in phase.attributes else "duration")


def _timeline(ring: list[Element], length: float, held: set[str]) -> list[_Span]:
    """One ring between two barriers. Its last green lasts until the other ring is ready too."""
    spans = []
    time = 0.0
    for phase in ring:
        name, state = phase.text("name"), phase.text("state")
        green = _longest_green(phase) + (length - sum(map(_split, ring)) if phase is ring[-1] else 0)
        least = 1.0 if name in held or not green else min(1.0, phase.time("minDur", green) / green)
        for duration, span in (
            (green, _Span(0, state, least, name)),
            (phase.time("yellow", 0.0), _Span(0, state.translate(_TO_YELLOW), 1.0)),
            (phase.time("red", 0.0), _Span(0, state.translate(_TO_RED), 1.0)),
        ):
            time += duration
            spans.append(span._replace(end=round(time, 3)))
    return spans


def _merged(spans: list[_Span], duration: float) -> Attributes:
    letters = zip(*(span.state for span in spans), strict=True)
    phase: Attributes = {
        "duration": round(duration, 3),
        "state": "".join(min(both, key=_PRECEDENCE.index) for both in letters),
    }
    least = max(span.least_share for span in spans)
    if least < 1:
        phase |= {"min_duration": round(least * duration, 3), "max_duration": phase["duration"]}
    return phase
