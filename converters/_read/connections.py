"""A network's connections, with their ways across the junction."""

from functools import cached_property, lru_cache
from typing import NamedTuple, TypeAlias

from sumo_stochnode._support.errors import InputError
from sumo_stochnode._support.types import Attributes
from sumo_stochnode.converters._read.footways import Footways, Point, points_of
from sumo_stochnode.converters._read.right_of_way import Connection
from sumo_stochnode.converters._read.vehicle_classes import EVERY_CLASS, admitted_by, in_order
from sumo_stochnode.converters._xml import Element

SLOWEST_LANE = 0.01  # m/s: stands in for a limit of 0

_STATES = {state: state for state in "Mm=swZOo"} | {"-": "M"}


class _Lane(NamedTuple):
    id: str
    classes: frozenset[str]


# Length, speed, classes and shape. The last stays text, since few are ever needed.
_InternalLane: TypeAlias = tuple[float, float, frozenset[str], str]


class Connections:
    """Takes a network's edges, and then its connections as they come."""

    def __init__(self, file: str, *, internal_links: bool) -> None:
        self.movements: dict[tuple[str, str], Attributes] = {}
        self.controlled: dict[str, list[Connection]] = {}  # by signal id
        self.crossings: dict[str, list[Attributes]] = {}  # by signal id
        self._file = file
        self._internal_links = internal_links
        self._lanes: dict[str, list[_Lane]] = {}  # by link
        self._internal: dict[str, _InternalLane] = {}
        self.footways = Footways()
        self._requests: dict[str, list[Connection | str]] = {}  # by the lane that they start from
        self._entered_by: dict[str, Attributes] = {}  # first internal lane: connection
        self._next_internal: dict[str, str] = {}

    def add_link(self, link_id: str, lanes: list[Element]) -> None:
        self._lanes[link_id] = [_Lane(lane.text("id"), admitted_by(lane)) for lane in lanes]

    def add_inner_edge(self, edge: Element) -> None:
        """An internal edge, a crossing or a walking area."""
        if edge.text("function") != "internal":
            self.footways.add_edge(edge)
            return
        for lane in edge.all("lane"):
            speed, length = max(lane.number("speed"), SLOWEST_LANE), lane.number("length")
            self._internal[lane.text("id")] = (
                length,
                speed,
                admitted_by(lane),
                lane.attributes.get("shape", ""),
            )

    def add(self, element: Element) -> None:
        source, target, footways = element.text("from"), element.text("to"), self.footways.ids
        if source in footways or target in footways:
            self._add_on_foot(element, source, target)
        if not source.startswith(":"):
            if target not in footways:
                self._add_between_links(element, source, target)
        elif "via" in element.attributes:
            self._internal_lane(element)
            self._next_internal[f"{source}_{element.text('fromLane')}"] = element.attributes["via"]
        elif target in self.footways.crossings:
            # A crossing takes a place in the junction's requests, though no vehicle drives it.
            self._requests.setdefault(f"{source}_{element.text('fromLane')}", []).append(target)

    def way_of(self, record: Attributes) -> list[Point]:
        """The shape of a connection's way across the junction."""
        lane_id, points = self._first_internal.get(id(record)), []
        while lane_id:
            *_, shape = self._internal[lane_id]
            points += points_of(Element("lane", {"id": lane_id, "shape": shape}, self._file))
            lane_id = self._next_internal.get(lane_id)
        return points

    @cached_property
    def _first_internal(self) -> dict[int, str]:
        return {id(record): lane_id for lane_id, record in self._entered_by.items()}

    def _add_on_foot(self, element: Element, source: str, target: str) -> None:
        self.footways.add_connection(element, source, target)
        crossing = self.footways.crossings.get(source) or self.footways.crossings.get(target)
        if crossing and (signal_id := element.attributes.get("tl")):
            record = {"signal_index": element.integer("linkIndex", least=-1), "length": crossing["length"]}
            if record["signal_index"] >= 0:
                self.crossings.setdefault(signal_id, []).append(record)

    def in_request_order(self, junction: Element) -> list[Connection | str]:
        return [each for lane in junction.words("incLanes") for each in self._requests.get(lane, ())]

    def finish(self) -> None:
        """Lengthen the ways that go on past a waiting point inside the junction."""
        for lane_id in self._next_internal.keys() & self._entered_by.keys():
            record = self._entered_by[lane_id]
            record["wait_at"] = record["length"]
            passed = {lane_id}
            while lane_id in self._next_internal:
                lane_id = self._next_internal[lane_id]
                if lane_id in passed:
                    raise InputError(f'{self._file}: the internal lane "{lane_id}" leads back to itself.')
                passed.add(lane_id)
                length, speed, *_ = self._internal[lane_id]
                record["length"], record["speed"] = (
                    round(record["length"] + length, 6),
                    min(record["speed"], speed),
                )

    def _add_between_links(self, element: Element, source: str, target: str) -> None:
        attributes = element.attributes
        from_index, from_lane = self._lane(element, source, "fromLane")
        to_index, to_lane = self._lane(element, target, "toLane")
        state = _STATES.get(element.text("state"))
        if state is None:
            raise element.bad_value("state", f"one of {' '.join(_STATES)}")
        record: Attributes = {"from_lane": from_index, "to_lane": to_index, "state": state}
        inside = EVERY_CLASS
        if self._internal_links and attributes.get("via"):
            record["length"], record["speed"], inside, _ = self._internal_lane(element)
            self._entered_by[attributes["via"]] = record
        allowed = _restriction(from_lane.classes, to_lane.classes, admitted_by(element), inside)
        if allowed is not None:
            record["allow"] = list(allowed)
        if "visibility" in attributes:
            record["visibility"] = element.number("visibility")
        if "keepClear" in attributes and not element.flag("keepClear"):
            record["keep_clear"] = False
        connection = Connection((source, from_index, target, to_index), record)
        if signal_id := attributes.get("tl"):
            self.controlled.setdefault(signal_id, []).append(connection)
            if (index := element.integer("linkIndex", least=-1)) >= 0:
                record["signal"], record["signal_index"] = signal_id, index
        self._requests.setdefault(from_lane.id, []).append(connection)
        if movement := self.movements.get((source, target)):
            movement["connections"].append(record)
        else:
            self.movements[source, target] = {"direction": element.text("dir"), "connections": [record]}

    def _lane(self, element: Element, link_id: str, name: str) -> tuple[int, _Lane]:
        if (lanes := self._lanes.get(link_id)) is None:
            raise element.error(f'uses edge "{link_id}", which is not defined before it')
        index = element.integer(name, most=len(lanes) - 1)
        return index, lanes[index]

    def _internal_lane(self, element: Element) -> _InternalLane:
        if (lane := self._internal.get(element.attributes["via"])) is None:
            raise element.bad_value("via", "an internal lane that is defined before it")
        return lane


@lru_cache(maxsize=4096)
def _restriction(
    start: frozenset[str], end: frozenset[str], own: frozenset[str], inside: frozenset[str]
) -> tuple[str, ...] | None:
    """The classes that a connection admits, or None if it bars none that its two lanes admit."""
    return None if start & end <= own & inside else in_order(own & inside)
