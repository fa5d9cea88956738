"""Booking losses to the lanes on which SUMO counts them, which are often not those of the queue.

Equation 24 of docs/model.md.
"""

import numpy as np

from sumo_stochnode._models.slotted import fitted
from sumo_stochnode._models.slotted.network.build import Network
from sumo_stochnode._models.slotted.records.tables import NEGLIGIBLE
from sumo_stochnode._models.slotted.run import Tallies
from sumo_stochnode._models.slotted.start.arrays import Arrays
from sumo_stochnode._support.arrays import column_sums, sums, weighted_means
from sumo_stochnode._support.types import FloatArray, IntArray

_HOPS = 3  # Numerical: lanes over which one loss is followed
_NO_DELAY = 1e-12  # Numerical: vehicle steps
_LEAST_OVERFLOW = 0.1  # Numerical: vehicles


def place_delay(arrays: Arrays, tallies: Tallies, delay: FloatArray) -> FloatArray:
    """Move delay to where the vehicles stand. SUMO counts one on every lane that a part of it covers."""
    network, given = arrays.network, arrays.network.queues
    ways, count, gate = network.ways, len(given.storage), network.layout.slot_gate[network.layout.option_slot]
    source, target = network.layout.option_ends()
    backward = ways.option_flow / sums(target, ways.option_flow, count)[target] * ~ways.from_box[gate]
    scale = delay / np.maximum(tallies.queues["sampled_delay"], _NO_DELAY)
    upstream, filled = (tallies.queues[name] * scale for name in ("delay_upstream", "straddling"))

    # A vehicle that is longer than the lane on which its road starts counts on that lane alone.
    is_start = sums(target, ways.option_flow, count) == 0
    upstream *= ~(is_start & (network.roads.length < network.roads.fleet.spacing))
    placed = delay - tallies.queues["delay_in_junction"] * scale - upstream
    moved = upstream[:, target] * backward
    fits = _room_for_overflow(
        arrays, upstream.sum(axis=0), filled.sum(axis=0) + NEGLIGIBLE, moved.sum(axis=0)
    )
    on_lane = given.on_lane / (given.on_lane + given.in_junction + NEGLIGIBLE)
    for _ in range(_HOPS):
        received = column_sums(source, moved, count)
        placed += received * fits * on_lane
        moved = (received * (1 - fits))[:, target] * backward
    fleet = network.roads.fleet
    straddles = ~ways.keep_clear[gate] * (fleet.length / fleet.spacing)[target]
    return placed + column_sums(source, filled[:, target] * straddles * backward, count)


def _room_for_overflow(
    arrays: Arrays, overflow: FloatArray, filled: FloatArray, moved: FloatArray
) -> FloatArray:
    """The share of the next lanes' overflow that stands on each lane, and not further back.

    A lane takes what it has lent room for, and more whenever it is not full itself.
    """
    network, queues = arrays.network, arrays.lanes.queues
    source, target = network.layout.option_ends()
    own = (queues["on_lane"] + queues["in_junction"])[source]
    lent = (network.queues.on_lane + network.queues.in_junction)[source] - own
    room = lent + own * np.maximum(1 - filled[source] / filled[target], 0.0)
    fits = np.minimum(room / np.maximum(overflow / filled, _LEAST_OVERFLOW)[target], 1.0)
    return np.where(
        network.roads.inserted > 0.5, 1.0, weighted_means(source, fits, moved + NEGLIGIBLE, len(filled))
    )


def place_speeding_up(network: Network, tallies: Tallies, after: FloatArray) -> FloatArray:
    """The losses after each slot's junction and after insertion, on the lanes ahead."""
    layout, ends, flow = network.layout, network.ends, network.ways.option_flow
    count, gate = len(layout.queue_link), layout.slot_gate[layout.option_slot]
    source, target = network.layout.option_ends()
    crossing = column_sums(
        target, after[:, layout.option_slot] * flow / network.ways.slot_flow[layout.option_slot], count
    )

    # By default SUMO inserts a vehicle at its lane's mean speed, which a queue brings down.
    slowed = np.minimum(tallies.queues["delay"] / (tallies.queues["presence"] + NEGLIGIBLE), 1.0)
    occupied = np.minimum(tallies.queues["presence"] / tallies.steps, 1.0)
    starting = ends.loss + ends.crowded_loss * fitted.CROWDED_START * slowed * (1 - slowed) * occupied
    starting *= tallies.queues["departed"]

    distance = weighted_means(target, network.gates.restart.exit_distance[gate], flow, count)
    distance = np.maximum(distance, ends.distance * starting.any(axis=0))
    onward = flow / network.roads.flow[source]
    return _spread(crossing + starting, distance, _lengths(network), source, target, onward)


def place_braking(network: Network, approach: FloatArray) -> FloatArray:
    """The losses before each slot's junction, on the lanes behind."""
    layout, ways, length = network.layout, network.ways, _lengths(network)
    count, gate, flow = len(length), layout.slot_gate[layout.option_slot], ways.option_flow
    source, target = network.layout.option_ends()
    with_junction = length + weighted_means(target, (ways.length * ~ways.from_box)[gate], flow, count)
    backward = flow / np.maximum(network.roads.flow, sums(target, flow, count))[target]
    braking = column_sums(layout.gate_queue[layout.slot_gate], approach, count)
    distance = network.mean_by_queue(network.gates.passing.approach_distance)
    return (
        _spread(braking, distance, with_junction, target, source, backward)
        * length
        / (with_junction + NEGLIGIBLE)
    )


def _lengths(network: Network) -> FloatArray:
    """Metres of road by queue; a box has none."""
    return np.where(np.arange(len(network.roads.length)) < network.layout.lanes, network.roads.length, 0.0)


def _spread(
    loss: FloatArray,
    distance: FloatArray,
    length: FloatArray,
    here: IntArray,
    there: IntArray,
    share: FloatArray,
) -> FloatArray:
    """Book to each queue the part of a loss that falls on its length, and hand the rest on.

    The loss is densest at the junction, and fades to nothing over `distance`.
    """
    booked, count = np.zeros_like(loss), len(length)
    for _ in range(_HOPS):
        rest = loss * np.maximum(1 - length / np.maximum(distance, NEGLIGIBLE), 0.0) ** 2
        booked += loss - rest
        handed = rest[:, here] * share
        distance = weighted_means(there, (distance - length)[here], handed.sum(axis=0), count)
        loss = column_sums(there, handed, count)
    return booked
