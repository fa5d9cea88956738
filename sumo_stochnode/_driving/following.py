"""Headways of vehicles that follow one another: on the move, out of a queue and through a merge."""

from typing import NamedTuple

import numpy as np

from sumo_stochnode._driving import constants as fit
from sumo_stochnode._driving.fleet import Fleet, desired_speed, net_accel, speed_spread
from sumo_stochnode._support.types import FloatArray


class Discharge(NamedTuple):
    """A saturated green passes (green + yellow_used − lost) / headway vehicles."""

    headway: FloatArray
    lost: FloatArray
    yellow_used: FloatArray


def wave_time(fleet: Fleet) -> FloatArray:
    """Seconds that the start wave takes for each standing vehicle."""
    dawdling = (
        fit.QUEUE_WAVE_SIGMA * fleet.sigma**2 * fleet.step
        + fit.QUEUE_WAVE_DAWDLE * fleet.dawdle / fleet.decel
    )
    easing = fleet.idm_share * (fit.QUEUE_WAVE_IDM + fit.QUEUE_WAVE_IDM_INERTIA / fleet.accel)
    return fleet.tau + easing + dawdling


def headway_at(fleet: Fleet, speed: FloatArray) -> FloatArray:
    """Seconds between vehicles that follow one another at `speed`."""
    return wave_time(fleet) + fleet.spacing / speed


def moving_headway(fleet: Fleet, limit: FloatArray) -> FloatArray:
    """The shortest mean headway that an uninterrupted lane sustains."""
    speed = desired_speed(fleet, limit) * (1 - fit.MOVING_SPREAD * speed_spread(fleet, limit))
    speed = speed / (1 + fit.MOVING_SLOWING * fleet.dawdle / speed)
    dawdling = fit.MOVING_DAWDLE * fleet.dawdle / fleet.decel + fit.MOVING_SIGMA * fleet.sigma * fleet.step
    return fleet.tau + dawdling + fit.MOVING_IDM * fleet.idm_share + fleet.spacing / speed


def platoon_speed(
    fleet: Fleet, limit: FloatArray, turn_speed: FloatArray, turn_length: FloatArray, exit_limit: FloatArray
) -> FloatArray:
    """The speed at which a long queue ends up crossing the junction.

    A slow driver holds up all behind it on the road, but only the next few in a short turn.
    """
    road = desired_speed(fleet, np.minimum(limit, exit_limit * (1 + fit.QUEUE_EXIT_RELIEF)))
    road = road * (
        1 - fit.QUEUE_ROAD_SPREAD * speed_spread(fleet, limit) - fit.QUEUE_ROAD_IDM * fleet.idm_share
    )
    road = road / (1 + fit.QUEUE_ROAD_DAWDLE * fleet.dawdle / road)
    turn = desired_speed(fleet, turn_speed)
    turn = turn * (1 - fit.QUEUE_TURN_SPREAD * speed_spread(fleet, turn_speed))
    turn = turn * (1 + fit.QUEUE_TURN_SHORT * fleet.spacing / (fleet.spacing + turn_length))
    return np.minimum(road, turn / (1 + fit.QUEUE_TURN_DAWDLE * fleet.dawdle / turn))


def queue_accel(fleet: Fleet) -> FloatArray:
    """The acceleration of a queue as a whole, in which the sluggish hold up the brisk."""
    slowing = (
        fit.QUEUE_ACCEL_SIGMA * fleet.sigma
        + fit.QUEUE_ACCEL_SPREAD * fleet.accel_spread
        + fit.QUEUE_ACCEL_IDM * fleet.idm_share
    )
    return fit.QUEUE_ACCEL * fleet.accel * np.exp(-slowing)


def discharge(
    fleet: Fleet,
    limit: FloatArray,
    turn_speed: FloatArray,
    turn_length: FloatArray,
    exit_limit: FloatArray,
    green: FloatArray | float = fit.USUAL_GREEN,
) -> Discharge:
    """How a standing queue crosses the stop line.

    The vehicle behind k others starts k wave times late, and then covers k spacings, accelerating up to
    the platoon's speed. Headways therefore shrink along the queue. The result is the straight line
    that passes the right number of vehicles in `green` seconds.
    """
    top = platoon_speed(fleet, limit, turn_speed, turn_length, exit_limit)
    wave, accel, spacing = wave_time(fleet), queue_accel(fleet), fleet.spacing
    reached = np.minimum(top, accel * green / 2)
    yellow_used = np.maximum(
        reached / (2 * fleet.decel) - fleet.step / 2, 0.0
    )  # those who cannot stop in time
    time = np.maximum(green + yellow_used + fit.QUEUE_HEAD_START, 0.1)
    ramp = np.sqrt(2 * spacing / accel)
    accelerating = ((np.sqrt(ramp**2 + 4 * wave * time) - ramp) / (2 * wave)) ** 2
    cruising = (time - top / (2 * accel)) / (wave + spacing / top)
    last = np.where(2 * accel * spacing * accelerating < top**2, accelerating, cruising)
    # The slope of a place in the first half keeps the delay right when the queue is shorter than the green.
    headway = wave + spacing / np.minimum(top, np.sqrt(2 * accel * spacing * (0.4 * last + 1)))
    return Discharge(headway, green + yellow_used - (last + 0.5) * headway, yellow_used)


def merge_headway(fleet: Fleet, limit: FloatArray, lane_count: FloatArray | float = 2.0) -> FloatArray:
    """Headway on each of the `lane_count` remaining lanes of a congested lane drop or on-ramp."""
    speed = fit.MERGE_SPEED * queue_accel(fleet) ** fit.MERGE_ACCEL_POWER
    yielding = fit.MERGE_YIELDING / lane_count + fit.MERGE_BASE + fit.MERGE_SIGMA * fleet.sigma
    restarting = headway_at(fleet, speed) + yielding
    return np.maximum(restarting, moving_headway(fleet, limit) + fit.MERGE_DISTURBANCE / lane_count)


def merge_delay(fleet: Fleet, limit: FloatArray, lane_count: FloatArray, flow: FloatArray) -> FloatArray:
    """Seconds lost in merging into `lane_count` lanes below capacity, at `flow` vehicles a second in all.

    Vehicles come side by side and leave in line: the wait in an M/D/c queue, by Sakasegawa's formula.
    """
    headway = merge_headway(fleet, limit, lane_count)
    load = np.minimum(flow * headway / lane_count, fit.FULLEST_MERGE)
    waiting: FloatArray = load ** (np.sqrt(2 * lane_count + 2) - 1) / (2 * lane_count * (1 - load))
    return headway * waiting


def bus_stop_time(fleet: Fleet, limit: FloatArray) -> FloatArray:
    """Seconds that a stop blocks its lane beyond its duration. `fleet` is the vehicles that stop."""
    return desired_speed(fleet, limit) / 2 * (1 / fleet.decel + 1 / net_accel(fleet))
