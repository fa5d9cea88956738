"""Giving every journey a route that its vehicles can drive."""

from collections.abc import Hashable, Sequence
from itertools import pairwise

import numpy as np

from sumo_stochnode._routing.dijkstra import Arcs
from sumo_stochnode._routing.journeys import TypeMixes
from sumo_stochnode._routing.legs import INDEX_BYTES, Leg, Path, Place, quickest, table_of
from sumo_stochnode._routing.network import Driver, RoadMap, on_link
from sumo_stochnode._support.arrays import distinct
from sumo_stochnode._support.types import Attributes


def route_journeys(
    network: RoadMap, fleet: TypeMixes, journeys: list[Attributes]
) -> tuple[list[Attributes], dict[int, str]]:
    """Route the trips that have no valid route, and leave the given journeys as they are.

    Returns all journeys, and by position why some of them cannot be driven.
    """
    routed, failures = list(journeys), {}
    lacking = np.array(undrivable(network, fleet, journeys), dtype=np.int64)
    for number in distinct(fleet.driver_of[lacking]).tolist():
        driver, trips = fleet.drivers[number], {}
        for member in lacking[fleet.driver_of[lacking] == number].tolist():
            journey = journeys[member]
            if not journey.get("waypoints"):
                failures[member] = _route_fault(network, driver, journey)
            elif unknown := [
                link for place in journey["waypoints"] for link in place if link not in network.index
            ]:
                failures[member] = f'uses edge "{unknown[0]}", which the network does not have'
            else:
                trips[member] = journey
        for member, route in zip(trips, Router(network, driver).route(list(trips.values())), strict=True):
            if isinstance(route, str):
                failures[member] = route
            else:
                routed[member] = {**trips[member], "route": route}
                routed[member].pop("detours", None)
    return routed, dict(sorted(failures.items()))


def undrivable(network: RoadMap, fleet: TypeMixes, journeys: list[Attributes]) -> list[int]:
    """The positions of the journeys that have no route, or one that they may not drive."""
    found = []
    for number, driver in enumerate(fleet.drivers):
        members = np.flatnonzero(fleet.driver_of == number).tolist()
        found += _without_valid_route(network, driver, journeys, members)
    return sorted(found)


def routes_of(journey: Attributes) -> list[Sequence[Hashable]]:
    """A routed journey's route, then its detours."""
    return [journey["route"], *(detour["route"] for detour in journey.get("detours") or ())]


def _without_valid_route(
    network: RoadMap, driver: Driver, journeys: list[Attributes], members: list[int]
) -> list[int]:
    unrouted = [member for member in members if not journeys[member].get("route")]
    given = [
        (member, route)
        for member in members
        if journeys[member].get("route")
        for route in routes_of(journeys[member])
    ]
    if not given:
        return unrouted
    routes, costs = network.routes([route for _, route in given]), network.costs(driver)
    can_turn = np.append(np.isfinite(costs.turn), False)[routes.turn]
    can_turn[routes.start[1:] - 1] = True
    valid = np.logical_and.reduceat(
        can_turn & np.append(np.isfinite(costs.link), False)[routes.link], routes.start[:-1]
    )
    return sorted({*unrouted, *(given[number][0] for number in np.flatnonzero(~valid))})


def _route_fault(network: RoadMap, driver: Driver, journey: Attributes) -> str:
    """Why a fixed route cannot be driven."""
    costs = network.costs(driver)
    for route in routes_of(journey):
        arrays = network.routes([route])
        for name, link in zip(route, arrays.link, strict=True):
            if link < 0:
                return f'uses edge "{name}", which the network does not have'
            if np.isinf(costs.link[link]):
                return f'uses edge "{name}", where no lane allows the class {driver.vclass}'
        for (source, target), turn in zip(pairwise(route), arrays.turn, strict=False):
            if turn < 0 or np.isinf(costs.turn[turn]):
                whom = "" if turn < 0 else f" for the class {driver.vclass}"
                return f'goes from edge "{source}" to edge "{target}", which are not connected{whom}'
    raise AssertionError("the route is valid")


def drives_a_loop(network: RoadMap, trip: Attributes) -> bool:
    """Whether a trip ends on its first link, behind the point where it starts."""
    places = trip["waypoints"]
    start, end = trip.get("depart_position"), trip.get("arrival_position")
    if start is None or end is None or isinstance(start, str) or isinstance(end, str):
        return False
    if len(places) > 2 or len(places[0]) > 1 or list(places[0]) != list(places[-1]):
        return False
    length = network.length[network.index[places[0][0]]]
    return on_link(end, length) < on_link(start, length)


class Router:
    """Free-flow routes for one driver, with one tree for each origin."""

    def __init__(self, network: RoadMap, driver: Driver) -> None:
        self.network, self.driver = network, driver
        self.roads = Arcs(network.turn_start, network.target, *network.costs(driver))

    def route(self, trips: list[Attributes]) -> list[list[Hashable] | str]:
        """Each trip's route, or why it has none. Like SUMO, it goes from waypoint to waypoint."""
        index = self.network.index
        stages = [
            [tuple(dict.fromkeys(index[link] for link in place)) for place in trip["waypoints"]]
            for trip in trips
        ]
        stages = [places * 2 if len(places) == 1 else places for places in stages]
        paths = [b"" for _ in trips]
        failures: dict[int, str] = {}
        active, leg = list(range(len(trips))), 1
        loops = {trip for trip in active if drives_a_loop(self.network, trips[trip])}
        while active:
            legs = {trip: (_last_of(paths[trip]) or stages[trip][0], stages[trip][leg]) for trip in active}
            found = self._paths({legs[trip] for trip in active if trip not in loops})
            for trip, ends in legs.items():
                if path := self._loop(*ends) if trip in loops else found[ends]:
                    paths[trip] = paths[trip][:-INDEX_BYTES] + path
                else:
                    failures[trip] = self._no_way(*ends)
            leg += 1
            active = [trip for trip in active if leg < len(stages[trip]) and trip not in failures]
        ids_of = self.network.ids_of
        return [
            failures.get(trip) or ids_of(np.frombuffer(path, np.int64)) for trip, path in enumerate(paths)
        ]

    def _paths(self, legs: set[Leg]) -> dict[Leg, Path]:
        ordered = sorted(legs)
        return dict(zip(ordered, quickest(self.roads, table_of(ordered)), strict=True))

    def _loop(self, origin: Place, destination: Place) -> Path:
        """A path that leaves its first link before it may end."""
        turns = slice(*self.roads.turn_start[origin[0] : origin[0] + 2])
        onward = tuple(self.roads.target[turns].tolist())
        (path,) = quickest(
            self.roads, table_of([(onward, destination)], {onward: self.roads.turn_cost[turns]})
        )
        return path and np.array(origin, np.int64).tobytes() + path

    def _no_way(self, origin: Place, destination: Place) -> str:
        start, end = (
            f'edge "{self.network.ids[place[0]]}"' + (f" or {len(place) - 1} more" if len(place) > 1 else "")
            for place in (origin, destination)
        )
        return f"has no route from {start} to {end} for the class {self.driver.vclass}"


def _last_of(path: Path) -> Place:
    return tuple(np.frombuffer(path[-INDEX_BYTES:], np.int64).tolist()) if path else ()
