"""Which lanes suit a vehicle at the end of each link of its route.

A lane suits if it has a connection onto the route's next link, and if no other lane lets the driver
follow the route for longer without changing, within the distance that drivers look ahead. A lane that
leads less far is a spare: drivers take it when the others are crowded, and change later. On a
roundabout every lane suits, until the next junction is the one at which the driver leaves.
"""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from sumo_stochnode._routing.network import Driver, RoadMap, Routes
from sumo_stochnode._support.arrays import sums
from sumo_stochnode._support.jit import kernel, subkernel
from sumo_stochnode._support.types import BoolArray, FloatArray, IntArray

# Chosen. Seconds at a driver's pace for which a lane must lead. Drivers move to one that leads for the first,
# stay on one that leads for the second, and in a jam use one that leads for the third.
REACH_TO_MOVE, REACH_TO_STAY, REACH_IN_A_JAM = 20.0, 10.0, 3.0
TOWN_PACE = 14.0  # m/s; drivers look ahead as at this speed on slower roads too, and before any signal
TURN_LANE = 200.0  # SUMO's: metres; no driver leaves a suitable lane for one that ends within them
EMPTY_LANE_SHARE = 0.15  # of a link's vehicles; a lane that suits more of them is not otherwise empty
# SUMO's: a driver plans its lanes over the further of 5 links and 3000 m, but over 9 links at most.
_FEWEST_PLANNED, _PLANNED_METRES, _MOST_PLANNED = 5, 3000.0, 9
_AS_FAR = 20.0  # Numerical: metres by which the ways of parallel lanes may differ
_MOST_LANES = 20  # suitable, spare and jam lanes share one bit mask; further lanes stay unused


class _Roads(NamedTuple):
    length: FloatArray
    pace: FloatArray
    on_ring: BoolArray
    branches: BoolArray  # another link joins or leaves at its end
    lane_start: IntArray
    way_start: IntArray  # (turns + 1,) into the connections
    from_lane: IntArray  # among all lanes
    to_lane: IntArray
    way_length: FloatArray


class Suited(NamedTuple):
    """Lanes as bit masks."""

    lanes: IntArray  # for each link of each route: the suitable ones, and above them the spare ones
    in_a_jam: IntArray  # likewise, those that are spare only if hardly anyone else needs them
    furthest: IntArray  # by route: its first link's lanes that lead furthest


class LanePlanner:
    """Finds the lanes for the routes of some drivers."""

    def __init__(self, network: RoadMap, drivers: list[Driver]) -> None:
        ways = network.connections
        self._roads = _Roads(
            network.length,
            _pace(network),
            np.array([link.get("roundabout", False) for link in network.links], dtype=bool),
            _branches(network),
            network.lane_start,
            np.searchsorted(ways.turn, np.arange(len(network.turns) + 1)),
            ways.from_lane,
            ways.to_lane,
            ways.length,
        )
        accesses = [(driver.vclass, driver.closed_lanes) for driver in drivers]
        vclasses = list(dict.fromkeys(accesses))
        self._vclass_of = np.array([vclasses.index(access) for access in accesses])
        self._open_lanes = np.array([network.open_lanes(*vclass) for vclass in vclasses])
        self._open_ways = np.array([network.open_connections(*vclass) for vclass in vclasses], dtype=bool)

    def suited(self, routes: Routes, driver: IntArray) -> Suited:
        """`driver` is by route."""
        masks, furthest = np.zeros(len(routes.link), np.int64), np.zeros(len(driver), np.int64)
        permissions = self._vclass_of[driver], self._open_lanes, self._open_ways
        _fill_masks(self._roads, routes, *permissions, np.zeros((2, _MOST_LANES)), masks, furthest)
        return Suited(masks & (1 << 2 * _MOST_LANES) - 1, masks >> 2 * _MOST_LANES, furthest)

    def unneeded(self, routes: Routes, suited: Suited, volume: FloatArray) -> IntArray:
        """By link: the lanes that suit hardly any of this traffic, as far as others would use them."""
        weight, links = np.repeat(volume, np.diff(routes.start)), len(self._roads.length)
        few, masks = EMPTY_LANE_SHARE * sums(routes.link, weight, links), np.zeros(links, np.int64)
        for lane in range(int(np.bitwise_or.reduce(suited.in_a_jam)).bit_length()):
            masks |= (sums(routes.link, weight * (suited.lanes >> lane & 1), links) <= few) << lane
        return masks


def with_spares(routes: Routes, suited: Suited, unneeded: IntArray) -> IntArray:
    """`suited.lanes`, with the further spare lanes that other traffic leaves free."""
    return suited.lanes | (suited.in_a_jam & unneeded[routes.link]) << _MOST_LANES


def entry_crowding(
    link: IntArray, masks: IntArray, furthest: IntArray, volume: FloatArray
) -> dict[int, float]:
    """By first link, where it is above 1: how much fuller the busiest lane is for insertion on the furthest.

    The arguments are by route. `departLane="best"` takes only the lanes that lead furthest, however far the
    others do.
    """
    suitable = masks & (1 << _MOST_LANES) - 1
    narrowed = np.isin(link, link[(furthest != suitable) & (volume > 0)])
    free: dict[int, dict[int, float]] = defaultdict(lambda: defaultdict(float))
    bound: dict[int, dict[int, float]] = defaultdict(lambda: defaultdict(float))
    rows = (column[narrowed].tolist() for column in (link, suitable, furthest, volume))
    for first, lanes, best, vehicles in zip(*rows, strict=True):
        free[first][lanes] += vehicles
        bound[first][best & lanes or lanes] += vehicles
    crowding = {first: _busiest_lane(bound[first]) / _busiest_lane(free[first]) for first in free}
    return {first: round(factor, 6) for first, factor in crowding.items() if factor > 1 + 1e-6}


def _busiest_lane(volumes: dict[int, float]) -> float:
    """The vehicles on it, if those of each bit mask spread as evenly as they can over their lanes."""
    width = max(volumes).bit_length()
    runs = ((1 << high) - (1 << low) for high in range(1, width + 1) for low in range(high))
    return max(
        sum(volume for mask, volume in volumes.items() if mask & run == mask) / run.bit_count()
        for run in {*runs, *volumes}
    )


def _pace(network: RoadMap) -> FloatArray:
    return np.where(network.signalled, np.minimum(network.speed, TOWN_PACE), network.speed)


def _branches(network: RoadMap) -> BoolArray:
    count = len(network.ids)
    ways_in = np.bincount(network.target, minlength=count)
    return np.asarray(np.bincount(network.source, ways_in[network.target], count) > 1)


def mask_of(lanes: Iterable[int], spare: Iterable[int]) -> int:
    """The inverse of `lanes_in`."""
    return sum(1 << lane for lane in lanes) | sum(1 << lane for lane in spare) << _MOST_LANES


def lanes_in(mask: int) -> tuple[list[int], list[int]]:
    """The suitable lanes of a bit mask, and the spare ones."""
    bits = [bit for bit in range(mask.bit_length()) if mask >> bit & 1]
    return [bit for bit in bits if bit < _MOST_LANES], [
        bit - _MOST_LANES for bit in bits if bit >= _MOST_LANES
    ]


@subkernel
def _planned(roads: _Roads, routes: Routes, route: int) -> float:
    """The metres beyond its first link over which a driver plans its lanes."""
    first, metres = routes.start[route], 0.0
    for place in range(first + 1, min(routes.start[route + 1], first + _MOST_PLANNED)):
        if place - first < _FEWEST_PLANNED or roads.length[routes.link[first]] + metres < _PLANNED_METRES:
            metres += roads.length[routes.link[place]]
    return metres


@kernel
def _fill_masks(
    roads: _Roads,
    routes: Routes,
    vclass_of: IntArray,
    open_lanes: BoolArray,
    open_ways: BoolArray,
    scratch: FloatArray,
    masks: IntArray,
    furthest: IntArray,
) -> None:
    """Walk each route backwards. `reach` is how far past a link's end each of its lanes leads."""
    reach, onward = scratch[0], scratch[1]
    for route in range(len(vclass_of)):
        vclass, ring_junctions = vclass_of[route], 0
        for place in range(routes.start[route + 1] - 1, routes.start[route] - 1, -1):
            link, turn = routes.link[place], routes.turn[place]
            first = roads.lane_start[link]
            lanes = min(roads.lane_start[link + 1] - first, _MOST_LANES)
            best = -1.0
            for lane in range(lanes):
                reach[lane] = 1e9 if turn < 0 and open_lanes[vclass, first + lane] else -1.0
                best = max(best, reach[lane])
            for way in range(roads.way_start[max(turn, 0)], roads.way_start[turn + 1]):
                lane, next_link = roads.from_lane[way] - first, routes.link[place + 1]
                next_lane = roads.to_lane[way] - roads.lane_start[next_link]
                if open_ways[vclass, way] and max(lane, next_lane) < _MOST_LANES:
                    ahead = roads.way_length[way] + roads.length[next_link] + onward[next_lane]
                    reach[lane] = max(reach[lane], ahead, 0.0)
                    best = max(best, reach[lane])
            mask = 0
            if roads.on_ring[link]:
                ring_junctions += roads.branches[link]
            far_enough = 0.0 if ring_junctions > 1 else REACH_TO_MOVE
            if not roads.on_ring[link]:
                ring_junctions = 0
            for lane in range(lanes):
                seconds = reach[lane] / roads.pace[link]
                if reach[lane] >= best - 0.5 or seconds >= far_enough:
                    mask |= 1 << lane
                elif seconds >= REACH_IN_A_JAM:
                    is_long = roads.length[link] + reach[lane] >= TURN_LANE
                    is_spare = seconds >= REACH_TO_STAY or (is_long and roads.pace[link] <= TOWN_PACE)
                    masks[place] |= 1 << lane + (1 if is_spare else 2) * _MOST_LANES
            masks[place] |= mask
            if place == routes.start[route]:
                enough = min(best - _AS_FAR, _planned(roads, routes, route))
                for lane in range(lanes):
                    furthest[route] |= (reach[lane] >= max(enough, 0.0)) << lane
            # Of the lanes that lead nowhere, the one nearest to a suitable lane is the least bad.
            for lane in range(lanes):
                changes = 0
                while not (mask >> (lane + changes) | mask << changes >> lane) & 1:
                    changes += 1
                onward[lane] = max(reach[lane], 0.0) - changes
