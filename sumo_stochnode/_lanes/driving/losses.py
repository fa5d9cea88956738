"""SUMO's `timeLoss` beyond the delay in queues, and the part of that delay that is not halting."""

from typing import NamedTuple

import numpy as np

from sumo_stochnode._lanes.driving.fleet import Fleet, desired_speed, net_accel
from sumo_stochnode._types import BoolArray, FloatArray


class Loss(NamedTuple):
    """Seconds that one vehicle loses at a junction, by the place that SUMO books them to."""

    approach: FloatArray
    inside: FloatArray
    exit: FloatArray
    approach_distance: FloatArray  # metres before the stop line over which `approach` is spread
    exit_distance: FloatArray  # metres of the next edge over which `exit` is spread


def cruise_loss(
    fleet: Fleet, limit: FloatArray, length: FloatArray, lane_count: FloatArray, flow_per_lane: FloatArray
) -> FloatArray:
    """Time loss without any queue, as a share of length / desired speed. Flow is in vehicles a second."""
    speed = desired_speed(fleet, limit)
    held = (
        fleet.speed_dev * np.minimum(2.5 * flow_per_lane, 1.2) * length / (length + 200) / np.sqrt(lane_count)
    )
    dense = fleet.idm_share * 0.4 * (flow_per_lane * (fleet.tau + fleet.spacing / speed)) ** 2
    return (fleet.dawdle / np.maximum(speed - fleet.dawdle, speed / 2) + held + dense) * (
        1 + fleet.length / length
    )


def passing_loss(
    fleet: Fleet,
    limit: FloatArray,
    turn_speed: FloatArray,
    turn_length: FloatArray,
    exit_limit: FloatArray,
    *,
    minor: BoolArray,
    must_stop: BoolArray,
    visibility: FloatArray,
) -> Loss:
    """The loss of a vehicle that meets no queue and no foe."""
    speed, turn = desired_speed(fleet, limit), desired_speed(fleet, turn_speed)
    slowest = np.minimum(speed, turn)
    slowest = np.where(minor, np.minimum(slowest, 0.8 * np.sqrt(2 * fleet.decel * visibility)), slowest)
    slowest = np.where(must_stop, 0.0, slowest)
    approach = (speed - slowest) ** 2 / (2 * fleet.decel * speed) + must_stop * fleet.step
    inside, after, distance = _speeding_up(
        fleet, slowest, turn, turn_length, desired_speed(fleet, exit_limit)
    )
    return Loss(approach, inside, after, (speed**2 - slowest**2) / (2 * fleet.decel), distance)


def restart_loss(
    fleet: Fleet,
    limit: FloatArray,
    turn_speed: FloatArray,
    turn_length: FloatArray,
    exit_limit: FloatArray,
    *,
    place: FloatArray | float,
) -> Loss:
    """The loss of a vehicle that stood behind `place` others, beyond its delay at the stop line.

    It replaces `passing_loss`. The delay runs from the arrival at the desired speed to the crossing.
    """
    speed, turn = desired_speed(fleet, limit), desired_speed(fleet, turn_speed)
    accel = net_accel(fleet)
    crossing = np.minimum(
        np.sqrt(2 * accel * (1 + 0.6 * place * fleet.spacing)), 0.9 * np.minimum(speed, turn)
    )
    tail = fleet.length * (1 / np.minimum(np.sqrt(crossing**2 + accel * fleet.length), turn) - 1 / turn)
    inside, after, distance = _speeding_up(
        fleet, crossing, turn, turn_length, desired_speed(fleet, exit_limit)
    )
    return Loss(tail, inside, after, speed**2 / (2 * fleet.decel), distance)


def _speeding_up(
    fleet: Fleet, start: FloatArray, turn: FloatArray, turn_length: FloatArray, target: FloatArray
) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Losses inside the junction and after it from `start` at the line, and the metres that it takes."""
    accel = net_accel(fleet)
    leaving = np.minimum(np.sqrt(start**2 + 2 * accel * turn_length), turn)
    inside = ((turn - start) ** 2 - (turn - leaving) ** 2) / (2 * accel * turn)
    leaving = np.minimum(leaving, target)
    return inside, (target - leaving) ** 2 / (2 * accel * target), (target**2 - leaving**2) / (2 * accel)


def halting_delay(fleet: Fleet, limit: FloatArray) -> FloatArray:
    """Seconds of a stop's delay that pass in braking and accelerating, not in halting."""
    return desired_speed(fleet, limit) / 2 * (1 / fleet.decel + 0.7 / net_accel(fleet)) + fleet.step


def creeping_halt_share(fleet: Fleet, service_time: FloatArray) -> FloatArray:
    """The share that halts, of a queue that moves up by one vehicle every `service_time` seconds."""
    moving = 2 * np.sqrt(fleet.spacing / net_accel(fleet))
    return np.clip(1 - moving / service_time, 0.0, 1.0)
