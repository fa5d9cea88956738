"""Which queues exist and how vehicles pass between them. Nothing here depends on speeds or timing.

A **queue** is a lane that traffic uses, or a **box**: the place inside a junction where a turning vehicle
waits for a gap. A **gate** is the way out of one queue onto one link. A **slot** holds the vehicles of a
queue that take one gate and want one group of lanes next. A **cell** is the way into one queue for the
vehicles of one group, and its **feeds** deal them out to the queue's slots. A slot's **options** are the
cells that its vehicles choose from.
"""

from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from sumo_stochnode._models.slotted.network.constants import DIVERGENCE
from sumo_stochnode._models.slotted.network.streams import EXIT, Lanes, Streams
from sumo_stochnode._models.slotted.network.turning import Turning
from sumo_stochnode._support.arrays import (
    columns,
    in_order_seen,
    members,
    members_by,
    numbered,
    numbers,
    starts,
    sums,
)
from sumo_stochnode._support.types import Attributes, FloatArray, IntArray

NONE = -1
_PLAIN: Attributes = {}


class Layout(NamedTuple):
    """Lanes come before boxes. Slots and cells are sorted by queue, feeds by cell, options by slot."""

    lanes: int  # the number of queues that are lanes
    queue_link: IntArray  # for a box, the link and the lane that it follows
    queue_position: IntArray
    box_depth: FloatArray  # by box: metres that the back of its first vehicle is clear of the lane's traffic
    gate_queue: IntArray
    gate_turn: IntArray  # EXIT where trips end
    gate_box: IntArray  # the box that a stop line leads into, or NONE
    gate_ways: list[list[Attributes]]  # the graph's connections, the leading one first
    gate_of: dict[tuple[Any, int, Any], int]  # (link id, lane, next link id) -> the gate across the foes
    slot_gate: IntArray
    slot_group: IntArray  # that its vehicles want next, or EXIT
    cell_queue: IntArray
    cell_group: IntArray  # NONE in a box
    cell_spare: IntArray  # 1 if the lane is only a spare to the group
    feed_cell: IntArray
    feed_slot: IntArray
    feed_stream: IntArray  # NONE in a box, whose cells have one slot each
    option_slot: IntArray
    option_cell: IntArray
    option_changes: IntArray  # lane changes from the nearest lane that the gate leads onto
    option_detour: IntArray  # 1 if it is a spare lane that the driver would have to seek out
    option_ends: tuple[IntArray, IntArray]  # the queue that each option leaves, and the one that it enters


def lay_out(turning: Turning, streams: Streams, vehicle_length: FloatArray) -> Layout:
    """Make a queue of every lane that some stream uses. `vehicle_length` is by link."""
    return _with_options(_with_boxes(_lanes(turning, streams), streams, vehicle_length), streams)


def _lanes(turning: Turning, streams: Streams) -> Layout:
    """Without boxes and options. A queue's gates and slots are in the order of their first feeds."""
    rows = [
        (group, position, position not in suitable)
        for group, (suitable, spare) in enumerate(streams.group_lanes)
        for position in {*suitable, *spare}
    ]
    group, position, spare = columns(rows, 3)
    width = position.max(initial=0) + 1
    order = np.argsort(lane := streams.group_link[group] * width + position, kind="stable")
    lanes, cell_queue = numbered(lane[order])
    cell_group, (link, position) = group[order], np.divmod(lanes, width)

    groups = len(streams.group_lanes)
    feed_cell, stream = members_by(streams.group, groups, cell_group)
    queue, turn, next_group = cell_queue[feed_cell], streams.turn[stream], streams.next_group[stream]
    of_gate, feed_gate = in_order_seen(queue * (len(turning.turns) + 1) + turn - EXIT)
    of_slot, feed_slot = in_order_seen(feed_gate * (groups + 1) + next_group - EXIT)

    gate_queue, gate_turn = queue[of_gate], turn[of_gate]
    from_lane, turns = position[gate_queue].tolist(), gate_turn.tolist()
    wanted = (streams.group_lanes[group][0] for group in next_group[of_gate].tolist())
    ways = list(map(_ways, map([*turning.turns, _PLAIN].__getitem__, turns), from_lane, wanted))
    ids, crosses = turning.ids.__getitem__, gate_turn != EXIT
    sources, targets = (
        map(ids, end[gate_turn[crosses]].tolist()) for end in (turning.source, turning.target)
    )
    names = zip(sources, position[gate_queue[crosses]].tolist(), targets, strict=True)
    none = np.zeros(0, np.int64)
    return Layout(
        lanes=len(lanes),
        queue_link=link,
        queue_position=position,
        box_depth=np.zeros(0),
        gate_queue=gate_queue,
        gate_turn=gate_turn,
        gate_box=np.full(len(gate_queue), NONE),
        gate_ways=ways,
        gate_of=dict(zip(names, np.flatnonzero(crosses).tolist(), strict=True)),
        slot_gate=feed_gate[of_slot],
        slot_group=next_group[of_slot],
        cell_queue=cell_queue,
        cell_group=cell_group,
        cell_spare=spare[order],
        feed_cell=feed_cell,
        feed_slot=feed_slot,
        feed_stream=stream,
        option_slot=none,
        option_cell=none,
        option_changes=none,
        option_detour=none,
        option_ends=(none, none),
    )


def _ways(turn: Attributes, position: int, wanted: Lanes) -> list[Attributes]:
    ways = [way for way in turn.get("connections") or () if way["from_lane"] == position]
    if len(ways) > 1:
        ways.sort(key=lambda way: way["to_lane"] not in wanted)
    return ways or [_PLAIN]


def _with_boxes(layout: Layout, streams: Streams, vehicle_length: FloatArray) -> Layout:
    """A box has one gate, and a cell and a slot for each slot that leads into it."""
    depths = _box_depths(layout, streams, vehicle_length)
    line = np.fromiter(depths, np.int64)
    boxes, lane = np.arange(len(line)), layout.gate_queue[line]
    gate_box = np.full(len(layout.gate_queue) + len(line), NONE)
    gate_box[line] = layout.lanes + boxes
    into = _slots_into_boxes(gate_box, layout.slot_gate)
    box, new, nothing = gate_box[layout.slot_gate[into]], np.arange(len(into)), np.full(len(into), NONE)
    box_gate = dict(zip(depths, (len(layout.gate_queue) + boxes).tolist(), strict=True))
    return layout._replace(
        queue_link=np.append(layout.queue_link, layout.queue_link[lane]),
        queue_position=np.append(layout.queue_position, layout.queue_position[lane]),
        box_depth=np.fromiter(depths.values(), float),
        gate_queue=np.append(layout.gate_queue, layout.lanes + boxes),
        gate_turn=np.append(layout.gate_turn, layout.gate_turn[line]),
        gate_box=gate_box,
        gate_ways=layout.gate_ways + [layout.gate_ways[gate] for gate in depths],
        gate_of={name: box_gate.get(gate, gate) for name, gate in layout.gate_of.items()},
        slot_gate=np.append(layout.slot_gate, len(layout.gate_queue) + box - layout.lanes),
        slot_group=np.append(layout.slot_group, layout.slot_group[into]),
        cell_queue=np.append(layout.cell_queue, box),
        cell_group=np.append(layout.cell_group, nothing),
        cell_spare=np.append(layout.cell_spare, np.zeros_like(into)),
        feed_cell=np.append(layout.feed_cell, len(layout.cell_queue) + new),
        feed_slot=np.append(layout.feed_slot, len(layout.slot_gate) + new),
        feed_stream=np.append(layout.feed_stream, nothing),
    )


def _box_depths(layout: Layout, streams: Streams, vehicle_length: FloatArray) -> dict[int, float]:
    """By gate, where a vehicle can wait for a foe with traffic, out of its lane's way.

    Where most of the lane's vehicles take that gate, they are in nobody's way once past the line.
    """
    suitable = sums(layout.cell_group, 1 - layout.cell_spare, len(streams.group_lanes))
    feed_flow = (streams.flow / suitable[streams.group])[layout.feed_stream]
    flow = sums(layout.slot_gate[layout.feed_slot], feed_flow, len(layout.gate_queue))
    diverges = flow < sums(layout.gate_queue, flow, layout.lanes)[layout.gate_queue] / 2
    depths = {}
    for gate, ways in enumerate(layout.gate_ways):
        if "wait_at" not in (way := ways[0]) and "crosses" not in way:
            continue
        walkers = [each["at"] for each in way.get("crosses") or () if each["yields"]]
        if wait_at := way.get("wait_at") or (0.0 if way.get("yields_to") else min(walkers, default=0.0)):
            depth = wait_at - vehicle_length[layout.queue_link[layout.gate_queue[gate]]]
            depth -= DIVERGENCE * (way.get("length") or 0.0) * diverges[gate]
            has_foes = any((foe[0], foe[1], foe[2]) in layout.gate_of for foe in way.get("yields_to") or ())
            if depth >= 0 and (has_foes or walkers):
                depths[gate] = depth
    return depths


def _slots_into_boxes(gate_box: IntArray, slot_gate: IntArray) -> IntArray:
    """In the order of the boxes' cells."""
    slots = np.flatnonzero(gate_box[slot_gate] != NONE)
    return slots[np.argsort(slot_gate[slots], kind="stable")]


def _with_options(layout: Layout, streams: Streams) -> Layout:
    """A slot chooses among the cells of its next group, unless it leads into a box."""
    groups, into = len(streams.group_lanes), _slots_into_boxes(layout.gate_box, layout.slot_gate)
    # Each cell of a box counts as a group of its own here, and exits have an empty one.
    cell_group, wanted = layout.cell_group.copy(), layout.slot_group.copy()
    cell_group[cell_group == NONE] = wanted[into] = groups + np.arange(len(into))
    wanted[wanted == EXIT] = groups + len(into)
    slot, cell = members_by(cell_group, groups + len(into) + 1, wanted)
    gate = layout.slot_gate[slot]

    to_lane = numbers(list(chain.from_iterable(layout.gate_ways)), "to_lane", NONE)
    option, way = members(starts(list(map(len, layout.gate_ways))), gate)
    apart = np.abs(layout.queue_position[layout.cell_queue[cell[option]]] - to_lane[way])
    changes = np.full(len(cell), np.inf)
    np.minimum.at(changes, option, apart * (to_lane[way] != NONE) * (layout.gate_box[gate[option]] == NONE))
    spare = layout.cell_spare[cell] > 0
    need_not_change = sums(slot, (changes == 0) & ~spare, len(wanted))[slot] > 0
    return layout._replace(
        option_slot=slot,
        option_cell=cell,
        option_changes=changes.astype(np.int64),
        option_detour=(spare & ((changes > 0) | need_not_change)).astype(np.int64),
        option_ends=(layout.gate_queue[gate], layout.cell_queue[cell]),
    )
