"""The routes of trips, with their shares, on one set of speeds."""

from bisect import bisect_right
from functools import partial
from itertools import accumulate, chain, pairwise
from typing import NamedTuple, TypeAlias

import numpy as np

from sumo_stochnode._assignment.branching import (
    MOST_ROUTES,
    Approaches,
    Delays,
    Found,
    Trace,
    new_trace,
    spread_over_routes,
)
from sumo_stochnode._routing.dijkstra import Arcs, Search, grow_tree, new_search
from sumo_stochnode._routing.network import Costs, RoadMap, starts_of
from sumo_stochnode._routing.trips import Place
from sumo_stochnode._support.jit import kernel, subkernel
from sumo_stochnode._support.threads import thread_count, threaded_map
from sumo_stochnode._support.types import Attributes, FloatArray, IntArray

Path: TypeAlias = bytes  # link indices as int64, which are quick to compare and to join
Spread: TypeAlias = list[tuple[Path, float]]  # routes with their shares
Leg: TypeAlias = tuple[Place, Place]

INDEX_BYTES = 8
# Numerical: trees grow this much past their last destination, to take in the ways that nearly win.
_OVERSHOOT = 1.15
_CRAWL = 0.01  # Numerical: m/s, for a link on which nothing moves
_WORTH_THREADS = 50_000  # Numerical: legs times links
_BATCH_ROUTES, _BATCH_LINKS = 1 << 13, 1 << 19  # Numerical: what one call of the kernel may return


class _Legs(NamedTuple):
    """Legs sorted by origin. Each end is a place p, which is any of `link[start[p]:start[p + 1]]`."""

    origin: IntArray
    destination: IntArray
    start: IntArray
    link: IntArray
    cost: FloatArray  # of starting on each: nothing


class Spreader:
    """Grows one tree for each origin, and spreads its trips over their routes. Threads may share it."""

    def __init__(self, network: RoadMap, trips: list[list[Leg]]) -> None:
        self._network = network
        turn = np.argsort(network.target, kind="stable")
        start = np.searchsorted(network.target[turn], np.arange(len(network.ids) + 1))
        self._approaches = Approaches(start, turn, network.source[turn])
        legs = sorted(set(chain.from_iterable(trips)))
        places = {place: number for number, place in enumerate(dict.fromkeys(chain.from_iterable(legs)))}
        origin, destination = (np.array([places[leg[end]] for leg in legs], np.int64) for end in (0, 1))
        links = np.fromiter(chain.from_iterable(places), np.int64)
        self._legs = _Legs(origin, destination, starts_of(list(places)), links, np.zeros(len(links)))
        numbers = {leg: number for number, leg in enumerate(legs)}
        self._legs_of = [[numbers[leg] for leg in trip] for trip in trips]

    def spread(self, trips: list[int], free: Costs, speeds: FloatArray, scatter: FloatArray) -> list[Spread]:
        """The routes of some of the trips. `scatter` is each delay's relative variance."""
        network = self._network
        delay = np.maximum(network.length / np.maximum(speeds, _CRAWL) - free.link, 0.0)
        roads = Arcs(network.turn_start, network.target, free.link + delay, free.turn)
        wanted = sorted({leg for trip in trips for leg in self._legs_of[trip]})
        search = partial(self._spreads, roads=roads, delays=Delays(delay, scatter * delay**2))
        found = dict(chain.from_iterable(map(dict.items, threaded_map(search, self._parts(wanted)))))
        return [_joined([found[leg] for leg in self._legs_of[trip]]) for trip in trips]

    def _parts(self, wanted: list[int]) -> list[list[int]]:
        """One for each thread. The legs from one origin share a tree, and so stay together."""
        if (count := thread_count()) == 1 or len(wanted) * len(self._network.ids) < _WORTH_THREADS:
            return [wanted]
        part = np.unique(self._legs.origin[wanted], return_inverse=True)[1] % count
        return [np.compress(part == number, wanted).tolist() for number in range(count)]

    def _spreads(self, wanted: list[int], roads: Arcs, delays: Delays) -> dict[int, Spread]:
        """By leg."""
        spreads: dict[int, Spread] = {leg: [] for leg in wanted}
        count, given = len(self._network.ids), self._legs
        legs = given._replace(origin=given.origin[wanted], destination=given.destination[wanted])
        memory = new_search(count, len(roads.target)), new_trace(count), np.zeros(count, np.int64)
        start, leg = np.zeros((2, _BATCH_ROUTES + 1), np.int64)
        found = Found(start, np.empty(_BATCH_LINKS + MOST_ROUTES * count, np.int64), np.zeros(len(leg)), leg)
        done = 0
        while done < len(wanted):
            done, routes = _spread_legs(roads, self._approaches, delays, legs, done, *memory, found)
            links, bounds = (
                found.link[: start[routes]].tobytes(),
                (start[: routes + 1] * INDEX_BYTES).tolist(),
            )
            paths = [links[first:last] for first, last in pairwise(bounds)]
            for place, path, share in zip(
                leg[:routes].tolist(), paths, found.share[:routes].tolist(), strict=True
            ):
                spreads[wanted[place]].append((path, share))
        return spreads


@kernel
def _spread_legs(
    roads: Arcs,
    approaches: Approaches,
    delays: Delays,
    legs: _Legs,
    leg: int,
    search: Search,
    trace: Trace,
    wanted: IntArray,
    found: Found,
) -> tuple[int, int]:
    """Spread the legs from this one on, until `found` is full. Returns the next leg, and the routes found."""
    count = 0
    while leg < len(legs.origin) and _has_room(found, count):
        last, missing = leg, 0
        while last < len(legs.origin) and legs.origin[last] == legs.origin[leg]:
            for link in legs.link[_span(legs, legs.destination[last])]:
                missing += 1 - wanted[link]
                wanted[link] = 1
            last += 1
        roots = legs.link[_span(legs, legs.origin[leg])]
        touched = grow_tree(roads, search, roots, legs.cost[: len(roots)], wanted, missing, _OVERSHOOT)
        for each in range(leg, last):
            ends = legs.link[_span(legs, legs.destination[each])]
            for link in ends:
                wanted[link] = 0
            if _has_room(found, count):
                first, leg = count, each + 1
                count = spread_over_routes(roads, approaches, search, delays, ends, trace, found, first)
                found.leg[first:count] = each
        for place in range(touched):
            search.cost[search.seen[place]] = np.inf
    return leg, count


@subkernel
def _span(legs: _Legs, place: int) -> slice:
    return slice(legs.start[place], legs.start[place + 1])


@subkernel
def _has_room(found: Found, count: int) -> bool:
    return bool(count + MOST_ROUTES < _BATCH_ROUTES and found.start[count] < _BATCH_LINKS)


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
