"""Which lanes suit a vehicle at the end of each link of its route.

A lane suits if it has a connection onto the route's next link, and if no other lane lets the driver
follow the route for longer without changing, within the distance that drivers look ahead. A lane that
leads less far is a spare: drivers take it when the others are crowded, and change later. On a
roundabout every lane suits, until the next junction is the one at which the driver leaves.
"""

from typing import NamedTuple

import numpy as np

from sumo_stochnode._routing.network import Lanes, RoadMap, Routes
from sumo_stochnode._support.jit import kernel
from sumo_stochnode._support.types import BoolArray, FloatArray, IntArray

# Chosen. Seconds at the speed limit for which a lane must lead. Drivers move to one that leads for the first,
# stay on one that leads for the second, and in a jam use an otherwise empty one that leads for the third.
REACH_TO_MOVE, REACH_TO_STAY, REACH_IN_A_JAM = 20.0, 10.0, 3.0
EMPTY_LANE_SHARE = 0.15  # of a link's vehicles; a lane that suits more of them is not otherwise empty
_MOST_LANES = 20  # suitable, spare and jam lanes share one bit mask; further lanes stay unused


class _Roads(NamedTuple):
    length: FloatArray
    speed: FloatArray
    on_ring: BoolArray
    branches: BoolArray  # another link joins or leaves at its end
    lane_start: IntArray
    way_start: IntArray  # (turns + 1,) into the connections
    from_lane: IntArray  # among all lanes
    to_lane: IntArray
    way_length: FloatArray


def suitable_lanes(
    network: RoadMap,
    routes: Routes,
    vclasses: list[tuple[str, Lanes]],
    vclass_of: IntArray,
    volume: FloatArray,
) -> IntArray:
    """For each link of each route, the lanes as a bit mask. `vclass_of` indexes `vclasses` by route."""
    ways = network.connections
    way_start = np.searchsorted(ways.turn, np.arange(len(network.turns) + 1))
    roads = _Roads(
        network.length,
        network.speed,
        np.array([link.get("roundabout", False) for link in network.links], dtype=bool),
        _branches(network),
        network.lane_start,
        way_start,
        ways.from_lane,
        ways.to_lane,
        ways.length,
    )
    open_lanes = np.array([network.open_lanes(*vclass) for vclass in vclasses])
    open_ways = np.array([network.open_connections(*vclass) for vclass in vclasses], dtype=bool)
    masks = np.zeros(len(routes.link), np.int64)
    _fill_masks(roads, routes, vclass_of, open_lanes, open_ways, np.zeros((2, _MOST_LANES)), masks)
    weight = np.repeat(volume, np.diff(routes.start))
    few = EMPTY_LANE_SHARE * np.bincount(routes.link, weight)
    in_a_jam = masks >> 2 * _MOST_LANES
    masks &= (1 << 2 * _MOST_LANES) - 1
    for lane in range(int(np.bitwise_or.reduce(in_a_jam)).bit_length()):
        unneeded = np.bincount(routes.link, weight * (masks >> lane & 1)) <= few
        masks |= (in_a_jam >> lane & unneeded[routes.link]) << _MOST_LANES + lane
    return masks


def _branches(network: RoadMap) -> BoolArray:
    count = len(network.ids)
    ways_in = np.bincount(network.target, minlength=count)
    return np.asarray(np.bincount(network.source, ways_in[network.target], count) > 1)


def lanes_in(mask: int) -> tuple[list[int], list[int]]:
    """The suitable lanes of a bit mask, and the spare ones."""
    bits = [bit for bit in range(mask.bit_length()) if mask >> bit & 1]
    return [bit for bit in bits if bit < _MOST_LANES], [
        bit - _MOST_LANES for bit in bits if bit >= _MOST_LANES
    ]


@kernel
def _fill_masks(
    roads: _Roads,
    routes: Routes,
    vclass_of: IntArray,
    open_lanes: BoolArray,
    open_ways: BoolArray,
    scratch: FloatArray,
    masks: IntArray,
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
                seconds = reach[lane] / roads.speed[link]
                if reach[lane] >= best - 0.5 or seconds >= far_enough:
                    mask |= 1 << lane
                elif seconds >= REACH_IN_A_JAM:
                    masks[place] |= 1 << lane + (1 if seconds >= REACH_TO_STAY else 2) * _MOST_LANES
            masks[place] |= mask
            # Of the lanes that lead nowhere, the one nearest to a suitable lane is the least bad.
            for lane in range(lanes):
                changes = 0
                while not (mask >> (lane + changes) | mask << changes >> lane) & 1:
                    changes += 1
                onward[lane] = max(reach[lane], 0.0) - changes
