"""A queue that a junction parts: nobody stands in the junction, so those before it start from further back.

They leave a hole in the queue as it crosses the stop line, which costs some of the green.
"""

import numpy as np

from sumo_stochnode._driving import constants as fit
from sumo_stochnode._driving.fleet import Fleet
from sumo_stochnode._driving.following import platoon_speed, queue_accel
from sumo_stochnode._support.types import FloatArray


def parting_loss(
    fleet: Fleet, limit: FloatArray, distance: FloatArray, junction: FloatArray, ahead: FloatArray
) -> FloatArray:
    """The seconds of that hole, for a `junction` that ends at a `distance` before the line. Equation D32.

    `ahead` vehicles stand between the two. The first one behind them has a free road, and catches up.
    """
    accel, top = queue_accel(fleet), platoon_speed(fleet, limit, limit, junction, limit)

    def time_for(way: FloatArray) -> FloatArray:
        return np.where(2 * accel * way < top**2, np.sqrt(2 * way / accel), way / top + top / (2 * accel))

    longer_way = time_for(distance + junction) - time_for(distance)
    hole = fit.PART_START + fit.PART_WAY * longer_way - fit.PART_CATCHING_UP * ahead
    return np.clip(hole, 0.0, fit.PART_MOST * np.maximum(ahead - fit.PART_FIRST, 0.0))
