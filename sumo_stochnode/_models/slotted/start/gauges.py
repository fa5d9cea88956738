"""The gauges at the start of a run."""

import numpy as np

from sumo_stochnode._models.slotted.network.build import Network
from sumo_stochnode._models.slotted.network.layout import NONE
from sumo_stochnode._models.slotted.records.gauges import Gauge, Gauges
from sumo_stochnode._models.slotted.records.junctions import Gate, Junctions
from sumo_stochnode._models.slotted.records.tables import copied, fill
from sumo_stochnode._models.slotted.start.arrays import Arrays
from sumo_stochnode._support.types import IntArray


def stop_line_count(network: Network) -> int:
    """The gates of lanes, which come before those of boxes. Each has a gauge."""
    return int(np.count_nonzero(~network.ways.from_box))


def crossing_gates(network: Network) -> IntArray:
    """For each gate, the one that takes its vehicles across the foes: itself, or that of its box."""
    layout = network.layout
    in_box = np.searchsorted(layout.gate_queue, layout.gate_box)
    return np.where(layout.gate_box == NONE, np.arange(len(in_box)), in_box)


def start_gauges(arrays: Arrays, junctions: Junctions, wanted: bool) -> tuple[Junctions, Gauges]:
    """Also returns the junctions, with room for the gauges' own memory of the foes."""
    if not wanted:
        return junctions, Gauges(fill(Gauge, 0), fill(Gate, 0), np.zeros(0))
    network, box, count = arrays.network, arrays.network.layout.gate_box, stop_line_count(arrays.network)
    places = (network.queues.storage[box] + junctions.gates["waits_inside"][: len(box)])[:count]
    line, crossing = np.arange(count), crossing_gates(network)[:count]
    gauges = fill(Gauge, count, line=line, crossing=crossing, places=places, starting=line == crossing)
    views = copied(junctions.gates)
    views["memory"] += len(junctions.memory)
    memory = np.vstack((junctions.memory, junctions.memory))
    return junctions._replace(memory=memory), Gauges(gauges, views, np.zeros(len(arrays.lanes.mass)))
