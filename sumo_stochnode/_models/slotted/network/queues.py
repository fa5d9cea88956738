"""How many vehicles each queue holds, and how long they take to drive it.

Equation 10 of docs/model.md.
"""

from typing import NamedTuple

import numpy as np

from sumo_stochnode import _driving as driving
from sumo_stochnode._models.slotted import fitted
from sumo_stochnode._models.slotted.network.constants import (
    DIVERGENCE,
    LONG_GREEN,
    QUEUED_AT_SIGNAL,
    STOP_LINE_GAP,
)
from sumo_stochnode._models.slotted.network.ends import Ends
from sumo_stochnode._models.slotted.network.gates import Gates
from sumo_stochnode._models.slotted.network.layout import Layout
from sumo_stochnode._models.slotted.network.open_road import FreeDriving, OpenRoad
from sumo_stochnode._models.slotted.network.roads import Roads, Ways
from sumo_stochnode._models.slotted.network.streams import EXIT
from sumo_stochnode._support.arrays import sums, weighted_means
from sumo_stochnode._support.types import BoolArray, FloatArray, IntArray

_FLOWING = 0.8  # Chosen: the load above which a lane is slower because of its queue, and not on the way
_SQUEEZE = 0.2  # Chosen. Of a vehicle: the last one on a lane needs no gap behind it


class Queues(NamedTuple):
    """By queue."""

    exponential: BoolArray  # whether it is a link of the paper's, with a `service_rate`
    speed: FloatArray  # that drivers want
    places: IntArray  # standing vehicles with their front on the lane
    on_lane: FloatArray  # the same on average, for a queue that may start anywhere downstream
    in_junction: FloatArray  # standing vehicles in the junction before it
    storage: FloatArray  # standing vehicles that fit before the queue holds up the link upstream
    travel_time: FloatArray  # seconds from the last stop line to this one, with no queue
    moving_headway: FloatArray  # the shortest that one lane of it sustains


def places_on(length: FloatArray, spacing: FloatArray, exponential: BoolArray) -> IntArray:
    """Standing vehicles with their front on a lane; at least one."""
    places = np.where(exponential, np.round(length / spacing), (length - STOP_LINE_GAP) // spacing + 1)
    return np.maximum(places, 1).astype(np.int64)


def size_queues(
    layout: Layout, roads: Roads, ways: Ways, gates: Gates, ends: Ends, open_road: OpenRoad
) -> Queues:
    """Derive storage and travel times from the geometry, the junctions at both ends included."""
    count, fleet, limit = len(roads.length), roads.fleet, roads.limit
    exponential, is_box = ~np.isnan(roads.service_rate), np.arange(count) >= layout.lanes
    speed = np.where(exponential, limit, driving.desired_speed(fleet, limit))

    def mean_over_gates(values: FloatArray | BoolArray) -> FloatArray:
        return weighted_means(layout.gate_queue, values, ways.flow, count)

    skipped = roads.inserted * ends.entry_position
    skipped += mean_over_gates(layout.gate_turn == EXIT) * (roads.length - ends.exit_position)
    driving_time = np.maximum(roads.length - skipped, 0.0) / speed
    passable = np.minimum(roads.flow, _FLOWING / mean_over_gates(gates.headway))
    cruising = FreeDriving(open_road, roads).loss_share(passable[None])[0]
    driving_time += ~exponential * (driving_time * cruising + mean_over_gates(gates.passing.approach))
    crossing_time, junction = _upstream_junctions(layout, roads, ways, gates)

    road = roads.length * (roads.width + fitted.OVERFLOW * roads.changing)
    if roads.merges.any():
        headway = mean_over_gates(gates.headway)
        road *= np.where(roads.merges, driving.queue_share(fleet, limit, roads.length, headway), 1.0)
    places = places_on(road, fleet.spacing, exponential)
    starts_here = mean_over_gates(
        ways.signalled | (gates.standing_window > 0) | gates.must_stop | ways.keep_clear
    )
    storage = np.where(exponential, places, (road + junction) / fleet.spacing + _SQUEEZE)
    storage[is_box] = layout.box_depth // fleet.spacing[is_box] + 1
    discharging = driving.discharge(fleet, limit, limit, np.zeros(count), limit, LONG_GREEN)
    return Queues(
        exponential,
        speed,
        places,
        np.where(starts_here > 0.5, places * (roads.length >= STOP_LINE_GAP), road / fleet.spacing),
        junction / fleet.spacing,
        storage,
        np.where(is_box, 0.0, driving_time + (1 - roads.inserted) * crossing_time),
        np.minimum(driving.moving_headway(fleet, limit), discharging.headway),
    )


def _upstream_junctions(
    layout: Layout, roads: Roads, ways: Ways, gates: Gates
) -> tuple[FloatArray, FloatArray]:
    """By queue: the seconds that the junction before it adds, and its metres on which vehicles stand."""
    count, queued = len(roads.length), ways.signalled * QUEUED_AT_SIGNAL
    loss = queued * (gates.restart.inside + gates.restart.exit)
    loss += (1 - queued) * (gates.passing.inside + gates.passing.exit)
    seconds = ways.length / ways.speed + np.isnan(roads.service_rate)[layout.gate_queue] * loss
    # Where a lane branches, a vehicle that stands before the ways part holds up the other branches too.
    branches = np.array([len(own) for own in layout.gate_ways]) * (layout.gate_turn != EXIT)
    shared = DIVERGENCE * (sums(layout.gate_queue, branches, count)[layout.gate_queue] > 1)
    metres = ways.length * ~ways.keep_clear * (1 - shared)
    gate, queue = layout.slot_gate[layout.option_slot], layout.cell_queue[layout.option_cell]
    return (
        weighted_means(queue, seconds[gate], ways.option_flow, count),
        weighted_means(queue, metres[gate], ways.option_flow, count),
    )
