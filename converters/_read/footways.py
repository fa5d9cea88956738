"""A network's walking areas and crossings, and the connections that drive over each crossing."""

import math
from itertools import pairwise

from sumo_stochnode._support.types import Attributes
from sumo_stochnode.converters._xml import Element

_USUAL_WIDTH = 4.0  # metres, netconvert's for a crossing

Point = complex


class Footways:
    """Takes the footways, and the connections that touch them, as they come."""

    def __init__(self) -> None:
        self.ids: set[str] = set()
        self.areas: dict[str, float] = {}  # walking area: its length
        self.crossings: dict[str, Attributes] = {}  # in the form of the graph's `footways`
        self.start_area: dict[str, str] = {}  # link or crossing: the walking area at its start
        self.end_area: dict[str, str] = {}
        self.conflicts: dict[
            str, list[tuple[Attributes, bool]]
        ] = {}  # crossing: connection, and if it yields
        self._lanes: dict[str, Element] = {}  # of crossings

    def add_edge(self, edge: Element) -> None:
        lanes = edge.all("lane")
        if not lanes:
            raise edge.error("has no lanes")
        length = lanes[0].number("length")
        self.ids.add(edge.text("id"))
        if edge.text("function") == "crossing":
            self.crossings[edge.text("id")] = {
                "length": length,
                "width": lanes[0].number("width", _USUAL_WIDTH),
            }
            self._lanes[edge.text("id")] = lanes[0]
        else:
            self.areas[edge.text("id")] = length

    def add_connection(self, connection: Element, source: str, target: str) -> None:
        if source in self.areas:
            self.start_area[target] = source
        elif target in self.areas:
            self.end_area[source] = target
        if target in self.crossings:
            crossing = self.crossings[target]
            crossing["priority"] = connection.attributes.get("state") in ("M", "O")
            if connection.attributes.get("tl") and (index := connection.integer("linkIndex", least=-1)) >= 0:
                crossing |= {"signal": connection.text("tl"), "signal_index": index}

    def reached_at(self, crossing_id: str, ways: list[list[Point]]) -> list[float]:
        """Metres along each way across the junction at which it meets the near side of the crossing."""
        line = points_of(self._lanes[crossing_id]) if ways else []
        if len(line) < 2:
            return [0.0] * len(ways)
        return [_meeting(line[0], line[-1], self.crossings[crossing_id]["width"] / 2, way) for way in ways]


def _meeting(first: Point, last: Point, half_width: float, way: list[Point]) -> float:
    """The first place, to half a metre, at which a way is that near a line. If there is none, the nearest."""
    along, nearest, driven = last - first, (math.inf, 0.0), 0.0
    for start, end in pairwise(way):
        length = abs(end - start)
        for step in range(math.ceil(2 * length)):
            point = start - first + step / 2 / length * (end - start)
            part = (point / along).real if along else 0.0
            distance = abs(point - (0 if part < 0 else along if part > 1 else part * along))
            if distance <= half_width:
                return round(driven + step / 2, 2)
            if distance < nearest[0]:
                nearest = distance, driven + step / 2
        driven += length
    return round(nearest[1], 2)


def points_of(lane: Element) -> list[Point]:
    try:
        points = [
            complex(float(x), float(y)) for x, y, *_ in (point.split(",") for point in lane.words("shape"))
        ]
        if all(abs(end - start) < 1e4 for start, end in pairwise(points)):
            return points
    except (ValueError, OverflowError):
        pass
    raise lane.bad_value("shape", "a list of finite x,y points within one junction")
