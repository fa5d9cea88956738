"""Giving way: the gaps that a driver needs, and the time that all-way stops and zippers take."""

from typing import NamedTuple

import numpy as np

from sumo_stochnode._lanes.driving.constants import MINOR_TIME_GAP
from sumo_stochnode._lanes.driving.fleet import Fleet, desired_speed, net_accel
from sumo_stochnode._lanes.driving.following import headway_at
from sumo_stochnode._types import BoolArray, FloatArray


class Gaps(NamedTuple):
    """Seconds before and after a foe passes its stop line in which it keeps a driver from going."""

    standing_before: FloatArray
    standing_after: FloatArray
    rolling_before: FloatArray  # for a vehicle that rolls up or follows in the queue
    rolling_after: FloatArray
    follow_up: FloatArray  # headway of a queue that meets no foe


def gap_acceptance(
    fleet: Fleet,
    foe_fleet: Fleet,
    *,
    path_length: FloatArray,
    turn_speed: FloatArray,
    exit_limit: FloatArray,
    foe_speed: FloatArray,
    merges: BoolArray,
    must_stop: BoolArray,
    visibility: FloatArray,
    inside: BoolArray,
    foe_path_length: FloatArray | None = None,
) -> Gaps:
    """The gaps for pairs of a yielding connection and a foe connection."""
    accel, top = net_accel(fleet), desired_speed(fleet, turn_speed)
    way = path_length + fleet.length
    rolling = np.where(must_stop, 0.0, np.minimum(np.sqrt(2 * fleet.decel * visibility), top))
    leaving = np.minimum(np.sqrt(2 * accel * path_length + 1), top)
    foe_way = (15.0 if foe_path_length is None else foe_path_length) + foe_fleet.length
    after = foe_way / desired_speed(foe_fleet, foe_speed) * np.where(merges, 1.0, 0.7)
    standing = 2 * way / (leaving + 1.5) + MINOR_TIME_GAP
    moving = 2 * way / (np.maximum(leaving, rolling) + np.maximum(rolling, 1.5)) + MINOR_TIME_GAP
    follow_up = np.where(
        must_stop, allway_stop_time(fleet, path_length), headway_at(fleet, 0.8 * np.maximum(rolling, 1))
    )
    return Gaps(standing, after, moving, after, follow_up)


def allway_stop_time(fleet: Fleet, path_length: FloatArray) -> FloatArray:
    """Seconds for which each vehicle occupies an all-way stop against the streams that it crosses."""
    return fleet.step + np.sqrt(2 * fleet.spacing / net_accel(fleet))


def zipper_headway(fleet: Fleet, limit: FloatArray) -> FloatArray:
    """Seconds for which each vehicle occupies a congested zipper merge."""
    return headway_at(fleet, np.minimum(0.8 * desired_speed(fleet, limit), 9.0))
