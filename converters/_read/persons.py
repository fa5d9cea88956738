"""Persons and containers start vehicles: their own cars, and those they board. Persons also walk."""

from sumo_stochnode.converters._read.config import Config
from sumo_stochnode.converters._read.departures import Window
from sumo_stochnode.converters._read.network import NetFile
from sumo_stochnode.converters._read.omissions import Omissions
from sumo_stochnode.converters._read.vehicles import Vehicles
from sumo_stochnode.converters._read.walkers import Walkers
from sumo_stochnode.converters._xml import Element

TRIGGERS = ("triggered", "containerTriggered", "split", "now")

_OWN_VEHICLES = {"car": "DEFAULT_VEHTYPE", "bicycle": "DEFAULT_BIKETYPE"}
_TIMING = ("id", "depart", "begin", "end", "number", "period", "perHour", "personsPerHour", "probability")


class Persons:
    """Adds the vehicle traffic that persons cause, and hands their walks on."""

    def __init__(
        self, network: NetFile, vehicles: Vehicles, config: Config, window: Window, omissions: Omissions
    ) -> None:
        self.walkers = Walkers(network, vehicles, omissions)
        self._in_the_way = config.text("pedestrian.model") != "nonInteracting"
        self._network = network
        self._vehicles = vehicles
        self._window = window
        self._omissions = omissions
        self._waiting: list[Element] = []
        self._boarded: dict[str, float] = {}  # by vehicle id or line

    def add(self, person: Element, start: float) -> None:
        departures = self._window.departures(person, start)
        if not (count := departures.vehicles):
            return
        driven = []
        for stage in person.children:
            if stage.tag in ("ride", "transport"):
                self._omissions.add("Boarding and loading do not lengthen stops", stage, count)
                for line in stage.words("lines") or ["ANY"]:
                    self._boarded[line] = min(start, self._boarded.get(line, start))
            elif stage.tag == "personTrip" and self._add_own_vehicle(person, stage, start, count):
                driven.append(stage)
        if person.tag.startswith("container"):
            self._omissions.add("Containers are not modelled", person, count)
        elif self._in_the_way:
            self.walkers.add(person, departures, driven)

    def add_waiting_vehicle(self, vehicle: Element) -> None:
        """A vehicle whose departure is one of the TRIGGERS."""
        self._waiting.append(vehicle)

    def finish(self) -> None:
        if self._boarded and (stop := self._vehicles.planner.stops.first_on_demand):
            self._omissions.add("Stops that are onDemand are skipped, even where somebody wants them", stop)
        for vehicle in self._waiting:
            start = self._boarded.get(
                vehicle.text("id"), self._boarded.get(vehicle.attributes.get("line", ""))
            )
            if start is None or "depart" not in vehicle.attributes:
                self._omissions.add("Vehicles that wait for a trigger are left out", vehicle)
            else:
                self._omissions.add(
                    "Vehicles that wait for a passenger depart when that one sets out", vehicle
                )
                self._vehicles.add(vehicle, start)

    def _add_own_vehicle(self, person: Element, stage: Element, start: float, count: float) -> bool:
        """Returns whether the person drives."""
        modes = stage.words("modes") or person.words("modes")
        by_mode = [_OWN_VEHICLES[mode] for mode in modes if mode in _OWN_VEHICLES]
        type_id = next(iter(stage.words("vTypes") + person.words("vTypes") + by_mode), None)
        if type_id is None:
            return False
        origin, destination = stage.attributes.get("from", ""), stage.attributes.get("to", "")
        fleets = self._vehicles.types.fleets(type_id, stage)
        if not all(self._can_drive(origin, destination, fleet.vclass) for fleet in fleets):
            self._omissions.add(
                "Persons' own vehicles that cannot drive from door to door are left out", stage, count
            )
            return False
        self._omissions.add("Persons who have a vehicle are taken to drive all the way", stage, count)
        attributes = {name: value for name, value in person.attributes.items() if name in _TIMING}
        attributes |= {"id": f"{person.text('id')}, line {stage.line}", "type": type_id}
        attributes |= {"from": origin, "to": destination}
        self._vehicles.add(Element(person.tag, attributes, person.file, person.line, person.parent), start)
        return True

    def _can_drive(self, origin: str, destination: str, vclass: str) -> bool:
        """Where they cannot, SUMO's persons walk: that is no error in the demand."""
        known = origin in self._network.links and destination in self._network.links
        return known and bool(
            self._vehicles.planner.trip_ends.free_route(((origin,), (destination,)), vclass)
        )
