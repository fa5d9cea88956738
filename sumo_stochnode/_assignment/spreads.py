"""The routes of trips, with their shares, on one set of speeds."""

from bisect import bisect_right
from itertools import accumulate, chain, pairwise
from typing import TypeAlias

import numpy as np

from sumo_stochnode._assignment.branching import Approaches, Delays, new_memory, spread_over_routes
from sumo_stochnode._routing.dijkstra import Arcs, grow_tree, new_search
from sumo_stochnode._routing.network import Driver, RoadMap
from sumo_stochnode._routing.trips import Place
from sumo_stochnode._support.types import Attributes, FloatArray

Path: TypeAlias = bytes  # link indices as int64, which are quick to compare and to join
Spread: TypeAlias = list[tuple[Path, float]]  # routes with their shares
Leg: TypeAlias = tuple[Place, Place]

INDEX_BYTES = 8
# Numerical: trees grow this much past their last destination, to take in the ways that nearly win.
_OVERSHOOT = 1.15
_CRAWL = 0.01  # Numerical: m/s, for a link on which nothing moves


class Spreader:
    """Grows one tree for each origin, and spreads its trips over their routes."""

    def __init__(self, network: RoadMap) -> None:
        self._network, count = network, len(network.ids)
        turn = np.argsort(network.target, kind="stable")
        start = np.searchsorted(network.target[turn], np.arange(count + 1))
        self._approaches = Approaches(start, turn, network.source[turn])
        self._search = new_search(count, len(network.turns))
        self._trace, self._found = new_memory(count)
        self._wanted = np.zeros(count, dtype=np.int64)

    def spread(
        self, trips: list[list[Leg]], driver: Driver, speeds: FloatArray, scatter: FloatArray
    ) -> list[Spread]:
        """The routes of each trip, given as its legs. `scatter` is each delay's relative variance."""
        network, free = self._network, self._network.costs(driver)
        delay = np.maximum(network.length / np.maximum(speeds, _CRAWL) - free.link, 0.0)
        roads = Arcs(network.turn_start, network.target, free.link + delay, free.turn)
        delays = Delays(delay, scatter * delay**2)
        destinations: dict[Place, set[Place]] = {}
        for start, end in chain.from_iterable(trips):
            destinations.setdefault(start, set()).add(end)
        found = {origin: self._from(origin, places, roads, delays) for origin, places in destinations.items()}
        return [_joined([found[start][end] for start, end in legs]) for legs in trips]

    def _from(self, origin: Place, places: set[Place], roads: Arcs, delays: Delays) -> dict[Place, Spread]:
        search, found, spreads = self._search, self._found, {}
        roots, ends = np.array(origin, dtype=np.int64), list(set().union(*places))
        self._wanted[ends] = 1
        touched = grow_tree(roads, search, roots, np.zeros(len(roots)), self._wanted, len(ends), _OVERSHOOT)
        for place in places:
            last = np.array(place, dtype=np.int64)
            count = spread_over_routes(roads, self._approaches, search, delays, last, self._trace, found)
            paths = (
                found.link[start:end].tobytes() for start, end in pairwise(found.start[: count + 1].tolist())
            )
            spreads[place] = list(zip(paths, found.share[:count].tolist(), strict=True))
        self._wanted[ends] = 0
        search.cost[search.seen[:touched]] = np.inf
        return spreads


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
