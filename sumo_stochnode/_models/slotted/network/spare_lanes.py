"""How readily drivers take a lane that they will have to leave again, and what going back costs.

Equations D28 and D33 of docs/driving.md.
"""

from typing import NamedTuple

import numpy as np

from sumo_stochnode._models.slotted.network.build import Network
from sumo_stochnode._models.slotted.network.layout import NONE
from sumo_stochnode._routing.lane_use import TOWN_PACE, TURN_LANE
from sumo_stochnode._support.arrays import weighted_means
from sumo_stochnode._support.types import FloatArray

# Chosen, from the lanes on which SUMO's vehicles enter and leave the corpus's edges.
EQUAL_REACH = 270.0  # metres beyond its end, from which drivers stay on a lane as on a suitable one
SEEKING = 0.06  # the appeal of such a lane to those who would have to change to it, while it is no emptier
SEEKING_SHORT = 0.35  # what is left of that where the lane has less than `TURN_LANE` in all
# Chosen, against overloaded signals before a lane that ends.
SEEKING_POWER = 4  # of the appeal to those who come onto it
USELESS_REACH, WHOLE_REACH = 85.0, 350.0  # metres at which it adds nothing to the capacity, and a whole lane
LEAST_GAIN = -0.05  # of a lane's capacity
_RARELY = 1e-6  # Numerical: the weight of another lane, which counts only where the own one has no queue
_SWEEPS = 6  # Numerical: links over which a lane is followed


class SpareLanes(NamedTuple):
    """The appeals are by cell, against that of a suitable lane."""

    staying: FloatArray  # to those who come onto it
    seeking: FloatArray  # and to those who would have to change to it
    returning: FloatArray  # by slot: `Slot.returning`


def find_spare_lanes(network: Network) -> SpareLanes:
    layout, reach = network.layout, _reach(network)
    staying = np.where(layout.cell_spare, np.minimum((reach / EQUAL_REACH) ** 2, 1.0), 1.0)
    is_short = network.roads.length[layout.cell_queue] + reach < TURN_LANE
    unhurried = np.minimum(TOWN_PACE / network.roads.limit[layout.cell_queue], 1.0)  # the fast look further
    # Two queues whose headways each grow by this share pass 1 + gain lanes' worth together.
    gain = np.clip((reach - USELESS_REACH) / (WHOLE_REACH - USELESS_REACH), LEAST_GAIN, 1.0)
    returning = layout.cell_spare * (1 - gain) / (1 + gain)
    rightmost = np.array([min(lanes) for lanes, _ in network.streams.group_lanes], np.int64)
    returning[layout.queue_position[layout.cell_queue] > rightmost[layout.cell_group]] *= -1
    return SpareLanes(
        staying,
        SEEKING * (staying * unhurried**2) ** SEEKING_POWER * np.where(is_short, SEEKING_SHORT, 1.0),
        weighted_means(
            layout.feed_slot, returning[layout.feed_cell], _feed_flow(network), len(layout.slot_gate)
        ),
    )


def _feed_flow(network: Network) -> FloatArray:
    return np.append(network.streams.flow, 1.0)[network.layout.feed_stream]


def _reach(network: Network) -> FloatArray:
    """By cell: the metres beyond its lane's end for which its vehicles need not change lanes."""
    layout, ways = network.layout, network.ways
    slots, cells = len(layout.slot_gate), len(layout.cell_queue)
    gate, onto = layout.slot_gate[layout.option_slot], layout.option_cell
    into_box = layout.gate_box[gate] != NONE
    ahead = (ways.length[gate] + network.roads.length[layout.cell_queue[onto]]) * ~into_box
    goes_on = layout.option_changes == 0
    weight = np.where(goes_on, 1.0, _RARELY)
    flow, reach = _feed_flow(network), np.zeros(cells)
    for _ in range(_SWEEPS):
        by_slot = weighted_means(layout.option_slot, ahead + goes_on * reach[onto], weight, slots)
        reach = weighted_means(layout.feed_cell, by_slot[layout.feed_slot], flow, cells)
    return reach
