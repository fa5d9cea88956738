"""The mix of vehicle types on a link or lane, reduced to the averages that the formulas need."""

from typing import NamedTuple

import numpy as np

from sumo_stochnode._driving import constants as fit
from sumo_stochnode._support.types import FloatArray, IntArray


class Fleet(NamedTuple):
    """Averages over the vehicles of each link, lane or connection."""

    length: FloatArray
    spacing: FloatArray  # metres from front to front in a standing queue
    usual_spacing: FloatArray  # the commonest
    usual_share: FloatArray  # of the vehicles that have it
    accel: FloatArray  # harmonic mean, because times add up
    accel_spread: FloatArray  # coefficient of variation of 1 / accel between the types
    decel: FloatArray
    sigma: FloatArray  # 0 for the types that do not dawdle
    dawdle: FloatArray  # mean m/s that a driver stays below the speed that it could drive
    tau: FloatArray
    step: FloatArray  # seconds between a driver's decisions
    impatience: FloatArray  # the share of their hardest braking that it expects of foes, before it has waited
    time_gap: FloatArray  # jmTimegapMinor: seconds that it wants between itself and a foe
    timidity: FloatArray  # 1 / lcAssertive: the share of a safe gap that a driver needs to change lanes

    # The types that are not slow.
    max_speed: FloatArray  # harmonic mean
    speed_factor: FloatArray
    speed_dev: FloatArray  # within and between the types
    self_paced: FloatArray  # share whose speed factor applies to their own top speed, as cyclists' does

    # Bicycles, tractors and others that are much slower than the rest.
    slow_share: FloatArray
    slow_speed: FloatArray  # harmonic mean of the speeds that they want
    slow_cruise: FloatArray  # and of those that their dawdling leaves
    room_to_pass: FloatArray  # 1 where the others can pass them within the lane

    # Traits, which are 0 for Krauss. Lags are in seconds, and a slowing of x is a factor of exp(−x).
    idm_share: FloatArray  # how far drivers ease off early, before a stop and near their speed; IDM has 1
    wave_lag: FloatArray  # of the start wave, for each vehicle
    first_lag: FloatArray  # of the first vehicle at green
    sluggishness: FloatArray  # slowing of a queue's acceleration
    platoon_slowing: FloatArray  # of the speed that a queue reaches
    moving_lag: FloatArray  # of the headway in the densest moving traffic
    moving_slowing: FloatArray  # of that traffic's speed
    eager_entry_lag: FloatArray  # of insertion at the highest safe speed
    exacting_entry_lag: FloatArray  # of insertion at a given speed
    standing_entry_lag: FloatArray  # of insertion from rest
    merge_lag: FloatArray  # of the headway at a congested merge
    bunching: FloatArray  # loss in proportion to the flow, as a share of the travel time at capacity
    distance_keeping: FloatArray  # further loss, which rises steeply towards capacity
    independence: FloatArray  # slowing of the loss behind slower drivers
    halt_lag: FloatArray  # of the first vehicle's halt at a blockage
    halt_erosion: FloatArray  # further seconds for each square root of the place in the queue


def take(fleet: Fleet, index: IntArray) -> Fleet:
    """The fleets at `index`, such as that of each lane's link."""
    return Fleet._make([values[index] for values in fleet])


def wished_speeds(fleet: Fleet, limit: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The harmonic mean of the speeds that the fast types want, and that of the slow types."""
    allowed = limit * fleet.speed_factor / (1 + (fleet.speed_dev / fleet.speed_factor) ** 2)
    fast = np.minimum(allowed, fleet.max_speed)
    return fast, np.minimum(fast, fleet.slow_speed)


def desired_speed(fleet: Fleet, limit: FloatArray) -> FloatArray:
    """The speed against which SUMO counts time loss, equation D1 of docs/driving.md."""
    fast, slow = wished_speeds(fleet, limit)
    return 1 / ((1 - fleet.slow_share) / fast + fleet.slow_share / slow)


def fast_spread(fleet: Fleet, limit: FloatArray) -> FloatArray:
    """The coefficient of variation of the fast types' speeds, which a top speed cuts off. Equation D2."""
    score = (fleet.max_speed / limit - fleet.speed_factor) / np.maximum(fleet.speed_dev, fit.LEAST_SPEED_DEV)
    uncut = (1 + np.tanh(fit.NORMAL_SLOPE * score)) / 2
    kept: FloatArray = fleet.self_paced + (1 - fleet.self_paced) * uncut**fit.CUT_NORMAL_POWER
    return np.minimum(kept * fleet.speed_dev / fleet.speed_factor, fit.WIDEST_SPEED_SPREAD)


def speed_spread(fleet: Fleet, limit: FloatArray) -> FloatArray:
    """The coefficient of variation of all drivers' desired speeds, equation D2."""
    fast, slow = wished_speeds(fleet, limit)
    between = fleet.slow_share * (1 - fleet.slow_share) * (1 - slow / fast) ** 2
    return np.minimum(np.sqrt(fast_spread(fleet, limit) ** 2 + between), fit.WIDEST_SPEED_SPREAD)


def net_accel(fleet: Fleet) -> FloatArray:
    """The acceleration that dawdling leaves, equation D5."""
    return fleet.accel * (1 - fleet.sigma / 2)
