"""The routes that trips choose in each period, on the speeds that they see."""

from bisect import bisect_right
from collections import defaultdict
from itertools import accumulate, chain, pairwise
from typing import NamedTuple, TypeAlias

import numpy as np

from sumo_stochnode._routing.branching import Approaches, new_memory, spread_over_routes
from sumo_stochnode._routing.dijkstra import Roads, grow_tree, new_search
from sumo_stochnode._routing.journeys import Fleet
from sumo_stochnode._routing.network import Driver, Network, starts_of
from sumo_stochnode._routing.traffic import (
    Packets,
    Traffic,
    collect_traffic,
    concatenated,
    journey_packets,
    traffic_of,
)
from sumo_stochnode._routing.trips import Place, drives_a_loop
from sumo_stochnode._types import Attributes, FloatArray, IntArray

Path: TypeAlias = bytes  # link indices as int64, which are quick to compare and to join
Spread: TypeAlias = list[tuple[Path, float]]  # routes with their shares

_INDEX_BYTES = 8
_OVERSHOOT = 1.15  # trees grow this much past their last destination, to take in the ways that nearly win


class Choices(NamedTuple):
    """Who drives which route: one row for each trip, period of departure and route."""

    paths: list[Path]
    trip: IntArray  # (routes,) index into the chooser's trips
    cell: IntArray  # (rows,) index into the chooser's cells
    route: IntArray  # (rows,)
    share: FloatArray  # (rows,)


class Chooser:
    """The journeys that are free to choose, cut into cells: one for each trip and period of departure."""

    def __init__(self, network: Network, fleet: Fleet, journeys: list[Attributes], edges: FloatArray) -> None:
        self.network, self.edges, self.journeys = network, edges, journeys
        free = np.array(
            [bool(each.get("waypoints")) and not drives_a_loop(network, each) for each in journeys],
            dtype=bool,
        )
        self.trips, self._fixed = np.flatnonzero(free), np.flatnonzero(~free)
        self._fixed_traffic = collect_traffic(network, [journeys[number] for number in self._fixed], edges)
        self._drivers = [fleet.drivers[driver] for driver in fleet.driver_of[self.trips]]
        self._legs = [_legs(network, journeys[number]) for number in self.trips]

        packets, periods = journey_packets([journeys[number] for number in self.trips], edges), len(edges) - 1
        keys = packets.owner * periods + np.searchsorted(edges, packets.first, side="right") - 1
        cells, cell_of = np.unique(keys, return_inverse=True)
        self._cell_trip, self._cell_period = np.divmod(cells, periods)
        self._packets = packets._replace(owner=cell_of).take(np.argsort(cell_of, kind="stable"))

    def choose(self, speeds: FloatArray, entry_wait: FloatArray) -> Choices:
        """`speeds` is (periods, links) and `entry_wait` (links, periods). SUMO routes again on insertion."""
        origin = np.array([legs[0][0][0] for legs in self._legs], dtype=np.int64)[self._cell_trip]
        later = np.rint(entry_wait[origin, self._cell_period] / (self.edges[1] - self.edges[0]))
        period = np.minimum(self._cell_period + later, len(speeds) - 1).astype(np.int64)
        cells = list(zip(self._cell_trip.tolist(), period.tolist(), strict=True))
        wanted: dict[tuple[Driver, int], dict[Place, dict[Place, Spread]]] = defaultdict(
            lambda: defaultdict(dict)
        )
        for trip, when in cells:
            for start, end in self._legs[trip]:
                wanted[self._drivers[trip], when][start][end] = []
        finder = _Finder(self.network)
        for (driver, when), trees in wanted.items():
            finder.fill(trees, driver, speeds[when])

        numbers: dict[tuple[int, Path], int] = {}
        rows = []
        for cell, (trip, when) in enumerate(cells):
            trees = wanted[self._drivers[trip], when]
            for path, share in _joined([trees[start][end] for start, end in self._legs[trip]]):
                rows.append((cell, numbers.setdefault((trip, path), len(numbers)), share))
        cell_column, route, shares = np.array(rows, dtype=float).reshape(-1, 3).T
        trips = np.array([trip for trip, _ in numbers], dtype=np.int64)
        return Choices(
            [path for _, path in numbers], trips, cell_column.astype(np.int64), route.astype(np.int64), shares
        )

    def traffic(self, choices: Choices) -> Traffic:
        """All traffic, that on fixed routes included."""
        fixed = self._fixed_traffic
        start = np.append(
            fixed.routes.start[:-1], fixed.routes.start[-1] + starts_of(choices.paths) // _INDEX_BYTES
        )
        link = np.append(fixed.routes.link, np.frombuffer(b"".join(choices.paths), dtype=np.int64))
        first_packet = np.searchsorted(self._packets.owner, np.arange(len(self._cell_trip) + 1))
        counts = np.diff(first_packet)[choices.cell]
        row = np.repeat(np.arange(len(counts)), counts)
        own = self._packets.take(
            (first_packet[choices.cell] + counts - np.cumsum(counts))[row] + np.arange(len(row))
        )
        chosen = Packets(
            len(fixed.journey) + choices.route[row], own.first, own.last, own.vehicles * choices.share[row]
        )
        journey = np.append(self._fixed[fixed.journey], self.trips[choices.trip])
        return traffic_of(self.network.joined(start, link), journey, concatenated([fixed.packets, chosen]))

    def recorded(self, choices: Choices) -> list[Attributes]:
        """The journeys, with each trip's most used route as its `route` and the others as its `detours`."""
        periods: dict[int, dict[float, None]] = defaultdict(dict)
        shares: dict[int, dict[int, dict[float, float]]] = defaultdict(lambda: defaultdict(dict))
        columns = (
            self._cell_trip[choices.cell],
            self.edges[self._cell_period[choices.cell]],
            choices.route,
            choices.share,
        )
        for trip, time, route, share in zip(*(column.tolist() for column in columns), strict=True):
            periods[trip][time] = None
            shares[trip][route][time] = share
        journeys, ids = list(self.journeys), self.network.ids
        for trip, by_route in shares.items():
            main, *others = (
                {
                    "route": [ids[link] for link in memoryview(choices.paths[route]).cast("q")],
                    "share": [[time, by_route[route].get(time, 0.0)] for time in periods[trip]],
                }
                for route in sorted(by_route, key=lambda route: -sum(by_route[route].values()))
            )
            journey = journeys[self.trips[trip]] = {
                **journeys[self.trips[trip]],
                "route": main["route"],
                "detours": others,
            }
            if not others:
                del journey["detours"]
        return journeys


class _Finder:
    """Grows one tree for each origin, and spreads its trips over their routes."""

    def __init__(self, network: Network) -> None:
        self.network, count = network, len(network.ids)
        turn = np.argsort(network.target, kind="stable")
        start = np.searchsorted(network.target[turn], np.arange(count + 1))
        self.approaches = Approaches(start, turn, network.source[turn])
        self.search = new_search(count, len(network.turns))
        self.trace, self.found = new_memory(count)
        self.wanted = np.zeros(count, dtype=np.int64)

    def fill(self, trees: dict[Place, dict[Place, Spread]], driver: Driver, speeds: FloatArray) -> None:
        network, search, found = self.network, self.search, self.found
        free = network.costs(driver)
        delay = np.maximum(network.length / np.maximum(speeds, 0.01) - free.link, 0.0)
        roads = Roads(network.turn_start, network.target, free.link + delay, free.turn)
        for origin, destinations in trees.items():
            ends = list(set(chain.from_iterable(destinations)))
            self.wanted[ends] = 1
            roots = np.array(origin, dtype=np.int64)
            touched = grow_tree(
                roads, search, roots, np.zeros(len(roots)), self.wanted, len(ends), _OVERSHOOT
            )
            for place, spread in destinations.items():
                count = spread_over_routes(
                    roads, self.approaches, search, delay, np.array(place, dtype=np.int64), self.trace, found
                )
                paths = (
                    found.link[start:end].tobytes()
                    for start, end in pairwise(found.start[: count + 1].tolist())
                )
                spread += zip(paths, found.share[:count].tolist(), strict=True)
            self.wanted[ends] = 0
            search.cost[search.seen[:touched]] = np.inf


def _legs(network: Network, trip: Attributes) -> list[tuple[Place, Place]]:
    """A trip from waypoint to waypoint. Of a via's links it keeps the one on its present route."""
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
    if len(legs) == 1:
        return legs[0]
    ends = [list(accumulate(share for _, share in leg[:-1])) for leg in legs]
    routes = []
    for low, high in pairwise(sorted({0.0, *chain.from_iterable(ends), 1.0})):
        first, *others = (leg[bisect_right(bounds, low)][0] for leg, bounds in zip(legs, ends, strict=True))
        routes.append((first + b"".join(path[_INDEX_BYTES:] for path in others), high - low))
    return routes
