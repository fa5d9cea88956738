"""An approach takes in the links upstream on which its queue stands: equations J3 to J5."""

from typing import NamedTuple

import networkx as nx
import numpy as np

from sumo_stochnode._result.junctions.grouping import Grouping
from sumo_stochnode._result.measures import Solution
from sumo_stochnode._result.statistics import column_maxima, ratio
from sumo_stochnode._result.study import StopLines
from sumo_stochnode._support.arrays import column_sums, starts_by, sums
from sumo_stochnode._support.types import BoolArray, FloatArray, IntArray

_SPILLS = 0.005  # Chosen: of a period; a link that is full more often holds up those before it
_SHORT = 15.0  # Chosen: metres; any queue runs through such a link, though few vehicles halt on it
_FULL_AT_P95 = 0.05
_HOPS = 20  # Numerical: links over which a queue is followed


class Loads(NamedTuple):
    """By period and entry of the stop lines."""

    demand: FloatArray  # vehicles
    delay: FloatArray  # vehicle seconds, with those upstream on the approach
    stopped: FloatArray  # the share of the vehicles
    back: FloatArray  # metres


class Approaches:
    """`link` is the place in the solution of each of the stop lines' links, and `length` its metres."""

    def __init__(self, solution: Solution, lines: StopLines, link: IntArray, length: FloatArray) -> None:
        assert solution.lanes
        self._solution, self._lines, self._link, self._lanes = solution, lines, link, solution.lanes.measures
        self.lane = (
            starts_by(solution.lanes.link, len(solution.link_ids))[link[lines.source]] + lines.position
        )
        has_line = np.bincount(lines.source, minlength=len(link)) > 0
        self._length, self._is_short = length, length <= _SHORT
        self._spills = ((solution.links.spillback.max(axis=0)[link] >= _SPILLS) | self._is_short) & has_line
        self._on_ring = np.array([site.on_roundabout for site in lines.sites], bool)
        # The turns whose queue is only the tail of the next link's.
        self.is_tail: BoolArray = lines.is_free & self._spills[lines.target] & ~self._on_ring[lines.source]
        self._traffic = lines.vehicles + 1e-6 * lines.usual_flow + 1e-30
        self._share = self._shares(self._traffic)

    def loads(self) -> Loads:
        lines, lanes, entries = self._lines, self._lanes, self._solution.entries
        # Vehicles wait to enter for the lanes that are full.
        outside = self._shares(self._traffic * (lanes.spillback[:, self.lane] + 0.01))
        own = self._link[lines.source]
        growth = lanes.entered + lanes.departed - lanes.left - lanes.arrived
        on_lane = column_sums(self.lane, self._traffic, growth.shape[1]) + lanes.arrived
        growth = growth[:, self.lane] * self._traffic / on_lane[:, self.lane]
        growth += (entries.demand - self._solution.links.departed)[:, own] * outside
        delay = lines.queue_delay + entries.delay[:, own] * outside * self._spills[lines.source]
        stopped, back = ratio(lines.stopped, lines.vehicles), lines.back
        is_full = (lanes.spillback[:, self.lane] >= _FULL_AT_P95) | (lines.back >= lines.room)
        is_full |= self._is_short[lines.source] & (lines.back > 0)
        more_delay, more_growth = delay, growth
        for _ in range(_HOPS if self.is_tail.any() else 0):
            delay = delay - more_delay * self.is_tail
            more_delay, more_growth = self._handed_on(more_delay), self._handed_on(more_growth)
            delay, growth = delay + more_delay, growth + more_growth
            back = np.maximum(
                lines.back, np.minimum(lines.back, lines.room) + is_full * self._longest_before(back)
            )
            stopped = np.maximum(stopped, ratio(self._handed_on(stopped * lines.vehicles), lines.vehicles))
            if not more_growth.any() and not more_delay.any():
                break
        demand = np.maximum(lines.vehicles + growth, 0.0)
        return Loads(demand, np.maximum(delay, 0.0) + lines.other_delay, np.minimum(stopped, 1.0), back)

    def storage(self) -> FloatArray:
        """By entry: metres of its lane, back to the last junction or to the start of its pocket."""
        lines, count = self._lines, len(self._link)
        turns, turn = np.unique(lines.source * count + lines.target, return_inverse=True)
        leaving, entering = (np.bincount(ends, minlength=count) for ends in np.divmod(turns, count))
        goes_on = lines.is_free & (leaving[lines.source] == 1) & (entering[lines.target] == 1)
        goes_on &= ~self._on_ring[lines.target]
        # Where the road widens, the lanes of its busiest turn are taken to be those that were there before.
        flow = sums(turn, lines.usual_flow, len(turns))[turn]
        is_busiest = flow >= column_maxima(lines.source, flow[None], count)[0, lines.source]
        lanes = np.bincount(lines.source[np.unique(self.lane, return_index=True)[1]], minlength=count)
        lanes_before = np.bincount(lines.target, goes_on, count)
        continues = is_busiest | (lanes <= lanes_before)[lines.source]
        metres = self._length[lines.source]
        for _ in range(_HOPS):
            before = column_maxima(lines.target[goes_on], metres[None, goes_on], count)[0]
            metres = self._length[lines.source] + continues * before[lines.source]
        return metres

    def upstream_links(self) -> dict[int, list[int]]:
        """For each link with a tail, the links on which its queue may stand, the nearest first."""
        upstream = nx.DiGraph()
        tails = (ends[self.is_tail].tolist() for ends in (self._lines.target, self._lines.source))
        upstream.add_edges_from(zip(*tails, strict=True))
        return {
            link: [far for _, far in nx.bfs_edges(upstream, link, depth_limit=_HOPS)] for link in upstream
        }

    def _shares(self, weights: FloatArray) -> FloatArray:
        source = self._lines.source
        return np.asarray(weights / column_sums(source, weights, len(self._link))[:, source])

    def _handed_on(self, amounts: FloatArray) -> FloatArray:
        """What the tails have, dealt out to the stop lines of their next links."""
        lines = self._lines
        return (
            column_sums(lines.target, amounts * self.is_tail, len(self._link))[:, lines.source] * self._share
        )

    def _longest_before(self, back: FloatArray) -> FloatArray:
        tails = self.is_tail
        return column_maxima(self._lines.target[tails], back[:, tails], len(self._link))[
            :, self._lines.source
        ]


def with_inner_links(loads: Loads, lines: StopLines, grouping: Grouping) -> Loads:
    """Those who enter a joined signal or a roundabout also bear what they meet within it."""
    count, inner = len(lines.links), grouping.is_inner
    vehicles = column_sums(lines.source, lines.vehicles, count)
    delay, stopped = loads.delay, loads.stopped
    for _ in range(_HOPS if inner.any() else 0):
        each = ratio(column_sums(lines.source, delay * inner, count), vehicles)[:, lines.target]
        share = ratio(column_sums(lines.source, stopped * lines.vehicles * inner, count), vehicles)
        delay, stopped = (
            loads.delay + each * lines.vehicles,
            np.maximum(loads.stopped, share[:, lines.target]),
        )
    return loads._replace(delay=delay, stopped=stopped)
