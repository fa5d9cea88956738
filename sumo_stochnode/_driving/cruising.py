"""The open road: what drivers lose by dawdling, by keeping their distance and behind slower ones."""

import numpy as np

from sumo_stochnode._driving import constants as fit
from sumo_stochnode._driving.fleet import Fleet, desired_speed, fast_spread, wished_speeds
from sumo_stochnode._driving.following import headway_at, moving_headway
from sumo_stochnode._support.types import FloatArray

_TINY = 1e-9  # Numerical: keeps a road without slow vehicles from dividing by 0


def cruise_loss(
    fleet: Fleet,
    limit: FloatArray,
    length: FloatArray,
    lane_count: FloatArray,
    flow_per_lane: FloatArray,
    upstream: FloatArray | None = None,
    held: FloatArray | float = 0.0,
) -> FloatArray:
    """Time loss without any queue, as a share of length / desired speed. Equation D13 of docs/driving.md.

    Flow is in vehicles a second. `upstream` is the metres over which the traffic has been catching up
    with slower drivers before the edge, and `held` the share of it that enters behind a slow vehicle.
    SUMO books loss to an edge until a vehicle's back has left it.
    """
    speed, slow = wished_speeds(fleet, limit)
    dawdling = fleet.dawdle / np.maximum(speed - fleet.dawdle, speed / 2)
    driven = length / (2 * speed) + (fit.USUAL_RUN_UP if upstream is None else upstream / speed)
    among_fast = _behind_slower(fleet, limit, lane_count, flow_per_lane, driven, dawdling)
    use = np.minimum(flow_per_lane * moving_headway(fleet, limit), fit.FULLEST_USE)
    keeping = np.maximum(fleet.distance_keeping, 0.0) * (1 - np.sqrt(1 - use**2))
    keeping = keeping + np.maximum(fleet.bunching, 0.0) * use
    share = dawdling + keeping + among_fast
    if fleet.slow_share.any():
        lag, steady, rate = _catching_slow(fleet, limit, lane_count, flow_per_lane)
        settling = rate * length + _TINY
        mean_held = steady + (held - steady) * -np.expm1(-settling) / settling
        by_fast = share / speed + mean_held * np.maximum(lag - (keeping + among_fast) / speed, 0.0)
        by_slow = np.where(slow < speed, 1 / fleet.slow_cruise - 1 / fleet.slow_speed, share / speed)
        share = (by_fast + fleet.slow_share * (by_slow - by_fast)) * desired_speed(fleet, limit)
    booked: FloatArray = share * (1 + fleet.length / length)
    return booked


def _behind_slower(
    fleet: Fleet,
    limit: FloatArray,
    lane_count: FloatArray,
    flow: FloatArray,
    driven: FloatArray,
    dawdling: FloatArray,
) -> FloatArray:
    """The loss in platoons that have grown for `driven` seconds, and in changing lanes. Equation D14."""
    speed, spread = wished_speeds(fleet, limit)[0], fast_spread(fleet, limit)
    load = _load(fleet, speed, flow)
    further_lanes = 1 - 1 / lane_count
    driven = driven / (1 + fit.CRUISE_DISSOLVING * further_lanes * (1 - load) * driven)
    caught = fit.CRUISE_CATCH_UP * flow * driven * spread + fit.CRUISE_BUNCHED * load
    overtaking = fit.CRUISE_OVERTAKING * further_lanes * (1 - load) ** fit.CRUISE_OVERTAKING_FADE
    followers = caught / (1 - load) * np.exp(-overtaking)
    held = (fit.CRUISE_HELD * spread + fit.CRUISE_HELD_DAWDLE * dawdling) * np.log1p(followers)
    weaving = fit.CRUISE_WEAVING * spread * further_lanes * load**fit.CRUISE_WEAVING_POWER * speed
    loss: FloatArray = (held + weaving) * np.exp(-fleet.independence)
    return loss


def held_at_end(
    fleet: Fleet, limit: FloatArray, length: FloatArray, lane_count: FloatArray, flow_per_lane: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """Of the fast vehicles, caught + kept · held leave behind a slow one: (caught, kept). Equation D15."""
    _, steady, rate = _catching_slow(fleet, limit, lane_count, flow_per_lane)
    kept = np.exp(-rate * length)
    return steady * (1 - kept), kept


def _catching_slow(
    fleet: Fleet, limit: FloatArray, lane_count: FloatArray, flow: FloatArray
) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Equation D15: the seconds a metre lost behind a slow vehicle, and the share of fast ones that are.

    That share tends to the second result, at the third as its rate for each metre.
    """
    fast, slow = wished_speeds(fleet, limit)
    crawl = np.minimum(fleet.slow_cruise, slow) * fit.SLOW_PACE
    lag = np.maximum(1 / crawl - 1 / np.maximum(fast - fleet.dawdle, fast / 2), 0.0)
    lag = lag * ((slow < fast) & (fleet.slow_share > fit.RAREST_TYPE))
    # The platoon behind a slow vehicle reaches back, so later ones catch up with it sooner.
    filled = np.minimum(fit.SLOW_PLATOON * flow * headway_at(fleet, crawl), fit.FULLEST_LOAD)
    catching = flow * fleet.slow_share * lag / (1 - filled)
    by_other_lane = (lane_count - 1) * np.exp(-fit.SLOW_PASSING_LOAD * _load(fleet, fast, flow))
    by_other_lane = by_other_lane * (crawl / fast) ** fit.SLOW_PASSING_PACE
    passing = (fit.SLOW_PASSING * by_other_lane + fit.SLOW_SQUEEZING * fleet.room_to_pass) / crawl
    return lag, catching / (catching + passing + _TINY), catching + passing


def _load(fleet: Fleet, speed: FloatArray, flow: FloatArray) -> FloatArray:
    """The share of the lane that vehicles and their safe gaps take up."""
    return np.minimum(flow * (fleet.tau + fleet.spacing / speed), fit.FULLEST_LOAD)
