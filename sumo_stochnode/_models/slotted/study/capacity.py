"""The capacity of each gate and the back of each queue, by period."""

import numpy as np

from sumo_stochnode._models.slotted.kernels.gauges import read_gauges
from sumo_stochnode._models.slotted.network.build import Network
from sumo_stochnode._models.slotted.network.layout import NONE
from sumo_stochnode._models.slotted.records.gauges import Gauge, Gauges
from sumo_stochnode._models.slotted.records.junctions import Junctions
from sumo_stochnode._models.slotted.records.tables import TINY, copied, fill
from sumo_stochnode._models.slotted.run import Arrays, sampled_steps
from sumo_stochnode._models.slotted.start.queues import intakes
from sumo_stochnode._models.slotted.study.replay import Replay, without_dispatch
from sumo_stochnode._result.measures import Distributions
from sumo_stochnode._result.statistics import quantiles
from sumo_stochnode._support.arrays import column_sums, sums
from sumo_stochnode._support.types import FloatArray, IntArray

_TOTALS = ("with_priority", "giving_way", "green", "extension")


def crossing_gates(network: Network) -> IntArray:
    """For each gate, the one that takes its vehicles across the foes: itself, or that of its box."""
    layout = network.layout
    in_box = np.searchsorted(layout.gate_queue, layout.gate_box)
    return np.where(layout.gate_box == NONE, np.arange(len(in_box)), in_box)


def gauge_run(arrays: Arrays, junctions: Junctions, flow: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Vehicles a second as (periods, gates), and the 95th percentile of places as (periods, queues).

    `flow` is what the gates passed, in vehicles a second.
    """
    replay, read = Replay(arrays, junctions), without_dispatch(read_gauges)
    instruments = _instruments(arrays, replay.junctions)
    rows = np.append(arrays.lanes.queues["fresh_row"], len(arrays.lanes.mass)).astype(np.int64)
    totals, steps, backs = [], [], []
    for _, first, last in arrays.timeline.periods():
        sampled = sampled_steps(first, last)
        for now, is_sampled in enumerate(sampled.tolist(), first):
            replay.step(now)
            read(replay.lanes, instruments, now, is_sampled)
        totals.append([instruments.gauges[name].copy() for name in _TOTALS])
        steps.append([last - first])
        counts = instruments.backs
        counts[rows[:-1]] = max(sampled.sum(), 1) - np.add.reduceat(counts, rows[:-1])
        backs.append(quantiles(Distributions(rows, counts[None]), 0.95)[0])
        counts[:] = 0.0
        for name in _TOTALS:
            instruments.gauges[name] = 0.0
    capacity = _per_second(arrays, junctions, np.array(steps), *np.transpose(totals, (1, 0, 2)))
    capacity = _taking_turns(arrays.network, capacity, flow)
    return _within_intake(arrays, capacity), np.array(backs, float)


def _instruments(arrays: Arrays, junctions: Junctions) -> Gauges:
    network, box = arrays.network, arrays.network.layout.gate_box
    count = int(np.count_nonzero(~network.ways.from_box))
    places = (network.queues.storage[box] + junctions.gates["waits_inside"][: len(box)])[:count]
    line, crossing = np.arange(count), crossing_gates(network)[:count]
    gauges = fill(Gauge, count, line=line, crossing=crossing, places=places, starting=line == crossing)
    own_memory = junctions._replace(memory=np.zeros_like(junctions.memory))
    return Gauges(gauges, own_memory, copied(junctions.gates), np.zeros(len(arrays.lanes.mass)))


def _per_second(arrays: Arrays, junctions: Junctions, steps: IntArray, *totals: FloatArray) -> FloatArray:
    """Equation J2. A step passes one vehicle at most, which on a quiet lane may be less than it could."""
    with_priority, giving_way, green, extension = totals
    network, step, count = arrays.network, arrays.timeline.step, green.shape[1]
    gate = crossing_gates(network)[:count]

    def uncut(pace: str, headway: FloatArray) -> FloatArray:
        is_cut = (junctions.gates[pace][gate] >= 1) & ~network.queues.exponential[
            network.layout.gate_queue[gate]
        ]
        return np.where(is_cut, np.maximum(step / headway[gate], 1.0), 1.0)

    passed = with_priority * uncut("priority_pace", network.gates.headway)
    passed += giving_way * uncut("yielding_pace", network.gates.follow_up)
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
