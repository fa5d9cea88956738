"""The record of each queue: lags in whole steps, and storage in whole vehicles.

Equations 1, 5 and 11 of docs/model.md.
"""

from typing import Any

import numpy as np

from sumo_stochnode import _driving as driving
from sumo_stochnode._models.slotted import fitted
from sumo_stochnode._models.slotted.network import constants
from sumo_stochnode._models.slotted.network.build import Network
from sumo_stochnode._models.slotted.network.layout import NONE
from sumo_stochnode._models.slotted.network.railways import block_headways
from sumo_stochnode._models.slotted.network.speed_limits import CRAWL
from sumo_stochnode._models.slotted.network.stops import booth_headways
from sumo_stochnode._models.slotted.records.queues import Queue
from sumo_stochnode._models.slotted.records.tables import (
    NEGLIGIBLE,
    NEVER,
    TINY,
    Table,
    fill,
    ranges_by,
)
from sumo_stochnode._support.arrays import sums, weighted_means
from sumo_stochnode._support.types import BoolArray, FloatArray, IntArray

# Numerical: two shortcuts. A lane with fewer vehicles a step than `BUSY` takes its arrivals in batches of
# about that size, but at least in `_RAREST_TURN` of the steps; neither number is round, so that no cycle
# falls in with them. And a top state with less than `TAIL` of P(a queue) is folded into the one below.
BUSY, _RAREST_TURN = 0.0503, 0.1213
TAIL, _EXPONENTIAL_TAIL = 1e-3, 1e-6
_USUAL_STEP = 1.5  # Numerical: seconds, from which `TAIL` holds in full
_LEEWAY = 0.6  # Chosen: vehicles that a short lane holds beyond those that flow through it
_LINKS_AHEAD = 8  # Numerical: over which the cause of a queue is sought
_HALTED_BY_ONE = 10  # Chosen: vehicles of a queue that halt when one has to
_MAIN_SHARE = 0.7  # Chosen: of a lane's traffic, from which its queue runs on into the next lane's


def empty_queues(network: Network, step: float, teleport_time: float) -> Table[Queue]:
    """Every field but the places in `mass`, `coming`, `past` and `halting`."""
    layout, roads, given = network.layout, network.roads, network.queues
    count, regular = len(roads.length), ~given.exponential
    is_road = regular & (np.arange(count) < layout.lanes)
    headway = np.maximum(network.mean_by_queue(network.gates.headway) / step, 1.0)
    turn_rate = np.where(is_road, np.clip(roads.flow * step / BUSY, _RAREST_TURN, 1.0), 1.0)
    lag = _forward_lags(network, step)

    # Lags of whole steps must not throttle a short lane: it holds what flows through them, and one more.
    intake = np.where(is_road, np.minimum(intakes(network, step), roads.width), 1.0)
    flowing, in_a_row = np.ceil(lag * intake + _LEEWAY), is_road & _in_a_row(network)
    limit, lent = _limits(network, np.where(in_a_row, flowing, 1.0))
    # However long a block is, only one train stands in it.
    is_block = block_headways(network.turning, layout, roads) > 0
    limit = np.where(is_block, np.minimum(limit, flowing), limit)
    flowing = np.where(is_road, np.maximum(limit, flowing), limit)
    storage = flowing + in_a_row
    wave = roads.wave_time / roads.width / step
    longest_return = np.where(roads.has_wave_speed, np.inf, (flowing - 1) * headway - lag - in_a_row)
    backward = np.minimum(limit * wave - 1, longest_return)
    backward = np.maximum(np.round(backward), 0.0)
    backward = np.where(regular, backward, np.round(roads.length / roads.fleet.spacing * wave))
    backward[layout.lanes :] = 0.0

    halting = _halting_fields(network, step, lent)
    remembered = storage * wave + halting["settling"] + halting["erosion"] * np.sqrt(storage) + 3
    signs, slowest = network.speed_limits, lag.copy()
    np.maximum.at(
        slowest, signs.queue, signed_lags(network, step, signs.queue, np.maximum(signs.limit, CRAWL))
    )
    return fill(
        Queue,
        count,
        is_awake=given.exponential,
        keeps_clear=network.mean_by_queue(network.ways.keep_clear) > 0.5,
        is_easy=is_road,
        exponential=given.exponential,
        gives_way=sums(layout.gate_queue, network.giving_way() | network.blocked(), count) > 0,
        is_foe=np.bincount(layout.gate_queue[network.gates.conflicts.foe], minlength=count) > 0,
        anticipates=in_a_row & (backward == 0),
        limit=limit,
        whole_limit=limit,
        slowed=1.0,
        storage=storage,
        backward=backward,
        whole_backward=backward,
        coming_mask=_ring_mask(slowest + 2),
        past_mask=_ring_mask(np.maximum(backward + 1, regular * remembered)),
        appeal=1.0,
        emptiness=1.0,
        space=intake,
        intake=intake,
        turn_rate=turn_rate,
        recent=TINY,
        usual_flow=roads.flow * step,
        green=1.0,
        headway=headway,
        patience=np.where(is_road & (teleport_time > 0), max(teleport_time / step, 1.0), NEVER),
        randomness=_randomness(network),
        # Shorter steps fill the top state more slowly.
        tail=np.where(regular, TAIL * min(step / _USUAL_STEP, 1.0) ** 2, _EXPONENTIAL_TAIL),
        wave=wave,
        **forward_fields(network, step, lag, np.arange(count)),
        **halting,
        **ranges_by("slot", layout.gate_queue[layout.slot_gate], count),
        **ranges_by("option", network.layout.option_ends[0], count),
        **ranges_by("cell", layout.cell_queue, count),
        **ranges_by("gate", layout.gate_queue, count),
    )


def _ring_mask(steps: FloatArray) -> FloatArray:
    return np.exp2(np.ceil(np.log2(steps))) - 1


def _forward_lags(network: Network, step: float) -> FloatArray:
    """Steps to the stop line, at least one. The lanes before a shorter one make up for its excess."""
    lanes, flow = network.layout.lanes, network.ways.option_flow
    source, target = network.layout.option_ends
    lag = network.queues.travel_time / step
    lag -= weighted_means(target, source >= lanes, flow, len(lag))  # a box takes a step of the crossing
    excess = np.maximum(1 - lag, 0.0) * ~network.queues.exponential
    lag -= sums(source, excess[target] * flow * (target < lanes), len(lag)) / network.roads.flow
    return np.maximum(lag, 1.0)


def signed_lags(network: Network, step: float, queue: IntArray, limit: FloatArray) -> FloatArray:
    """The forward lags of some queues under other limits."""
    if not len(queue):
        return np.zeros(0)
    speed = driving.desired_speed(driving.take(network.roads.fleet, queue), limit)
    longer = network.roads.length[queue] * (1 / speed - 1 / network.queues.speed[queue])
    return np.maximum(_forward_lags(network, step)[queue] + longer / step, 1.0)


def intakes(network: Network, step: float) -> FloatArray:
    """The vehicles that each lane can take in a step. A booth before a signal acts here."""
    at_booth = network.mean_by_queue(network.ways.signalled) * booth_headways(network.stops, network.roads)
    in_block = block_headways(network.turning, network.layout, network.roads)
    return (
        step * network.roads.width / np.maximum(network.queues.moving_headway, np.maximum(at_booth, in_block))
    )


def forward_fields(network: Network, step: float, lag: FloatArray, queue: IntArray) -> dict[str, Any]:
    """Split each lag into whole steps, a share that takes one more, and a geometric delay that disperses."""
    given = network.queues
    deviation = np.minimum(fitted.DISPERSION * (network.roads.length / given.speed)[queue] / step, lag - 1)
    geometric = np.sqrt(0.5**2 + (deviation * ~given.exponential[queue]) ** 2) - 0.5
    forward = np.floor(lag - geometric + NEGLIGIBLE)
    late_share = np.maximum(lag - geometric - forward, 0.0)
    return {"forward": forward, "late_share": late_share, "keep": geometric / (1 + geometric)}


def _halting_fields(network: Network, step: float, lent: FloatArray) -> dict[str, Any]:
    roads, given = network.roads, network.queues
    settling, erosion = driving.halt_erosion(roads.fleet)
    together = np.where(network.ways.signalled, constants.TOGETHER_AT_SIGNAL, constants.TOGETHER_ELSEWHERE)
    return {
        "places": given.places,
        "pace": roads.fleet.spacing / roads.width / given.speed / step,
        "settling": settling / step + 1,
        "erosion": erosion / step,
        "braking": constants.BRAKING_SHARE * driving.halting_delay(roads.fleet, roads.limit) / step,
        "on_lane": given.on_lane * (1 - lent),
        "in_junction": given.in_junction * (1 - lent),
        "lent": given.on_lane * lent,
        "irregular": network.mean_by_queue(together),
        "creeping": _creeping(network),
    }


def _creeping(network: Network) -> FloatArray:
    """The chance that none in a queue meets a light, foe or blockage on the next few links."""
    ways, (source, target) = network.ways, network.layout.option_ends
    held = network.mean_by_queue(ways.signalled | network.giving_way() | network.blocked())
    free = np.maximum(1 - held, 0.0) ** _HALTED_BY_ONE
    onward, share = ways.option_flow / network.roads.flow[source], free
    for _ in range(_LINKS_AHEAD):
        share = free * np.maximum(1 - sums(source, onward * (1 - share[target]), len(free)), 0.0)
    return share


def _straight_in(network: Network) -> BoolArray:
    """The options whose gate has neither a signal nor a foe."""
    gate = network.layout.slot_gate[network.layout.option_slot]
    straight: BoolArray = ~network.ways.signalled[gate] & (network.gates.standing_window[gate] == 0)
    return straight


def _in_a_row(network: Network) -> BoolArray:
    """The queues that mostly continue the one before: a queue runs through both as if they were one."""
    layout, ways, target = network.layout, network.ways, network.layout.option_ends[1]
    is_main = (ways.flow > _MAIN_SHARE * network.roads.flow[layout.gate_queue]) & (
        np.array(list(map(len, layout.gate_ways))) == 1
    )
    continues = _straight_in(network) & is_main[layout.slot_gate[layout.option_slot]]
    return weighted_means(target, continues, ways.option_flow, len(layout.queue_link)) > 0.5


def _limits(network: Network, least: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Whole numbers of standing vehicles, and the share of each lane that the lanes after it have taken.

    What a lane holds beyond its real size, it takes from the lanes that lead straight into it.
    """
    given, flow, count = network.queues, network.ways.option_flow, len(least)
    source, target = network.layout.option_ends
    adjusts = ~given.exponential & (np.arange(count) < network.layout.lanes)
    share = flow / network.roads.flow[source] * np.minimum(2 * flow / network.roads.flow[target], 1.0)
    share *= _straight_in(network)
    # Where ways part in the junction before it, a vehicle that only half fits holds up the other ways.
    protruding = 0.5 * ((given.in_junction > 0) & (least <= 1))
    limit, taken = given.storage, np.zeros(count)
    for _ in range(4):  # one round for each short lane in a row
        limit = np.where(
            adjusts, np.maximum(np.round(given.storage - taken - protruding), least), given.storage
        )
        taken = adjusts * sums(source, np.maximum(limit - given.storage + taken, 0.0)[target] * share, count)
    return limit, np.minimum(taken / (given.on_lane + given.in_junction + NEGLIGIBLE), 1.0)


def _randomness(network: Network) -> FloatArray:
    """Variance over mean of each queue's arrivals. Drivers who choose among lanes even them out."""
    layout, streams = network.layout, network.streams
    suited = (layout.cell_group != NONE) & (layout.cell_spare == 0)
    group, queue = layout.cell_group[suited], layout.cell_queue[suited]
    choices = np.bincount(group)[group]
    flow = sums(streams.group, streams.flow, len(streams.group_link))[group] / choices
    shared = np.maximum(weighted_means(queue, choices, flow, len(layout.queue_link)), 1.0)
    link_flow, timetabled = (values[layout.queue_link] for values in streams.link_flows[1:3])
    kept = np.minimum(network.roads.flow * shared / link_flow, 1.0)
    # The seconds by which vehicles drift are nothing against the time that a booth takes.
    drifting = (1 - network.roads.inserted) * (1 - network.stops.booth_share)
    kept *= 1 - fitted.TIMETABLE_RANDOMNESS * drifting
    randomness: FloatArray = (1 - timetabled * kept) / shared
    return randomness
