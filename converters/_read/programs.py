"""One signal program: a tlLogic becomes one cycle of phases in running order."""

import math
from bisect import bisect_right
from itertools import accumulate, pairwise

from sumo_stochnode._support.types import Attributes
from sumo_stochnode.converters._read.branches import stages_on_call
from sumo_stochnode.converters._read.nema import nema_cycle, nema_rings
from sumo_stochnode.converters._read.omissions import Omissions
from sumo_stochnode.converters._xml import Element

OPEN_ENDED_GREEN = 300.0  # seconds: stands in for the missing maxDur of a phase that has a minDur

_TYPES = ("static", "actuated", "delay_based", "NEMA")
_OTHER_TYPES = (
    "sotl_phase",
    "sotl_platoon",
    "sotl_request",
    "sotl_wave",
    "sotl_marching",
    "swarm",
    "deterministic",
)
_CUSTOM_RULES = ("earlyTarget", "finalTarget")
_WINDOW = {"earliestEnd": "earliest_end", "latestEnd": "latest_end"}


def read_program(logic: Element, offset: float, begin: float, omissions: Omissions) -> Attributes:
    """The program in the graph's form. `begin` is the time at which SUMO would start it."""
    kind = logic.attributes.get("type", "static")
    if kind in _OTHER_TYPES:
        omissions.add("Self-organising signals are modelled as fixed-time", logic)
        kind = "static"
    elif kind not in _TYPES:
        raise logic.bad_value("type", f"one of {', '.join(_TYPES)}")
    elements = logic.all("phase")
    for phase in elements:
        if phase.text("state").strip("GgsyYruoO") or not phase.text("state"):
            raise phase.bad_value("state", "a row of the letters G, g, s, y, Y, r, u, o and O")
        if len(phase.text("state")) != len(elements[0].text("state")):
            raise phase.error("has a state of another length than the first phase")
    parameters = {param.text("key"): param.attributes.get("value", "") for param in logic.all("param")}
    rings: Attributes = {}
    if kind == "NEMA":
        phases, lead = nema_cycle(logic, parameters)
        offset, rings = offset - lead, {"rings": nema_rings(logic, parameters, lead)}
        if _lags_behind_coordination(rings["rings"]["phases"]):
            omissions.add("A NEMA phase after a coordinated one is served here; SUMO mostly skips it", logic)
    else:
        if kind != "static" and _has_custom_rules(logic):
            omissions.add("Actuated signals with their own switching rules are modelled without them", logic)
        phases = [_phase(element) for element in elements]
        choices = [_choices(element, index, len(elements)) for index, element in enumerate(elements)]
        if kind != "static" and any(len(each) > 1 for each in choices):
            omissions.add("Signals that choose among several next phases are only roughly modelled", logic)
        if kind == "actuated" and (stages := stages_on_call(phases, choices)):
            phases, rings = stages[0], {"rings": stages[1]}
        else:
            successors = [_successor(each, index, len(phases), kind) for index, each in enumerate(choices)]
            phases, offset = _running_order(phases, successors, offset, begin)
    name = logic.attributes.get("programID", "<unknown>")
    return {
        "type": kind,
        "program": name,
        "offset": offset,
        "phases": phases,
        "parameters": parameters,
    } | rings


def _lags_behind_coordination(phases: list[Attributes]) -> bool:
    return any(phase["coordinated"] and phase["ring"] == after["ring"] for phase, after in pairwise(phases))


def _has_custom_rules(logic: Element) -> bool:
    return any(
        child.tag == "condition" or any(rule in child.attributes for rule in _CUSTOM_RULES)
        for child in logic.children
    )


def _phase(element: Element) -> Attributes:
    duration = element.time("duration")
    if duration == 0:
        raise element.bad_value("duration", "above 0")
    phase = {"duration": duration, "state": element.text("state")}
    shortest, longest = element.time("minDur", -1, least=-1), element.time("maxDur", -1, least=-1)
    has_minimum = shortest >= 0
    if longest < 0:
        longest = duration if shortest < 0 else max(duration, shortest, OPEN_ENDED_GREEN)
    if shortest < 0:
        shortest = duration
    if has_minimum or not shortest == longest == duration:
        phase |= {"min_duration": shortest, "max_duration": max(shortest, longest)}
    for attribute, key in _WINDOW.items():
        if (time := element.time(attribute, -1, least=-1)) >= 0:
            phase[key] = time
    return phase


def _running_order(
    phases: list[Attributes], successors: list[int], offset: float, begin: float
) -> tuple[list[Attributes], float]:
    """The phases that repeat once `next` is followed, and the offset of the first of them."""
    if successors == [*range(1, len(phases)), 0]:
        return phases, offset
    # SUMO finds the phase to start in as if there were no `next`, and follows `next` from there.
    starts = [0, *accumulate(phase["duration"] for phase in phases)]
    elapsed = (begin - offset) % starts[-1]
    index = bisect_right(starts[:-1], elapsed) - 1
    time = begin - elapsed + starts[index]
    reached: dict[int, float] = {}
    while index not in reached:
        reached[index] = time
        time += phases[index]["duration"]
        index = successors[index]
    path = list(reached)
    loop = path[path.index(index) :]
    first = loop.index(min(loop))
    cycle = time - reached[index]
    return [phases[each] for each in loop[first:] + loop[:first]], reached[loop[first]] % cycle


def _choices(element: Element, index: int, count: int) -> list[int]:
    words = [word for word in element.words("next") if word != "-1"]
    if not all(word.isdecimal() and len(word) < 9 and int(word) < count for word in words):
        raise element.bad_value("next", f"a list of phase numbers from 0 to {count - 1}")
    return [int(word) for word in words] or [(index + 1) % count]


def _successor(choices: list[int], index: int, count: int, kind: str) -> int:
    # Where traffic decides, the nearest phase ahead leaves out the fewest.
    return choices[0] if kind == "static" else min(choices, key=lambda choice: (choice - index - 1) % count)


def read_offset(logic: Element, begin: float) -> float:
    if logic.attributes.get("offset") == "begin":
        return begin
    return logic.time("offset", 0.0, least=-math.inf)
