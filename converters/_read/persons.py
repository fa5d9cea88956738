"""Persons and containers are not modelled, but they start vehicles: their own cars, and those they board."""

from sumo_stochnode.converters._read.departures import Window
from sumo_stochnode.converters._read.network import NetFile
from sumo_stochnode.converters._read.omissions import Omissions
from sumo_stochnode.converters._read.vehicles import Vehicles
from sumo_stochnode.converters._xml import Element

TRIGGERS = ("triggered", "containerTriggered", "split", "now")

_OWN_VEHICLES = {"car": "DEFAULT_VEHTYPE", "bicycle": "DEFAULT_BIKETYPE"}
_TIMING = ("id", "depart", "begin", "end", "number", "period", "perHour", "personsPerHour", "probability")


class Persons:
    """Counts persons for the warning, and adds the vehicle traffic that they cause."""

    def __init__(self, network: NetFile, vehicles: Vehicles, window: Window, omissions: Omissions) -> None:
        self._network = network
        self._vehicles = vehicles
        self._window = window
        self._omissions = omissions
        self._waiting: list[Element] = []
        self._boarded: dict[str, float] = {}  # by vehicle id or line

    def add(self, person: Element, start: float) -> None:
        count = self._window.departures(person, start).vehicles
        if not count:
            return
        if person.tag.startswith("container"):
            self._omissions.add("Containers are not modelled", person, count)
        else:
            self._omissions.add("Persons are not modelled, at crossings or at stops", person, count)
        for stage in person.children:
            if stage.tag in ("ride", "transport"):
                for line in stage.words("lines"):
                    self._boarded[line] = min(start, self._boarded.get(line, start))
            elif stage.tag == "personTrip":
                self._add_own_vehicle(person, stage, start, count)

    def add_waiting_vehicle(self, vehicle: Element) -> None:
        """A vehicle whose departure is one of the TRIGGERS."""
        self._waiting.append(vehicle)

    def finish(self) -> None:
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

    def _add_own_vehicle(self, person: Element, stage: Element, start: float, count: float) -> None:
        by_mode = [_OWN_VEHICLES[mode] for mode in stage.words("modes") if mode in _OWN_VEHICLES]
        type_id = next(iter(stage.words("vTypes") + by_mode), None)
        if type_id is None:
            return
        origin, destination = stage.attributes.get("from", ""), stage.attributes.get("to", "")
        fleets = self._vehicles.types.fleets(type_id, stage)
        if not all(self._can_drive(origin, destination, fleet.vclass) for fleet in fleets):
            self._omissions.add(
                "Persons' own vehicles that cannot drive from door to door are left out", stage, count
            )
            return
        self._omissions.add("Persons who have a vehicle are taken to drive all the way", stage, count)
        attributes = {name: value for name, value in person.attributes.items() if name in _TIMING}
        attributes |= {"id": f"{person.text('id')}, line {stage.line}", "type": type_id}
        attributes |= {"from": origin, "to": destination}
        self._vehicles.add(Element(person.tag, attributes, person.file, person.line, person.parent), start)

    def _can_drive(self, origin: str, destination: str, vclass: str) -> bool:
        """Where they cannot, SUMO's persons walk: that is no error in the demand."""
        known = origin in self._network.links and destination in self._network.links
        return known and bool(
            self._vehicles.planner.trip_ends.free_route(((origin,), (destination,)), vclass)
        )
