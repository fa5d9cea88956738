"""vehicle, trip and flow: each becomes departures of one or more journeys."""

from collections.abc import Iterator

from sumo_stochnode.converters._input.config import Config
from sumo_stochnode.converters._input.departures import Departures, Window, is_flow
from sumo_stochnode.converters._input.journeys import Journeys, Plan
from sumo_stochnode.converters._input.manner import Manners
from sumo_stochnode.converters._input.network import Network
from sumo_stochnode.converters._input.omissions import Omissions
from sumo_stochnode.converters._input.routes import Choice, Route, Routes
from sumo_stochnode.converters._input.stops import Stop, Stops
from sumo_stochnode.converters._input.trip_ends import TripEnds
from sumo_stochnode.converters._input.vehicle_types import DEFAULT_TYPE, VehicleTypes, rerouted_share
from sumo_stochnode.converters._xml import Element

MAX_RANDOM_SECTION_EDGES = 1_000_000  # in all outcomes of one "random" departEdge or arrivalEdge
_SURELY_LOADED_TOGETHER = 200.0  # seconds: SUMO reads this far ahead


class Vehicles:
    """The demand read so far, with the definitions that further vehicles may refer to."""

    def __init__(self, network: Network, config: Config, window: Window, omissions: Omissions) -> None:
        self.types = VehicleTypes(config, omissions)
        self.stops = Stops(network, omissions)
        self.routes = Routes(network, self.stops)
        self.trip_ends = TripEnds(network, config)
        self.journeys = Journeys(network)
        self._manners = Manners(config)
        self._window = window
        self._omissions = omissions
        self._starts: dict[str, float] = {}  # by vehicle id
        self._flow_ids: set[str] = set()

    def add(self, vehicle: Element, start: float) -> None:
        """Add a vehicle, trip or flow whose first departure is at `start`."""
        fleets = self.types.fleets(vehicle.attributes.get("type", DEFAULT_TYPE), vehicle)
        scale = sum(fleet.weight for fleet in fleets)
        departures = self._window.departures(vehicle, start, round(scale, 9))
        if not departures.vehicles:
            return
        self._check_id(vehicle, start)
        stops = self.stops.of(vehicle) if vehicle.children else ()
        manner = self._manners.of(vehicle)
        choice = self.routes.of(vehicle)
        for fleet in fleets:
            blank = Plan((), (), stops, fleet.vclass, fleet.shares, manner)
            if choice is None:
                self._add_plan(vehicle, self._trip(vehicle, blank), departures, fleet.weight / scale, start)
                continue
            rerouted = rerouted_share(vehicle, fleet.rerouted)
            for plan, share in self._routed(vehicle, blank, choice, start):
                share *= fleet.weight / scale
                if rerouted < 1:
                    self._add_plan(vehicle, plan, departures, share * (1 - rerouted), start)
                if rerouted > 0:
                    self._add_plan(
                        vehicle, self._rerouted(vehicle, plan), departures, share * rerouted, start
                    )

    def _trip(self, trip: Element, blank: Plan) -> Plan:
        waypoints = self.trip_ends.waypoints(trip, blank.stops, blank.vclass)
        stops = self._before_jump(trip, blank.stops)
        if stops and stops[-1].jump and (last := (stops[-1].link,)) in waypoints:
            waypoints = (*waypoints[: max(1, waypoints.index(last))], last)
        if "departEdge" in trip.attributes or "arrivalEdge" in trip.attributes:
            self._omissions.add("Trips with a departEdge or arrivalEdge drive their whole route", trip)
        return Plan((), waypoints, stops, *blank[3:])

    def _routed(
        self, vehicle: Element, blank: Plan, choice: Choice, start: float
    ) -> Iterator[tuple[Plan, float]]:
        for route, share in choice:
            stops = route.stops
            if route.timed_from_departure:
                stops = tuple(stop.later(start) for stop in stops)
            for section, part in self._sections(vehicle, Route(route.links, stops + blank.stops)):
                yield Plan(section.links, (), section.stops, *blank[3:]), share * part

    def _rerouted(self, vehicle: Element, plan: Plan) -> Plan:
        """A rerouting device replaces the route as the vehicle departs, so the vehicle is a trip."""
        ends = {"from": plan.route[0], "to": plan.route[-1]}
        trip = Element(vehicle.tag, vehicle.attributes | ends, vehicle.file, vehicle.line)
        return plan._replace(route=(), waypoints=self.trip_ends.waypoints(trip, plan.stops, plan.vclass))

    def _add_plan(
        self, vehicle: Element, plan: Plan, departures: Departures, share: float, start: float
    ) -> None:
        if plan.stops:
            plan = plan._replace(stops=tuple(stop for stop in plan.stops if not stop.passing))
        if not (plan.stops and any(stop.until is not None for stop in plan.stops)):
            self.journeys.add(vehicle, plan, departures, share)
        elif departures.times:
            # A flow's timetable is that of its first vehicle, and moves along with each later one.
            for time in departures.times:
                stops = tuple(stop.later(time - start) for stop in plan.stops)
                self.journeys.add(
                    vehicle, plan._replace(stops=stops), departures._replace(times=(time,)), share
                )
        else:
            self._omissions.add("Random or very large flows ignore the until of their stops", vehicle)
            stops = tuple(stop._replace(until=None) for stop in plan.stops)
            self.journeys.add(vehicle, plan._replace(stops=stops), departures, share)

    def _sections(self, vehicle: Element, route: Route) -> Iterator[tuple[Route, float]]:
        """The parts of the route that are driven, given departEdge, arrivalEdge and jumps, with shares."""
        if (
            not route.stops
            and "departEdge" not in vehicle.attributes
            and "arrivalEdge" not in vehicle.attributes
        ):
            yield route, 1.0
            return
        stops = self._before_jump(vehicle, route.stops)
        places = _places_on(route.links, stops, vehicle)
        count = places[-1] + 1 if stops and stops[-1].jump else len(route.links)
        firsts, lasts = (self._indices(vehicle, name, count) for name in ("departEdge", "arrivalEdge"))
        if len(firsts) * len(lasts) * count > MAX_RANDOM_SECTION_EDGES and len(firsts) * len(lasts) > 1:
            raise vehicle.error("has a route too long for the limit on a random departEdge or arrivalEdge")
        for first in firsts:
            ends = [last for last in lasts if last >= first] or [count - 1]
            for last in ends:
                kept = tuple(
                    stop for stop, place in zip(stops, places, strict=True) if first <= place <= last
                )
                yield Route(route.links[first : last + 1], kept), 1 / (len(firsts) * len(ends))

    def _indices(self, vehicle: Element, name: str, count: int) -> range:
        if vehicle.attributes.get(name) == "random":
            return range(count)
        usual = 0 if name == "departEdge" else count - 1
        index = vehicle.integer(name, usual)
        if index >= count:
            self._omissions.add(f"A {name} beyond the route's end is ignored, as in SUMO", vehicle)
            index = usual
        return range(index, index + 1)

    def _before_jump(self, vehicle: Element, stops: tuple[Stop, ...]) -> tuple[Stop, ...]:
        for index, stop in enumerate(stops):
            if stop.jump:
                self._omissions.add("Vehicles that jump are modelled up to their first jump", vehicle)
                return stops[: index + 1]
        return stops

    def _check_id(self, vehicle: Element, start: float) -> None:
        vehicle_id = vehicle.text("id")
        if is_flow(vehicle):
            if vehicle_id in self._flow_ids:
                raise vehicle.error("has the id of an earlier flow")
            self._flow_ids.add(vehicle_id)
            return
        if vehicle_id in self._starts:
            if abs(start - self._starts[vehicle_id]) <= _SURELY_LOADED_TOGETHER:
                raise vehicle.error("has the id of an earlier vehicle")
            self._omissions.add(
                "Vehicles reuse an id, which stops SUMO if the first is still driving", vehicle
            )
        self._starts[vehicle_id] = start


def _places_on(links: tuple[str, ...], stops: tuple[Stop, ...], vehicle: Element) -> list[int]:
    """The index in the route of each stop."""
    places: list[int] = []
    for index, stop in enumerate(stops):
        behind = (
            index > 0 and stop.link == stops[index - 1].link and stop.position < stops[index - 1].position
        )
        try:
            places.append(links.index(stop.link, places[-1] + behind if places else 0))
        except ValueError:
            raise vehicle.error(f'stops on edge "{stop.link}", which is not ahead on its route') from None
    return places
