"""Lanes that are closed for a while, and the merge onto those that stay open. Equation B7."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from sumo_stochnode import _driving as driving
from sumo_stochnode._models.slotted.network.ends import Ends
from sumo_stochnode._models.slotted.network.layout import Layout
from sumo_stochnode._models.slotted.network.roads import Roads
from sumo_stochnode._models.slotted.network.turning import Turning
from sumo_stochnode._support.arrays import column_sums, columns, distinct
from sumo_stochnode._support.types import FloatArray, IntArray

_MOSTLY = 0.5  # Chosen: the share from which all of a lane's traffic counts as of one kind
_MERGED_EARLY = 0.5  # Chosen: the part of the link before a closure on which drivers have left the lane
# Chosen, against the bench: metres beyond it until they use the lane again, over the squared limit.
_SPREADING = 0.3


class Closures(NamedTuple):
    """A row for each lane and span of time that a closure bears on."""

    queue: IntArray
    begin: FloatArray
    end: FloatArray
    headway: FloatArray  # between the vehicles that enter it; infinite if it is closed
    unused: FloatArray  # the part of its length that nobody drives on

    def lost_lanes(self, layout: Layout, bounds: FloatArray) -> FloatArray:
        """As (periods, queues): the mean number of the link's lanes that are out of use."""
        closed = np.diff(np.clip(bounds[:, None], self.begin, self.end), axis=0) / np.diff(bounds)[:, None]
        link = layout.queue_link
        return column_sums(link[self.queue], closed * self.unused, int(link.max(initial=0)) + 1)[:, link]


def find_closures(turning: Turning, layout: Layout, roads: Roads, ends: Ends) -> Closures:
    """Read the links' `closures`."""
    rows: list[tuple[int, float, float, float, float]] = []
    for link, data in enumerate(turning.links):
        if not (listed := data.get("closures")):
            continue
        lanes = np.flatnonzero(layout.queue_link[: layout.lanes] == link)
        for begin, end in pairwise(sorted({each[key] for each in listed for key in ("begin", "end")})):
            current = [each for each in listed if each["begin"] <= begin < each["end"]]
            is_closed = np.isin(layout.queue_position[lanes], [each["lane"] for each in current])
            if is_closed.any():
                # The streams of a diverted closure keep off the lane already.
                shut = [each["lane"] for each in current if not each.get("diverted")]
                barred = np.where(np.isin(layout.queue_position[lanes], shut), np.inf, 0.0)
                effects = [(lanes[place], barred[place], 1.0) for place in np.flatnonzero(is_closed)]
                effects += _merge(layout, roads, ends, lanes[is_closed], lanes[~is_closed])
                effects += _spread(layout, roads, lanes[is_closed])
                rows += [(queue, begin, end, headway, unused) for queue, headway, unused in effects]
    queue, *rest = columns(rows, 5, float)
    return Closures(queue.astype(np.int64), *rest)


def _spread(layout: Layout, roads: Roads, closed: IntArray) -> list[tuple[int, float, float]]:
    """The lanes beyond a closure, which drivers take some way to fill again: (queue, headway, unused)."""
    source, target = layout.option_ends
    beyond = distinct(target[np.isin(source, closed) & (layout.option_changes == 0)])
    beyond = beyond[beyond < layout.lanes]
    unused = np.minimum(_SPREADING * roads.limit[beyond] ** 2 / roads.length[beyond], 1.0)
    return [(queue, 0.0, part) for queue, part in zip(beyond.tolist(), unused.tolist(), strict=True)]


def _merge(
    layout: Layout, roads: Roads, ends: Ends, closed: IntArray, left: IntArray
) -> list[tuple[int, float, float]]:
    """What a closure does to the lanes beside it and before it: (queue, headway, unused)."""
    (source, target), straight = layout.option_ends, layout.option_changes == 0
    leading_on = source[straight & np.isin(target, left)]
    ending = np.setdiff1d(source[straight & np.isin(target, closed)], leading_on)
    ending = ending[
        (ending < layout.lanes) & np.isin(layout.queue_link[ending], layout.queue_link[leading_on])
    ]
    if not len(ending):
        return []
    link = layout.queue_link
    has_other_turns = np.isin(ending, source[link[target] != link[closed[0]]])
    # SUMO inserts nobody on a lane that it knows to end, unless told to.
    avoided = (roads.inserted * (1 - ends.on_any_lane))[ending] * ~has_other_turns > _MOSTLY
    effects = [
        (queue, np.inf if is_avoided else 0.0, 1.0 if is_avoided else _MERGED_EARLY)
        for queue, is_avoided in zip(ending.tolist(), avoided.tolist(), strict=True)
    ]
    if avoided.all():
        return effects
    flow = np.full(len(left), roads.flow[np.append(closed, left)].sum() / len(left))
    headway = driving.merge_headway(
        driving.take(roads.fleet, left), roads.limit[left], float(len(left)), flow
    )
    return effects + [
        (queue, seconds, 0.0) for queue, seconds in zip(left.tolist(), headway.tolist(), strict=True)
    ]
