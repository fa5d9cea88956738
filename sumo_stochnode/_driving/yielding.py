"""Giving way: the gaps that a driver needs, and the time that all-way stops and zippers take."""

from typing import NamedTuple

import numpy as np

from sumo_stochnode._driving import constants as fit
from sumo_stochnode._driving.fleet import Fleet, desired_speed, net_accel
from sumo_stochnode._driving.following import headway_at
from sumo_stochnode._driving.losses import looking_speed
from sumo_stochnode._driving.merging import merge_headway
from sumo_stochnode._support.types import BoolArray, FloatArray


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
    foe_speed: FloatArray,
    merges: BoolArray,
    must_stop: BoolArray,
    visibility: FloatArray,
    foe_path_length: FloatArray | float = fit.USUAL_PATH_LENGTH,
    foe_is_minor: BoolArray | bool = False,
    foe_limit: FloatArray | None = None,
    foe_approach: FloatArray | float = fit.USUAL_APPROACH,
    foe_inserted: FloatArray | float = 0.0,
) -> Gaps:
    """The gaps for pairs of a yielding connection and a foe connection.

    A driver goes if it expects to have left the junction shortly before the foe enters it, or to enter it
    after the foe has passed. It heeds only foes on or near their last edge, of length `foe_approach` and
    limit `foe_limit`, on which the share `foe_inserted` of them starts. `foe_speed`
    is the limit on the foe's way across.
    """
    top = desired_speed(fleet, turn_speed)
    looking = np.minimum(looking_speed(fleet, visibility), top)
    rolling = ~must_stop * np.minimum(np.sqrt(looking**2 + 2 * fleet.accel * visibility), top)
    starting = np.minimum(np.sqrt(2 * fleet.accel * fit.MINOR_STOP_DISTANCE), top)
    margin = fit.GAP_MARGIN + fit.GAP_MARGIN_STOP * must_stop + fit.GAP_MARGIN_DAWDLE * fleet.dawdle
    standing, leaving = _crossing(fleet, starting, path_length, top)
    moving, _ = _crossing(fleet, np.maximum(rolling, starting), path_length, top)
    moving = np.minimum(moving + ~must_stop * visibility / (looking + rolling), standing)
    # Where drivers see the foes early, the head of the queue is often still rolling when the gap comes.
    clear_view = 1 - fit.MINOR_VISIBILITY / np.maximum(visibility, fit.MINOR_VISIBILITY)
    standing = standing - fit.GAP_SIGHT * clear_view * (standing - moving)

    oncoming = desired_speed(foe_fleet, foe_speed if foe_limit is None else foe_limit)
    horizon = foe_approach / oncoming + fit.GAP_HORIZON + fit.GAP_LOOKAHEAD * (1 - foe_inserted)
    standing, moving = (np.clip(time + margin, fit.SHORTEST_WINDOW, horizon) for time in (standing, moving))
    # A driver who has halted reckons that a foe will brake for it, but only gently. It does not merge
    # ahead of one that would then still be the faster, however far away that is.
    reach = fit.GAP_FAR_REACH * np.maximum(oncoming - leaving**2 / oncoming, 0.0) / foe_fleet.decel
    far_share = merges * (fit.GAP_FAR_SHARE + fit.GAP_FAR_SHARE_STOP * must_stop)
    standing = standing + far_share * np.maximum(np.minimum(reach, horizon) - standing, 0.0)

    after = _foe_passage(foe_fleet, foe_speed, foe_path_length, foe_is_minor) + fit.GAP_MERGE * merges
    follow_up = np.where(must_stop, stop_headway(fleet), _follow_up(fleet, looking, top))
    return Gaps(standing, after, moving, after, follow_up)


def _crossing(
    fleet: Fleet, start: FloatArray, path_length: FloatArray, top: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """The time and last speed with which a driver expects to cross: it averages its first and last speed."""
    leaving = np.minimum(np.sqrt(start**2 + 2 * fleet.accel * path_length), top)
    return fit.GAP_CROSSING * 2 * (path_length + fleet.length) / (start + leaving), leaving


def _foe_passage(
    fleet: Fleet, limit: FloatArray, path_length: FloatArray | float, is_minor: BoolArray | bool
) -> FloatArray:
    """Seconds until a foe's back is past the middle of its way. On a minor link it has slowed down itself."""
    speed = desired_speed(fleet, limit)
    slowed = fit.GAP_MINOR_FOE_SPEED * (1 - fit.GAP_MINOR_FOE_IDM * fleet.idm_share)
    return (path_length / 2 + fleet.length) / np.where(is_minor, np.minimum(speed, slowed), speed)


def _follow_up(fleet: Fleet, looking: FloatArray, top: FloatArray) -> FloatArray:
    """The headway of a queue in which each driver slows to look."""
    speed = 1 / (fit.GAP_FOLLOW_LOOKING / looking + fit.GAP_FOLLOW_TURN / top)
    return headway_at(fleet, speed) + fit.GAP_FOLLOW_BASE


def stop_headway(fleet: Fleet) -> FloatArray:
    """The headway of a queue in which each driver moves up to the line and halts there."""
    moving_up = np.sqrt(2 * fleet.spacing / net_accel(fleet))
    return (
        fit.GAP_STOP_MOVING * moving_up
        + fleet.tau
        + fit.GAP_STOP_BASE * fleet.step
        + fit.GAP_STOP_SIGMA * fleet.sigma * fleet.step
    )


def allway_stop_time(fleet: Fleet) -> FloatArray:
    """Seconds between vehicles where two crossing queues take turns at an all-way stop.

    The way across hardly matters, because each moves up to its line while the other crosses.
    """
    return fit.MERGE_ALLWAY * stop_headway(fleet)


def zipper_headway(fleet: Fleet, limit: FloatArray) -> FloatArray:
    """Seconds for which each vehicle occupies a congested zipper merge."""
    return merge_headway(fleet, limit, 1.0) + fit.MERGE_ZIPPER
