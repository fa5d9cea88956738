"""Booking losses to the lanes on which SUMO counts them, which are often not those of the queue.

Equation 24 of docs/model.md.
"""

from typing import NamedTuple

import numpy as np

from sumo_stochnode._models.slotted import fitted
from sumo_stochnode._models.slotted.network.build import Network, once
from sumo_stochnode._models.slotted.records.tables import NEGLIGIBLE
from sumo_stochnode._models.slotted.run import Tallies
from sumo_stochnode._models.slotted.start.arrays import Arrays
from sumo_stochnode._support.arrays import column_sums, sums, weighted_means
from sumo_stochnode._support.types import BoolArray, FloatArray, IntArray

_HOPS = 3  # Numerical: lanes over which one loss is followed
_NO_DELAY = 1e-12  # Numerical: vehicle steps
_LEAST_OVERFLOW = 0.1  # Numerical: vehicles


class _Shifts(NamedTuple):
    """How losses move from one queue to another. The shares are by option, and the rest by queue."""

    backward: FloatArray  # of the next queue's overflow
    straddling: FloatArray  # of its vehicles that stand on both
    braking: FloatArray  # of the braking for its junction
    onward: FloatArray  # of the own queue's traffic
    of_slot: FloatArray  # of the slot's
    overflows: BoolArray
    on_lane: FloatArray  # the share of its standing vehicles that are not in the junction before it
    length: FloatArray  # metres of road; a box has none
    with_junction: FloatArray
    braking_distance: FloatArray
    exit_distance: FloatArray


@once
def _shifts(network: Network) -> _Shifts:
    layout, ways, roads, given = network.layout, network.ways, network.roads, network.queues
    count, gate, flow = len(roads.length), layout.slot_gate[layout.option_slot], ways.option_flow
    source, target = layout.option_ends
    coming, length = sums(target, flow, count), np.where(np.arange(count) < layout.lanes, roads.length, 0.0)
    backward = flow / coming[target] * ~ways.from_box[gate]
    return _Shifts(
        backward=backward,
        straddling=~ways.keep_clear[gate] * (roads.fleet.length / roads.fleet.spacing)[target] * backward,
        braking=flow / np.maximum(roads.flow, coming)[target],
        onward=flow / roads.flow[source],
        of_slot=flow / ways.slot_flow[layout.option_slot],
        # A vehicle that is longer than the lane on which its road starts counts on that lane alone.
        overflows=(coming > 0) | (roads.length >= roads.fleet.spacing),
        on_lane=given.on_lane / (given.on_lane + given.in_junction + NEGLIGIBLE),
        length=length,
        with_junction=length + weighted_means(target, (ways.length * ~ways.from_box)[gate], flow, count),
        braking_distance=network.mean_by_queue(network.gates.passing.approach_distance),
        exit_distance=weighted_means(target, network.gates.restart.exit_distance[gate], flow, count),
    )


def place_delay(arrays: Arrays, tallies: Tallies, delay: FloatArray) -> FloatArray:
    """Move delay to where the vehicles stand. SUMO counts one on every lane that a part of it covers."""
    shifts, count = _shifts(arrays.network), delay.shape[1]
    source, target = arrays.network.layout.option_ends
    scale = delay / np.maximum(tallies.queues["sampled_delay"], _NO_DELAY)
    upstream, filled = (tallies.queues[name] * scale for name in ("delay_upstream", "straddling"))
    upstream *= shifts.overflows
    placed = delay - tallies.queues["delay_in_junction"] * scale - upstream
    moved = upstream[:, target] * shifts.backward
    fits = _room_for_overflow(
        arrays, upstream.sum(axis=0), filled.sum(axis=0) + NEGLIGIBLE, moved.sum(axis=0)
    )
    for _ in range(_HOPS):
        received = column_sums(source, moved, count)
        placed += received * fits * shifts.on_lane
        moved = (received * (1 - fits))[:, target] * shifts.backward
    return placed + column_sums(source, filled[:, target] * shifts.straddling, count)


def _room_for_overflow(
    arrays: Arrays, overflow: FloatArray, filled: FloatArray, moved: FloatArray
) -> FloatArray:
    """The share of the next lanes' overflow that stands on each lane, and not further back.

    A lane takes what it has lent room for, and more whenever it is not full itself.
    """
    network, queues = arrays.network, arrays.lanes.queues
    source, target = network.layout.option_ends
    own = (queues["on_lane"] + queues["in_junction"])[source]
    lent = (network.queues.on_lane + network.queues.in_junction)[source] - own
    room = lent + own * np.maximum(1 - filled[source] / filled[target], 0.0)
    fits = np.minimum(room / np.maximum(overflow / filled, _LEAST_OVERFLOW)[target], 1.0)
    return np.where(
        network.roads.inserted > 0.5, 1.0, weighted_means(source, fits, moved + NEGLIGIBLE, len(filled))
    )


def place_speeding_up(network: Network, tallies: Tallies, after: FloatArray) -> FloatArray:
    """The losses after each slot's junction and after insertion, on the lanes ahead."""
    layout, ends, shifts = network.layout, network.ends, _shifts(network)
    source, target = layout.option_ends
    crossing = column_sums(target, after[:, layout.option_slot] * shifts.of_slot, len(shifts.length))

    # By default SUMO inserts a vehicle at its lane's mean speed, which a queue brings down.
    slowed = np.minimum(tallies.queues["delay"] / (tallies.queues["presence"] + NEGLIGIBLE), 1.0)
    occupied = np.minimum(tallies.queues["presence"] / tallies.steps, 1.0)
    starting = ends.loss + ends.crowded_loss * fitted.CROWDED_START * slowed * (1 - slowed) * occupied
    starting *= tallies.queues["departed"]

    distance = np.maximum(shifts.exit_distance, ends.distance * starting.any(axis=0))
    return _spread(crossing + starting, distance, shifts.length, source, target, shifts.onward)


def place_braking(network: Network, approach: FloatArray) -> FloatArray:
    """The losses before each slot's junction, on the lanes behind."""
    layout, shifts = network.layout, _shifts(network)
    source, target = layout.option_ends
    braking = column_sums(layout.gate_queue[layout.slot_gate], approach, len(shifts.length))
    booked = _spread(braking, shifts.braking_distance, shifts.with_junction, target, source, shifts.braking)
    return booked * shifts.length / (shifts.with_junction + NEGLIGIBLE)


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
    for left in reversed(range(_HOPS)):
        rest = loss * np.maximum(1 - length / np.maximum(distance, NEGLIGIBLE), 0.0) ** 2
        booked += loss - rest
        if left:
            handed = rest[:, here] * share
            distance = weighted_means(there, (distance - length)[here], handed.sum(axis=0), count)
            loss = column_sums(there, handed, count)
    return booked
