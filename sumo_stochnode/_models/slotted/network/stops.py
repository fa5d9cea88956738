"""Vehicles that stop on a lane: how often they block it, and for how long."""

from typing import NamedTuple

import numpy as np

from sumo_stochnode import _driving as driving
from sumo_stochnode._graph.profiles import total
from sumo_stochnode._models.slotted.network.constants import UNTIL_OVERTAKING
from sumo_stochnode._models.slotted.network.layout import Layout
from sumo_stochnode._models.slotted.network.roads import Roads
from sumo_stochnode._models.slotted.network.turning import Turning
from sumo_stochnode._support.arrays import columns, sums, weighted_means
from sumo_stochnode._support.types import FloatArray


class Stops(NamedTuple):
    """By queue."""

    rate: FloatArray  # stops a second that hold up the traffic behind
    blockage: FloatArray  # mean seconds for which each does
    ahead: FloatArray  # mean metres from the stop to the lane's end
    standing: FloatArray  # mean number of vehicles that stand at stops on the lane


def find_stops(turning: Turning, layout: Layout, roads: Roads, begin: float, end: float) -> Stops:
    """Means over the time window. Vehicles that park beside the road block nothing."""
    rows = []
    for link, data in enumerate(turning.links):
        for stop in data.get("stops") or ():
            lanes = np.flatnonzero(layout.queue_link[: layout.lanes] == link)
            if not stop.get("parking"):
                queue = lanes[np.abs(layout.queue_position[lanes] - stop["lane"]).argmin()]
                rate = total(stop["rate"], begin, end) / (end - begin)
                rows.append((queue, rate, stop["duration"], stop.get("position", data["length"])))
    queue, rate, duration, position = columns(rows, 4, float)
    queue, count = queue.astype(np.int64), len(roads.length)
    blockage = duration + driving.bus_stop_time(driving.take(roads.fleet, queue), roads.limit[queue])
    blockage = np.where(
        (roads.lanes * roads.width)[queue] > 1, np.minimum(blockage, UNTIL_OVERTAKING), blockage
    )
    return Stops(
        sums(queue, rate, count),
        weighted_means(queue, blockage, rate, count),
        weighted_means(queue, np.maximum(roads.length[queue] - position, 0.0), rate, count),
        sums(queue, rate * duration, count),
    )
