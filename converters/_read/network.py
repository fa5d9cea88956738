"""The .net.xml: links and their lanes, put together with connections and right of way."""

import math
from collections.abc import Iterator
from itertools import chain

import networkx as nx

from sumo_stochnode._support.errors import InputError
from sumo_stochnode._support.types import Attributes
from sumo_stochnode.converters._read.connections import SLOWEST_LANE, Connections
from sumo_stochnode.converters._read.names.audit import Audit
from sumo_stochnode.converters._read.omissions import Omissions
from sumo_stochnode.converters._read.right_of_way import add_right_of_way
from sumo_stochnode.converters._read.vehicle_classes import EVERY_CLASS, admitted_by, in_order
from sumo_stochnode.converters._xml import Element

SHORTEST_LINK = 0.1  # metres, as in SUMO
USUAL_LANE_WIDTH = 3.2  # metres, as in SUMO

_INNER_FUNCTIONS = ("internal", "crossing", "walkingarea")


class NetFile:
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
        self.zones: list[Element] = []
        self.junction_types: dict[str, str] = {}
        self.audit = Audit(self.lanes, omissions)
        self._omissions = omissions
        connections = Connections(self.file, internal_links=internal_links)
        self.controlled = connections.controlled
        self.footways = connections.footways
        self.way_of = connections.way_of
        self._connect(self._read(elements, connections), connections)

    def link(self, link_id: str, named_by: Element) -> Attributes:
        """A link that a demand file names."""
        if link_id not in self.links:
            raise named_by.error(f'uses edge "{link_id}", which {self.file} does not have')
        return self.links[link_id]

    def lane(self, lane_id: str, named_by: Element) -> tuple[str, int]:
        """The link and index of a lane that another file names."""
        if lane_id not in self.lanes:
            raise named_by.error(f'uses lane "{lane_id}", which {self.file} does not have')
        return self.lanes[lane_id]

    def _read(self, elements: Iterator[Element], connections: Connections) -> list[Element]:
        """Returns the junctions, whose requests make sense only once the connections are known."""
        junctions, roundabouts = [], []
        for element in elements:
            self.audit.check((element,), "net")
            if element.tag == "connection":
                connections.add(element)
            elif element.tag == "edge" and element.attributes.get("function") in _INNER_FUNCTIONS:
                connections.add_inner_edge(element)
            elif element.tag == "edge":
                self._add_link(element)
                connections.add_link(element.text("id"), element.all("lane"))
            elif element.tag == "junction" and element.text("type") != "internal":
                junctions.append(element)
            elif element.tag == "tlLogic":
                self.signal_elements.append(element)
            elif element.tag == "roundabout":
                roundabouts.append(element)
            elif element.tag == "taz":
                self.zones.append(element)
            elif element.tag == "location":
                self.location = element
            elif element.tag == "succ":
                raise element.error("belongs to a network format that SUMO no longer reads. Rebuild it")
        if not self.links:
            raise InputError(f"{self.file}: the network has no edges.")
        for ring in roundabouts:
            for link_id in ring.attributes.get("edges", "").split():
                self.link(link_id, ring)["roundabout"] = True
        return junctions

    def _connect(self, junctions: list[Element], connections: Connections) -> None:
        connections.finish()
        while junctions:  # each is freed as its right of way is written
            junction = junctions.pop()
            self.junction_types[junction.text("id")] = junction.text("type")
            add_right_of_way(junction, connections.in_request_order(junction), self.footways)
        for link_id, link in self.links.items():
            if link["junction"] not in self.junction_types:
                raise InputError(
                    f'{self.file}: edge "{link_id}" ends at junction "{link["junction"]}", which is missing.'
                )
            link["junction_type"] = self.junction_types[link["junction"]]
        if connections.crossings:
            self.graph.graph["crossings"] = connections.crossings
        self.graph.add_nodes_from(self.links.items())
        self.graph.add_edges_from((*ends, movement) for ends, movement in connections.movements.items())

    def _add_link(self, edge: Element) -> None:
        link_id, lanes = edge.text("id"), edge.all("lane")
        if link_id in self.links:
            raise edge.error("is defined twice")
        if not lanes:
            raise edge.error("has no lanes")
        speeds = [max(lane.number("speed"), SLOWEST_LANE) for lane in lanes]
        link: Attributes = {
            "length": max(lanes[0].number("length"), SHORTEST_LINK),
            "speed": max(speeds),
            "lanes": [],
            "junction": edge.text("to"),
            "priority": edge.integer("priority", -1, least=-math.inf),
        }
        for index, (lane, speed) in enumerate(zip(lanes, speeds, strict=True)):
            link["lanes"].append(_lane(lane, speed / link["speed"]))
            self.lanes[lane.text("id")] = link_id, index
        link["shape"] = [point[:] for point in link["lanes"][len(lanes) // 2]["shape"]]
        if edge.attributes.get("name"):
            link["name"] = edge.attributes["name"]
        if "bidi" in edge.attributes and any("passenger" in admitted_by(lane) for lane in lanes):
            self._omissions.add("Roads that both directions share (bidi) are modelled as separate", edge)
        self.links[link_id] = link
        self.leaving.setdefault(edge.text("from"), []).append(link_id)
        self.entering.setdefault(link["junction"], []).append(link_id)


def _lane(lane: Element, speed_ratio: float) -> Attributes:
    record: Attributes = {"id": lane.text("id"), "shape": _shape(lane)}
    if speed_ratio != 1:
        record["speed_ratio"] = speed_ratio
    if "width" in lane.attributes and (width := lane.number("width", least=-1)) not in (-1, USUAL_LANE_WIDTH):
        if width < 0:
            raise lane.bad_value("width", "at least 0, or -1 for the usual one")
        record["width"] = width
    if len(classes := admitted_by(lane)) < len(EVERY_CLASS):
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
