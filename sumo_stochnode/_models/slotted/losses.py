"""SUMO's `timeLoss` from the tallies: the delay in queues, and what braking, accelerating and dawdling add."""

from typing import NamedTuple

import numpy as np

from sumo_stochnode._lanes import driving
from sumo_stochnode._lanes.driving.constants import USUAL_RUN_UP
from sumo_stochnode._lanes.gates import geometry_of
from sumo_stochnode._lanes.layout import NONE
from sumo_stochnode._lanes.network import Network
from sumo_stochnode._lanes.streams import EXIT
from sumo_stochnode._lanes.tables import column_sums, sums, weighted_means
from sumo_stochnode._models.slotted.kernels.records import Records
from sumo_stochnode._models.slotted.run import Prepared, Tallies
from sumo_stochnode._types import BoolArray, FloatArray, IntArray

_HOPS = 3  # links over which one manoeuvre is followed


class Losses(NamedTuple):
    """As (periods, queues), apart from the last."""

    left: FloatArray
    arrived: FloatArray
    distance: FloatArray
    time_loss: FloatArray  # that SUMO books to the lane; for a box, the delay in it
    in_junction: FloatArray  # (periods, slots) lost after the stop line, and booked to no edge


def book_losses(prepared: Prepared, tallies: Tallies) -> Losses:
    """Attribute every loss to the lane on which SUMO would count it."""
    network, layout = prepared.network, prepared.network.layout
    count, gate = len(layout.queue_link), layout.slot_gate
    queue, passed = layout.gate_queue[gate], tallies.slots["passed"]
    arrived = column_sums(queue, passed * (layout.gate_turn[gate] == EXIT), count)
    left = column_sums(queue, passed, count) - arrived
    # A teleported vehicle leaves the model where it stood.
    arrived += column_sums(queue, tallies.slots["teleported"], count)
    distance, free_seconds = _distance(prepared, tallies, left, arrived)

    delay = tallies.queues["delay"] * prepared.timeline.step * _stretch(prepared, tallies)
    inside_delay = tallies.slots["yielding"] * prepared.timeline.step * _waits_off_the_lane(network)[gate]
    spared = tallies.slots["started"] * _head_start(network)[gate] + inside_delay
    delay -= np.minimum(column_sums(queue, spared, count), delay)
    approach, inside, after = _manoeuvres(network, tallies)
    manoeuvres = _spread_manoeuvres(network, tallies, approach, after)
    cruising = free_seconds * _cruise_shares(prepared, tallies, left + arrived)
    time_loss = (
        _place_delay(network, prepared.lanes.queues, tallies, delay)
        + (manoeuvres + cruising) * ~network.queues.exponential
    )
    return Losses(left, arrived, distance, time_loss, inside + inside_delay)


def _waits_off_the_lane(network: Network) -> BoolArray:
    """By gate: whether a head that waits for a gap stands wholly in the junction, yet in its lane's way."""
    layout, ways = network.layout, network.ways
    return (
        (layout.gate_box == NONE)
        & ~ways.from_box
        & (ways.wait_at > network.roads.fleet.length[layout.gate_queue])
    )


def _head_start(network: Network) -> FloatArray:
    """By gate: the first vehicle at a red light stands at the line, and spares itself the start-up loss."""
    gates = network.gates
    return (
        np.maximum(gates.lost + 0.3 * gates.headway, 0.0)
        * ~network.queues.exponential[network.layout.gate_queue]
    )


def _place_delay(network: Network, queues: Records, tallies: Tallies, delay: FloatArray) -> FloatArray:
    """Move delay to where the vehicles stand. SUMO counts one on every lane that a part of it covers."""
    layout, flow, fleet = network.layout, network.ways.option_flow, network.roads.fleet
    count = len(layout.queue_link)
    gate = layout.slot_gate[layout.option_slot]
    source, target = layout.gate_queue[gate], layout.cell_queue[layout.option_cell]
    scale = delay / np.maximum(tallies.queues["sampled_delay"], 1e-12)
    upstream, straddling = (tallies.queues[name] * scale for name in ("delay_upstream", "straddling"))
    backward = flow / np.maximum(sums(target, flow, count), 1e-300)[target] * ~network.ways.from_box[gate]
    straddles = ~network.ways.keep_clear[gate] * (fleet.length / fleet.spacing)[target]
    moved = upstream[:, target] * backward
    kept = delay - tallies.queues["delay_in_junction"] * scale - upstream
    given = network.queues
    road = given.on_lane + given.in_junction + 1e-9
    # The lane before takes what it has lent room for, and the rest whenever it is not full itself.
    filled = straddling.sum(axis=0) + 1e-9
    vehicles = np.maximum(upstream.sum(axis=0) / filled, 0.1)[target]
    lent = road - queues["on_lane"] - queues["in_junction"]
    unfilled = np.maximum(1 - filled[source] / filled[target], 0.0)
    fits = np.minimum((lent[source] + unfilled * (road - lent)[source]) / vehicles, 1.0)
    fits = np.where(
        network.roads.inserted > 0.5, 1.0, weighted_means(source, fits, moved.sum(axis=0) + 1e-9, count)
    )
    for _ in range(_HOPS):
        received = column_sums(source, moved, count)
        kept += received * fits * given.on_lane / road
        moved = (received * (1 - fits))[:, target] * backward
    return kept + column_sums(source, straddling[:, target] * straddles * backward, count)


def _stretch(prepared: Prepared, tallies: Tallies) -> FloatArray:
    """Each period's length over that of its steps. It differs from 1 only where the last one is cut."""
    return np.diff(prepared.timeline.ends, prepend=0.0)[:, None] / (tallies.steps * prepared.timeline.step)


def _distance(
    prepared: Prepared, tallies: Tallies, left: FloatArray, arrived: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """Metres driven, with vehicles still on the lane counted half way, and their time at the desired speed."""
    given, length = prepared.network.queues, prepared.network.roads.length
    entered, departed = tallies.queues["entered"], tallies.queues["departed"]
    skipped = departed * given.entry_position + arrived * (length - given.exit_position)
    distance = np.maximum((entered + departed + left + arrived) / 2 * length - skipped, 0.0)
    distance[:, prepared.network.layout.lanes :] = 0.0
    return distance, distance / given.speed


def _cruise_shares(prepared: Prepared, tallies: Tallies, outflow: FloatArray) -> FloatArray:
    """The loss in free driving grows with each period's flow."""
    network, seconds = prepared.network, tallies.steps * prepared.timeline.step
    link, roads = network.layout.queue_link, network.roads
    lanes = roads.lanes * roads.width
    on_lane = np.arange(len(link)) < network.layout.lanes
    flow = column_sums(link, outflow * on_lane, len(network.turning.ids))[:, link] / (lanes * seconds)
    run_up = (1 - roads.inserted) * USUAL_RUN_UP * network.queues.speed
    shares = driving.cruise_loss(roads.fleet, roads.limit, roads.length, lanes, flow, run_up)
    if (roads.width > 1).any():
        merging = driving.merge_delay(roads.fleet, roads.limit, roads.lanes, flow * lanes)
        shares += (roads.width > 1) * merging * network.queues.speed / np.maximum(roads.length, 1.0)
    return shares


def _manoeuvres(network: Network, tallies: Tallies) -> tuple[FloatArray, FloatArray, FloatArray]:
    """By slot: the losses before, inside and after its junction, for vehicles that rolled and that queued."""
    layout, gates, ways = network.layout, network.gates, network.ways
    gate, queued = layout.slot_gate, tallies.slots["queued"]
    rolled = np.maximum(tallies.slots["passed"] - queued, 0.0)
    counts = (layout.gate_turn != EXIT) & ~network.queues.exponential[layout.gate_queue]
    before, beyond = (counts & ~ways.from_box)[gate], (counts & (layout.gate_box == NONE))[gate]
    # Of the n vehicles that a red light holds, a typical one has (n − 1) / 2 ahead of it.
    held, first = (
        sums(layout.gate_queue[gate], tallies.slots[name].sum(axis=0), len(layout.queue_link))
        for name in ("queued", "started")
    )
    place = np.where(
        ways.signalled & ~ways.from_box,
        np.clip((held / (first + 1e-9) - 1) / 2, 0.0, 10.0)[layout.gate_queue],
        0.3,
    )
    restarts = driving.restart_loss(*geometry_of(layout, network.roads, ways), place=place)
    approach, inside, after = (
        rolled * passing[gate] + queued * restart[gate]
        for passing, restart in zip(gates.passing[:3], restarts[:3], strict=True)
    )
    return approach * before, inside * beyond, after * beyond


def _spread_manoeuvres(
    network: Network, tallies: Tallies, approach: FloatArray, after: FloatArray
) -> FloatArray:
    """Braking starts, and accelerating ends, some way from the junction: often on another link."""
    layout, gates, given = network.layout, network.gates, network.queues
    count, flow = len(layout.queue_link), network.ways.option_flow
    gate = layout.slot_gate[layout.option_slot]
    source, target = layout.gate_queue[gate], layout.cell_queue[layout.option_cell]
    length = np.where(np.arange(count) < layout.lanes, network.roads.length, 0.0)
    crossing = weighted_means(target, network.ways.length[gate] * ~network.ways.from_box[gate], flow, count)

    leaving = after[:, layout.option_slot] * flow / network.ways.slot_flow[layout.option_slot]
    # By default SUMO inserts a vehicle at its lane's mean speed, which a queue brings down.
    slowed = np.minimum(tallies.queues["delay"] / (tallies.queues["presence"] + 1e-9), 1.0)
    occupied = np.minimum(tallies.queues["presence"] / tallies.steps, 1.0)
    starting = given.insertion.loss + given.crowded_start * 1.6 * slowed * (1 - slowed) * occupied
    starting *= tallies.queues["departed"]
    ahead = weighted_means(target, gates.restart.exit_distance[gate], flow, count)
    ahead = np.maximum(ahead, given.insertion.distance * (starting.sum(axis=0) > 0))
    onward = flow / network.roads.flow[source]
    speeding_up = _spread(
        column_sums(target, leaving, count) + starting, ahead, length, source, target, onward
    )

    behind = weighted_means(layout.gate_queue, gates.passing.approach_distance, network.ways.flow, count)
    backward = flow / np.maximum(network.roads.flow[target], sums(target, flow, count)[target])
    braking = column_sums(layout.gate_queue[layout.slot_gate], approach, count)
    slowing = (
        _spread(braking, behind, length + crossing, target, source, backward)
        * length
        / (length + crossing + 1e-9)
    )
    return speeding_up + slowing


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
        rest = loss * np.maximum(1 - length / np.maximum(distance, 1e-9), 0.0) ** 2
        booked += loss - rest
        handed = rest[:, here] * share
        distance = weighted_means(there, (distance - length)[here], handed.sum(axis=0), count)
        loss = column_sums(there, handed, count)
    return booked
