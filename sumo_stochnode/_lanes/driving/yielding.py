"""Giving way: the gaps that a driver needs, and the time that all-way stops and zippers take."""

from typing import NamedTuple

import numpy as np

from sumo_stochnode._lanes.driving import constants as fit
from sumo_stochnode._lanes.driving.fleet import Fleet, desired_speed, net_accel
from sumo_stochnode._lanes.driving.following import headway_at, merge_headway
from sumo_stochnode._lanes.driving.losses import looking_speed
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
    foe_path_length: FloatArray | float = fit.USUAL_PATH_LENGTH,
    foe_is_minor: BoolArray | bool = False,
) -> Gaps:
    """The gaps for pairs of a yielding connection and a foe connection.

    A driver goes if it expects to have left the junction a second before the foe enters it, or to enter
    it after the foe has passed its middle. It expects to accelerate without dawdling, and averages its first and last
    speed. Behind a foe that it merges with, it leaves a second more. A foe on a minor link is slow itself.
    """
    top = desired_speed(fleet, turn_speed)
    looking = np.minimum(looking_speed(fleet, visibility), top)
    rolling = np.where(must_stop, 0.0, np.minimum(np.sqrt(looking**2 + 2 * fleet.accel * visibility), top))
    foe_top = desired_speed(foe_fleet, foe_speed)
    foe_pace = np.where(
        foe_is_minor,
        np.minimum(foe_top, fit.GAP_MINOR_FOE_SPEED * (1 - fit.GAP_MINOR_FOE_IDM * foe_fleet.idm_share)),
        foe_top,
    )
    after = (foe_path_length / 2 + foe_fleet.length) / foe_pace
    after = after + merges * (fit.GAP_MERGE + fit.GAP_MERGE_STOP * must_stop)
    margin = (
        fit.GAP_MARGIN
        + fit.GAP_MARGIN_INSIDE * inside
        + fit.GAP_MARGIN_STOP * must_stop
        + fit.GAP_MARGIN_DAWDLE * fleet.dawdle
    )

    def before(start: FloatArray) -> FloatArray:
        leaving = np.minimum(np.sqrt(start**2 + 2 * fleet.accel * path_length), top)
        return margin + fit.GAP_CROSSING * 2 * (path_length + fleet.length) / (start + leaving)

    starting = np.minimum(np.sqrt(2 * fleet.accel * fit.MINOR_STOP_DISTANCE), top)
    standing = before(starting)
    moving = np.minimum(
        before(np.maximum(rolling, starting)) + visibility / (looking + rolling) * ~must_stop, standing
    )
    # Where drivers see the foes early, the head of the queue is often still rolling when the gap comes.
    standing = standing - fit.GAP_SIGHT * (
        1 - fit.MINOR_VISIBILITY / np.maximum(visibility, fit.MINOR_VISIBILITY)
    ) * (standing - moving)
    return Gaps(
        standing,
        after,
        moving,
        after,
        np.where(must_stop, stop_headway(fleet), _follow_up(fleet, looking, top)),
    )


def _follow_up(fleet: Fleet, looking: FloatArray, top: FloatArray) -> FloatArray:
    """The headway of a queue in which each driver slows to look."""
    speed = 1 / (fit.GAP_FOLLOW_LOOKING / looking + fit.GAP_FOLLOW_TURN / top)
    return (
        headway_at(fleet, speed)
        + fit.GAP_FOLLOW_BASE
        + fit.GAP_FOLLOW_IDM * fleet.idm_share
        + fit.GAP_FOLLOW_INERTIA / fleet.accel
    )


def stop_headway(fleet: Fleet) -> FloatArray:
    """The headway of a queue in which each driver moves up to the line and halts there."""
    moving_up = np.sqrt(2 * fleet.spacing / net_accel(fleet))
    return (
        fit.GAP_STOP_MOVING * moving_up
        + fleet.tau
        + fit.GAP_STOP_BASE * fleet.step
        + fit.GAP_STOP_SIGMA * fleet.sigma * fleet.step
    )


def allway_stop_time(fleet: Fleet, path_length: FloatArray) -> FloatArray:
    """Seconds between vehicles where two crossing queues take turns at an all-way stop.

    The way across hardly matters, because each moves up to its line while the other crosses.
    """
    return fit.MERGE_ALLWAY * stop_headway(fleet)


def zipper_headway(fleet: Fleet, limit: FloatArray) -> FloatArray:
    """Seconds for which each vehicle occupies a congested zipper merge."""
    return merge_headway(fleet, limit, 1.0) + fit.MERGE_ZIPPER
