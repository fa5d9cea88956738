"""How SUMO inserts vehicles."""

from typing import NamedTuple

import numpy as np

from sumo_stochnode._driving import constants as fit
from sumo_stochnode._driving.fleet import Fleet, desired_speed, fast_spread, net_accel
from sumo_stochnode._driving.following import breakdown_chance, moving_headway, wave_time
from sumo_stochnode._support.types import Attributes, FloatArray


class Insertion(NamedTuple):
    """Insertion on one lane."""

    headway: FloatArray  # seconds between vehicles that come from a backlog
    loss: FloatArray  # seconds that a vehicle loses in speeding up
    distance: FloatArray  # metres over which it does


def departures_of(link_attributes: list[Attributes]) -> FloatArray:
    """The shares of each link's vehicles that depart in the three special manners, as (links, 3).

    Eager ones enter as soon as they fit, at whatever speed is safe. Exacting ones wait for room to enter
    at a given speed. Packed ones are placed right behind the last vehicle.
    """
    shares = np.zeros((len(link_attributes), 3))
    for row, link in enumerate(link_attributes):
        if entry := link.get("entry"):
            speeds, positions = entry.get("speeds") or {}, entry.get("positions") or {}
            shares[row] = (
                speeds.get("max", 0) + speeds.get("random", 0),
                speeds.get("desired", 0) + speeds.get("speedLimit", 0) + speeds.get("number", 0),
                positions.get("last", 0),
            )
    return shares


def insertion(
    fleet: Fleet,
    limit: FloatArray,
    speed_share: FloatArray,
    departures: FloatArray | None = None,
    flow: FloatArray | float = np.inf,
    random_share: FloatArray | float = 1.0,
) -> Insertion:
    """Insertion at `speed_share` of the limit, equations D19 and D20 of docs/driving.md.

    `departures` has a row of `departures_of` for each lane. `flow` is the lane's demand in vehicles a
    second, of which `random_share` keeps no timetable.
    """
    eager, exacting, packed = (0.0, 0.0, 0.0) if departures is None else departures.T
    speed, accel = desired_speed(fleet, limit), net_accel(fleet)
    start = speed * np.minimum(speed_share, 1.0)
    flowing = moving_headway(fleet, limit)
    # A vehicle can enter only at a step, so it misses its moment by a part of one.
    steady = flowing + fit.ENTRY_STEADY * fleet.step
    clearing = np.sqrt(2 * fleet.spacing / accel)
    standing = fit.ENTRY_STANDING * clearing + fit.ENTRY_STANDING_STEP * fleet.step + fleet.standing_entry_lag
    creeping = fit.ENTRY_EAGER * clearing + fit.ENTRY_EAGER_STEP * fleet.step + fleet.eager_entry_lag
    standing, creeping = np.maximum(standing, steady), np.maximum(creeping, steady)
    waiting = fit.ENTRY_EXACTING * fleet.step + fleet.exacting_entry_lag
    waiting = waiting + fit.ENTRY_EXACTING_SPREAD * fast_spread(fleet, limit) * speed / fleet.decel
    # From a backlog, each eager vehicle enters close behind the last and so at a crawl. A timetable
    # causes none until the lane is full, and random demand does as soon as it is more than that crawl takes.
    crawling = breakdown_chance(flow, flowing + random_share * (creeping - flowing))
    eager_headway = flowing + np.maximum(crawling, random_share) * (creeping - flowing)
    moving = (
        steady + eager * (eager_headway - steady) + exacting * (flowing + np.maximum(waiting, 0.0) - steady)
    )
    moving = moving + packed * (flowing - moving)
    from_rest = (1 - eager) * np.maximum(1 - start / np.minimum(accel * clearing, speed), 0.0)

    crawl = np.minimum(fleet.spacing / np.maximum(creeping - wave_time(fleet), fit.SHORTEST_TIME_GAP), start)
    start = start + eager * (1 - packed) * crawling * (crawl - start)
    # SUMO moves a vehicle at its new speed, which gains half a step. Dawdling is in `cruise_loss` already.
    seconds = (speed - start) / (2 * accel) - fleet.step / 2 - fleet.dawdle / accel
    return Insertion(
        moving + from_rest * (standing - moving),
        (1 - start / speed) * np.maximum(seconds, 0.0),
        (speed**2 - start**2) / (2 * accel),
    )


def lane_choice_factor(fleet: Fleet, limit: FloatArray, lane_count: FloatArray) -> FloatArray:
    """The headway of insertion on each of several lanes, over that on a single one. Equation D26.

    A vehicle whose lane has no room holds up those behind it, which another lane could have taken.
    """
    pace = desired_speed(fleet, limit) / fit.MOTORWAY_SPEED
    factor: FloatArray = 1 + fit.CHOICE_BLOCKING * (lane_count - 1) * pace**fit.CHOICE_SPEED_POWER
    return factor
