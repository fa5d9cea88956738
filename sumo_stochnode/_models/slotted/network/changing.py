"""Drivers whom a junction puts on a lane that does not suit them.

Equations 29 and 31 of docs/model.md.
"""

from typing import NamedTuple

import numpy as np

from sumo_stochnode import _driving as driving
from sumo_stochnode._driving.constants import MERGE_TIMID
from sumo_stochnode._models.slotted import fitted
from sumo_stochnode._models.slotted.network.layout import NONE, Layout
from sumo_stochnode._models.slotted.network.streams import EXIT, Streams
from sumo_stochnode._models.slotted.network.turning import Turning
from sumo_stochnode._support.arrays import members_by, sums, weighted_means
from sumo_stochnode._support.types import FloatArray, IntArray

_CRAWLING = (
    0.7  # Chosen, against the bench: of what a stop sign adds to a headway, the most that a change does
)
_WEAVING_LENGTH = 130.0  # Chosen, against weaving sections: metres
_FAR = 1e4  # Numerical: metres


class Changing(NamedTuple):
    """By queue, as shares of the traffic that comes from upstream."""

    share: FloatArray  # that has to change into it
    cornered: FloatArray  # and does so from a lane which does not lead on
    left_lane: IntArray  # by option: the queue that its vehicles have to change from, or NONE


def find_changing(turning: Turning, streams: Streams, layout: Layout, option_flow: FloatArray) -> Changing:
    direct = (layout.option_changes == 0) & (layout.cell_spare[layout.option_cell] == 0)
    has_to = (sums(layout.option_slot, direct, len(layout.slot_gate)) == 0)[layout.option_slot]
    cornered, left_lane = np.zeros(len(has_to)), np.full(len(has_to), NONE)
    target, count = layout.cell_queue[layout.option_cell], len(layout.queue_link)
    link, position = layout.queue_link.tolist(), layout.queue_position.tolist()
    queue_at = dict(zip(zip(link, position, strict=True), range(layout.lanes), strict=False))
    options = np.flatnonzero(has_to & (layout.option_changes > 0))
    group = layout.cell_group[layout.option_cell[options]]
    row, stream = members_by(streams.group, len(streams.group_link), group)
    gates = layout.slot_gate[layout.option_slot[options]].tolist()
    reached = [{way["to_lane"] for way in layout.gate_ways[gate]} for gate in gates]
    turns = zip(streams.turn[stream].tolist(), row.tolist(), strict=True)
    ends = np.array([not _leads_on(turning, turn, reached[own]) for turn, own in turns], bool)
    cornered[options] = weighted_means(row, ends, streams.flow[stream], len(options))
    for option, queue, lanes in zip(options.tolist(), target[options].tolist(), reached, strict=True):
        nearest = min((abs(lane - position[queue]), lane) for lane in lanes)[1]
        left_lane[option] = queue_at.get((link[queue], nearest), NONE)
    share, cornered = (weighted_means(target, each, option_flow, count) for each in (has_to, cornered))
    return Changing(share, cornered, left_lane)


def weaving_burden(fleet: driving.Fleet, length: FloatArray, changing: FloatArray) -> FloatArray:
    """The places that a driver takes on the lane that it leaves: above one only where others change to it."""
    burden = fitted.WEAVING + fitted.WEAVING_SHORT * np.exp(-length / _WEAVING_LENGTH)
    burden *= fleet.timidity**MERGE_TIMID
    return np.minimum(burden, 1 + (burden - 1) * changing)


def _leads_on(turning: Turning, turn: int, lanes: set[int]) -> bool:
    ways = None if turn == EXIT else turning.turns[turn].get("connections")
    return not ways or any(way["from_lane"] in lanes for way in ways)


def changing_time(fleet: driving.Fleet, turn_speed: FloatArray, length: FloatArray) -> FloatArray:
    """What a cornered driver adds to a headway, on a link of this length.

    It cannot change within a junction, so it brakes for its lane's end as for a minor link that it sees late.
    """
    rolls = np.zeros(len(length), bool)
    slowed, free = (driving.follow_up(fleet, turn_speed, seen, rolls) for seen in (length, length + _FAR))
    return _CRAWLING * np.maximum(np.minimum(slowed, driving.stop_headway(fleet)) - free, 0.0)
