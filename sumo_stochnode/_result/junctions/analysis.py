"""The stop lines' measures, summed up for turns, lanes, approaches and junctions."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from sumo_stochnode._result.junctions.approaches import Approaches, with_inner_links
from sumo_stochnode._result.junctions.grouping import SIGNAL, group_junctions
from sumo_stochnode._result.junctions.service import levels_of_service
from sumo_stochnode._result.measures import Solution
from sumo_stochnode._result.places import Places, object_array
from sumo_stochnode._result.statistics import column_maxima, ratio
from sumo_stochnode._result.study import StopLines
from sumo_stochnode._result.tables import Columns
from sumo_stochnode._support.arrays import column_sums
from sumo_stochnode._support.types import BoolArray, FloatArray, IntArray

_FEWEST = 1e-3  # Numerical: vehicles in a period, below which a delay for each means nothing
_HIGHEST_SATURATION = 999.0  # Numerical: of a turn that never gets a green


class Level(NamedTuple):
    """The turns, the lanes, the approaches or the junctions."""

    first: IntArray  # an entry of the stop lines that belongs to each
    keys: Columns
    values: Columns  # (periods, places)


class Analysis:
    """`link` is the place in the solution of each of the stop lines' links."""

    def __init__(
        self,
        solution: Solution,
        lines: StopLines,
        link: IntArray,
        links: Places,
        lanes: Places,
        seconds: FloatArray,
    ) -> None:
        self.lines, self.link, self._links, self._lanes = lines, link, links, lanes
        self._hours = seconds[:, None] / 3600
        self.grouping = group_junctions(lines, links.length[link])
        self._approaches = Approaches(solution, lines, link, links.length[link])
        self._loads = with_inner_links(self._approaches.loads(), lines, self.grouping)
        self._weight = self._loads.demand + 1e-6 * lines.usual_flow + 1e-30
        self._capacity = self._shared_capacity()
        self._signalled = np.array([each.control == SIGNAL for each in self.grouping.junctions], bool)

    @cached_property
    def turns(self) -> Level:
        first, owner = _distinct(self.lines.source * len(self.link) + self.lines.target)
        return Level(first, self._keys(first), self._values(first, owner, is_group=False))

    @cached_property
    def lanes(self) -> Level:
        first, owner = _distinct(self._approaches.lane)
        lane = self._approaches.lane[first]
        storage = column_maxima(owner, self._approaches.storage()[None], len(first))[0]
        values = self._values(first, owner, is_group=False) | {"storage_m": storage}
        return Level(first, self._edge_keys(first) | {"lane": self._lanes.ids[lane]}, values)

    @cached_property
    def approaches(self) -> Level:
        first, owner = _distinct(self.lines.source, among=~self.grouping.is_inner)
        upstream = self._approaches.upstream_links()
        before = (upstream.get(link, ()) for link in self.lines.source[first].tolist())
        listed = object_array(" ".join(str(self.lines.links[link]) for link in own) for own in before)
        values = self._values(first, owner, is_group=True) | {"upstream_edges": listed}
        return Level(first, self._edge_keys(first), values)

    @cached_property
    def junctions(self) -> Level:
        first, owner = _distinct(self.grouping.junction, among=~self.grouping.is_inner)
        junctions = self.grouping.junctions
        values = self._values(first, owner, is_group=True, within=self.grouping.junction) | {
            "control": object_array(each.control for each in junctions),
            "streets": object_array(each.streets for each in junctions),
            "nodes": object_array(" ".join(map(str, each.nodes)) for each in junctions),
        }
        return Level(first, self._keys(first), values)

    def _keys(self, first: IntArray) -> Columns:
        ids = object_array(each.id for each in self.grouping.junctions)
        return {"junction": ids[self.grouping.junction[first]]}

    def _edge_keys(self, first: IntArray) -> Columns:
        return self._keys(first) | {"edge": self._links.ids[self.link[self.lines.source[first]]]}

    def _shared_capacity(self) -> FloatArray:
        """Equation J3: the turns of a lane share its time. In vehicles an hour, by entry."""
        first, lane = _distinct(self._approaches.lane)
        share = self._weight / column_sums(lane, self._weight, len(first))[:, lane]
        headway = column_sums(lane, share / np.maximum(self.lines.capacity, 1e-12), len(first))
        passed = column_sums(lane, self.lines.vehicles, len(first)) / self._hours
        return np.asarray(share * np.maximum(3600 / headway, passed)[:, lane])

    def _values(
        self, first: IntArray, owner: IntArray, *, is_group: bool, within: IntArray | None = None
    ) -> Columns:
        """`owner` is one past the last for entries that do not count. For maxima, those of `within` do."""
        count, loads, within = len(first), self._loads, owner if within is None else within

        def total(values: FloatArray) -> FloatArray:
            return column_sums(owner, values, count + 1)[:, :count]

        def highest(values: FloatArray) -> FloatArray:
            return column_maxima(within, values, count + 1)[:, :count]

        demand, passed, weight = total(loads.demand), total(self.lines.vehicles), total(self._weight)
        capacity = total(self._capacity)
        if is_group:  # it is at its capacity once its worst turn is
            turn = _distinct(self.lines.source * len(self.link) + self.lines.target)[1]
            wanted, offered = (column_sums(turn, each, len(turn)) for each in (self._weight, self._capacity))
            capacity = weight / highest(wanted[:, turn] / offered[:, turn])
        saturation = np.minimum(demand / (self._hours * capacity + 1e-300), _HIGHEST_SATURATION)
        vehicles = (demand + passed) / 2
        is_used = vehicles > _FEWEST
        delay = is_used * ratio(total(loads.delay), vehicles)
        signalled = self._signalled[self.grouping.junction[first]]
        levels = levels_of_service(delay, signalled, (saturation > 1) & (not is_group))
        return {
            "demand": demand / self._hours,
            "flow": passed / self._hours,
            "capacity": capacity,
            "saturation": saturation,
            "control_delay": delay,
            "level_of_service": np.where(is_used, levels, ""),
            "stop_share": is_used * total(loads.stopped * self._weight) / weight,
            "back_of_queue_p95_m": highest(loads.back),
        }


def _distinct(keys: IntArray, among: BoolArray | None = None) -> tuple[IntArray, IntArray]:
    """The first entry with each key, and the number of each entry's key; one past the last if not `among`."""
    counted = np.arange(len(keys)) if among is None else np.flatnonzero(among)
    _, first, inverse = np.unique(keys[counted], return_index=True, return_inverse=True)
    owner = np.full(len(keys), len(first))
    owner[counted] = inverse
    return counted[first], owner
