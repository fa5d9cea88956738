"""Headways of vehicles that follow one another: on the move, and out of a queue."""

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
    """Seconds that the start wave takes for each standing vehicle, equation D6 of docs/driving.md."""
    dawdling = (
        fit.QUEUE_WAVE_SIGMA * fleet.sigma**2 * fleet.step
        + fit.QUEUE_WAVE_DAWDLE * fleet.dawdle / fleet.decel
    )
    return np.maximum(fleet.tau + fleet.wave_lag + dawdling, fit.SHORTEST_TIME_GAP)


def creeping_wave(fleet: Fleet) -> FloatArray:
    """The same in a queue that keeps moving, where nobody is slow to start. Equation D6."""
    return wave_time(fleet._replace(wave_lag=np.minimum(fleet.wave_lag, np.maximum(fleet.moving_lag, 0.0))))


def headway_at(fleet: Fleet, speed: FloatArray) -> FloatArray:
    """Seconds between vehicles that follow one another at `speed`, equation D7."""
    return wave_time(fleet) + fleet.spacing / speed


def moving_headway(fleet: Fleet, limit: FloatArray) -> FloatArray:
    """The shortest mean headway that an uninterrupted lane sustains, equation D8."""
    speed = desired_speed(fleet, limit) * (1 - fit.MOVING_SPREAD * speed_spread(fleet, limit))
    speed = speed / (1 + fit.MOVING_SLOWING * fleet.dawdle / speed) * np.exp(-fleet.moving_slowing)
    dawdling = fit.MOVING_DAWDLE * fleet.dawdle / fleet.decel + fit.MOVING_SIGMA * fleet.sigma * fleet.step
    return np.maximum(fleet.tau + fleet.moving_lag + dawdling, fit.SHORTEST_TIME_GAP) + fleet.spacing / speed


def platoon_speed(
    fleet: Fleet, limit: FloatArray, turn_speed: FloatArray, turn_length: FloatArray, exit_limit: FloatArray
) -> FloatArray:
    """The speed at which a long queue ends up crossing the junction, equation D9.

    A slow driver holds up all behind it on the road, but only the next few in a short turn.
    """
    road = desired_speed(fleet, np.minimum(limit, exit_limit * (1 + fit.QUEUE_EXIT_RELIEF)))
    road = road * (1 - fit.QUEUE_ROAD_SPREAD * speed_spread(fleet, limit)) * np.exp(-fleet.platoon_slowing)
    road = road / (1 + fit.QUEUE_ROAD_DAWDLE * fleet.dawdle / road)
    turn = desired_speed(fleet, turn_speed)
    turn = turn * (1 - fit.QUEUE_TURN_SPREAD * speed_spread(fleet, turn_speed))
    turn = turn * (1 + fit.QUEUE_TURN_SHORT * fleet.spacing / (fleet.spacing + turn_length))
    return np.minimum(road, turn / (1 + fit.QUEUE_TURN_DAWDLE * fleet.dawdle / turn))


def queue_accel(fleet: Fleet) -> FloatArray:
    """The acceleration of a queue as a whole, in which the sluggish hold up the brisk. Equation D10."""
    slowing = (
        fit.QUEUE_ACCEL_SIGMA * fleet.sigma + fit.QUEUE_ACCEL_SPREAD * fleet.accel_spread + fleet.sluggishness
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
    """How a standing queue crosses the stop line, equation D11.

    The vehicle behind k others starts k wave times late, and then covers k spacings, accelerating up to
    the platoon's speed. Headways therefore shrink along the queue. The result is the straight line
    that passes the right number of vehicles in `green` seconds.
    """
    top = platoon_speed(fleet, limit, turn_speed, turn_length, exit_limit)
    wave, accel, spacing = wave_time(fleet), queue_accel(fleet), fleet.spacing
    reached = np.minimum(top, accel * green / 2)
    # Those who cannot stop in time drive on.
    yellow_used = np.maximum(reached / (2 * fleet.decel) - fleet.step / 2, 0.0)
    time = np.maximum(green + yellow_used + fit.QUEUE_HEAD_START - fleet.first_lag, fit.SHORTEST_GREEN)
    ramp = np.sqrt(2 * spacing / accel)
    accelerating = ((np.sqrt(ramp**2 + 4 * wave * time) - ramp) / (2 * wave)) ** 2
    cruising = (time - top / (2 * accel)) / (wave + spacing / top)
    last = np.where(2 * accel * spacing * accelerating < top**2, accelerating, cruising)
    # The slope of a place in the first half keeps the delay right when the queue is shorter than the green.
    place = fit.TYPICAL_PLACE * last + 1
    headway = wave + spacing / np.minimum(top, np.sqrt(2 * accel * spacing * place))
    return Discharge(headway, green + yellow_used - (last + 0.5) * headway, yellow_used)


def breakdown_chance(flow: FloatArray | float, free_headway: FloatArray) -> FloatArray:
    """The share of the time for which a bottleneck has lost its free flow, equation D16."""
    chance: FloatArray = (1 + np.tanh((flow * free_headway - 1) / fit.BREAKDOWN_WIDTH)) / 2
    return chance


def bus_stop_time(fleet: Fleet, limit: FloatArray) -> FloatArray:
    """Seconds that a stop blocks its lane beyond its duration, D12. `fleet` is the vehicles that stop."""
    return desired_speed(fleet, limit) / 2 * (1 / fleet.decel + 1 / net_accel(fleet))
