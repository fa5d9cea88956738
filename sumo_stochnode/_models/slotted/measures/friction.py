"""What drivers with the right of way lose to others who turn, cut in, start or change lanes.

Equation 22 of docs/model.md.
"""

import numpy as np

from sumo_stochnode._driving.fleet import net_accel
from sumo_stochnode._models.slotted import fitted
from sumo_stochnode._models.slotted.network.build import Network, once
from sumo_stochnode._models.slotted.network.layout import NONE
from sumo_stochnode._models.slotted.run import Tallies
from sumo_stochnode._models.slotted.start.arrays import Arrays
from sumo_stochnode._support.arrays import column_sums
from sumo_stochnode._support.types import FloatArray


def friction(arrays: Arrays, tallies: Tallies) -> FloatArray:
    """Vehicle seconds, as (periods, queues). Each is a number of encounters, so a product of two flows."""
    network, layout = arrays.network, arrays.network.layout
    gates = len(layout.gate_queue)
    passed, queued = (
        column_sums(layout.slot_gate, tallies.slots[name], gates) for name in ("passed", "queued")
    )
    rolled, seconds = np.maximum(passed - queued, 0.0), tallies.steps * arrays.timeline.step
    encounters = _behind_turners(network, rolled) + _for_minor_roads(network, passed, rolled)
    encounters += _for_insertions(network, tallies, rolled) + _for_lane_changes(network, tallies)
    return encounters / seconds * (np.arange(len(layout.queue_link)) < layout.lanes)


def _behind_turners(network: Network, rolled: FloatArray) -> FloatArray:
    """A vehicle that slows more than the others of its lane makes those close behind it slow as well."""
    queue, count = network.layout.gate_queue, len(network.roads.length)
    return column_sums(queue, rolled * _shadows(network), count) * column_sums(queue, rolled, count)


@once
def _shadows(network: Network) -> FloatArray:
    braking = network.gates.passing.approach
    excess = np.maximum(braking - network.mean_by_queue(braking)[network.layout.gate_queue], 0.0)
    return np.asarray(excess * (fitted.BEHIND_TURNER + fitted.BEHIND_TURNER_GROWTH * braking))


def _for_minor_roads(network: Network, passed: FloatArray, rolled: FloatArray) -> FloatArray:
    """A driver who joins expects those behind to brake while it gets up to speed."""
    conflicts, layout, count = network.gates.conflicts, network.layout, len(network.roads.length)
    pairs, (before, after) = passed[:, conflicts.gate] * rolled[:, conflicts.foe], _cutting_in(network)
    onward = _by_option(network, column_sums(conflicts.foe, pairs * after, len(layout.gate_queue)))
    lost_before = column_sums(layout.gate_queue[conflicts.foe], pairs * before, count)
    return lost_before + column_sums(layout.option_ends[1], onward, count)


@once
def _cutting_in(network: Network) -> tuple[FloatArray, FloatArray]:
    """By conflict: what an encounter costs the foe before its stop line, and after it."""
    conflicts, roads, queue = network.gates.conflicts, network.roads, network.layout.gate_queue
    speed = np.minimum(roads.limit[queue], network.ways.speed)[conflicts.foe]
    shortfall = speed / (2 * net_accel(roads.fleet)[queue[conflicts.gate]])
    before = np.where(conflicts.merges, fitted.CUT_IN_BEFORE * shortfall, fitted.CROSSED)
    return before, conflicts.merges * fitted.CUT_IN_AFTER * shortfall


def _for_insertions(network: Network, tallies: Tallies, rolled: FloatArray) -> FloatArray:
    """SUMO inserts a vehicle as soon as those who come from behind can brake for it."""
    source, target = network.layout.option_ends
    inserted = tallies.queues["departed"] * (1 + network.ends.loss)
    meetings = _by_option(network, rolled) * inserted[:, target]
    return fitted.INSERTED_AHEAD * column_sums(source, meetings, len(network.roads.length))


def _by_option(network: Network, by_gate: FloatArray) -> FloatArray:
    gate = network.layout.slot_gate[network.layout.option_slot]
    return np.asarray(by_gate[:, gate] * (network.ways.option_flow / network.ways.flow[gate]))


def _for_lane_changes(network: Network, tallies: Tallies) -> FloatArray:
    """A driver who has to change lanes slows for a gap among the others, the more so on a short road."""
    roads, entered = network.roads, tallies.queues["entered"]
    shortness = fitted.LANE_CHANGE_LENGTH / (fitted.LANE_CHANGE_LENGTH + roads.length)
    neighbours = fitted.LANE_CHANGE_WAIT * shortness * (1 - roads.changing) * entered
    leaves, target = roads.left_lane != NONE, network.layout.option_ends[1]
    leaving = entered[:, target[leaves]] * (network.ways.option_flow / roads.flow[target])[leaves]
    neighbours += fitted.WEAVING_WAIT * column_sums(roads.left_lane[leaves], leaving, len(roads.length))
    return np.asarray(roads.changing * entered * neighbours)
