"""SUMO's `timeLoss`: the delay in queues, and what braking, accelerating and dawdling add.

Equation 23 of docs/model.md.
"""

from typing import NamedTuple

import numpy as np

from sumo_stochnode._models.slotted import fitted
from sumo_stochnode._models.slotted.measures.events import (
    booth_service,
    desired_speeds,
    event_losses,
    period_bounds,
)
from sumo_stochnode._models.slotted.measures.friction import friction
from sumo_stochnode._models.slotted.measures.manoeuvres import manoeuvre_losses
from sumo_stochnode._models.slotted.measures.placement import place_braking, place_delay, place_speeding_up
from sumo_stochnode._models.slotted.network.build import Network, once
from sumo_stochnode._models.slotted.network.layout import NONE
from sumo_stochnode._models.slotted.network.open_road import FreeDriving
from sumo_stochnode._models.slotted.network.streams import EXIT
from sumo_stochnode._models.slotted.run import Tallies
from sumo_stochnode._models.slotted.start.arrays import Arrays
from sumo_stochnode._support.arrays import column_sums
from sumo_stochnode._support.types import BoolArray, FloatArray, IntArray


class Losses(NamedTuple):
    """As (periods, queues), apart from the last."""

    left: FloatArray
    arrived: FloatArray
    distance: FloatArray
    time_loss: FloatArray  # that SUMO books to the lane; for a box, the delay in it
    caused: FloatArray  # the same, with each delay left at the queue that causes it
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
    loss = place_braking(network, approach) + place_speeding_up(network, tallies, after)
    loss += _cruising(arrays, tallies, distance)
    loss += friction(arrays, tallies) + event_losses(arrays, left + arrived)
    loss *= ~network.queues.exponential
    time_loss = place_delay(arrays, tallies, delay) + loss
    return Losses(left, arrived, distance, time_loss, delay + loss, inside + waiting_inside)


def _cruising(arrays: Arrays, tallies: Tallies, distance: FloatArray) -> FloatArray:
    """The loss on the open road, at each period's flow, speed limit and number of open lanes."""
    network, bounds = arrays.network, period_bounds(arrays)
    road, roads = network.open_road, network.roads
    entered = tallies.queues["entered"] + tallies.queues["departed"]
    flow = entered / road.busy_seconds(bounds[:-1], bounds[1:])
    if signs := len(network.speed_limits.queue):
        roads = roads._replace(limit=network.speed_limits.by_period(roads.limit, bounds))
    if not len(network.closures.queue):
        free = FreeDriving(road, roads) if signs else _free_driving(network)
        return distance / desired_speeds(arrays) * free.loss_share(flow)
    # A lane that is closed for half the time is not half a lane: nobody overtakes during that half.
    lost = network.closures.lost_lanes(network.layout, bounds)
    left = (
        np.maximum(road.lanes * (1 - gone / roads.lanes), 1.0) for gone in (np.floor(lost), np.ceil(lost))
    )
    wider, narrower = (FreeDriving(road._replace(lanes=lanes), roads).loss_share(flow) for lanes in left)
    return np.asarray(distance / desired_speeds(arrays) * (wider + lost % 1 * (narrower - wider)))


@once
def _free_driving(network: Network) -> FreeDriving:
    return FreeDriving(network.open_road, network.roads)


def queue_delays(arrays: Arrays, tallies: Tallies) -> tuple[FloatArray, FloatArray]:
    """The delay of each queue, and by slot that of the heads that wait for a gap wholly in the junction."""
    network, step = arrays.network, arrays.timeline.step
    # The last period may end within a step.
    delay = tallies.queues["delay"] * np.diff(arrays.timeline.ends, prepend=0.0)[:, None] / tallies.steps
    queue, waits_inside, head_start = _at_the_line(network)
    inside = tallies.slots["yielding"] * step * waits_inside
    spared = tallies.slots["started"] * head_start + booth_service(arrays, tallies)
    return np.maximum(delay - column_sums(queue, spared + inside, delay.shape[1]), 0.0), inside


@once
def _at_the_line(network: Network) -> tuple[IntArray, BoolArray, FloatArray]:
    """By slot: its queue, whether a head waits wholly in the junction, and the seconds that it is spared.

    The first vehicle at a red light stands at the line, and so has no start-up loss.
    """
    layout, gates, ways, gate = network.layout, network.gates, network.ways, network.layout.slot_gate
    clear_of_lane = ways.wait_at > network.roads.fleet.length[layout.gate_queue]
    head_start = np.maximum(gates.lost + fitted.HEAD_START * gates.headway, 0.0)
    return (
        layout.gate_queue[gate],
        (clear_of_lane & (layout.gate_box == NONE) & ~ways.from_box)[gate],
        (head_start * ~network.queues.exponential[layout.gate_queue])[gate],
    )


def _distance(network: Network, tallies: Tallies, left: FloatArray, arrived: FloatArray) -> FloatArray:
    """Metres driven, with the vehicles that are still on the lane counted half way."""
    ends, length = network.ends, network.roads.length
    entered, departed = tallies.queues["entered"], tallies.queues["departed"]
    skipped = departed * ends.entry_position + arrived * (length - ends.exit_position)
    distance = np.maximum((entered + departed + left + arrived) / 2 * length - skipped, 0.0)
    distance[:, network.layout.lanes :] = 0.0
    return distance
