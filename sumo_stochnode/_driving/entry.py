"""How SUMO inserts vehicles."""

from typing import NamedTuple

import numpy as np

from sumo_stochnode._driving import constants as fit
from sumo_stochnode._driving.fleet import Fleet, desired_speed, net_accel
from sumo_stochnode._driving.following import moving_headway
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
    fleet: Fleet, limit: FloatArray, speed_share: FloatArray, departures: FloatArray | None = None
) -> Insertion:
    """Insertion at `speed_share` of the limit. `departures` has a row of `departures_of` for each lane."""
    eager, exacting, packed = (0.0, 0.0, 0.0) if departures is None else departures.T
    speed, accel = desired_speed(fleet, limit), net_accel(fleet)
    start = speed * np.minimum(speed_share, 1.0)
    flowing = moving_headway(fleet, limit)
    # A vehicle can enter only at a step, so it misses its moment by a part of one.
    steady = flowing + fit.ENTRY_STEADY * fleet.step
    clearing = np.sqrt(2 * fleet.spacing / accel)
    standing = np.maximum(fit.ENTRY_STANDING * clearing + fit.ENTRY_STANDING_STEP * fleet.step, steady)
    creeping = np.maximum(fit.ENTRY_EAGER * clearing + fit.ENTRY_EAGER_STEP * fleet.step, steady)
    waiting = (
        flowing
        + fit.ENTRY_EXACTING * fleet.step
        + fit.ENTRY_EXACTING_SPREAD * fleet.speed_dev * speed / fleet.decel
    )
    moving = steady + eager * (creeping - steady) + exacting * (waiting - steady)
    moving = moving + packed * (flowing - moving)
    from_rest = (1 - eager) * np.maximum(1 - start / np.minimum(accel * clearing, speed), 0.0)
    headway = moving + from_rest * (standing - moving)
    # SUMO moves a vehicle at its new speed, which gains half a step. Dawdling is in `cruise_loss` already.
    seconds = (speed - start) / (2 * accel) - fleet.step / 2 - fleet.dawdle / accel
    return Insertion(
        headway, (1 - start / speed) * np.maximum(seconds, 0.0), (speed**2 - start**2) / (2 * accel)
    )
