"""Giving every journey a route that its vehicles can drive."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from itertools import pairwise
from typing import TypeAlias

import numpy as np

from sumo_stochnode._routing.dijkstra import Arcs, grow_tree, new_search, path_to
from sumo_stochnode._routing.journeys import TypeMixes
from sumo_stochnode._routing.network import Driver, RoadMap, on_link
from sumo_stochnode._support.types import Attributes, IntArray

Place: TypeAlias = tuple[int, ...]  # links to choose from


def route_journeys(
    network: RoadMap, fleet: TypeMixes, journeys: list[Attributes]
) -> tuple[list[Attributes], dict[int, str]]:
    """Route the trips that have no valid route, and leave the given journeys as they are.

    Returns all journeys, and by position why some of them cannot be driven.
    """
    routed, failures = list(journeys), {}
    lacking = np.array(undrivable(network, fleet, journeys), dtype=np.int64)
    for number in np.unique(fleet.driver_of[lacking]).tolist():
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
        self.search = new_search(len(network.ids), len(network.turns))
        self.wanted = np.zeros(len(network.ids), dtype=np.int64)

    def route(self, trips: list[Attributes]) -> list[list[Hashable] | str]:
        """Each trip's route, or why it has none. Like SUMO, it goes from waypoint to waypoint."""
        index = self.network.index
        stages = [
            [tuple(dict.fromkeys(index[link] for link in place)) for place in trip["waypoints"]]
            for trip in trips
        ]
        stages = [places * 2 if len(places) == 1 else places for places in stages]
        paths: list[list[int]] = [[] for _ in trips]
        failures: dict[int, str] = {}
        active, leg = list(range(len(trips))), 1
        while active:
            by_origin: dict[tuple[Place, bool], list[int]] = defaultdict(list)
            for trip in active:
                origin = tuple(paths[trip][-1:]) or stages[trip][0]
                by_origin[origin, drives_a_loop(self.network, trips[trip])].append(trip)
            for (origin, looping), group in by_origin.items():
                found = self._paths(origin, [stages[trip][leg] for trip in group], looping)
                for trip, path in zip(group, found, strict=True):
                    paths[trip][-1:] = path
                    if not path:
                        failures[trip] = self._no_way(origin, stages[trip][leg])
            leg += 1
            active = [trip for trip in active if leg < len(stages[trip]) and trip not in failures]
        id_of = self.network.ids.__getitem__
        return [failures.get(trip) or list(map(id_of, path)) for trip, path in enumerate(paths)]

    def _paths(self, origin: Place, destinations: list[Place], looping: bool) -> list[list[int]]:
        """The cheapest path to each destination; empty where there is none."""
        roads, search = self.roads, self.search
        roots: IntArray = np.array(origin, dtype=np.int64)
        root_cost = np.zeros(len(origin))
        if looping:
            turns = slice(roads.turn_start[origin[0]], roads.turn_start[origin[0] + 1])
            roots, root_cost = roads.target[turns], roads.turn_cost[turns]
        ends = list(set().union(*destinations))
        self.wanted[ends] = 1
        touched = grow_tree(roads, search, roots, root_cost, self.wanted, len(ends), 1.0)
        paths = {place: self._trace(place) for place in set(destinations)}
        self.wanted[ends] = 0
        search.cost[search.seen[:touched]] = np.inf
        return [
            [*origin, *paths[place]] if looping and paths[place] else paths[place] for place in destinations
        ]

    def _trace(self, place: Place) -> list[int]:
        cost, link = min((self.search.cost[end] + self.roads.link_cost[end], end) for end in place)
        return path_to(self.search, link) if cost < np.inf else []

    def _no_way(self, origin: Place, destination: Place) -> str:
        start, end = (
            f'edge "{self.network.ids[place[0]]}"' + (f" or {len(place) - 1} more" if len(place) > 1 else "")
            for place in (origin, destination)
        )
        return f"has no route from {start} to {end} for the class {self.driver.vclass}"
