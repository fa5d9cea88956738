"""vehicle, trip and flow: each adds its departures to the group of those with the same plans."""

from collections.abc import Hashable

from sumo_stochnode.converters._read import plans
from sumo_stochnode.converters._read.config import Config
from sumo_stochnode.converters._read.departures import Departures, Window, is_flow
from sumo_stochnode.converters._read.journeys import Alternatives, Group, Journeys
from sumo_stochnode.converters._read.network import NetFile
from sumo_stochnode.converters._read.omissions import Omissions
from sumo_stochnode.converters._read.vehicle_types import DEFAULT_TYPE, VehicleTypes
from sumo_stochnode.converters._xml import Element

MAX_TIMETABLE_STOPS = 200_000  # of one flow, counted over all its vehicles
_REMEMBERED_GROUPS = 50_000
_REMEMBERED_IDS = 100_000  # SUMO too only knows the vehicles that it has loaded and not yet removed
_SURELY_LOADED_TOGETHER = 200.0  # seconds: SUMO reads this far ahead


class Vehicles:
    """The demand read so far, with the definitions that further vehicles may refer to."""

    def __init__(self, network: NetFile, config: Config, window: Window, omissions: Omissions) -> None:
        self.types = VehicleTypes(config, omissions)
        self.planner = plans.Planner(network, config, window, omissions)
        self.journeys = Journeys(self.planner.stops, self.types, window)
        self._window = window
        self._omissions = omissions
        self._groups: dict[Hashable, Group] = {}  # by signature: most vehicles are like an earlier one
        self._starts: dict[str, float] = {}  # by vehicle id
        self._older_starts: dict[str, float] = {}
        self._flow_ids: set[str] = set()

    def add(self, vehicle: Element, start: float) -> None:
        """Add a vehicle, trip or flow whose first departure is at `start`."""
        type_id, count_scale = vehicle.attributes.get("type", DEFAULT_TYPE), None
        if is_uneven := type_id in self.types.unevenly_scaled:
            fleets, count_scale = self.types.uneven_fleets(type_id, vehicle, self._window.scale)
        else:
            fleets = self.types.fleets(type_id, vehicle)
        scale = fleets[0].weight if len(fleets) == 1 else round(sum(fleet.weight for fleet in fleets), 9)
        departures = self._window.departures(vehicle, start, scale, count_scale)
        if not (departures.times or departures.rate):
            return
        self._check_id(vehicle, start)
        signature = None if is_uneven else _signature(vehicle)
        if group := self._groups.get(signature):
            group.add(departures)
            return
        alternatives = self.planner.alternatives(vehicle, fleets, start)
        stops = [stop for plan, _ in alternatives for stop in plan.stops]
        if any(stop.until is not None for stop in stops):
            self._add_timetabled(vehicle, alternatives, departures, start, len(stops))
            return
        group = self.journeys.group(alternatives, vehicle)
        group.add(departures)
        if signature and not stops:
            if len(self._groups) >= _REMEMBERED_GROUPS:
                self._groups.clear()
            self._groups[signature] = group

    def _add_timetabled(
        self, vehicle: Element, alternatives: Alternatives, departures: Departures, start: float, stops: int
    ) -> None:
        """A flow's timetable is that of its first vehicle, and moves along with each later one."""
        if departures.rate or (
            len(departures.times) > 1 and len(departures.times) * stops > MAX_TIMETABLE_STOPS
        ):
            self._omissions.add("Random or very large flows ignore the until of their stops", vehicle)
            self.journeys.group(_retimed(alternatives, None), vehicle).add(departures)
            return
        for time in departures.times:
            group = self.journeys.group(_retimed(alternatives, time - start), vehicle)
            group.add(departures._replace(times=(time,), flow=None))

    def _check_id(self, vehicle: Element, start: float) -> None:
        vehicle_id = vehicle.text("id")
        if is_flow(vehicle):
            if vehicle_id in self._flow_ids:
                raise vehicle.error("has the id of an earlier flow")
            self._flow_ids.add(vehicle_id)
            return
        earlier = self._starts.get(vehicle_id, self._older_starts.get(vehicle_id))
        if earlier is not None:
            if abs(start - earlier) <= _SURELY_LOADED_TOGETHER:
                raise vehicle.error("has the id of an earlier vehicle")
            self._omissions.add("Vehicles reuse an id, which stops SUMO if the first still drives", vehicle)
        if len(self._starts) >= _REMEMBERED_IDS:
            self._older_starts, self._starts = self._starts, {}
        self._starts[vehicle_id] = start


def _signature(vehicle: Element) -> Hashable:
    """All that the plans of a plain vehicle depend on. None if it has more children than a bare route."""
    attributes = tuple(map(vehicle.attributes.get, plans.ATTRIBUTES))
    if not vehicle.children:
        return attributes
    route, *others = vehicle.children
    if others or route.tag != "route" or route.children:
        return None
    return attributes, *route.attributes.items()


def _retimed(alternatives: Alternatives, delay: float | None) -> Alternatives:
    """The plans with each stop's `until` delayed, or with None removed."""
    return tuple(
        (plan._replace(stops=tuple(stop.later(delay) for stop in plan.stops)), share)
        for plan, share in alternatives
    )
