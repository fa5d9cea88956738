"""The routes of trips, with their shares, on one set of speeds."""

from bisect import bisect_right
from functools import partial
from itertools import accumulate, chain, pairwise

import numpy as np

from sumo_stochnode._assignment.branching import (
    MOST_ROUTES,
    Approaches,
    Delays,
    Trace,
    new_trace,
    spread_over_routes,
)
from sumo_stochnode._routing.dijkstra import Arcs, Search
from sumo_stochnode._routing.legs import (
    INDEX_BYTES,
    Finder,
    Found,
    Leg,
    Legs,
    Spread,
    find_routes,
    forget,
    grow_for,
    has_room,
    span_of,
    table_of,
)
from sumo_stochnode._routing.network import Costs, RoadMap
from sumo_stochnode._support.jit import kernel
from sumo_stochnode._support.types import Attributes, FloatArray, IntArray

# Numerical: trees grow this much past their last destination, to take in the ways that nearly win.
_OVERSHOOT = 1.15
_CRAWL = 0.01  # Numerical: m/s, for a link on which nothing moves


class Spreader:
    """Grows one tree for each origin, and spreads its trips over their routes. Threads may share it."""

    def __init__(self, network: RoadMap, trips: list[list[Leg]]) -> None:
        self._network = network
        turn = np.argsort(network.target, kind="stable")
        start = np.searchsorted(network.target[turn], np.arange(len(network.ids) + 1))
        self._approaches = Approaches(start, turn, network.source[turn])
        legs = sorted(set(chain.from_iterable(trips)))
        self._legs = table_of(legs)
        numbers = {leg: number for number, leg in enumerate(legs)}
        self._legs_of = [[numbers[leg] for leg in trip] for trip in trips]

    def spread(self, trips: list[int], free: Costs, speeds: FloatArray, scatter: FloatArray) -> list[Spread]:
        """The routes of some of the trips. `scatter` is each delay's relative variance."""
        network = self._network
        delay = np.maximum(network.length / np.maximum(speeds, _CRAWL) - free.link, 0.0)
        roads = Arcs(network.turn_start, network.target, free.link + delay, free.turn)
        wanted = sorted({leg for trip in trips for leg in self._legs_of[trip]})
        delays = Delays(delay, scatter * delay**2)

        def new_finder() -> Finder:
            return partial(_spread_legs, roads, self._approaches, delays, new_trace(len(delay)))

        found = find_routes(new_finder, roads, self._legs, wanted, MOST_ROUTES)
        return [_joined([found[leg] for leg in self._legs_of[trip]]) for trip in trips]


@kernel
def _spread_legs(
    roads: Arcs,
    approaches: Approaches,
    delays: Delays,
    trace: Trace,
    search: Search,
    marks: IntArray,
    legs: Legs,
    leg: int,
    found: Found,
) -> tuple[int, int]:
    count = 0
    while leg < len(legs.origin) and has_room(found, count):
        last, touched = grow_for(roads, search, marks, legs, leg, _OVERSHOOT)
        while leg < last and has_room(found, count):
            first, ends = count, legs.link[span_of(legs, legs.destination[leg])]
            count = spread_over_routes(roads, approaches, search, delays, ends, trace, found, first)
            found.leg[first:count] = leg
            leg += 1
        forget(search, touched)
    return leg, count


def legs_of(network: RoadMap, trip: Attributes) -> list[Leg]:
    """A routed trip from waypoint to waypoint. Of a via's links it keeps the one on its present route."""
    first, *vias, last = trip["waypoints"] * (2 if len(trip["waypoints"]) == 1 else 1)
    ahead, places = trip["route"], [first]
    for via in vias:
        step = next((step for step, link in enumerate(ahead) if link in via), None)
        places.append(via[:1] if step is None else [ahead[step]])
        ahead = ahead[step:]
    return list(
        pairwise(tuple(dict.fromkeys(network.index[link] for link in place)) for place in (*places, last))
    )


def _joined(legs: list[Spread]) -> Spread:
    """Whole routes from those of each leg, pairing them in order so that each leg keeps its shares."""
    if len(legs) == 1 or not all(legs):
        return legs[0] if all(legs) else []
    ends = [list(accumulate(share for _, share in leg[:-1])) for leg in legs]
    routes = []
    for low, high in pairwise(sorted({0.0, *chain.from_iterable(ends), 1.0})):
        first, *others = (leg[bisect_right(bounds, low)][0] for leg, bounds in zip(legs, ends, strict=True))
        routes.append((first + b"".join(path[INDEX_BYTES:] for path in others), high - low))
    return routes
