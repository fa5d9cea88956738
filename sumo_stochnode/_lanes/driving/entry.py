"""How SUMO inserts vehicles."""

from typing import NamedTuple

import numpy as np

from sumo_stochnode._lanes.driving.fleet import Fleet, desired_speed, net_accel
from sumo_stochnode._lanes.driving.following import headway_at
from sumo_stochnode._types import FloatArray


class Insertion(NamedTuple):
    """Insertion on one lane."""

    headway: FloatArray  # seconds between vehicles that come from a backlog
    loss: FloatArray  # seconds that a vehicle loses in speeding up
    distance: FloatArray  # metres over which it does


def insertion(fleet: Fleet, limit: FloatArray, speed_share: FloatArray) -> Insertion:
    """Insertion at `speed_share` of the limit."""
    speed, accel = desired_speed(fleet, limit), net_accel(fleet)
    start = speed * np.minimum(speed_share, 1.0)
    headway = (
        headway_at(fleet, np.minimum(np.sqrt(start**2 + 2 * accel * fleet.spacing), speed)) + 0.2 * fleet.step
    )
    return Insertion(headway, (speed - start) ** 2 / (2 * accel * speed), (speed**2 - start**2) / (2 * accel))
