"""What a vehicle, trip or flow may drive: its plans, each with its share."""

from collections.abc import Iterator

from sumo_stochnode.converters._read.config import Config
from sumo_stochnode.converters._read.departures import Window
from sumo_stochnode.converters._read.journeys import Alternatives, Itinerary
from sumo_stochnode.converters._read.manner import Manners
from sumo_stochnode.converters._read.map_matching import MapMatcher
from sumo_stochnode.converters._read.network import NetFile
from sumo_stochnode.converters._read.omissions import Omissions
from sumo_stochnode.converters._read.routes import Choice, Route, Routes
from sumo_stochnode.converters._read.stops import Stop, Stops
from sumo_stochnode.converters._read.trip_ends import TripEnds
from sumo_stochnode.converters._read.vehicle_types import TypeChoice, rerouted_share
from sumo_stochnode.converters._xml import Element

MAX_RANDOM_SECTION_EDGES = 1_000_000  # in all outcomes of one "random" departEdge or arrivalEdge

_SECTION = ("departEdge", "arrivalEdge")
_ENDS = [side + form for side in ("from", "via", "to") for form in ("", "XY", "LonLat")]
_ZONES = ("fromTaz", "toTaz", "fromJunction", "toJunction", "viaJunctions")
# Every attribute that a plan depends on.
ATTRIBUTES = ("type", "route", "reroute", *Manners.ATTRIBUTES, *_SECTION, *_ENDS, *_ZONES)


class Planner:
    """Reads plans against the routes, zones and stopping places defined so far."""

    def __init__(self, network: NetFile, config: Config, window: Window, omissions: Omissions) -> None:
        matcher = MapMatcher(network, config.number("mapmatch.distance", 100.0))
        self.stops = Stops(network, matcher, window.end - window.begin, omissions)
        self.routes = Routes(network, self.stops)
        self.trip_ends = TripEnds(network, config, matcher)
        self._manners = Manners(config)
        self._network = network
        self._omissions = omissions
        self._ignore_errors = config.flag("ignore-route-errors")

    def alternatives(self, vehicle: Element, fleets: list[TypeChoice], start: float) -> Alternatives:
        """The plans of the element's first vehicle, which departs at `start`."""
        stops = self.stops.of(vehicle, fleets[0].vclass) if vehicle.children else ()
        manner = self._manners.of(vehicle)
        choice = self.routes.of(vehicle)
        whole = sum(fleet.weight for fleet in fleets)
        found = []
        for fleet in fleets:
            blank = Itinerary((), (), stops, fleet.vclass, fleet.shares, manner)
            if choice is None:
                plans = self._trip(vehicle, blank)
            else:
                rerouted = rerouted_share(vehicle, fleet.rerouted, decided=fleet.decided)
                plans = self._routed(vehicle, blank, choice, start, rerouted)
            found += [
                (_without_skipped(plan), share * fleet.weight / whole)
                for plan, share in plans
                if self._has_lane(vehicle, plan)
            ]
        return tuple(found)

    def _trip(self, trip: Element, blank: Itinerary) -> Iterator[tuple[Itinerary, float]]:
        waypoints = self.trip_ends.waypoints(trip, blank.stops, blank.vclass)
        stops = self._before_jump(trip, blank.stops)
        if stops and stops[-1].jump and (last := (stops[-1].link,)) in waypoints:
            waypoints = (*waypoints[: max(1, waypoints.index(last))], last)
        # departEdge and arrivalEdge count along the route, so such a trip cannot wait to be routed.
        is_cut = not trip.attributes.keys().isdisjoint(_SECTION)
        if is_cut and (links := self.trip_ends.free_route(waypoints, blank.vclass)):
            for section, share in self._sections(trip, Route(links, stops)):
                yield blank._replace(route=section.links, stops=section.stops), share
        else:
            yield Itinerary((), waypoints, stops, *blank[3:]), 1.0

    def _routed(
        self, vehicle: Element, blank: Itinerary, choice: Choice, start: float, rerouted: float
    ) -> Iterator[tuple[Itinerary, float]]:
        for route, share in choice:
            for section, part in self._sections(vehicle, _with_stops(route, blank.stops, start)):
                plan = Itinerary(section.links, (), section.stops, *blank[3:])
                if rerouted < 1:
                    yield plan, share * part * (1 - rerouted)
                if rerouted > 0:
                    yield self._as_trip(vehicle, plan), share * part * rerouted

    def _as_trip(self, vehicle: Element, plan: Itinerary) -> Itinerary:
        """A rerouting device replaces the route as the vehicle departs."""
        ends = {"from": plan.route[0], "to": plan.route[-1]}
        trip = Element(vehicle.tag, vehicle.attributes | ends, vehicle.file, vehicle.line)
        return plan._replace(route=(), waypoints=self.trip_ends.waypoints(trip, plan.stops, plan.vclass))

    def _has_lane(self, vehicle: Element, plan: Itinerary) -> bool:
        lane = dict(plan.manner).get("depart_lane")
        if not isinstance(lane, int):
            return True
        origins = plan.route[:1] or plan.waypoints[0]
        if lane < max(len(self._network.links[link_id]["lanes"]) for link_id in origins):
            return True
        if not self._ignore_errors:
            raise vehicle.error(f'departs on lane {lane}, which edge "{origins[0]}" does not have')
        self._omissions.add("Vehicles and flows with a departLane that does not exist are left out", vehicle)
        return False

    def _sections(self, vehicle: Element, route: Route) -> Iterator[tuple[Route, float]]:
        """The parts of the route that are driven, given departEdge, arrivalEdge and jumps, with shares."""
        if not route.stops and vehicle.attributes.keys().isdisjoint(_SECTION):
            yield route, 1.0
            return
        stops = self._placed(vehicle, route.links, self._before_jump(vehicle, route.stops))
        count = stops[-1][0] + 1 if stops and stops[-1][1].jump else len(route.links)
        firsts = _indices(vehicle, "departEdge", 0, len(route.links))
        lasts = _indices(vehicle, "arrivalEdge", count - 1, len(route.links))
        outcomes = len(firsts) * len(lasts)
        if outcomes > 1 and outcomes * count > MAX_RANDOM_SECTION_EDGES:
            raise vehicle.error("has a route too long for the limit on a random departEdge or arrivalEdge")
        for first in firsts:
            ends = [last for last in lasts if first <= last < count] or [max(first, count - 1)]
            for last in ends:
                kept = tuple(stop for place, stop in stops if first <= place <= last)
                yield Route(route.links[first : last + 1], kept), 1 / (len(firsts) * len(ends))

    def _placed(
        self, vehicle: Element, links: tuple[str, ...], stops: tuple[Stop, ...]
    ) -> list[tuple[int, Stop]]:
        """Each stop with its index in the route."""
        placed: list[tuple[int, Stop]] = []
        for stop in stops:
            place, previous = placed[-1] if placed else (0, stop)
            behind = stop.link == previous.link and stop.position < previous.position
            try:
                placed.append((links.index(stop.link, place + behind), stop))
            except ValueError:
                if not self._ignore_errors:
                    raise vehicle.error(
                        f'stops on edge "{stop.link}", which is not ahead on its route'
                    ) from None
                self._omissions.add("Stops that are not on their vehicle's route are dropped", vehicle)
        return placed

    def _before_jump(self, vehicle: Element, stops: tuple[Stop, ...]) -> tuple[Stop, ...]:
        for index, stop in enumerate(stops):
            if stop.jump:
                self._omissions.add("Vehicles that jump are modelled up to their first jump", vehicle)
                return stops[: index + 1]
        return stops


def _without_skipped(plan: Itinerary) -> Itinerary:
    return plan._replace(stops=tuple(stop for stop in plan.stops if not stop.skipped)) if plan.stops else plan


def _with_stops(route: Route, own_stops: tuple[Stop, ...], start: float) -> Route:
    """The route with its own stops and the vehicle's."""
    if not (route.stops or own_stops):
        return route
    stops = [stop.later(start) if route.timed_from_departure else stop for stop in route.stops]
    order = {link_id: index for index, link_id in enumerate(route.links)}
    may_move = (stops and own_stops) or any(stop.fitted for stop in (*stops, *own_stops))  # by their `index`
    if may_move and len(order) == len(route.links):
        merged = sorted(
            (*stops, *own_stops), key=lambda stop: (order.get(stop.link, len(order)), stop.position)
        )
        return Route(route.links, tuple(merged))
    return Route(route.links, (*stops, *own_stops))


def _indices(vehicle: Element, name: str, default: int, count: int) -> range:
    if vehicle.attributes.get(name) == "random":
        return range(count)
    index = vehicle.integer(name, default, most=count - 1)
    return range(index, index + 1)
