"""The open road: what drivers lose by dawdling, by keeping their distance and behind slower ones."""

from functools import cached_property

import numpy as np

from sumo_stochnode._driving import constants as fit
from sumo_stochnode._driving.fleet import Fleet, desired_speed, fast_spread, wished_speeds
from sumo_stochnode._driving.following import headway_at, moving_headway
from sumo_stochnode._support.types import FloatArray

_TINY = 1e-9  # Numerical: keeps a road without slow vehicles from dividing by 0


class Cruise:
    """Some lanes, for any flow on them. Flows are in vehicles a second and lane.

    `upstream` is the metres over which the traffic has been catching up with slower drivers before the edge,
    and `held` the share of it that enters behind a slow vehicle.
    """

    def __init__(
        self,
        fleet: Fleet,
        limit: FloatArray,
        length: FloatArray,
        lane_count: FloatArray,
        upstream: FloatArray | None = None,
        held: FloatArray | float = 0.0,
    ) -> None:
        self._fleet, self._limit, self._length, self._lane_count = fleet, limit, length, lane_count
        speed, self._slow = wished_speeds(fleet, limit)
        self._speed, self._spread, self._held = speed, fast_spread(fleet, limit), held
        self._dawdling = fleet.dawdle / np.maximum(speed - fleet.dawdle, speed / 2)
        self._driven = length / (2 * speed) + (fit.USUAL_RUN_UP if upstream is None else upstream / speed)
        self._headway, self._occupied = moving_headway(fleet, limit), fleet.tau + fleet.spacing / speed

    def loss(self, flow: FloatArray) -> FloatArray:
        """Time loss without any queue, as a share of length / desired speed. Equation D13 of docs/driving.md.

        SUMO books loss to an edge until a vehicle's back has left it.
        """
        fleet, speed, use = self._fleet, self._speed, np.minimum(flow * self._headway, fit.FULLEST_USE)
        hindered = np.maximum(fleet.distance_keeping, 0.0) * (1 - np.sqrt(1 - use**2))
        hindered = hindered + np.maximum(fleet.bunching, 0.0) * use + self._behind_slower(flow)
        share = self._dawdling + hindered
        if fleet.slow_share.any():
            steady, rate = self._catching_slow(flow)
            settling = rate * self._length + _TINY
            mean_held = steady + (self._held - steady) * -np.expm1(-settling) / settling
            by_fast = share / speed + mean_held * np.maximum(self._lag - hindered / speed, 0.0)
            by_slow = np.where(
                self._slow < speed, 1 / fleet.slow_cruise - 1 / fleet.slow_speed, share / speed
            )
            share = (by_fast + fleet.slow_share * (by_slow - by_fast)) * self.desired_speed
        booked: FloatArray = share * (1 + fleet.length / self._length)
        return booked

    def held_at_end(self, flow: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Of the fast vehicles, caught + kept · held leave behind a slow one: (caught, kept), by D15."""
        steady, rate = self._catching_slow(flow)
        kept = np.exp(-rate * self._length)
        return steady * (1 - kept), kept

    @cached_property
    def desired_speed(self) -> FloatArray:
        return desired_speed(self._fleet, self._limit)

    def _behind_slower(self, flow: FloatArray) -> FloatArray:
        """The loss in platoons that have grown on the way, and in changing lanes. Equation D14."""
        spread, load, further_lanes = self._spread, self._load(flow), 1 - 1 / self._lane_count
        driven = self._driven / (1 + fit.CRUISE_DISSOLVING * further_lanes * (1 - load) * self._driven)
        caught = fit.CRUISE_CATCH_UP * flow * driven * spread + fit.CRUISE_BUNCHED * load
        overtaking = fit.CRUISE_OVERTAKING * further_lanes * (1 - load) ** fit.CRUISE_OVERTAKING_FADE
        followers = caught / (1 - load) * np.exp(-overtaking)
        held = (fit.CRUISE_HELD * spread + fit.CRUISE_HELD_DAWDLE * self._dawdling) * np.log1p(followers)
        weaving = fit.CRUISE_WEAVING * spread * further_lanes * load**fit.CRUISE_WEAVING_POWER * self._speed
        loss: FloatArray = (held + weaving) * np.exp(-self._fleet.independence)
        return loss

    def _catching_slow(self, flow: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Equation D15: the share of the fast vehicles that are behind a slow one.

        It tends to the first result, at the second as its rate for each metre.
        """
        fleet, crawl = self._fleet, self._crawl
        # The platoon behind a slow vehicle reaches back, so later ones catch up with it sooner.
        filled = np.minimum(fit.SLOW_PLATOON * flow * headway_at(fleet, crawl), fit.FULLEST_LOAD)
        catching = flow * fleet.slow_share * self._lag / (1 - filled)
        by_other_lane = (self._lane_count - 1) * np.exp(-fit.SLOW_PASSING_LOAD * self._load(flow))
        by_other_lane = by_other_lane * (crawl / self._speed) ** fit.SLOW_PASSING_PACE
        passing = (fit.SLOW_PASSING * by_other_lane + fit.SLOW_SQUEEZING * fleet.room_to_pass) / crawl
        return catching / (catching + passing + _TINY), catching + passing

    @cached_property
    def _crawl(self) -> FloatArray:
        return np.minimum(self._fleet.slow_cruise, self._slow) * fit.SLOW_PACE

    @cached_property
    def _lag(self) -> FloatArray:
        """The seconds a metre that are lost behind a slow vehicle."""
        fleet, fast = self._fleet, self._speed
        lag = np.maximum(1 / self._crawl - 1 / np.maximum(fast - fleet.dawdle, fast / 2), 0.0)
        return np.asarray(lag * ((self._slow < fast) & (fleet.slow_share > fit.RAREST_TYPE)))

    def _load(self, flow: FloatArray) -> FloatArray:
        """The share of the lane that vehicles and their safe gaps take up."""
        return np.minimum(flow * self._occupied, fit.FULLEST_LOAD)


def cruise_loss(
    fleet: Fleet, limit: FloatArray, length: FloatArray, lane_count: FloatArray, flow: FloatArray
) -> FloatArray:
    """`Cruise.loss` of lanes whose traffic comes from nowhere in particular."""
    return Cruise(fleet, limit, length, lane_count).loss(flow)
