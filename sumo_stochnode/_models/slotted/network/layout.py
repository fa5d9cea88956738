"""Which queues exist and how vehicles pass between them. Nothing here depends on speeds or timing.

A **queue** is a lane that traffic uses, or a **box**: the place inside a junction where a turning vehicle
waits for a gap. A **gate** is the way out of one queue onto one link. A **slot** holds the vehicles of a
queue that take one gate and want one group of lanes next. A **cell** is the way into one queue for the
vehicles of one group, and its **feeds** deal them out to the queue's slots. A slot's **options** are the
cells that its vehicles choose from.
"""

from collections import defaultdict
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from sumo_stochnode._models.slotted.network.constants import DIVERGENCE
from sumo_stochnode._models.slotted.network.streams import EXIT, Streams
from sumo_stochnode._models.slotted.network.turning import Turning
from sumo_stochnode._support.arrays import columns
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

    def option_ends(self) -> tuple[IntArray, IntArray]:
        """The queue that each option leaves, and the one that it enters."""
        return self.gate_queue[self.slot_gate[self.option_slot]], self.cell_queue[self.option_cell]


class _Builder:
    """The lists of a `Layout` while they grow."""

    def __init__(self, turning: Turning, streams: Streams) -> None:
        self.turning, self.streams = turning, streams
        self.targets: list[int] = turning.target.tolist()
        self.queues: list[tuple[int, int]] = []
        self.gates: list[list[int]] = []  # queue, turn, box
        self.ways: list[list[Attributes]] = []
        self.gate_of: dict[tuple[Any, int, Any], int] = {}
        self.slots: list[tuple[int, int]] = []  # gate, next group
        self.cells: list[tuple[int, int, bool]] = []
        self.group_cells: list[list[tuple[int, int]]] = [[] for _ in streams.group_lanes]  # position, cell
        self.feeds: list[tuple[int, int, int]] = []
        self.stream_flow: list[float] = streams.flow.tolist()
        self.gate_flow: dict[int, float] = defaultdict(float)
        self.lane_flow: dict[int, float] = defaultdict(float)
        self.box_depth: list[float] = []
        self.box_cell: dict[int, int] = {}  # by the slot that leads into it

    def add_lane(self, link: int, position: int, groups: list[int], members: list[list[Any]]) -> None:
        queue = len(self.queues)
        self.queues.append((link, position))
        gates: dict[int, int] = {}
        slots: dict[tuple[int, int], int] = {}
        for group in groups:
            cell = len(self.cells)
            self.cells.append((queue, group, position in self.streams.group_lanes[group][1]))
            self.group_cells[group].append((position, cell))
            for stream, turn, next_group in members[group]:
                if turn not in gates:
                    gates[turn] = self._add_gate(queue, turn, self._ways(turn, position, next_group))
                if (turn, next_group) not in slots:
                    slots[turn, next_group] = len(self.slots)
                    self.slots.append((gates[turn], next_group))
                self.feeds.append((cell, slots[turn, next_group], stream))
                flow = self.stream_flow[stream] / len(self.streams.group_lanes[group][0])
                self.gate_flow[gates[turn]] += flow
                self.lane_flow[queue] += flow

    def add_boxes(self, vehicle_length: list[float]) -> None:
        """Give a box to each gate where a vehicle can wait for a foe with traffic, out of its lane's way.

        Where most of the lane's vehicles take that gate, they are in nobody's way once past the line.
        """
        waiting: dict[int, list[int]] = {}
        for gate, (way, *_) in enumerate(self.ways):
            walkers = [each["at"] for each in way.get("crosses") or () if each["yields"]]
            if wait_at := way.get("wait_at") or (0.0 if way.get("yields_to") else min(walkers, default=0.0)):
                queue = self.gates[gate][0]
                depth = wait_at - vehicle_length[self.queues[queue][0]]
                depth -= (
                    DIVERGENCE
                    * (way.get("length") or 0.0)
                    * (self.gate_flow[gate] < self.lane_flow[queue] / 2)
                )
                has_foes = any((foe[0], foe[1], foe[2]) in self.gate_of for foe in way.get("yields_to") or ())
                if depth >= 0 and (has_foes or walkers):
                    waiting[gate] = []
                    self.box_depth.append(depth)
        for slot, (gate, _) in enumerate(self.slots):
            if gate in waiting:
                waiting[gate].append(slot)
        for gate, slots in waiting.items():
            lane, turn, _ = self.gates[gate]
            box = self.gates[gate][2] = len(self.queues)
            self.queues.append(self.queues[lane])
            box_gate = self._add_gate(box, turn, self.ways[gate])
            for slot in slots:
                self.box_cell[slot] = len(self.cells)
                self.feeds.append((len(self.cells), len(self.slots), NONE))
                self.cells.append((box, NONE, False))
                self.slots.append((box_gate, self.slots[slot][1]))

    def options(self) -> list[tuple[int, int, int, bool]]:
        rows = []
        for slot, (gate, group) in enumerate(self.slots):
            if slot in self.box_cell:
                rows.append((slot, self.box_cell[slot], 0, False))
            elif group != EXIT:
                reached = [way["to_lane"] for way in self.ways[gate] if way]
                suitable, spare = self.streams.group_lanes[group]
                has_to = reached and set(suitable).isdisjoint(reached)
                for position, cell in self.group_cells[group]:
                    changes = min((abs(position - lane) for lane in reached), default=0)
                    rows.append((slot, cell, changes, position in spare and (changes > 0 or not has_to)))
        return rows

    def _ways(self, turn: int, position: int, next_group: int) -> list[Attributes]:
        if turn == EXIT:
            return [_PLAIN]
        ways = [
            way for way in self.turning.turns[turn].get("connections") or () if way["from_lane"] == position
        ]
        if len(ways) > 1:
            ways.sort(key=lambda way: way["to_lane"] not in self.streams.group_lanes[next_group][0])
        return ways or [_PLAIN]

    def _add_gate(self, queue: int, turn: int, ways: list[Attributes]) -> int:
        if turn != EXIT:
            link, position = self.queues[queue]
            ids = self.turning.ids
            self.gate_of[ids[link], position, ids[self.targets[turn]]] = len(self.gates)
        self.gates.append([queue, turn, NONE])
        self.ways.append(ways)
        return len(self.gates) - 1


def lay_out(turning: Turning, streams: Streams, vehicle_length: FloatArray) -> Layout:
    """Make a queue of every lane that some stream uses. `vehicle_length` is by link."""
    members: list[list[Any]] = [[] for _ in streams.group_lanes]
    rows = zip(streams.group.tolist(), streams.turn.tolist(), streams.next_group.tolist(), strict=True)
    for stream, (group, turn, next_group) in enumerate(rows):
        members[group].append((stream, turn, next_group))
    groups_on: dict[tuple[int, int], list[int]] = {}
    for group, link in enumerate(streams.group_link.tolist()):
        for position in chain(*streams.group_lanes[group]):
            groups_on.setdefault((link, position), []).append(group)

    built = _Builder(turning, streams)
    for (link, position), groups in sorted(groups_on.items()):
        built.add_lane(link, position, groups, members)
    built.add_boxes(vehicle_length.tolist())
    queue_link, queue_position = columns(built.queues, 2)
    gate_queue, gate_turn, gate_box = columns(built.gates, 3)
    return Layout(
        len(groups_on),
        queue_link,
        queue_position,
        np.array(built.box_depth),
        gate_queue,
        gate_turn,
        gate_box,
        built.ways,
        built.gate_of,
        columns(built.slots, 2)[0],
        *columns(built.cells, 3),
        *columns(built.feeds, 3),
        *columns(built.options(), 4),
    )
