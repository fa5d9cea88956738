"""SUMO's `timeLoss` beyond the delay in queues, and the part of that delay that is not halting."""

from typing import NamedTuple

import numpy as np

from sumo_stochnode._driving import constants as fit
from sumo_stochnode._driving.fleet import Fleet, desired_speed, net_accel, speed_spread
from sumo_stochnode._driving.following import platoon_speed, queue_accel
from sumo_stochnode._support.types import BoolArray, FloatArray

_START_WEIGHT = 0.7  # Chosen: of the loss in starting, what falls before the stop line
_SLOWEST_LOOK = 0.5  # Numerical: m/s


class Loss(NamedTuple):
    """Seconds that one vehicle loses at a junction, by the place that SUMO books them to."""

    approach: FloatArray
    inside: FloatArray
    exit: FloatArray
    approach_distance: FloatArray  # metres before the stop line over which `approach` is spread
    exit_distance: FloatArray  # metres beyond the junction over which `exit` fades linearly to nothing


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
    """The loss of a vehicle that meets no queue and no foe, beyond `cruise_loss`.

    On a minor link it brakes as if to stop, until it sees the foes from `visibility` metres.
    """
    speed, turn = desired_speed(fleet, limit), desired_speed(fleet, turn_speed)
    free = np.minimum(speed, turn)
    looking = np.where(
        must_stop, 0.0, np.where(minor, np.minimum(looking_speed(fleet, visibility), free), free)
    )
    run_up = np.where(must_stop, 1.0, fit.PASSING_RUN_UP * visibility)
    crossing = np.minimum(np.sqrt(looking**2 + 2 * net_accel(fleet) * run_up), free)
    drop, hesitation = 1 - looking / speed, (free - looking) / free
    braking = drop**2 * speed / (2 * fleet.decel)
    braking = braking * (fit.PASSING_BRAKING + fit.PASSING_BRAKING_IDM * fleet.idm_share)
    early = drop * fit.PASSING_EARLY_IDM * fleet.idm_share
    stopping = must_stop * (fit.PASSING_STOP + fit.PASSING_STOP_IDM * fleet.idm_share)
    creeping = hesitation * fit.PASSING_HESITATION + stopping
    rolling = _loss_between(looking, crossing, speed, net_accel(fleet))
    approach = braking + early + creeping + rolling + _tail_loss(fleet, crossing, turn)
    inside, after, distance = _speeding_up(
        fleet, net_accel(fleet), crossing, turn, turn_length, desired_speed(fleet, exit_limit)
    )
    return Loss(
        np.maximum(approach, 0.0),
        inside,
        after,
        (speed**2 - looking**2) / (3 * fleet.decel) + fleet.length,
        distance,
    )


def looking_speed(fleet: Fleet, visibility: FloatArray) -> FloatArray:
    """The speed to which a driver on a minor link has slowed when the foes come into sight."""
    stoppable = np.sqrt(2 * fleet.decel * visibility) * (
        fit.PASSING_LOOK - fit.PASSING_LOOK_IDM * fleet.idm_share
    )
    return np.maximum(
        stoppable - fit.PASSING_LOOK_STEP * fleet.decel * fleet.step - fit.PASSING_LOOK_DAWDLE * fleet.dawdle,
        _SLOWEST_LOOK,
    )


class Restart(NamedTuple):
    """All that `restart_losses` depends on but the place in the queue."""

    fleet: Fleet
    turn: FloatArray  # the desired speed in the junction
    turn_length: FloatArray
    target: FloatArray  # and after it
    fastest: FloatArray  # at which a platoon crosses the line
    held: FloatArray  # seconds that a vehicle far back in it loses behind slower drivers
    braking: FloatArray  # metres

    def at(self, place: FloatArray | float) -> Loss:
        """For a vehicle that stood behind so many others."""
        fleet, turn = self.fleet, self.turn
        follower = place / (place + fit.RESTART_FOLLOWER_PLACE)
        accel = net_accel(fleet) / (1 + follower * fit.RESTART_SLUGGISH)
        crossing = np.sqrt(2 * queue_accel(fleet) * (1 + fit.RESTART_RUN_UP * place * fleet.spacing))
        crossing = np.minimum(crossing, self.fastest)
        inside, after, distance = _speeding_up(
            fleet, accel, np.minimum(crossing, turn), turn, self.turn_length, self.target
        )
        return Loss(
            _tail_loss(fleet, crossing, turn), inside, after + self.held * follower, self.braking, distance
        )


def restart_losses(
    fleet: Fleet,
    limit: FloatArray,
    turn_speed: FloatArray,
    turn_length: FloatArray,
    exit_limit: FloatArray,
    *,
    exit_length: FloatArray | float = fit.USUAL_EXIT_LENGTH,
) -> Restart:
    """The loss of a vehicle beyond its delay at the stop line, for any place in the queue.

    It replaces `passing_loss`. The delay runs from the arrival at the desired speed to the crossing.
    On the next edge the vehicle is also held by the slowest driver of the platoon ahead.
    """
    speed, turn, target = (desired_speed(fleet, value) for value in (limit, turn_speed, exit_limit))
    fastest = platoon_speed(fleet, limit, turn_speed, turn_length, exit_limit)
    held = fit.RESTART_HELD * speed_spread(fleet, exit_limit) + fit.RESTART_HELD_IDM * fleet.idm_share
    # A platoon that a slow turn has thinned out drives on more freely.
    held = held * np.minimum(turn / target, 1.0) ** fit.RESTART_THINNING
    held = held * (np.minimum(exit_length, fit.PLATOON_REACH) + fleet.length) / target
    braking = speed**2 / (3 * fleet.decel) + fleet.length
    return Restart(fleet, turn, turn_length, target, fastest, held, braking)


def _tail_loss(fleet: Fleet, crossing: FloatArray, turn: FloatArray) -> FloatArray:
    """The loss that the approach gets while the front is past the line and the back is not."""
    accel = net_accel(fleet)
    start = np.minimum(crossing + accel * fleet.step / 2, turn)
    cleared = np.minimum(np.sqrt(start**2 + 2 * accel * fleet.length), turn)
    return _loss_between(start, cleared, turn, accel)


def _loss_between(start: FloatArray, end: FloatArray, desired: FloatArray, accel: FloatArray) -> FloatArray:
    """Seconds lost against `desired` in accelerating evenly from one speed to another."""
    return (end - start) * (desired - (start + end) / 2) / (accel * desired)


def _speeding_up(
    fleet: Fleet,
    accel: FloatArray,
    start: FloatArray,
    turn: FloatArray,
    turn_length: FloatArray,
    target: FloatArray,
) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Losses inside the junction and after it from `start` at the line, and the metres that it takes."""
    leaving = np.minimum(np.sqrt(start**2 + 2 * accel * turn_length), turn)
    inside = _loss_between(start, leaving, turn, accel)
    # IDM eases off as it nears the desired speed.
    leaving = leaving * (1 - fit.PASSING_LEAVING_IDM * fleet.idm_share * (leaving - start) / turn)
    shortfall = np.maximum(1 - leaving / target, 0.0)
    after = shortfall**2 * target / (2 * accel) * (fit.PASSING_EXIT + fit.PASSING_EXIT_IDM * fleet.idm_share)
    after = after + shortfall * (
        fit.PASSING_EXIT_EASING_IDM * fleet.idm_share * target / accel + fit.PASSING_EXIT_STEP * fleet.step
    )
    distance = fit.PASSING_EXIT_DISTANCE * shortfall * (2 - shortfall) * target**2 / (2 * accel)
    return inside, np.maximum(after, 0.0), distance + 1.0


def halting_delay(fleet: Fleet, limit: FloatArray) -> FloatArray:
    """Seconds of a stop's delay that pass in braking and accelerating, not in halting."""
    return desired_speed(fleet, limit) / 2 * (1 / fleet.decel + _START_WEIGHT / net_accel(fleet)) + fleet.step
