"""Where a lane ends or is blocked: the headway on the lanes that go on."""

import numpy as np

from sumo_stochnode._driving import constants as fit
from sumo_stochnode._driving.fleet import Fleet, net_accel
from sumo_stochnode._driving.following import breakdown_chance, moving_headway, wave_time
from sumo_stochnode._support.types import FloatArray


def merge_headway(
    fleet: Fleet,
    limit: FloatArray,
    lane_count: FloatArray | float = 2.0,
    flow_per_lane: FloatArray | None = None,
    joining: FloatArray | float = 0.0,
) -> FloatArray:
    """Headway on each of the `lane_count` lanes left at a lane drop or on-ramp. D17 of docs/driving.md.

    A merge passes more while it flows freely than once it has a queue. Without a flow, it has one.
    `joining` is the share of the traffic that comes from a ramp, and so has little road to merge on.
    """
    moving = moving_headway(fleet, limit)
    restarting = wave_time(fleet) + fit.MERGE_RESTART * fleet.spacing / net_accel(fleet) + fit.MERGE_BASE
    felt = fleet.timidity**fit.MERGE_TIMID / lane_count**fit.MERGE_SHARED
    queued: FloatArray = moving + felt * np.maximum(
        restarting + fleet.merge_lag - moving, fit.LEAST_CAPACITY_DROP * moving
    )
    if flow_per_lane is None:
        return queued
    disturbed = np.clip(fit.MERGE_FRAGILE + fit.MERGE_DISTURBANCE * fleet.timidity * joining, 0.0, 1.0)
    free: FloatArray = moving + disturbed * (queued - moving)
    return free + breakdown_chance(flow_per_lane, free) * (queued - free)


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


def ending_lane_use(fleet: Fleet) -> FloatArray:
    """The share of an ending lane that a queue fills, D24. Assertive drivers do not wait on it."""
    return np.minimum(fleet.timidity, 1.0)


def bypass_headway(fleet: Fleet, limit: FloatArray, lane_count: FloatArray | float) -> FloatArray:
    """Headway on each of the `lane_count` lanes beside a standing vehicle, equation D18.

    Drivers learn of it later than of a lane's end, and so more of them change lanes from rest.
    """
    return merge_headway(fleet, limit, lane_count) * (1 + fit.MERGE_BYPASS / lane_count)
