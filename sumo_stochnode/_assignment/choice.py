"""The routes that trips choose in each period, kept as shares that successive rounds can average."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import islice, pairwise
from typing import NamedTuple

import numpy as np

from sumo_stochnode._assignment.spreads import Spreader, legs_of
from sumo_stochnode._routing.journeys import TypeMixes
from sumo_stochnode._routing.legs import INDEX_BYTES, Path
from sumo_stochnode._routing.network import RoadMap, starts_of
from sumo_stochnode._routing.traffic import (
    Packets,
    Traffic,
    collect_traffic,
    journey_packets,
    traffic_of,
)
from sumo_stochnode._routing.trips import drives_a_loop
from sumo_stochnode._support.arrays import columns, distinct, members, starts_by
from sumo_stochnode._support.types import Attributes, BoolArray, FloatArray, IntArray

_RARE_ROUTE = 0.05  # Numerical: of the mean share in its cell, below which a route is forgotten
_MOST_SEARCHES = 500  # Numerical: which take about as long as a solve


class Choices(NamedTuple):
    """Who drives which route: one row for each cell and route."""

    cell: IntArray
    route: IntArray
    share: FloatArray

    def of(self, cells: BoolArray) -> "Choices":
        """The rows of the cells that a mask selects."""
        rows = cells[self.cell]
        return Choices(self.cell[rows], self.route[rows], self.share[rows])


def together(parts: Iterable[Choices]) -> Choices:
    """The choices of different cells as one."""
    return Choices(*map(np.concatenate, zip(*parts, strict=True)))


def blended(old: Choices, new: Choices, weight: float) -> Choices:
    """The weighted mean of two sets of choices."""
    cell, route = np.append(old.cell, new.cell), np.append(old.route, new.route)
    return _merged(cell, route, np.append((1 - weight) * old.share, weight * new.share))


def _merged(cell: IntArray, route: IntArray, amount: FloatArray) -> Choices:
    routes = route.max(initial=0) + 1
    keys, row = np.unique(cell * routes + route, return_inverse=True)
    cell, route, amount = keys // routes, keys % routes, np.bincount(row, amount).astype(float)
    kept = amount >= _RARE_ROUTE * np.bincount(cell, amount)[cell] / np.bincount(cell)[cell]
    cell, route, amount = cell[kept], route[kept], amount[kept]
    return Choices(cell, route, amount / np.bincount(cell, amount)[cell])


class Chooser:
    """The journeys that are free to choose, cut into cells: one for each trip and period of departure."""

    def __init__(
        self, network: RoadMap, fleet: TypeMixes, journeys: list[Attributes], edges: FloatArray
    ) -> None:
        self._network, self._edges, self._journeys, self._drivers = network, edges, journeys, fleet.drivers
        free = np.array(
            [bool(each.get("waypoints")) and not drives_a_loop(network, each) for each in journeys]
        )
        self._trips, fixed = np.flatnonzero(free), np.flatnonzero(~free)
        traffic = collect_traffic(network, [journeys[number] for number in fixed], edges)
        self.fixed_traffic = traffic._replace(journey=fixed[traffic.journey])
        self._driver_of = fleet.driver_of[self._trips]
        legs = [legs_of(network, journeys[number]) for number in self._trips]
        self._spreader = Spreader(network, legs)
        self._origin = np.array([first[0][0] for first, *_ in legs], dtype=np.int64)
        self._routes: dict[tuple[int, Path], int] = {}  # numbered as they are first seen, each for one trip
        self._listed: list[tuple[int, Path]] = []

        packets = journey_packets([journeys[number] for number in self._trips], edges)
        self._cells, cell_of = np.unique(self._cell_keys(packets.owner, packets.first), return_inverse=True)
        self._cell_trip, self._cell_period = np.divmod(self._cells, len(edges))
        self._packets = packets._replace(owner=cell_of).take(np.argsort(cell_of, kind="stable"))
        self.cells = len(self._cells)
        self._first_packet = starts_by(cell_of, len(self._cells))

    def present(self) -> Choices:
        """The choices that the journeys hold now."""
        traffic = collect_traffic(
            self._network, [self._journeys[number] for number in self._trips], self._edges
        )
        paths = (
            traffic.routes.link[start:end].tobytes() for start, end in pairwise(traffic.routes.start.tolist())
        )
        numbers = np.array(list(map(self._number, traffic.journey.tolist(), paths)), dtype=np.int64)
        packets = traffic.packets
        cell = np.searchsorted(self._cells, self._cell_keys(traffic.journey[packets.owner], packets.first))
        return _merged(cell, numbers[packets.owner], packets.vehicles)

    def has_other_ways(self) -> bool:
        """Whether any trip would leave its route if nothing moved on it. A very long search counts as yes."""
        network = self._network
        for trip, path in islice(self._routes, _MOST_SEARCHES):
            speeds = network.empty_speed.copy()
            speeds[np.frombuffer(path, np.int64)] = 0.0
            costs = network.costs(self._drivers[self._driver_of[trip]])
            (routes,) = self._spreader.spread([trip], costs, speeds, np.zeros(len(speeds)))
            if [other for other, _ in routes] != [path]:
                return True
        return len(self._routes) > _MOST_SEARCHES

    def due(self, period: int, entry_wait: FloatArray) -> BoolArray:
        """The cells that have set out by the end of a period. `entry_wait` is (links, periods).

        SUMO routes a trip again when it has had to wait for insertion.
        """
        wait = entry_wait[self._origin[self._cell_trip], self._cell_period]
        return np.asarray(self._cell_period + np.rint(wait / (self._edges[1] - self._edges[0])) <= period)

    def choose(self, cells: IntArray, speeds: FloatArray, scatter: FloatArray) -> Choices:
        """The routes that some cells, in rising order, take on these speeds."""
        rows: list[tuple[int, int, float]] = []
        drivers = self._driver_of[self._cell_trip[cells]]
        for driver in distinct(drivers).tolist():
            own = cells[drivers == driver]
            trips, costs = self._cell_trip[own].tolist(), self._network.costs(self._drivers[driver])
            spreads = self._spreader.spread(trips, costs, speeds, scatter)
            for cell, trip, routes in zip(own.tolist(), trips, spreads, strict=True):
                rows += [(cell, self._number(trip, path), share) for path, share in routes]
        cell_column, route, shares = columns(rows, 3, float)
        return Choices(cell_column.astype(np.int64), route.astype(np.int64), shares)

    def traffic(self, choices: Choices) -> Traffic:
        """That of the cells in `choices`."""
        used, route = np.unique(choices.route, return_inverse=True)
        listed = [self._listed[number] for number in used.tolist()]
        paths = [path for _, path in listed]
        routes = self._network.joined(
            starts_of(paths) // INDEX_BYTES, np.frombuffer(bytearray().join(paths), np.int64)
        )
        # Each row takes its share of every packet of its cell.
        row, packet = members(self._first_packet, choices.cell)
        own = self._packets.take(packet)
        chosen = Packets(route[row], own.first, own.last, own.vehicles * choices.share[row])
        return traffic_of(routes, self._trips[[trip for trip, _ in listed]], chosen)

    def recorded(self, choices: Choices) -> list[Attributes]:
        """The journeys, with each trip's most used route as its `route` and the others as its `detours`."""
        shares: dict[int, dict[int, dict[float, float]]] = defaultdict(lambda: defaultdict(dict))
        columns = (
            self._trips[self._cell_trip[choices.cell]],
            choices.route,
            self._edges[self._cell_period[choices.cell]],
            choices.share,
        )
        for journey, route, time, share in zip(*(column.tolist() for column in columns), strict=True):
            shares[journey][route][time] = share
        journeys, paths = list(self._journeys), [path for _, path in self._listed]
        for journey, by_route in shares.items():
            journeys[journey] = self._with_routes(
                journeys[journey], {paths[route]: by_route[route] for route in by_route}
            )
        return journeys

    def _with_routes(self, trip: Attributes, shares: dict[Path, dict[float, float]]) -> Attributes:
        times = sorted(set().union(*shares.values()))
        main, *detours = (
            {
                "route": self._network.ids_of(np.frombuffer(path, np.int64)),
                "share": [[time, shares[path].get(time, 0.0)] for time in times],
            }
            for path in sorted(shares, key=lambda path: -sum(shares[path].values()))
        )
        trip = {**trip, "route": main["route"], "detours": detours}
        if not detours:
            del trip["detours"]
        return trip

    def _cell_keys(self, trip: IntArray, time: FloatArray) -> IntArray:
        return trip * len(self._edges) + np.searchsorted(self._edges, time, side="right") - 1

    def _number(self, trip: int, path: Path) -> int:
        if (number := self._routes.setdefault((trip, path), len(self._listed))) == len(self._listed):
            self._listed.append((trip, path))
        return number
