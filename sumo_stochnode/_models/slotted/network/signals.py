"""Signal programs as rows of phases, for the gates that carry traffic. Times are in seconds."""

from itertools import pairwise
from typing import NamedTuple

from sumo_stochnode._models.slotted.network import detectors
from sumo_stochnode._models.slotted.network.detectors import Sensor, Traffic
from sumo_stochnode._support.types import Attributes

RED, YELLOW, STOP, GIVE_WAY, PRIORITY = range(5)
_ASPECTS = bytes.maketrans(
    b"ruyYsgoGO", bytes([RED] * 2 + [YELLOW] * 2 + [STOP] + [GIVE_WAY] * 2 + [PRIORITY] * 2)
)


class Timing(NamedTuple):
    """A phase as its controller times it. An ordinary program has one ring, and no phase is skipped."""

    aspects: bytes  # one for each of the signal's gates
    duration: float
    shortest: float
    longest: float
    sensors: dict[int, Sensor]  # by queue
    yellow: float = 0.0
    red: float = 0.0
    ring: int = 0
    is_main: bool = True  # on the side of the barrier on which a cycle ends
    on_call: bool = False  # it is skipped if no vehicle waits
    coordinated: bool = False
    rests: bool = False  # it goes on until a vehicle waits elsewhere
    earliest_end: float = -1.0  # on the program's clock; negative if it has none
    latest_end: float = -1.0


def is_actuated(program: Attributes) -> bool:
    """Whether the length of any phase follows the traffic."""
    limits = (_limits(program, phase) for phase in program["phases"])
    return has_rings(program) or any(low < high for _, low, high in limits)


def has_rings(program: Attributes) -> bool:
    return program.get("type") in ("NEMA", "actuated") and bool(program.get("rings"))


def timings_of(program: Attributes, places: list[int], lanes: dict[int, Traffic]) -> list[Timing]:
    """The phases in running order, for the gates at these places of the states. `lanes` is by queue."""
    if has_rings(program):
        return [_ring_phase(program, phase, places, lanes) for phase in program["rings"]["phases"]]
    timings = []
    for before, phase in pairwise([program["phases"][-1], *program["phases"]]):
        duration, shortest, longest = _limits(program, phase)
        sensors, varies = {}, shortest < longest
        for queue, lane in lanes.items() if varies else ():
            if program["type"] == "actuated":
                sensors[queue] = detectors.loop(lane, program, phase, shortest + _head_start(lane, before))
            else:
                sensors[queue] = detectors.delay_detector(lane, program, phase)
        timings.append(
            Timing(
                _aspects(phase, places),
                duration,
                shortest,
                longest,
                {queue: sensor for queue, sensor in sensors.items() if sensor},
                rests=varies and program["type"] == "delay_based",
                earliest_end=phase.get("earliest_end", -1.0),
                latest_end=phase.get("latest_end", -1.0),
            )
        )
    return timings


def _head_start(lane: Traffic, before: Attributes) -> float:
    """Seconds of the phase before in which the lane is green already."""
    is_green = all(before["state"][way.place] in "Gg" for way in lane.approach.connections)
    return float(before.get("min_duration") or before["duration"]) * is_green


def _ring_phase(
    program: Attributes, phase: Attributes, places: list[int], lanes: dict[int, Traffic]
) -> Timing:
    side = [each for each in program["rings"]["phases"] if each["main"] and each["ring"] == phase["ring"]]
    # With nobody about, a ring stays in its coordinated phase, or else in the last one on recall.
    home = max(reversed(side), key=lambda each: (each["coordinated"], bool(each["recall"])))
    longest = phase["max_duration"]
    return Timing(
        _aspects(phase, places),
        longest,
        longest if phase["recall"] == "max" else phase["min_duration"],
        longest,
        {queue: sensor for queue, lane in lanes.items() if (sensor := _ring_sensor(lane, program, phase))},
        phase["yellow"],
        phase["red"],
        phase["ring"],
        phase["main"],
        on_call=not phase["recall"] and phase is not home,
        coordinated=phase["coordinated"],
        rests=phase is home and (phase is side[-1] or not phase["coordinated"]),
    )


def _ring_sensor(lane: Traffic, program: Attributes, phase: Attributes) -> Sensor | None:
    if program["type"] == "NEMA":
        return detectors.presence_detector(lane, program, phase)
    if all(phase["state"][way.place] not in "Gg" for way in lane.approach.connections):
        return None
    return detectors.loop(lane, program, phase, phase["min_duration"])


def _aspects(phase: Attributes, places: list[int]) -> bytes:
    state = phase["state"].encode().translate(_ASPECTS)
    return bytes([state[place] for place in places])


def _limits(program: Attributes, phase: Attributes) -> tuple[float, float, float]:
    """A phase's nominal, shortest and longest duration."""
    duration: float = phase["duration"]
    if program.get("type") in (None, "static"):
        return duration, duration, duration
    shortest: float = phase.get("min_duration", duration)
    longest: float = phase.get("max_duration", duration)
    return duration, shortest, max(longest, shortest)
