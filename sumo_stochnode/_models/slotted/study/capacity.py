"""The capacity of each gate, by period."""

import numpy as np

from sumo_stochnode._models.slotted.network.build import Network
from sumo_stochnode._models.slotted.records.junctions import Junctions
from sumo_stochnode._models.slotted.records.tables import TINY
from sumo_stochnode._models.slotted.run import Tallies
from sumo_stochnode._models.slotted.start.arrays import Arrays
from sumo_stochnode._models.slotted.start.gauges import crossing_gates
from sumo_stochnode._models.slotted.start.queues import intakes
from sumo_stochnode._support.arrays import column_sums, sums
from sumo_stochnode._support.types import FloatArray


def capacities(arrays: Arrays, tallies: Tallies, junctions: Junctions, flow: FloatArray) -> FloatArray:
    """Vehicles a second as (periods, gates), from a run for the junctions. `flow` is what they passed."""
    return _within_intake(
        arrays, _taking_turns(arrays.network, _per_second(arrays, tallies, junctions), flow)
    )


def _per_second(arrays: Arrays, tallies: Tallies, junctions: Junctions) -> FloatArray:
    """Equation J2. A step passes one vehicle at most, which on a quiet lane may be less than it could."""
    steps, green, extension = tallies.steps, tallies.gauges["green"], tallies.gauges["extension"]
    network, step, count = arrays.network, arrays.timeline.step, green.shape[1]
    gate = crossing_gates(network)[:count]

    def uncut(pace: str, headway: FloatArray) -> FloatArray:
        is_cut = (junctions.gates[pace][gate] >= 1) & ~network.queues.exponential[
            network.layout.gate_queue[gate]
        ]
        return np.where(is_cut, np.maximum(step / headway[gate], 1.0), 1.0)

    passed = tallies.gauges["with_priority"] * uncut("priority_pace", network.gates.headway)
    passed += tallies.gauges["giving_way"] * uncut("yielding_pace", network.gates.follow_up)
    capacity = np.zeros((len(steps), len(network.layout.gate_queue)))
    capacity[:, :count] = passed * (1 + extension / (green + TINY)) / ((steps + extension) * step)
    return capacity


def _taking_turns(network: Network, capacity: FloatArray, flow: FloatArray) -> FloatArray:
    """At an all-way stop or a zipper. The other lanes of the same turn have endless queues as well."""
    gates, turn = network.gates, network.layout.gate_turn
    gate, foe = gates.conflicts.gate, gates.conflicts.foe
    usage = np.minimum(flow[:, foe] * (gates.headway + gates.occupancy)[foe], 1.0)
    busy = column_sums(gate, np.where(turn[gate] == turn[foe], 1.0, usage), len(turn))
    return np.asarray(capacity * gates.headway / (gates.headway + busy * gates.occupancy))


def _within_intake(arrays: Arrays, capacity: FloatArray) -> FloatArray:
    """The lanes of a turn together pass no more than the lanes that they lead onto can carry."""
    network = arrays.network
    layout, lanes = network.layout, network.layout.lanes
    by_lane = np.where(network.queues.exponential, np.inf, intakes(network, 1.0))
    intake = sums(layout.queue_link[:lanes], by_lane[:lanes], len(network.turning.ids))
    turn = layout.gate_turn % (len(network.turning.turns) + 1)  # the exits come last
    together = column_sums(turn, capacity, len(network.turning.turns) + 1)[:, turn]
    return np.asarray(capacity * np.minimum(intake[network.ways.target] / (together + TINY), 1.0))
