"""Where a trip starts, passes and ends: edges, zones, junctions or coordinates."""

from itertools import groupby

from sumo_stochnode._routing.network import Driver, RoadMap
from sumo_stochnode._routing.trips import Router
from sumo_stochnode.converters._read.config import Config
from sumo_stochnode.converters._read.map_matching import MapMatcher
from sumo_stochnode.converters._read.network import NetFile
from sumo_stochnode.converters._read.stops import Stop
from sumo_stochnode.converters._read.vehicle_classes import DEFAULTS
from sumo_stochnode.converters._xml import Element

Waypoints = tuple[tuple[str, ...], ...]  # at each, the links to choose from


class TripEnds:
    """Turns a trip's attributes into waypoints, given the zones defined so far."""

    def __init__(self, network: NetFile, config: Config, matcher: MapMatcher) -> None:
        self._network = network
        self._junctions_are_zones = config.flag("junction-taz")
        self._zones_first = config.flag("device.rerouting.with-taz")
        self._zones: dict[str, tuple[tuple[str, ...], tuple[str, ...]]] = {}  # sources and sinks
        self._matcher = matcher
        self._routers: dict[str, Router] = {}
        for taz in network.zones:
            self.add_zone(taz)

    def add_zone(self, taz: Element) -> None:
        """SUMO takes the cheapest of a zone's edges, so their weights are not read."""
        sources, sinks = (
            tuple(dict.fromkeys(taz.words("edges") + [child.text("id") for child in taz.all(tag)]))
            for tag in ("tazSource", "tazSink")
        )
        for link_id in sources + sinks:
            self._network.link(link_id, taz)
        self._zones[taz.text("id")] = sources, sinks

    def waypoints(self, trip: Element, stops: tuple[Stop, ...], vclass: str) -> Waypoints:
        vias = self._vias(trip, vclass) or [(stop.link,) for stop in stops]
        points = [self.end(trip, "from", vclass), *vias, self.end(trip, "to", vclass)]
        if not any(points):
            raise trip.error("needs a route, or a place to start from such as from or fromTaz")
        distinct = tuple(point for point, _ in groupby(points) if point)
        return distinct if len(distinct) > 1 else distinct * 2

    def free_route(self, waypoints: Waypoints, vclass: str) -> tuple[str, ...]:
        """The route on an empty network, or none. Only for the few trips that need it while being read."""
        if vclass not in self._routers:
            driver = Driver(vclass, DEFAULTS[vclass].max_speed, 1.0)
            self._routers[vclass] = Router(RoadMap(self._network.graph), driver)
        (route,) = self._routers[vclass].route([{"waypoints": waypoints}])
        return () if isinstance(route, str) else tuple(map(str, route))

    def end(self, trip: Element, side: str, vclass: str) -> tuple[str, ...]:
        attributes = trip.attributes
        if side in attributes and not (self._zones_first and f"{side}Taz" in attributes):
            link_id = attributes[side].strip()
            self._network.link(link_id, trip)
            return (link_id,)
        for name in (f"{side}Taz", f"{side}Junction"):
            if name in attributes:
                return self._zone(trip, attributes[name], leaving=side == "from")
        for name in (f"{side}XY", f"{side}LonLat"):
            if name in attributes:
                return self._matched(trip, name, attributes[name], vclass)
        return ()

    def _vias(self, trip: Element, vclass: str) -> list[tuple[str, ...]]:
        for name in ("viaXY", "viaLonLat"):
            if name in trip.attributes:
                return [self._matched(trip, name, point, vclass) for point in trip.words(name)]
        if "viaJunctions" in trip.attributes:
            return [self._zone(trip, junction, leaving=False) for junction in trip.words("viaJunctions")]
        for link_id in trip.words("via"):
            self._network.link(link_id, trip)
        return [(link_id,) for link_id in trip.words("via")]

    def _zone(self, trip: Element, zone_id: str, *, leaving: bool) -> tuple[str, ...]:
        if zone_id in self._zones:
            links = self._zones[zone_id][0 if leaving else 1]
        elif zone_id not in self._network.junction_types:
            raise trip.error(f'uses "{zone_id}", which is neither a zone defined before it nor a junction')
        elif self._junctions_are_zones or trip.tag in ("walk", "personTrip", "ride"):
            links = tuple((self._network.leaving if leaving else self._network.entering).get(zone_id, ()))
        else:
            raise trip.error(f'uses junction "{zone_id}" as a zone. Set junction-taz in the configuration')
        if not links:
            raise trip.error(f'uses "{zone_id}", which has no edge to {"start" if leaving else "end"} on')
        return links

    def _matched(self, trip: Element, name: str, point: str, vclass: str) -> tuple[str, ...]:
        return (self._matcher.link_at(trip, name, point, vclass),)
