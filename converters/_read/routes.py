"""route and routeDistribution."""

from functools import lru_cache
from sys import intern
from typing import NamedTuple

from sumo_stochnode.converters._read.distributions import listed_members, normalised
from sumo_stochnode.converters._read.network import NetFile
from sumo_stochnode.converters._read.stops import Stop, Stops
from sumo_stochnode.converters._xml import Element

MAX_REPEATED_EDGES = 1_000_000  # of one route with all its laps, and of its stops
MAX_REPEATED_IN_ALL = 20_000_000
MAX_MEMBERS = 100_000  # of one distribution, those of nested ones included


class Route(NamedTuple):
    links: tuple[str, ...]
    stops: tuple[Stop, ...] = ()
    timed_from_departure: bool = False  # in a named route, a stop's `until` counts from the departure


Choice = list[tuple[Route, float]]  # routes with their shares


class Routes:
    """The named routes and distributions defined so far."""

    def __init__(self, network: NetFile, stops: Stops) -> None:
        self._network = network
        self._stops = stops
        self._named: dict[str, Choice] = {}
        self._repeats_left = MAX_REPEATED_IN_ALL
        self._links_in = lru_cache(maxsize=20_000)(self._parse_links)  # most vehicles repeat a route

    def add(self, element: Element) -> None:
        """Define a route or routeDistribution."""
        self._name(element, self._choice(element, named=True))

    def of(self, vehicle: Element) -> Choice | None:
        """The routes among which a vehicle or flow draws, or None for a trip."""
        for child in vehicle.children:
            if child.tag in ("route", "routeDistribution"):
                return self._choice(child, named=False)
        if "route" in vehicle.attributes:
            return self.look_up(vehicle.attributes["route"], vehicle)
        return None

    def _name(self, element: Element, choice: Choice) -> None:
        if element.text("id") in self._named:
            raise element.error("is defined twice")
        self._named[element.text("id")] = choice

    def look_up(self, route_id: str, user: Element) -> Choice:
        if route_id not in self._named:
            raise user.error(f'uses the route "{route_id}", which is not defined before it')
        return self._named[route_id]

    def _choice(self, element: Element, *, named: bool) -> Choice:
        if element.tag == "routeDistribution":
            return self._distribution(element, named=named)
        if "refId" in element.attributes:
            return self.look_up(element.text("refId"), element)
        return [(self._route(element, named=named), 1.0)]

    def _distribution(self, element: Element, *, named: bool) -> Choice:
        members = [
            (self.look_up(route_id, element), 1.0 if weight is None else weight)
            for route_id, weight in listed_members(element, "routes")
        ]
        for child in element.all("route"):
            choice = self._choice(child, named=named)
            members.append((choice, child.number("probability", 1.0)))
            if named and "id" in child.attributes and "refId" not in child.attributes:
                self._name(child, choice)
        if sum(len(choice) for choice, _ in members) > MAX_MEMBERS:
            raise element.error(f"holds more routes than the limit of {MAX_MEMBERS}")
        shares = normalised([weight for _, weight in members], element)
        return [
            (route, share * part)
            for (choice, _), share in zip(members, shares, strict=True)
            for route, part in choice
            if share
        ]

    def _route(self, element: Element, *, named: bool) -> Route:
        links = self._links_in(element.text("edges"))
        if not links:
            for link_id in element.words("edges"):
                self._network.link(link_id, element)
            raise element.error("has no edges")
        stops = self._stops.of(element) if element.children else ()
        if "repeat" in element.attributes:
            laps = 1 + max(0, element.integer("repeat", least=-1))
            self._spend(laps * max(len(links), len(stops)), element)
            cycle = element.time("cycleTime", 0.0)
            links *= laps
            stops = tuple(stop.later(lap * cycle) for lap in range(laps if stops else 0) for stop in stops)
        return Route(links, stops, named)

    def _spend(self, size: int, element: Element) -> None:
        self._repeats_left -= size
        if size > MAX_REPEATED_EDGES or self._repeats_left < 0:
            raise element.error(
                f"has a repeat that passes the limit of {MAX_REPEATED_EDGES} edges in a route, "
                f"or {MAX_REPEATED_IN_ALL} in all repeated routes"
            )

    def _parse_links(self, edges: str) -> tuple[str, ...]:
        """The links in a route's text, or none if one is unknown."""
        links = tuple(map(intern, edges.split()))
        return links if all(map(self._network.links.__contains__, links)) else ()
