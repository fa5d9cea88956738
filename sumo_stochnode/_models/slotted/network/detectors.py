"""The detectors that keep a phase green: which lanes have one, and what it sees. Equations S1 and S2."""

import math
from typing import NamedTuple

from sumo_stochnode._models.slotted import fitted
from sumo_stochnode._models.slotted.network.approaches import Approach, Signalled
from sumo_stochnode._models.slotted.network.constants import STOP_LINE_GAP
from sumo_stochnode._models.slotted.network.stops import Halts
from sumo_stochnode._support.types import Attributes

# SUMO's defaults: parameters by the type of program, and the metres of a queued car in placing a loop.
_DEFAULTS = {
    "actuated": {"max-gap": 3.0, "detector-gap": 2.0, "passing-time": 1.9},
    "delay_based": {"detectorRange": 100.0},
    "NEMA": {"detector-length": 20.0, "detector-length-leftTurnLane": 20.0},
}
_QUEUED_CAR = 7.5
_BUS = 12.0  # SUMO's: metres, taken as the least length of a vehicle at a stop
# Chosen: seconds over which it turns from unlikely to likely that a queue keeps to a gap, or reaches a loop.
_HEADWAY_SCATTER, _START_SCATTER = 0.2, 1.0
_HOLE_SCATTER = 0.5  # Chosen: the same for the hole in a parted queue
_WAVE_SCATTER = 0.2  # Chosen: and for the start of one of its first vehicles
_FIRST_CREEP = 0.82  # Chosen, against the corpus's overloads: of the wave time, after which each creeps off
_PLACES = 12  # Numerical: over which a loop is moved along a vehicle and its gap


class Parted(NamedTuple):
    """A junction that parts a lane's queue, as in `Partings`."""

    beyond: int
    distance: float
    length: float
    ahead: float
    share: float


class Traffic(NamedTuple):
    """An approach and its vehicles, in metres and seconds."""

    approach: Approach
    length: float
    limit: float
    vehicle_length: float
    spacing: float
    accel: float
    wave_time: float
    headway: float
    waiting_inside: float  # vehicles that stand past the stop line at the head of its queue
    step: float  # SUMO's
    usual_spacing: float
    usual_share: float
    halts: list[Halts]  # its stops
    partings: list[Parted]  # from the stop line back


class Sensor(NamedTuple):
    """What one lane's detector does for one phase, in seconds."""

    gap: float  # from one vehicle's front to the next, within which the phase goes on
    lag: float  # from the last vehicle of a queue crossing the stop line to the phase's end
    lead: float  # from the detector to the stop line in free flow
    unseen: int  # standing vehicles between the stop line and the detector
    reached: float  # P(a standing queue gets to it before the minimum green ends)
    kept: float  # P(a moving queue stays within the gap for another second)
    patience: float  # for which a standing vehicle holds the phase
    sees_red: bool = False  # whether one holds it that waits for a way that is red in this phase
    covered: float = 0.0  # P(a vehicle at a stop stands on it)
    dwell: float = 0.0  # for which each does
    beyond: int = 0  # the queue that starts at the first junction behind it
    gapping: float = 0.0  # P(the hole which that junction leaves in a queue ends the phase)
    gapped_at: float = 0.0  # after the green's start


def parameter(program: Attributes, name: str, lane: str = "") -> float:
    """A program's parameter, for one lane if it sets that. Else SUMO's default, or 0."""
    given = program.get("parameters") or {}
    default = _DEFAULTS.get(program.get("type") or "static", {}).get(name, 0.0)
    try:
        value = float(given.get(f"{name}:{lane}", given.get(name, default)))
    except ValueError:
        return default
    return value if 0 <= value < math.inf else default


def loop(traffic: Traffic, program: Attributes, phase: Attributes, shortest: float) -> Sensor | None:
    """The induction loop of an actuated program, if the phase heeds it. `shortest` is the lane's green."""
    lane = traffic.approach.id
    jam_threshold = parameter(program, "jam-threshold", lane)
    if (program.get("parameters") or {}).get(lane) == "NO_DETECTOR":
        return None
    if not _is_heeded(traffic.approach, program, phase["state"], detects_jams=jam_threshold > 0):
        return None
    wanted = (program.get("detectors") or {}).get(lane, _loop_distance(traffic, program))
    distance = min(wanted, traffic.length) if math.isinf(traffic.approach.junction) else wanted
    speed = traffic.spacing / (traffic.headway - traffic.wave_time)
    covered = traffic.vehicle_length + parameter(program, "detector-length", lane)
    gap = parameter(program, "max-gap", lane) + covered / speed
    occupied, dwell = _stops_on_loop(traffic, distance, gap, jam_threshold or math.inf)
    beyond, gapping, gapped_at = _hole_at_loop(traffic, distance, gap)
    return Sensor(
        gap,
        max(gap - distance / speed, 0.0) + fitted.LOOP_LAG,
        distance / traffic.limit,
        int(distance // traffic.spacing) + (distance >= traffic.length),
        _chance_to_reach(traffic, distance, shortest) * _chance_to_pass(traffic, jam_threshold or math.inf),
        _chance_to_keep(traffic, gap + traffic.step / 2),
        jam_threshold or math.inf,
        covered=occupied,
        dwell=dwell,
        beyond=beyond,
        gapping=gapping,
        gapped_at=gapped_at,
    )


def _hole_at_loop(traffic: Traffic, distance: float, gap: float) -> tuple[int, float, float]:
    """A parted queue may leave its loop empty for longer than the gap: equation S13."""
    for beyond, reach, length, ahead, share in traffic.partings:
        if reach >= distance:
            near, far = (math.sqrt(2 * (reach - distance + way) / traffic.accel) for way in (0.0, length))
            slack = gap + traffic.step / 2 - traffic.headway + fitted.HOLE_LEEWAY
            gapping = share * _logistic((far - near - slack) / _HOLE_SCATTER)
            return beyond, gapping, max(ahead - 1, 0.0) * traffic.wave_time + near + gap
    return 0, 0.0, 0.0


def _stops_on_loop(traffic: Traffic, distance: float, gap: float, patience: float) -> tuple[float, float]:
    """The share of the time for which a vehicle at a stop holds the phase, and the mean time of one."""
    reach = max(traffic.vehicle_length, _BUS)
    holds = [
        (halt.usual_rate, min(halt.on_lane + gap, patience))
        for halt in traffic.halts
        if halt.on_lane > 0 and halt.usual_rate > 0 and 0 <= distance - halt.ahead <= reach
    ]
    share = sum(rate * seconds for rate, seconds in holds)
    return min(share, 1.0), sum(rate * seconds**2 for rate, seconds in holds) / share if holds else 0.0


def delay_detector(traffic: Traffic, program: Attributes, phase: Attributes) -> Sensor | None:
    """A delay-based program prolongs a green for the vehicles that have lost time: those of a queue, and
    some others, above all where it sees them speed up after the junction before."""
    green = [phase["state"][way.place] in "Gg" for way in traffic.approach.connections]
    if not any(green):
        return None
    reach = parameter(program, "detectorRange")
    delayed = fitted.DELAYED_SHARE + fitted.DELAYED_AFTER_JUNCTION * min(reach / traffic.length, 1.0) ** 2
    return Sensor(
        delayed * min(reach, traffic.length) / traffic.limit,
        fitted.DELAY_BASED_LAG,
        0.0,
        0,
        1.0,
        1.0,
        math.inf,
        not all(green),
    )


def presence_detector(traffic: Traffic, program: Attributes, phase: Attributes) -> Sensor | None:
    """A NEMA phase has one at the stop line of each lane that it gives the right of way."""
    ways = traffic.approach.connections
    if not any(phase["state"][way.place] == "G" for way in ways):
        return None
    turns_left = [way.direction for way in ways] == ["l"]
    length = parameter(program, "detector-length-leftTurnLane" if turns_left else "detector-length")
    length = length or traffic.length  # SUMO takes a length of 0 for the whole lane
    speed = traffic.spacing / (traffic.headway - traffic.wave_time)
    gap = phase["extension"] + (length + traffic.vehicle_length) / speed + traffic.step / 2
    if phase["extension"] <= 0:  # it calls the phase, and never prolongs it
        return Sensor(0.0, 0.0, 0.0, 0, 1.0, 0.0, math.inf)
    lag = phase["extension"] + fitted.PRESENCE_LAG
    moving = min(
        gap, phase["extension"] + (length + traffic.vehicle_length) / traffic.limit + traffic.step / 2
    )
    return Sensor(
        moving, lag, min(length / traffic.limit, lag), 0, 1.0, _chance_to_keep(traffic, gap), math.inf
    )


def _is_heeded(approach: Approach, program: Attributes, state: str, *, detects_jams: bool) -> bool:
    """A loop cannot tell where a vehicle is going, so all of its lane's ways must flow."""
    letters = [state[way.place] for way in approach.connections]
    if detects_jams:
        return "G" in letters or "g" in letters

    def flows(way: Signalled, *, has_priority: bool, is_only_lane: bool) -> bool:
        if state[way.place] != "g":
            return state[way.place] == "G"
        never_protected = all(phase["state"][way.place] != "G" for phase in program["phases"])
        incidental = has_priority and (never_protected or way.direction in "tT")
        return incidental or is_only_lane or not any(state[foe] in "Gg" for foe in way.foes)

    return all(
        flows(way, has_priority="G" in letters, is_only_lane=approach.is_only_lane)
        for way in approach.connections
    ) and all(flows(way, has_priority=True, is_only_lane=approach.is_only_lane) for way in approach.onward)


def _loop_distance(traffic: Traffic, program: Attributes) -> float:
    """SUMO keeps a loop near enough for the vehicles ahead of it to leave within the minimum green."""
    shortest = min(
        (
            phase.get("min_duration", phase["duration"])
            for phase in program["phases"]
            if phase.get("min_duration", phase["duration"]) != phase.get("max_duration", phase["duration"])
            and any(phase["state"][way.place] in "Gg" for way in traffic.approach.connections)
        ),
        default=math.inf,
    )
    cleared = shortest / max(parameter(program, "passing-time"), traffic.step) + 0.5
    return float(min(parameter(program, "detector-gap") * traffic.limit, cleared * _QUEUED_CAR))


def _chance_to_reach(traffic: Traffic, distance: float, shortest: float) -> float:
    """Nobody stands on a loop in a junction that is kept clear. The next vehicle has to get there."""
    beyond, junction = distance - traffic.length, traffic.approach.junction
    if beyond < 0:
        return _chance_on_lane(traffic, distance, shortest)
    if beyond > junction:
        return 1.0
    way = _QUEUED_CAR if math.isinf(junction) else junction - beyond
    ahead = traffic.length // traffic.spacing + traffic.waiting_inside
    arrival = fitted.LOOP_START + ahead * traffic.wave_time + math.sqrt(2 * way / traffic.accel)
    return _logistic((shortest - arrival) / _START_SCATTER)


def _chance_on_lane(traffic: Traffic, distance: float, shortest: float) -> float:
    """The loop may lie between two standing vehicles, and the second may start too late: equation S14."""
    reach, gap = max(distance - STOP_LINE_GAP, 0.0), traffic.spacing - traffic.vehicle_length

    def chance(ahead: float, way: float) -> float:
        arrival = ahead * _FIRST_CREEP * traffic.wave_time + math.sqrt(2 * way / traffic.accel)
        return 1.0 if way >= gap else _logistic((shortest - arrival) / _WAVE_SCATTER)

    # Vehicles of one length always stand in the same places. Behind any other, the loop may lie anywhere.
    ahead = reach // traffic.usual_spacing + 1
    orderly = traffic.usual_share**ahead
    ways = ((place + 0.5) / _PLACES * traffic.spacing for place in range(_PLACES))
    anywhere = sum(chance((reach + way) / traffic.spacing, way) for way in ways) / _PLACES
    return float(anywhere + orderly * (chance(ahead, ahead * traffic.usual_spacing - reach) - anywhere))


def _chance_to_keep(traffic: Traffic, gap: float) -> float:
    return float(_logistic((gap - traffic.headway) / _HEADWAY_SCATTER) ** (1 / traffic.headway))


def _chance_to_pass(traffic: Traffic, jam_threshold: float) -> float:
    """A vehicle that starts from rest may cover the loop for so long that it counts as a jam."""
    return _logistic(
        (jam_threshold - math.sqrt(2 * traffic.vehicle_length / traffic.accel)) / _HEADWAY_SCATTER
    )


def _logistic(value: float) -> float:
    return (1 + math.tanh(value / 2)) / 2
