"""Headways of vehicles that follow one another: on the move, out of a queue and through a merge."""

from typing import NamedTuple

import numpy as np

from sumo_stochnode._lanes.driving.fleet import Fleet, desired_speed, net_accel
from sumo_stochnode._types import FloatArray


class Discharge(NamedTuple):
    """A saturated green passes (green + yellow_used − lost) / headway vehicles."""

    headway: FloatArray
    lost: FloatArray
    yellow_used: FloatArray


def headway_at(fleet: Fleet, speed: FloatArray) -> FloatArray:
    """Seconds between vehicles that follow one another at `speed`."""
    return fleet.tau + fleet.dawdle / fleet.decel + (fleet.spacing + fleet.dawdle * fleet.tau) / speed


def moving_headway(fleet: Fleet, limit: FloatArray) -> FloatArray:
    """The shortest mean headway that an uninterrupted lane sustains."""
    return headway_at(fleet, desired_speed(fleet, limit))


def wave_time(fleet: Fleet) -> FloatArray:
    """Seconds that the start wave takes for each standing vehicle."""
    return fleet.tau + 0.3 * fleet.sigma


def discharge(
    fleet: Fleet, limit: FloatArray, turn_speed: FloatArray, turn_length: FloatArray, exit_limit: FloatArray
) -> Discharge:
    """How a standing queue crosses the stop line."""
    speed = desired_speed(fleet, np.minimum(np.minimum(limit, turn_speed), exit_limit))
    speed = np.minimum(0.85 * speed, 8 * np.sqrt(net_accel(fleet)))
    return Discharge(headway_at(fleet, speed), 0.4 * speed / net_accel(fleet), 0.4 * speed / fleet.decel)


def merge_headway(fleet: Fleet, limit: FloatArray) -> FloatArray:
    """Headway on each remaining lane of a congested lane drop or on-ramp."""
    return headway_at(fleet, np.minimum(0.8 * desired_speed(fleet, limit), 12.0))


def bus_stop_time(fleet: Fleet, limit: FloatArray) -> FloatArray:
    """Seconds that a stop blocks its lane beyond its duration. `fleet` is the vehicles that stop."""
    return desired_speed(fleet, limit) / 2 * (1 / fleet.decel + 1 / net_accel(fleet))
