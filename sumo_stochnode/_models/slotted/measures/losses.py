"""SUMO's `timeLoss`: the delay in queues, and what braking, accelerating and dawdling add.

Equation 23 of docs/model.md.
"""

from typing import NamedTuple

import numpy as np

from sumo_stochnode import _driving as driving
from sumo_stochnode._models.slotted import fitted
from sumo_stochnode._models.slotted.measures.events import (
    booth_service,
    desired_speeds,
    event_losses,
    period_bounds,
)
from sumo_stochnode._models.slotted.measures.friction import friction
from sumo_stochnode._models.slotted.measures.placement import place_braking, place_delay, place_speeding_up
from sumo_stochnode._models.slotted.network.build import Network
from sumo_stochnode._models.slotted.network.constants import PLACE_ELSEWHERE
from sumo_stochnode._models.slotted.network.gates import geometry_of
from sumo_stochnode._models.slotted.network.layout import NONE
from sumo_stochnode._models.slotted.network.streams import EXIT
from sumo_stochnode._models.slotted.records.tables import NEGLIGIBLE
from sumo_stochnode._models.slotted.run import Tallies
from sumo_stochnode._models.slotted.start.arrays import Arrays
from sumo_stochnode._support.arrays import column_sums, sums
from sumo_stochnode._support.types import FloatArray

_FURTHEST_PLACE = 10.0  # Chosen: from here on, a vehicle crosses the line at the platoon's speed


class Losses(NamedTuple):
    """As (periods, queues), apart from the last."""

    left: FloatArray
    arrived: FloatArray
    distance: FloatArray
    time_loss: FloatArray  # that SUMO books to the lane; for a box, the delay in it
    in_junction: FloatArray  # (periods, slots) lost after the stop line, and booked to no edge


def book_losses(arrays: Arrays, tallies: Tallies) -> Losses:
    """Attribute every loss to the lane on which SUMO would count it."""
    network, layout = arrays.network, arrays.network.layout
    count, queue = len(layout.queue_link), layout.gate_queue[layout.slot_gate]
    exits, passed = layout.gate_turn[layout.slot_gate] == EXIT, tallies.slots["passed"]
    left = column_sums(queue, passed * ~exits, count)
    arrived = column_sums(queue, passed * exits, count)
    distance = _distance(network, tallies, left, arrived)

    delay, waiting_inside = queue_delays(arrays, tallies)
    approach, inside, after = manoeuvre_losses(network, tallies)
    driving_loss = place_braking(network, approach) + place_speeding_up(network, tallies, after)
    driving_loss += _cruising(arrays, tallies, distance)
    driving_loss += friction(arrays, tallies) + event_losses(arrays, left + arrived)
    time_loss = place_delay(arrays, tallies, delay) + driving_loss * ~network.queues.exponential
    return Losses(left, arrived, distance, time_loss, inside + waiting_inside)


def _cruising(arrays: Arrays, tallies: Tallies, distance: FloatArray) -> FloatArray:
    """The loss on the open road, at each period's flow, speed limit and number of open lanes."""
    network, bounds = arrays.network, period_bounds(arrays)
    road, roads = network.open_road, network.roads
    entered = tallies.queues["entered"] + tallies.queues["departed"]
    flow = entered / road.busy_seconds(bounds[:-1], bounds[1:])
    if len(network.speed_limits.queue):
        roads = roads._replace(limit=network.speed_limits.by_period(roads.limit, bounds))
    if not len(network.closures.queue):
        return distance / desired_speeds(arrays) * road.loss_share(roads, flow)
    # A lane that is closed for half the time is not half a lane: nobody overtakes during that half.
    lost = network.closures.lost_lanes(network.layout, bounds)
    wider, narrower = (
        road._replace(lanes=np.maximum(road.lanes * (1 - gone / roads.lanes), 1.0)).loss_share(roads, flow)
        for gone in (np.floor(lost), np.ceil(lost))
    )
    return np.asarray(distance / desired_speeds(arrays) * (wider + lost % 1 * (narrower - wider)))


def queue_delays(arrays: Arrays, tallies: Tallies) -> tuple[FloatArray, FloatArray]:
    """The delay of each queue, and by slot that of the heads that wait for a gap wholly in the junction."""
    network, step = arrays.network, arrays.timeline.step
    layout, gates, ways, gate = network.layout, network.gates, network.ways, network.layout.slot_gate
    # The last period may end within a step.
    delay = tallies.queues["delay"] * np.diff(arrays.timeline.ends, prepend=0.0)[:, None] / tallies.steps
    clear_of_lane = ways.wait_at > network.roads.fleet.length[layout.gate_queue]
    inside = (
        tallies.slots["yielding"] * step * (clear_of_lane & (layout.gate_box == NONE) & ~ways.from_box)[gate]
    )
    # The first vehicle at a red light stands at the line, and is spared the start-up loss.
    head_start = np.maximum(gates.lost + fitted.HEAD_START * gates.headway, 0.0)
    spared = tallies.slots["started"] * (head_start * ~network.queues.exponential[layout.gate_queue])[gate]
    spared += booth_service(arrays, tallies)
    return np.maximum(
        delay - column_sums(layout.gate_queue[gate], spared + inside, delay.shape[1]), 0.0
    ), inside


def _distance(network: Network, tallies: Tallies, left: FloatArray, arrived: FloatArray) -> FloatArray:
    """Metres driven, with the vehicles that are still on the lane counted half way."""
    ends, length = network.ends, network.roads.length
    entered, departed = tallies.queues["entered"], tallies.queues["departed"]
    skipped = departed * ends.entry_position + arrived * (length - ends.exit_position)
    distance = np.maximum((entered + departed + left + arrived) / 2 * length - skipped, 0.0)
    distance[:, network.layout.lanes :] = 0.0
    return distance


def manoeuvre_losses(network: Network, tallies: Tallies) -> tuple[FloatArray, FloatArray, FloatArray]:
    """By slot: the losses before, inside and after its junction, of vehicles that rolled and that queued."""
    layout, ways = network.layout, network.ways
    # A queue before a lane's end is moving at speed again when it crosses the line.
    merges = (network.roads.width[layout.gate_queue] > 1) & ways.has_state("M") | ways.has_state("Z")
    # So is one behind a stop on the lane, whose blockage includes the start.
    has_stop = np.isin(layout.gate_queue, [halt.queue for halt in network.stops.halts])
    merges |= (
        has_stop
        & ~ways.signalled
        & (~network.giving_way() | (network.stops.booth_share > 0)[layout.gate_queue])
    )
    gate, queued = layout.slot_gate, tallies.slots["queued"] * ~merges[layout.slot_gate]
    rolled = np.maximum(tallies.slots["passed"] - queued, 0.0)
    # Of the n vehicles that a red light holds, a typical one has (n − 1) / 2 ahead of it.
    held, first = (
        sums(layout.gate_queue[gate], tallies.slots[name].sum(axis=0), len(layout.queue_link))
        for name in ("queued", "started")
    )
    place = np.clip((held / (first + NEGLIGIBLE) - 1) / 2, 0.0, _FURTHEST_PLACE)[layout.gate_queue]
    place = np.where(ways.signalled & ~ways.from_box, place, PLACE_ELSEWHERE)
    restarts = driving.restart_loss(*geometry_of(layout, network.roads, ways), place=place)
    approach, inside, after = (
        rolled * (passing * np.where(ways.has_state("m="), fitted.LOOKING, 1.0))[gate]
        + queued * (restart * np.where(ways.signalled, 1.0, fitted.RESTARTING))[gate]
        for passing, restart in zip(network.gates.passing[:3], restarts[:3], strict=True)
    )
    crosses = (layout.gate_turn != EXIT) & ~network.queues.exponential[layout.gate_queue]
    enters, leaves = (crosses & ~ways.from_box)[gate], (crosses & (layout.gate_box == NONE))[gate]
    return approach * enters, inside * leaves, after * leaves
