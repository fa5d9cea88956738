"""What the kernels add up in each period."""

from typing import NamedTuple

import numpy as np

from sumo_stochnode._models.paper.pooled.network import PooledLinks
from sumo_stochnode._support.types import FloatArray

# The columns of `PooledTallies.links`. Vehicles in the period:
DEMAND, DEPARTED, DROPPED, ENTERED, ARRIVED = range(5)
# Vehicle seconds in the forward lag and before the entrance, and seconds with no space free:
MOVING_SECONDS, ENTRY_SECONDS, FULL_SECONDS = range(5, 8)
# Vehicles on the link and before its entrance, at the period's end:
INSIDE, BACKLOG = range(8, 10)


class PooledTallies(NamedTuple):
    links: FloatArray  # (periods, links, columns)
    turns: FloatArray  # (periods, turns) vehicles
    queue_seconds: FloatArray  # (periods, states) time spent at each length of DQ
    queue: FloatArray  # (periods, states) distribution of DQ at the period's end
    occupancy: FloatArray  # (periods, states) the same for UQ


def empty_tallies(network: PooledLinks, periods: int) -> PooledTallies:
    return PooledTallies(
        np.zeros((periods, len(network.spaces), BACKLOG + 1)),
        np.zeros((periods, len(network.target))),
        *(np.zeros((periods, network.first_state[-1])) for _ in range(3)),
    )
