"""Giving way: the gaps that a driver needs, and the time that all-way stops and zippers take."""

from typing import NamedTuple

import numpy as np

from sumo_stochnode._driving import constants as fit
from sumo_stochnode._driving.fleet import Fleet, desired_speed, net_accel, speed_spread, take
from sumo_stochnode._driving.following import headway_at
from sumo_stochnode._driving.losses import looking_speed
from sumo_stochnode._support.arrays import sums
from sumo_stochnode._support.types import BoolArray, FloatArray, IntArray

# Derived: with this many speed spreads as its scale, softplus is the mean by which one driver is the faster.
_SCATTER = 0.81
_BRAKING_GAIN = 30.0  # SUMO's: seconds by which full impatience expects a foe that can stop to be late
_USUAL_WAIT, _ROUNDS = 12.0, 5  # Numerical: seconds from which the search for a wait starts, and its steps
_MOST_FOES, _TINY = 6.0, 1e-12  # Numerical: within a window, and to keep a divisor above 0


class Way(NamedTuple):
    """A connection across a junction, and its drivers."""

    fleet: Fleet
    limit: FloatArray  # of the speed at which they come
    speed: FloatArray  # the limit on the way across
    length: FloatArray
    wait_at: FloatArray  # metres past the line at which they give way
    is_minor: BoolArray  # they slow down to look

    def take(self, index: IntArray) -> "Way":
        """The ways at `index`."""
        limit, speed, length, wait_at = (values[index] for values in self[1:5])
        return Way(take(self.fleet, index), limit, speed, length, wait_at, self.is_minor[index])


class Gaps(NamedTuple):
    """Seconds before and after a foe passes its stop line in which it keeps a driver from going."""

    standing: FloatArray  # before, for a driver who starts at the line
    rolling: FloatArray  # and for one who rolls up to it
    after: FloatArray
    wariness: FloatArray  # a driver with the impatience i > 0 does not merge within this / i of a foe


def gap_acceptance(
    own: Way, foe: Way, *, merges: BoolArray, joins: BoolArray, visibility: FloatArray
) -> Gaps:
    """The gaps for pairs of a yielding connection and a foe connection. Equation D30.

    A driver goes if it expects to have left the junction shortly before the foe enters it, or to reach the
    foe's way after the foe has passed.

    Args:
        own: The connections that give way.
        foe: Their foes.
        merges: Whether both lead onto the same lane.
        joins: Whether both lead onto the same edge.
        visibility: Metres before the line from which a driver sees the foes.
    """
    fleet, ahead = own.fleet, np.maximum(own.length - own.wait_at, 0.0)
    top, oncoming = desired_speed(fleet, own.speed), desired_speed(foe.fleet, foe.limit)
    foe_top = desired_speed(foe.fleet, foe.speed)
    entering = np.minimum(oncoming, foe_top)
    entering = np.where(foe.is_minor, np.minimum(entering, fit.MEET_MINOR_SPEED), entering)

    # A foe that has yet to slow down announces an earlier time than it keeps.
    slowing = (oncoming - entering) / foe.fleet.decel
    margin = fit.MEET_MARGIN + fit.MEET_SLOWING * slowing + fit.MEET_MINOR_FOE * foe.is_minor
    margin += fit.MEET_MINOR_FOE_IDM * foe.is_minor * foe.fleet.idm_share + fleet.time_gap - 1
    starting = np.minimum(np.sqrt(2 * fleet.accel * fit.MEET_RUN_UP), top)
    standing, leaving = _crossing(fleet, starting, ahead, top)
    looking = np.minimum(looking_speed(fleet, visibility), top)
    rolling, _ = _crossing(
        fleet, np.minimum(np.sqrt(looking**2 + 2 * fleet.accel * visibility), top), ahead, top
    )
    rolling = np.minimum(rolling, standing)

    halfway = _driving_time(fleet, np.zeros_like(top), ahead / 2, top)
    behind = fit.MEET_MERGE + _driving_time(foe.fleet, entering, foe.length, foe_top)
    behind -= fit.MEET_MERGE_OWN * halfway
    across = fit.MEET_CROSS * _driving_time(foe.fleet, entering, foe.length / 2 + foe.fleet.length, foe_top)
    across += fit.MEET_CROSS_INSIDE * halfway * (own.wait_at > 0) - fit.MEET_BESIDE * joins
    after = np.where(merges, behind, across) + fit.MEET_FOE_INSIDE * foe.wait_at

    # A driver who has halted reckons that a foe will brake for it, the harder the longer it has waited. It
    # does not merge ahead of one that would then still be the faster.
    scatter = _SCATTER * speed_spread(foe.fleet, foe.limit) * oncoming + fit.LEAST_SPEED_DEV
    faster = np.minimum(scatter * np.logaddexp(0.0, (oncoming - leaving) / scatter), oncoming / 2)
    wariness = merges * fit.MEET_WARINESS * faster / foe.fleet.decel * np.minimum(1 + fleet.impatience, 1.0)

    # An impatient driver goes before a foe that could still stop.
    impatience = np.maximum(fleet.impatience, _TINY)
    stoppable = oncoming / (2 * foe.fleet.decel * impatience) + fleet.step
    standing, rolling = (
        np.maximum(np.clip(stoppable, before - _BRAKING_GAIN * impatience, before), fit.SHORTEST_WINDOW)
        for before in (standing + margin, rolling + margin)
    )
    return Gaps(standing, rolling, np.maximum(after, 0.0), wariness)


def far_window(
    fleet: Fleet,
    gaps: Gaps,
    *,
    driver: IntArray,
    foe_flow: FloatArray,
    notice: FloatArray,
    growth: FloatArray | float,
) -> FloatArray:
    """The seconds that a halted driver needs before each foe, beyond `gaps.standing`. Equation D31.

    The longer it waits, the less it minds far foes. So the wait is sought that these windows give.

    Args:
        fleet: The drivers, by pair.
        gaps: Their gaps.
        driver: A number that is the same for the pairs of one yielding connection.
        foe_flow: Vehicles a second.
        notice: Seconds before its line from which the foe is known.
        growth: Of the impatience with which a driver meets its chance, for each second of its mean wait.
    """
    count = int(driver.max(initial=-1)) + 1
    flow, wait = sums(driver, foe_flow, count), np.full(count, _USUAL_WAIT)
    for _ in range(_ROUNDS):
        impatience = np.maximum(fleet.impatience, 0.0) + growth * wait[driver]
        reach = np.minimum(gaps.wariness * (impatience > 0) / (impatience + _TINY), notice)
        far: FloatArray = np.maximum(reach - gaps.standing, 0.0)
        shut = sums(driver, foe_flow * (gaps.standing + gaps.after + far), count)
        wait = np.sqrt(wait * (np.expm1(np.minimum(shut, _MOST_FOES)) + _TINY) / (flow + _TINY))
    return far


def _crossing(
    fleet: Fleet, start: FloatArray, path_length: FloatArray, top: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """The time and last speed with which a driver expects to cross: it averages its first and last speed."""
    leaving = np.minimum(np.sqrt(start**2 + 2 * fleet.accel * path_length), top)
    return fit.MEET_CROSSING * 2 * (path_length + fleet.length) / (start + leaving), leaving


def _driving_time(fleet: Fleet, start: FloatArray, distance: FloatArray, top: FloatArray) -> FloatArray:
    accel = net_accel(fleet)
    reached = np.minimum(np.sqrt(start**2 + 2 * accel * distance), top)
    time: FloatArray = (reached - start) / accel + (distance - (reached**2 - start**2) / (2 * accel)) / top
    return time


def follow_up(
    fleet: Fleet, turn_speed: FloatArray, visibility: FloatArray, must_stop: BoolArray
) -> FloatArray:
    """The headway of a queue that meets no foe, in which each driver slows to look.

    Args:
        fleet: The drivers.
        turn_speed: The limit on their way across.
        visibility: Metres before the line from which they see the foes.
        must_stop: Whether each has to halt.
    """
    top = desired_speed(fleet, turn_speed)
    looking = np.minimum(looking_speed(fleet, visibility), top)
    speed = 1 / (fit.GAP_FOLLOW_LOOKING / looking + fit.GAP_FOLLOW_TURN / top)
    return np.where(must_stop, stop_headway(fleet), headway_at(fleet, speed) + fit.GAP_FOLLOW_BASE)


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
