"""Sending a vehicle or flow of the user's files by other routes, with all else about it kept."""

from collections.abc import Iterator, Mapping
from copy import deepcopy
from itertools import count
from typing import TypeAlias

from sumo_stochnode._support.errors import InputError
from sumo_stochnode.converters._write.demand_changes import Route
from sumo_stochnode.converters._write.nodes import Node, node

Shares: TypeAlias = Mapping[tuple[Route, Route], float]  # by the written route and the one now driven
_ROUTES = ("route", "routeDistribution")


class RouteBook:
    """The named routes of the files, and those that the variant adds."""

    def __init__(self, definitions: list[Node]) -> None:
        self._named = {
            each.get("id"): each for top in definitions for each in top.iter() if each.tag in _ROUTES
        }
        self._added: dict[object, str] = {}
        self._numbers = count()

    def start_file(self) -> None:
        """SUMO reads route files side by side, so none may count on what another has defined by then."""
        self._added.clear()

    def send(self, vehicle: Node, shares: Shares) -> list[Node]:
        """Change the vehicle's route in place, and return what must be defined before it."""
        members = self._routes_of(vehicle)
        routes = [self._changed(vehicle, members, *pair, share) for pair, share in shares.items()]
        choice = routes[0] if len(routes) == 1 else node("routeDistribution", {}, routes)
        key = vehicle.get("route"), tuple(shares.items())
        is_inline = any(child.tag in _ROUTES for child in vehicle)
        _forget_route(vehicle)
        if is_inline:
            vehicle.insert(0, choice)
            return []
        # It stays a named route, in which a stop's `until` counts from the departure.
        is_new = key not in self._added
        name = self._added.setdefault(key, f"stochnode-route{next(self._numbers)}")
        vehicle.set("route", name)
        for number, route in enumerate(routes):
            route.set("id", f"{name}-{number}")
        choice.set("id", name)
        return [choice] if is_new else []

    def set_free(self, vehicle: Node, written: Route) -> None:
        """Make it a trip between the ends of its route, for SUMO to route by the class that it draws."""
        members = self._routes_of(vehicle)
        stops = list(self._changed(vehicle, members, written, written, 1.0))
        _forget_route(vehicle)
        vehicle[:0] = stops
        vehicle.tag = "trip" if vehicle.tag == "vehicle" else vehicle.tag
        vehicle.attrib |= {"from": str(written[0]), "to": str(written[-1])}

    def _routes_of(self, vehicle: Node) -> list[Node]:
        inline = (child for child in vehicle if child.tag in _ROUTES)
        return list(self._members(next(inline, self._named.get(vehicle.get("route", "")))))

    def _members(self, choice: Node | None) -> Iterator[Node]:
        if choice is None:
            return
        if "refId" in choice.attrib:
            yield from self._members(self._named.get(choice.get("refId")))
        elif choice.tag == "route":
            yield choice
        else:
            for member in (*map(self._named.get, choice.get("routes", "").split()), *choice.findall("route")):
                yield from self._members(member)

    @staticmethod
    def _changed(vehicle: Node, members: list[Node], written: Route, driven: Route, share: float) -> Node:
        matching = [each for each in members if tuple(each.get("edges", "").split()) == written] or members
        route = deepcopy(matching[0]) if matching else node("route", {})
        if int(route.get("repeat", 0)) > 0 and len(route):
            raise InputError(
                f'"{vehicle.get("id")}" repeats a route with stops, so its diversion cannot be written.'
            )
        route.attrib = node("route", {"edges": " ".join(map(str, driven)), "probability": share}).attrib
        return route


def _forget_route(vehicle: Node) -> None:
    vehicle[:] = [child for child in vehicle if child.tag not in _ROUTES]
    for name in ("route", "departEdge", "arrivalEdge"):
        vehicle.attrib.pop(name, None)
