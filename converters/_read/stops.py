"""Stops, and the places (bus stops, parking areas, ...) that they name."""

import math
from typing import NamedTuple

from sumo_stochnode._routing.network import on_link
from sumo_stochnode._support.types import Attributes
from sumo_stochnode.converters._read.map_matching import MapMatcher
from sumo_stochnode.converters._read.network import NetFile
from sumo_stochnode.converters._read.omissions import Omissions
from sumo_stochnode.converters._read.walking import Spot, sidewalk
from sumo_stochnode.converters._xml import Element

# A trainStop is a busStop under another name.
PLACES = {
    "busStop": "busStop",
    "trainStop": "busStop",
    "containerStop": "containerStop",
    "chargingStation": "chargingStation",
    "parkingArea": "parkingArea",
}
_NO_TRIGGER = ("", "false", "0", "no", "off", "f", "-")
_POINTS = {"XY": ("x", "y"), "LonLat": ("lon", "lat")}

_PlaceKey = tuple[str, str]  # a kind of place, and its id


class Stop(NamedTuple):
    link: str
    lane: int | None  # None: the first lane that admits the vehicle
    position: float
    duration: float
    parking: bool
    until: float | None
    skipped: bool  # it only guides the route
    jump: bool
    place: _PlaceKey | None
    speed: float  # above 0 at a waypoint, which is driven through from `start` on
    start: float
    fitted: bool  # whether the route decides its place among the others

    def later(self, seconds: float | None) -> "Stop":
        """The stop with its `until` delayed. None takes the `until` away."""
        return self._replace(until=None if self.until is None or seconds is None else self.until + seconds)


class Stops:
    """Reads stops against the stopping places defined so far."""

    def __init__(self, network: NetFile, matcher: MapMatcher, horizon: float, omissions: Omissions) -> None:
        """`horizon` is the length of the time window, which may be infinite."""
        self.first_on_demand: Element | None = None
        self._network = network
        self._matcher = matcher
        self._horizon = horizon
        self._omissions = omissions
        self._spots: dict[tuple[_PlaceKey, str | None], Spot] = {}
        self._places: dict[_PlaceKey, Element] = {}
        self._alternatives: dict[_PlaceKey, set[_PlaceKey]] = {}

    def add_place(self, place: Element) -> None:
        self._network.lane(place.text("lane"), place)
        self._places[PLACES[place.tag], place.text("id")] = place

    def add_alternatives(self, areas: list[Element]) -> None:
        """The parking areas of one rerouter, each of which stands in for the others."""
        keys = {self._key(area, "parkingArea", area.text("id")) for area in areas}
        for key in keys:
            self._alternatives.setdefault(key, set()).update(keys - {key})

    def of(self, holder: Element, vclass: str = "passenger") -> tuple[Stop, ...]:
        """The stops among the children of a vehicle or route."""
        stops: list[Stop] = []
        for stop in holder.all("stop"):
            if stop.attributes.get("lane", stop.attributes.get("edge", "")).startswith(":"):
                self._omissions.add("Stops inside junctions are dropped", stop)
            else:
                is_placed = stop.attributes.get("index", "end") not in ("end", "fit", "repeat")
                stops.insert(stop.integer("index") if is_placed else len(stops), self._stop(stop, vclass))
        return tuple(stops)

    def spot(self, stage: Element, link_id: str | None = None) -> Spot | None:
        """Where a person's stage names a place or stops: on foot, and on the given link if it has access."""
        if not (key := self._named(stage)):
            link_id = self._network.lanes.get(
                stage.attributes.get("lane", ""), (stage.attributes.get("edge"),)
            )[0]
            if link_id not in self._network.links:
                return None
            return Spot(link_id, self._extent(stage, self._network.links[link_id]["length"])[1])
        if (key, link_id) not in self._spots:
            self._spots[key, link_id] = self._entrance(key, link_id)
        return self._spots[key, link_id]

    def _entrance(self, key: _PlaceKey, link_id: str | None) -> Spot:
        spots = []
        for entrance in (self._places[key], *self._places[key].all("access")):
            link = self._network.lane(entrance.text("lane"), entrance)[0]
            length, given = self._network.links[link]["length"], entrance.attributes.get("pos", "")
            if given and not given[0].isalpha():
                spots.append(Spot(link, on_link(entrance.number("pos", least=-math.inf), length)))
            else:
                spots.append(Spot(link, sum(self._extent(entrance, length)) / 2))
        links = self._network.links
        return min(spots, key=lambda spot: (spot.link != link_id, sidewalk(links[spot.link]) is None))

    def record(self, stop: Stop, vehicle: Attributes) -> Attributes:
        """The stop in a journey's form, for a vehicle with the mean `length` and `min_gap` of its types."""
        lanes, vclass = self._network.links[stop.link]["lanes"], vehicle["vclass"]
        usable = (index for index, lane in enumerate(lanes) if vclass in lane.get("allow", (vclass,)))
        record: Attributes = {
            "link": stop.link,
            "lane": next(usable, 0) if stop.lane is None else stop.lane,
            "position": stop.position,
            "duration": stop.duration,
            "parking": stop.parking,
        }
        if stop.until is not None:
            record["until"] = stop.until
        if stop.speed:
            record |= {"speed": stop.speed, "start": stop.start}
        elif stop.place:
            record |= {"place": stop.place[1], "spaces": self._spaces(stop, vehicle)}
            if others := self._alternatives.get(stop.place):
                record["alternatives"] = sum(_capacity(self._places[other]) for other in others)
        return record

    def _spaces(self, stop: Stop, vehicle: Attributes) -> int:
        place = self._places[stop.place or ("", "")]
        if place.tag == "parkingArea":
            return _capacity(place)
        room = stop.position - stop.start
        if stop.parking:
            room = place.number("parkingLength", 0.0) or room
        # SUMO lets a vehicle stop once half of it is within the place.
        return 1 + max(0, int((room - vehicle["length"] / 2) // (vehicle["length"] + vehicle["min_gap"])))

    def _stop(self, stop: Element, vclass: str) -> Stop:
        key = self._named(stop)
        place = self._places[key] if key else stop
        link, lane, start, position = self._where(place, vclass)
        triggered = stop.attributes.get("triggered", "").lower() not in _NO_TRIGGER
        speed, skipped = stop.number("speed", 0), stop.flag("onDemand")
        until = stop.time("until", -1, least=-1)
        duration = max(0.0, stop.time("duration", 0.0, least=-1))
        if skipped:
            self.first_on_demand = self.first_on_demand or stop
        elif triggered or "expected" in stop.attributes or stop.flag("containerTriggered"):
            self._omissions.add("Stops that wait for a passenger or load last only their own duration", stop)
        elif speed:
            if until >= 0 or duration:
                self._omissions.add(
                    "Stops with a speed are passed without regard to duration and until", stop
                )
            duration, until = 0.0, -1
        elif not {"duration", "until"} & stop.attributes.keys():
            triggered = True  # by nobody, but like such a stop it is off the lane by default
            if self._horizon < math.inf:
                duration = self._horizon
            else:
                self._omissions.add("Stops that never end take no time, as the scenario has no end", stop)
        if place.tag == "parkingArea":
            parking = not place.flag("onRoad")
        else:
            parking = stop.attributes.get("parking") == "opportunistic" or stop.flag("parking", triggered)
        jump = stop.time("jump", -1, least=-1) >= 0
        fitted = stop.attributes.get("index") == "fit"
        end = until if until >= 0 else None
        return Stop(link, lane, position, duration, parking, end, skipped, jump, key, speed, start, fitted)

    def _where(self, place: Element, vclass: str) -> tuple[str, int | None, float, float]:
        """The link and lane of a place or a stop, and the positions of its start and end."""
        for form, names in _POINTS.items():
            if place.tag == "stop" and all(name in place.attributes for name in names):
                point = ",".join(str(place.number(name, least=-math.inf)) for name in names)
                link = self._matcher.link_at(place, form, point, vclass)  # the point chooses only the edge
                return link, None, *self._extent(place, self._network.links[link]["length"])
        if "lane" in place.attributes:
            link, lane = self._network.lane(place.text("lane"), place)
            return link, lane, *self._extent(place, self._network.links[link]["length"])
        if "edge" not in place.attributes:
            raise place.error("needs a lane, an edge, a stopping place, or x and y")
        link = place.text("edge")
        return link, None, *self._extent(place, self._network.link(link, place)["length"])

    def _extent(self, place: Element, length: float) -> tuple[float, float]:
        end = on_link(place.number("endPos", length, least=-math.inf), length)
        start = place.number("startPos", end if place.tag == "stop" else 0.0, least=-math.inf)
        return min(on_link(start, length), end), end

    def _named(self, stop: Element) -> _PlaceKey | None:
        for name in PLACES:
            if place_id := stop.attributes.get(name):
                return self._key(stop, name, place_id)
        return None

    def _key(self, user: Element, tag: str, place_id: str) -> _PlaceKey:
        if (PLACES[tag], place_id) not in self._places:
            raise user.error(f'uses {tag} "{place_id}", which no additional file defines before it')
        return PLACES[tag], place_id


def _capacity(area: Element) -> int:
    spaces = len(area.all("space"))
    return spaces + area.integer("roadsideCapacity", 0 if spaces else 1)
