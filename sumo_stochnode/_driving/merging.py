"""Where a lane ends or is blocked: the headway on the lanes that go on."""

import numpy as np

from sumo_stochnode._driving import constants as fit
from sumo_stochnode._driving.fleet import Fleet, desired_speed, net_accel
from sumo_stochnode._driving.following import breakdown_chance, creeping_wave, moving_headway, wave_time
from sumo_stochnode._support.types import BoolArray, FloatArray


def merge_headway(
    fleet: Fleet,
    limit: FloatArray,
    lane_count: FloatArray | float = 2.0,
    flow_per_lane: FloatArray | None = None,
) -> FloatArray:
    """Headway on each of the `lane_count` lanes left at a lane drop or on-ramp. D17 of docs/driving.md.

    A merge passes more while it flows freely than once it has a queue. Without a flow, it has one.
    """
    moving = moving_headway(fleet, limit)
    restarting = wave_time(fleet) + fit.MERGE_RESTART * fleet.spacing / net_accel(fleet) + fit.MERGE_BASE
    felt = fleet.timidity**fit.MERGE_TIMID / lane_count**fit.MERGE_SHARED
    queued: FloatArray = moving + felt * np.maximum(
        restarting + fleet.merge_lag - moving, fit.LEAST_CAPACITY_DROP * moving
    )
    if flow_per_lane is None:
        return queued
    # Drivers who make room on one lane disturb the next, so a wide road keeps less of its free capacity.
    disturbed = np.clip(fit.MERGE_FRAGILE * (1 - 2 / lane_count), 0.0, 1.0)
    free: FloatArray = moving + disturbed * (queued - moving)
    return free + breakdown_chance(flow_per_lane, free) * (queued - free)


def zipper_headway(fleet: Fleet, limit: FloatArray) -> FloatArray:
    """Seconds for which each vehicle occupies a congested zipper merge, equation D29.

    Brisk drivers take their turns on the move. Sluggish ones come to a halt, and each starts from rest.
    """
    rolling = (
        merge_headway(fleet, limit, 1.0) + fit.MERGE_ZIPPER * np.minimum(limit / fit.ZIPPER_SPEED, 1.0) ** 2
    )
    stalled = (1 + np.tanh((fit.STALLING_ACCEL - fleet.accel) / fit.STALLING_WIDTH)) / 2
    starting = fit.MERGE_STALLED * np.sqrt(2 * fleet.spacing / net_accel(fleet))
    headway: FloatArray = rolling + stalled * np.maximum(starting - rolling, 0.0)
    return headway


def merge_delay(
    fleet: Fleet, limit: FloatArray, lane_count: FloatArray, flow_per_lane: FloatArray
) -> FloatArray:
    """Seconds that random traffic loses in merging below capacity, equation D25.

    Vehicles come side by side and leave in line: the wait in an M/D/c queue, by Sakasegawa's formula.
    It falls on the lane beside the one that ends.
    """
    headway = merge_headway(fleet, limit, lane_count, flow_per_lane)
    load = np.minimum(flow_per_lane * headway, fit.FULLEST_MERGE)
    waiting: FloatArray = load ** (np.sqrt(2 * lane_count + 2) - 1) / (2 * lane_count * (1 - load))
    return headway * waiting / lane_count


def ending_lane_use(fleet: Fleet, from_ramp: BoolArray) -> FloatArray:
    """The share of an ending lane that a queue fills, D24. Assertive drivers leave a ramp's lane at once."""
    return fit.ENDING_LANE_FILLED * np.where(from_ramp, fleet.timidity**fit.RAMP_LANE_TIMID, 1.0)


def queue_share(fleet: Fleet, limit: FloatArray, length: FloatArray, headway: FloatArray) -> FloatArray:
    """The share of a merging edge's standing room that its queue can use, equation D27.

    The queue's head is where drivers change lanes. Beyond it they take only the room of moving traffic.
    """
    speed = desired_speed(fleet, limit)
    beyond = np.minimum(fit.MERGING_AHEAD * speed / length, fit.MOST_BEYOND_HEAD)
    moving = fleet.spacing / np.maximum(speed * (headway - creeping_wave(fleet)), fleet.spacing)
    return 1 - beyond * (1 - moving)


def bypass_headway(fleet: Fleet, limit: FloatArray, lane_count: FloatArray | float) -> FloatArray:
    """Headway on each of the `lane_count` lanes beside a standing vehicle, equation D18.

    Drivers learn of it later than of a lane's end, and so more of them change lanes from rest,
    where assertiveness gains nothing.
    """
    usual = fleet._replace(timidity=np.ones_like(fleet.timidity))
    return merge_headway(usual, limit, lane_count) * (1 + fit.MERGE_BYPASS / lane_count)
