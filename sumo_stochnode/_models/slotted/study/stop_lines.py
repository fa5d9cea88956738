"""The measures of each lane and turn, with the waits inside the junction counted to its stop line."""

from collections.abc import Hashable

import numpy as np

from sumo_stochnode._models.slotted.measures.corrections import find_corrections
from sumo_stochnode._models.slotted.measures.losses import book_losses, queue_delays
from sumo_stochnode._models.slotted.measures.manoeuvres import manoeuvre_losses
from sumo_stochnode._models.slotted.network.streams import EXIT
from sumo_stochnode._models.slotted.records.junctions import Junctions
from sumo_stochnode._models.slotted.run import Tallies
from sumo_stochnode._models.slotted.start.arrays import Arrays
from sumo_stochnode._models.slotted.start.gauges import crossing_gates
from sumo_stochnode._models.slotted.study.capacity import capacities
from sumo_stochnode._result.statistics import ratio
from sumo_stochnode._result.study import Site, StopLines
from sumo_stochnode._support.arrays import column_sums
from sumo_stochnode._support.types import FloatArray


def measure_stop_lines(
    arrays: Arrays, tallies: Tallies, junctions: Junctions, sites: list[Site], signals: list[Hashable | None]
) -> StopLines:
    """Of a run for the junctions. `signals` is by gate."""
    network, layout = arrays.network, arrays.network.layout
    queue, crossing = layout.gate_queue, crossing_gates(network)
    line = np.flatnonzero(~network.ways.from_box & (layout.gate_turn != EXIT))
    has_box = crossing != np.arange(len(queue))

    def by_gate(values: FloatArray) -> FloatArray:
        return column_sums(layout.slot_gate, values, len(queue))

    def share_of(values: FloatArray) -> FloatArray:
        return ratio(values, column_sums(queue, values, len(layout.queue_link))[:, queue])

    passed, queued = by_gate(tallies.slots["passed"]), by_gate(tallies.slots["queued"])
    on_lane, inside = queue_delays(arrays, tallies)
    if arrays.tuning and (corrections := find_corrections(arrays, tallies, book_losses(arrays, tallies))):
        on_lane = on_lane * corrections.by_queue(arrays)
    waited = on_lane[:, queue] * np.where(
        network.ways.from_box, 1.0, share_of(by_gate(tallies.slots["delay"]))
    )
    other = by_gate(inside + np.sum(manoeuvre_losses(network, tallies), axis=0))
    other += (other + waited)[:, crossing] * has_box
    # Most of those who queue at the line wait again in the box.
    stopped = np.where(network.gates.must_stop, passed, np.maximum(queued, queued[:, crossing]))
    flow = passed / (tallies.steps * arrays.timeline.step)
    capacity = capacities(arrays, tallies, junctions, flow) if len(queue) else flow
    metres = network.roads.fleet.spacing / network.roads.width
    takes_turns = network.gates.must_stop | (network.gates.occupancy > 0)
    return StopLines(
        network.turning.ids,
        sites,
        layout.queue_link[queue[line]],
        network.ways.target[line],
        layout.queue_position[queue[line]],
        [signals[gate] for gate in line.tolist()],
        ((junctions.gates["is_open"][: len(queue)] > 0) & ~takes_turns & ~network.ways.has_state("m="))[line],
        (arrays.lanes.queues["limit"] * metres)[queue[line]],
        network.ways.flow[line],
        passed[:, line],
        np.minimum(stopped, passed)[:, line],
        waited[:, line],
        other[:, line],
        capacity[:, line],
        (tallies.queues["back"] * metres)[:, queue[line]],
    )
