"""Stops, and the places (bus stops, parking areas, ...) that they name."""

import math
from typing import NamedTuple

from sumo_stochnode._support.types import Attributes
from sumo_stochnode.converters._read.network import NetFile
from sumo_stochnode.converters._read.omissions import Omissions
from sumo_stochnode.converters._xml import Element

# A trainStop is a busStop under another name.
PLACES = {
    "busStop": "busStop",
    "trainStop": "busStop",
    "containerStop": "containerStop",
    "chargingStation": "chargingStation",
    "parkingArea": "parkingArea",
}
_NO_TRIGGER = ("", "false", "0")


class Stop(NamedTuple):
    link: str
    lane: int | None  # None: the first lane that admits the vehicle
    position: float
    duration: float
    parking: bool
    until: float | None
    passing: bool  # only a waypoint, driven through at some speed
    jump: bool

    def later(self, seconds: float | None) -> "Stop":
        """The stop with its `until` delayed. None takes the `until` away."""
        return self._replace(until=None if self.until is None or seconds is None else self.until + seconds)

    def record(self, network: NetFile, vclass: str) -> Attributes:
        """The stop in a journey's form."""
        lanes = network.links[self.link]["lanes"]
        usable = (index for index, lane in enumerate(lanes) if vclass in lane.get("allow", (vclass,)))
        record = {
            "link": self.link,
            "lane": next(usable, 0) if self.lane is None else self.lane,
            "position": self.position,
            "duration": self.duration,
            "parking": self.parking,
        }
        return record if self.until is None else {**record, "until": self.until}


class Stops:
    """Reads stops against the stopping places defined so far."""

    def __init__(self, network: NetFile, omissions: Omissions) -> None:
        self._network = network
        self._omissions = omissions
        self._places: dict[tuple[str, str], Element] = {}

    def add_place(self, place: Element) -> None:
        self._lane(place)
        self._places[PLACES[place.tag], place.text("id")] = place

    def of(self, holder: Element) -> tuple[Stop, ...]:
        """The stops among the children of a vehicle or route."""
        stops = []
        for stop in holder.all("stop"):
            if stop.attributes.get("lane", stop.attributes.get("edge", "")).startswith(":"):
                self._omissions.add("Stops inside junctions are dropped", stop)
            else:
                stops.append(self._stop(stop))
        return tuple(stops)

    def _stop(self, stop: Element) -> Stop:
        place = self._place(stop)
        link, lane = self._lane(place) if "lane" in place.attributes else (place.text("edge"), None)
        length = self._network.link(link, stop)["length"]
        position = place.number("endPos", length, least=-math.inf)
        triggered = stop.attributes.get("triggered", "").lower() not in _NO_TRIGGER
        passing = stop.number("speed", 0) > 0
        until = stop.time("until", -1, least=-1)
        duration = max(0.0, stop.time("duration", 0.0, least=-1))
        if triggered or "expected" in stop.attributes or stop.flag("containerTriggered"):
            self._omissions.add("Stops that wait for a passenger or load last only their own duration", stop)
        elif passing:
            self._omissions.add("Stops with a speed guide the route but slow nobody down", stop)
        elif not {"duration", "until"} & stop.attributes.keys():
            self._omissions.add(
                "Stops with no duration or until, which never end in SUMO, take no time", stop
            )
        if place.tag == "parkingArea":
            parking = not place.flag("onRoad")
        else:
            parking = stop.attributes.get("parking") == "opportunistic" or stop.flag("parking", triggered)
        position = min(max(0.0, position + length if position < 0 else position), length)
        jump = stop.time("jump", -1, least=-1) >= 0
        return Stop(link, lane, position, duration, parking, until if until >= 0 else None, passing, jump)

    def _place(self, stop: Element) -> Element:
        """The stopping place that the stop names, or the stop itself if it gives its own lane or edge."""
        for name, kind in PLACES.items():
            if place_id := stop.attributes.get(name):
                if (kind, place_id) not in self._places:
                    raise stop.error(f'uses {name} "{place_id}", which no additional file defines before it')
                return self._places[kind, place_id]
        if "lane" not in stop.attributes and "edge" not in stop.attributes:
            raise stop.error("needs a lane, an edge or a stopping place")
        return stop

    def _lane(self, element: Element) -> tuple[str, int]:
        lane_id = element.text("lane")
        if lane_id not in self._network.lanes:
            raise element.error(f'uses lane "{lane_id}", which {self._network.file} does not have')
        return self._network.lanes[lane_id]
