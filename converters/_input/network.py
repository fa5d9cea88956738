"""The .net.xml: links, lanes, and the connections between them."""

import math
from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

import networkx as nx

from sumo_stochnode._errors import InputError
from sumo_stochnode._types import Attributes
from sumo_stochnode.converters._input.omissions import Omissions
from sumo_stochnode.converters._input.right_of_way import Connection, add_right_of_way
from sumo_stochnode.converters._input.vehicle_classes import EVERY_CLASS, admitted_by, in_order
from sumo_stochnode.converters._xml import Element

SHORTEST_LINK = 0.1  # metres, as in SUMO
SLOWEST_LANE = 0.01  # m/s: stands in for a limit of 0

_FOOTWAYS = ("crossing", "walkingarea")
_STATES = {state: state for state in "Mm=swZOo"} | {"-": "M"}
_UNMODELLED = {
    "neigh": "Lanes with overtaking through oncoming traffic are modelled without it",
    "stopOffset": "Stop lines that are set back (stopOffset) are modelled at the lane's end",
    "restriction": "Speed limits by vehicle class are ignored",
}


class _InternalLane(NamedTuple):
    length: float
    speed: float
    classes: frozenset[str]


class Network:
    """A network's graph, and what signals and demand still need to know of its file."""

    def __init__(self, elements: Iterator[Element], omissions: Omissions, *, internal_links: bool) -> None:
        root = next(elements)
        if root.tag != "net":
            raise InputError(
                f"{root.place}: this is not a SUMO network: it starts with <{root.tag}>, not <net>. "
                "Give the .net.xml that netconvert or netedit wrote."
            )
        self.file = root.file
        self.lefthand = root.flag("lefthand")
        self.graph = nx.DiGraph()
        self.links: dict[str, Attributes] = {}
        self.lanes: dict[str, tuple[str, int]] = {}  # lane id: link and index
        self.leaving: dict[str, list[str]] = {}  # junction: links
        self.entering: dict[str, list[str]] = {}
        self.location: Element | None = None
        self.signal_elements: list[Element] = []
        self.controlled: dict[str, list[Connection]] = {}  # by signal id
        self.junction_types: dict[str, str] = {}
        self._omissions = omissions
        self._internal_links = internal_links
        self._classes: dict[str, list[frozenset[str]]] = {}  # of each link's lanes
        self._internal: dict[str, _InternalLane] = {}
        self._next_internal: dict[str, str] = {}
        self._footways: dict[str, str] = {}  # edge id: function
        self._requests: dict[str, list[Connection | None]] = {}  # by the lane that they start from
        self._read(elements)

    def link(self, link_id: str, named_by: Element) -> Attributes:
        """A link that a demand file names."""
        if link_id not in self.links:
            raise named_by.error(f'uses edge "{link_id}", which {self.file} does not have')
        return self.links[link_id]

    def _read(self, elements: Iterator[Element]) -> None:
        later: dict[str, list[Element]] = {"junction": [], "connection": [], "tlLogic": self.signal_elements}
        for element in elements:
            if element.tag == "edge":
                self._add_edge(element)
            elif element.tag == "connection" and element.text("from").startswith(":"):
                self._add_internal_connection(element)
            elif element.tag in later:
                if element.tag != "junction" or element.attributes.get("type") != "internal":
                    later[element.tag].append(element)
            elif element.tag == "location":
                self.location = element
            elif element.tag == "type":
                self._report_children(element)
            elif element.tag == "succ":
                raise element.error("belongs to a network format that SUMO no longer reads. Rebuild it")
        if not self.links:
            raise InputError(f"{self.file}: the network has no edges.")
        self._connect(later["junction"], later["connection"])

    def _connect(self, junctions: list[Element], connections: list[Element]) -> None:
        movements: dict[tuple[str, str], Attributes] = {}
        for element in connections:
            self._add_connection(element, movements)
        for junction in junctions:
            self.junction_types[junction.text("id")] = junction.text("type")
            lanes = junction.words("incLanes")
            add_right_of_way(junction, [*chain.from_iterable(self._requests.get(lane, ()) for lane in lanes)])
        for link_id, link in self.links.items():
            if link["junction"] not in self.junction_types:
                raise InputError(
                    f'{self.file}: edge "{link_id}" ends at junction "{link["junction"]}", which is missing.'
                )
            link["junction_type"] = self.junction_types[link["junction"]]
        self.graph.add_nodes_from(self.links.items())
        self.graph.add_edges_from((*ends, movement) for ends, movement in movements.items())

    def _add_edge(self, edge: Element) -> None:
        function = edge.attributes.get("function")
        if function == "internal":
            for lane in edge.all("lane"):
                speed = max(lane.number("speed"), SLOWEST_LANE)
                self._internal[lane.text("id")] = _InternalLane(
                    lane.number("length"), speed, admitted_by(lane)
                )
        elif function in _FOOTWAYS:
            self._footways[edge.text("id")] = function
        else:
            self._add_link(edge)

    def _add_link(self, edge: Element) -> None:
        link_id, lanes = edge.text("id"), edge.all("lane")
        if link_id in self.links:
            raise edge.error("is defined twice")
        if not lanes:
            raise edge.error("has no lanes")
        speeds = [max(lane.number("speed"), SLOWEST_LANE) for lane in lanes]
        self._classes[link_id] = [admitted_by(lane) for lane in lanes]
        link: Attributes = {
            "length": max(lanes[0].number("length"), SHORTEST_LINK),
            "speed": max(speeds),
            "lanes": [],
            "junction": edge.text("to"),
            "priority": edge.integer("priority", -1, least=-math.inf),
        }
        for index, (lane, speed, classes) in enumerate(
            zip(lanes, speeds, self._classes[link_id], strict=True)
        ):
            link["lanes"].append(_lane(lane, speed / link["speed"], classes))
            self.lanes[lane.text("id")] = link_id, index
            self._report_lane(lane)
        link["shape"] = [point[:] for point in link["lanes"][len(lanes) // 2]["shape"]]
        if edge.attributes.get("name"):
            link["name"] = edge.attributes["name"]
        self._report_children(edge)
        if "bidi" in edge.attributes and any("passenger" in classes for classes in self._classes[link_id]):
            self._omissions.add("Roads that both directions share (bidi) are modelled as separate", edge)
        self.links[link_id] = link
        self.leaving.setdefault(edge.text("from"), []).append(link_id)
        self.entering.setdefault(link["junction"], []).append(link_id)

    def _report_lane(self, lane: Element) -> None:
        self._report_children(lane)
        if "changeLeft" in lane.attributes or "changeRight" in lane.attributes:
            self._omissions.add("Lanes with a ban on lane changing are modelled without it", lane)

    def _report_children(self, element: Element) -> None:
        for child in element.children:
            if child.tag in _UNMODELLED:
                self._omissions.add(_UNMODELLED[child.tag], element)

    def _add_internal_connection(self, element: Element) -> None:
        lane = f"{element.attributes['from']}_{element.text('fromLane')}"
        if "via" in element.attributes:
            self._next_internal[lane] = element.attributes["via"]
        elif self._footways.get(element.text("to")) == "crossing":
            # A crossing takes a place in the junction's requests, though no vehicle drives it.
            self._requests.setdefault(lane, []).append(None)

    def _add_connection(self, element: Element, movements: dict[tuple[str, str], Attributes]) -> None:
        source, target = element.text("from"), element.text("to")
        if target in self._footways:
            return
        from_lane = element.integer("fromLane", most=len(self.link(source, element)["lanes"]) - 1)
        to_lane = element.integer("toLane", most=len(self.link(target, element)["lanes"]) - 1)
        state = _STATES.get(element.text("state"))
        if state is None:
            raise element.bad_value("state", f"one of {' '.join(_STATES)}")
        record: Attributes = {"from_lane": from_lane, "to_lane": to_lane, "state": state}
        classes = admitted_by(element) & self._cross_junction(element, record)
        if not self._classes[source][from_lane] & self._classes[target][to_lane] <= classes:
            record["allow"] = list(in_order(classes))
        if "visibility" in element.attributes:
            record["visibility"] = element.number("visibility")
        if not element.flag("keepClear", True):
            record["keep_clear"] = False
        connection = Connection((source, from_lane, target, to_lane), record)
        if element.attributes.get("tl") and element.integer("linkIndex", least=-1) >= 0:
            record["signal"], record["signal_index"] = element.text("tl"), element.integer("linkIndex")
        if element.attributes.get("tl"):
            self.controlled.setdefault(element.text("tl"), []).append(connection)
        self._requests.setdefault(self.links[source]["lanes"][from_lane]["id"], []).append(connection)
        movement = movements.setdefault(
            (source, target), {"direction": element.text("dir"), "connections": []}
        )
        movement["connections"].append(record)

    def _cross_junction(self, element: Element, record: Attributes) -> frozenset[str]:
        """Note the way along the connection's internal lanes, and return the classes that they admit."""
        way: dict[str, _InternalLane] = {}
        lane_id = element.attributes.get("via") if self._internal_links else None
        while lane_id:
            if lane_id not in self._internal or lane_id in way:
                raise element.error(f'leads over the internal lane "{lane_id}", which is missing or loops')
            way[lane_id] = self._internal[lane_id]
            lane_id = self._next_internal.get(lane_id)
        if not way:
            return EVERY_CLASS
        lengths, speeds, classes = zip(*way.values(), strict=True)
        record["length"], record["speed"] = round(sum(lengths), 6), min(speeds)
        if len(way) > 1:
            record["wait_at"] = lengths[0]
        first: frozenset[str] = classes[0]
        return first


def _lane(lane: Element, speed_ratio: float, classes: frozenset[str]) -> Attributes:
    record: Attributes = {"id": lane.text("id"), "shape": _shape(lane)}
    if speed_ratio != 1:
        record["speed_ratio"] = speed_ratio
    if classes != EVERY_CLASS:
        record["allow"] = list(in_order(classes))
    return record


def _shape(lane: Element) -> list[list[float]]:
    try:
        points = [[float(x), float(y)] for x, y, *_ in (point.split(",") for point in lane.words("shape"))]
        if math.isfinite(sum(chain.from_iterable(points))):
            return points
    except ValueError:
        pass
    raise lane.bad_value("shape", "a list of finite x,y points")
