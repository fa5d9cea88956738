"""How readily drivers take a lane that they will have to leave again.

Equation D28 of docs/driving.md.
"""

import numpy as np

from sumo_stochnode._models.slotted.network.build import Network
from sumo_stochnode._models.slotted.network.layout import NONE
from sumo_stochnode._routing.lane_use import TURN_LANE
from sumo_stochnode._support.arrays import weighted_means
from sumo_stochnode._support.types import FloatArray

# Chosen, from the lanes on which SUMO's vehicles enter and leave the corpus's edges.
EQUAL_REACH = 270.0  # metres beyond its end, from which drivers stay on a lane as on a suitable one
MOST_SEEKING = 0.6  # of that appeal, the most that it has for those who would have to change to it
USUAL_SEEKING = 0.1  # and the share of that most, while it is no emptier than the others
SEEKING_SHORT = 0.35  # what is left of both where the lane has less than `TURN_LANE` in all
_RARELY = 1e-6  # Numerical: the weight of another lane, which counts only where the own one has no queue
_SWEEPS = 6  # Numerical: links over which a lane is followed


def spare_appeal(network: Network) -> tuple[FloatArray, FloatArray]:
    """By cell, against a suitable lane: its appeal to those who come onto it, and the most to others."""
    layout, reach = network.layout, _reach(network)
    staying = np.where(layout.cell_spare, np.minimum((reach / EQUAL_REACH) ** 2, 1.0), 1.0)
    is_short = network.roads.length[layout.cell_queue] + reach < TURN_LANE
    return staying, MOST_SEEKING * staying * np.where(is_short, SEEKING_SHORT, 1.0)


def _reach(network: Network) -> FloatArray:
    """By cell: the metres beyond its lane's end for which its vehicles need not change lanes."""
    layout, ways = network.layout, network.ways
    slots, cells = len(layout.slot_gate), len(layout.cell_queue)
    gate, onto = layout.slot_gate[layout.option_slot], layout.option_cell
    into_box = layout.gate_box[gate] != NONE
    ahead = (ways.length[gate] + network.roads.length[layout.cell_queue[onto]]) * ~into_box
    goes_on = layout.option_changes == 0
    weight = np.where(goes_on, 1.0, _RARELY)
    flow = np.append(network.streams.flow, 1.0)[layout.feed_stream]
    reach = np.zeros(cells)
    for _ in range(_SWEEPS):
        by_slot = weighted_means(layout.option_slot, ahead + goes_on * reach[onto], weight, slots)
        reach = weighted_means(layout.feed_cell, by_slot[layout.feed_slot], flow, cells)
    return reach
