"""The junctions shortly before a signal that part its queue. `driving.parting` has the mechanism.

Equation S12 of docs/controllers.md.
"""

from typing import NamedTuple

import numpy as np

from sumo_stochnode import _driving as driving
from sumo_stochnode._models.slotted.network.layout import Layout
from sumo_stochnode._models.slotted.network.roads import Roads, Ways
from sumo_stochnode._support.arrays import distinct, sums, weighted_means
from sumo_stochnode._support.types import FloatArray, IntArray

_REACH = 100.0  # Numerical: metres; from further back the vehicles catch up
_MOST_LANES = 6  # Numerical: within that reach
_LEAST_LOSS = 0.05  # Numerical: seconds


class Partings(NamedTuple):
    """By signalled queue, and then from the stop line back. In metres and seconds."""

    queue: IntArray
    beyond: IntArray  # the queue that starts at the junction: while it is full, someone waits before that
    distance: FloatArray  # from the junction to the stop line
    length: FloatArray  # of the junction
    ahead: FloatArray  # standing vehicles between the two
    share: FloatArray  # of the queue's traffic that comes through it with the right of way
    loss: FloatArray  # of green, times that share


def find_partings(layout: Layout, roads: Roads, ways: Ways) -> Partings:
    """Follow each signalled lane back along the way that most of its traffic comes."""
    count = len(roads.length)
    gate, target = layout.slot_gate[layout.option_slot], layout.cell_queue[layout.option_cell]
    # Whoever comes from a signal or a minor road does not start with the queue.
    flow = ways.option_flow * (ways.has_state("M") & ~ways.from_box)[gate]
    through = sums(target, flow, count) / np.maximum(sums(target, ways.option_flow, count), roads.flow)
    junction = weighted_means(target, ways.length[gate], flow, count)
    kept_clear = weighted_means(target, ways.keep_clear[gate], flow, count)
    before, by_flow = np.zeros(count, np.int64), np.argsort(flow)
    before[target[by_flow]] = layout.gate_queue[gate[by_flow]]

    queue = distinct(layout.gate_queue[ways.signalled & ~ways.from_box])
    queue = beyond = queue[np.isnan(roads.service_rate[queue])]
    distance, filled, share = np.zeros(len(queue)), np.zeros(len(queue)), np.ones(len(queue))
    rows = []
    for _ in range(_MOST_LANES):
        distance, filled = distance + roads.length[beyond], filled + roads.length[beyond]
        share = share * through[beyond] * (distance < _REACH)
        rows.append((queue, beyond, distance, filled, share * kept_clear[beyond] * (junction[beyond] > 0)))
        distance, filled = distance + junction[beyond], filled + junction[beyond] * (1 - kept_clear[beyond])
        beyond = before[beyond]
    columns = [np.array(column).T.ravel() for column in zip(*rows, strict=True)]
    queue, beyond, distance, filled, parted = (column[columns[-1] > 0] for column in columns)
    fleet = driving.take(roads.fleet, queue)
    place = distance, junction[beyond], filled / fleet.spacing
    loss = parted * driving.parting_loss(fleet, roads.limit[queue], *place)
    return Partings(*(column[loss > _LEAST_LOSS] for column in (queue, beyond, *place, parted, loss)))
