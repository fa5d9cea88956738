"""The gauges at the start of a run."""

import numpy as np

from sumo_stochnode._models.slotted.network.build import Network
from sumo_stochnode._models.slotted.network.layout import NONE
from sumo_stochnode._models.slotted.records.gauges import ALWAYS, IN_BURSTS, NEVER_READ, Gauge, Gauges
from sumo_stochnode._models.slotted.records.junctions import Gate, Junctions
from sumo_stochnode._models.slotted.records.tables import copied, fill
from sumo_stochnode._models.slotted.start.arrays import Arrays
from sumo_stochnode._support.arrays import sums
from sumo_stochnode._support.types import BoolArray, IntArray

_FEW_FOES = 0.1  # Numerical: the share of the time that their windows take up


def stop_line_count(network: Network) -> int:
    """The gates of lanes, which come before those of boxes. Each has a gauge."""
    return int(np.count_nonzero(~network.ways.from_box))


def crossing_gates(network: Network) -> IntArray:
    """For each gate, the one that takes its vehicles across the foes: itself, or that of its box."""
    layout = network.layout
    in_box = np.searchsorted(layout.gate_queue, layout.gate_box)
    return np.where(layout.gate_box == NONE, np.arange(len(in_box)), in_box)


def start_gauges(
    arrays: Arrays, junctions: Junctions, is_free: BoolArray, wanted: bool
) -> tuple[Junctions, Gauges]:
    """Also returns the junctions, with room for the gauges' own memory of the foes.

    `is_free` marks the queues whose gates are always open.
    """
    if not wanted:
        return junctions, Gauges(fill(Gauge, 0), np.zeros(0, np.uint8), fill(Gate, 0), np.zeros(0))
    network, box, count = arrays.network, arrays.network.layout.gate_box, stop_line_count(arrays.network)
    places = (network.queues.storage[box] + junctions.gates["waits_inside"][: len(box)])[:count]
    line, crossing = np.arange(count), crossing_gates(network)[:count]
    gauges = fill(Gauge, count, line=line, crossing=crossing, places=places, starting=line == crossing)
    views = copied(junctions.gates)
    views["memory"] += len(junctions.memory)
    memory = np.vstack((junctions.memory, junctions.memory))
    readings = np.where(_is_calm(network, crossing), IN_BURSTS, ALWAYS).astype(np.uint8)
    readings[is_free[network.layout.gate_queue[:count]]] = NEVER_READ
    backs = np.zeros(len(arrays.lanes.mass))
    return junctions._replace(memory=memory), Gauges(gauges, readings, views, backs)


def _is_calm(network: Network, crossing: IntArray) -> BoolArray:
    """By gauge: whether its capacity hardly varies, as it meets no light, no blockage and few foes."""
    conflicts, ways = network.gates.conflicts, network.ways
    shut = sums(conflicts.gate, ways.flow[conflicts.foe] * conflicts.standing_window, len(ways.flow))
    return np.asarray((~ways.signalled & ~network.blocked() & (shut < _FEW_FOES))[crossing])
