"""An approach takes in the links upstream on which its queue stands: equations J3 to J5."""

from typing import NamedTuple

import numpy as np

from sumo_stochnode._result.junctions.grouping import Grouping
from sumo_stochnode._result.measures import Solution
from sumo_stochnode._result.statistics import ratio
from sumo_stochnode._result.study import StopLines
from sumo_stochnode._support.arrays import column_sums, starts_by
from sumo_stochnode._support.types import BoolArray, FloatArray, IntArray

_SPILLS = 0.005  # Chosen: of a period; a link that is full more often holds up those before it
_FULL_AT_P95 = 0.05
_HOPS = 20  # Numerical: links over which a queue is followed


class Loads(NamedTuple):
    """By period and entry of the stop lines."""

    demand: FloatArray  # vehicles
    delay: FloatArray  # vehicle seconds, with those upstream on the approach
    stopped: FloatArray  # the share of the vehicles
    back: FloatArray  # metres


class Approaches:
    """`link` is each of the stop lines' links in the solution, and `lane` each entry's lane."""

    def __init__(self, solution: Solution, lines: StopLines, link: IntArray) -> None:
        assert solution.lanes
        self._solution, self._lines, self._link, self._lanes = solution, lines, link, solution.lanes.measures
        self.lane = (
            starts_by(solution.lanes.link, len(solution.link_ids))[link[lines.source]] + lines.position
        )
        has_line = np.bincount(lines.source, minlength=len(link)) > 0
        self._spills = (solution.links.spillback.max(axis=0)[link] >= _SPILLS) & has_line
        on_ring = np.array([site.on_roundabout for site in lines.sites], bool)
        # The turns whose queue is only the tail of the next link's.
        self.is_tail: BoolArray = lines.is_free & self._spills[lines.target] & ~on_ring[lines.source]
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
        more_delay, more_growth = delay, growth
        for _ in range(_HOPS if self.is_tail.any() else 0):
            delay = delay - more_delay * self.is_tail
            more_delay, more_growth = self._handed_on(more_delay), self._handed_on(more_growth)
            delay, growth = delay + more_delay, growth + more_growth
            upstream = self._longest_before(back)
            is_full = (lanes.spillback[:, self.lane] >= _FULL_AT_P95) & (upstream > 0)
            back = np.maximum(lines.back, is_full * (lines.room + upstream))
            stopped = np.maximum(stopped, ratio(self._handed_on(stopped * lines.vehicles), lines.vehicles))
            if not more_growth.any() and not more_delay.any():
                break
        demand = np.maximum(lines.vehicles + growth, 0.0)
        return Loads(demand, np.maximum(delay, 0.0) + lines.other_delay, np.minimum(stopped, 1.0), back)

    def upstream_links(self) -> dict[int, list[int]]:
        """For each link with a tail, the links on which its queue may stand, the nearest first."""
        feeders: dict[int, dict[int, None]] = {}
        tails = (ends[self.is_tail].tolist() for ends in (self._lines.source, self._lines.target))
        for source, target in zip(*tails, strict=True):
            feeders.setdefault(target, {})[source] = None
        found = {}
        for link in feeders:
            chain = [link]
            for known in chain:  # the list grows
                chain += [feeder for feeder in feeders.get(known, ()) if feeder not in chain]
            found[link] = chain[1:]
        return found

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


def column_maxima(owner: IntArray, values: FloatArray, owners: int) -> FloatArray:
    """The highest value of each owner in each row, and at least 0."""
    highest = np.zeros((len(values), owners))
    for row, own in zip(highest, values, strict=True):
        np.maximum.at(row, owner, own)
    return highest
