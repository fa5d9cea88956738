"""The user's route and additional files, with only those vehicles changed that an edit has touched."""

import heapq
import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from copy import deepcopy
from itertools import count, groupby
from pathlib import Path
from typing import NamedTuple, TypeVar

import networkx as nx

from sumo_stochnode._support.types import Attributes
from sumo_stochnode.converters._read.demand_files import DemandFiles, Reading
from sumo_stochnode.converters._read.stops import PLACES
from sumo_stochnode.converters._write.added_demand import added_elements, zones_of
from sumo_stochnode.converters._write.demand_changes import AS_WRITTEN, DemandChanges, Route, plan_of
from sumo_stochnode.converters._write.edited_elements import FlowTimer, delay_stops, standalone
from sumo_stochnode.converters._write.edited_routes import RouteBook, Shares
from sumo_stochnode.converters._write.nodes import Node, copied
from sumo_stochnode.converters._xml import Element

Key = TypeVar("Key")

_CONTAINERS = ("interval", "routes", "additional", "tazs")
_MANY = 10  # vehicles on one way, from which that way gets its exact share


class _Change(NamedTuple):
    """What becomes of an element's vehicles from some time on."""

    start: float
    factor: float
    shares: Shares  # of the routes; empty if they stay
    by_class: bool  # whether the classes that it draws among have different detours


class EditedDemand(NamedTuple):
    files: dict[Path, list[Node]]  # the elements of those that change
    added: list[Node]  # a route file of its own, for the journeys that were added by hand
    zones: list[Node]  # that those need


def same_demand(original: nx.DiGraph, edited: nx.DiGraph) -> bool:
    """Whether the two differ at most in the routes that their trips were given."""

    def wishes(graph: nx.DiGraph) -> Iterator[Attributes]:
        for journey in graph.graph["journeys"]:
            yield journey | {"route": None, "detours": None} if journey.get("waypoints") else journey

    return list(wishes(original)) == list(wishes(edited))


def edited_demand(demand: DemandFiles, original: nx.DiGraph, edited: nx.DiGraph) -> EditedDemand:
    """The files that give SUMO the edited graph's journeys, at the scenario's own scale."""
    changes = DemandChanges(demand.journeys, original, edited)
    rewriter = _Rewriter(demand, changes)
    files = {
        path: list(rewriter.rewritten(elements))
        for path, elements in demand.files.items()
        if changes.added or rewriter.touches(elements)
    }
    if not changes.added:
        return EditedDemand(files, [], [])
    # SUMO reads route files side by side, so the types of added journeys must stand before any vehicle.
    for nodes in files.values():
        nodes.sort(key=lambda each: each.tag not in ("vType", "vTypeDistribution"))
    elements = (element for each in demand.files.values() for element in each)
    places = {element.text("id"): PLACES[element.tag] for element in elements if element.tag in PLACES}
    types = (each for nodes in files.values() for top in nodes for each in top.iter("vType"))
    scales = {each.get("id"): float(each.get("scale", 1)) for each in types}
    added = added_elements(changes.added, edited, places, scales)
    return EditedDemand(files, added, zones_of(changes.added))


class _Rewriter:
    def __init__(self, demand: DemandFiles, changes: DemandChanges) -> None:
        self._demand, self._differences = demand, changes
        elements = (element for each in demand.files.values() for element in each)
        self._routes = RouteBook([copied(each) for each in elements if each.tag.startswith("route")])
        by_element = ((element, self._changes_of(reading)) for element, reading in demand.readings.items())
        self._changes = {
            element: found
            for element, found in by_element
            if any(each.factor != 1 or each.shares for each in found)
        }
        self._copies = self._whole_vehicles()
        self._flows = FlowTimer()

    def touches(self, elements: list[Element]) -> bool:
        return any(element in self._changes for element in elements)

    def rewritten(self, elements: list[Element]) -> Iterator[Node]:
        """A file's elements. The later parts of a flow wait for their turn, as SUMO wants them sorted."""
        waiting: list[tuple[float, int, Node]] = []
        order = count()
        self._routes.start_file()
        for element in elements:
            start = self._demand.starts.get(element, -math.inf)
            while waiting and waiting[0][0] <= start and "line" not in element.attributes:
                yield heapq.heappop(waiting)[2]
            if element in self._changes:
                for begin, part, change in self._parts(element):
                    yield from self._send(part, change)
                    if begin > start:
                        heapq.heappush(waiting, (begin, next(order), part))
                    else:
                        yield part
            elif element.tag not in _CONTAINERS:
                yield standalone(element)
        yield from (part for *_, part in sorted(waiting))

    def _changes_of(self, reading: Reading) -> list[_Change]:
        departures = reading.departures
        times = list(departures.times)
        if not times:
            later = self._differences.rate_changes(plan_of(plan) for plan, _ in reading.plans)
            times = [
                departures.begin,
                *sorted(time for time in later if departures.begin < time < departures.end),
            ]
        changes = (self._change_at(reading, time) for time in times)
        return [next(alike) for _, alike in groupby(changes, key=lambda change: change[1:])]

    def _change_at(self, reading: Reading, time: float) -> _Change:
        factor, written, driven = (
            0.0,
            defaultdict[Route, float](float),
            defaultdict[tuple[Route, Route], float](float),
        )
        detours: dict[Route, set[frozenset[Route]]] = defaultdict(set)
        for plan, share in reading.plans:
            fate = self._differences.fate(plan_of(plan), time, timed=bool(reading.departures.times))
            factor += share * sum(fate.values())
            if plan.route:
                written[plan.route] += share
                detours[plan.route].add(frozenset(fate))
                for route, vehicles in fate.items():
                    driven[plan.route, plan.route if route == AS_WRITTEN else route] += share * vehicles
        shares = _normalised(driven)
        kept = shares == {(route, route): share for route, share in _normalised(written).items()}
        by_class = any(len(each) > 1 for each in detours.values())
        return _Change(time, round(factor, 8) if reading.plans else 1.0, {} if kept else shares, by_class)

    def _whole_vehicles(self) -> dict[Element, int]:
        """How often each single vehicle departs.

        Rounding in the order of departure would fall in step with any pattern in the file, so it goes origin
        by origin, type by type, and busy way by busy way.
        """
        readings = {each: self._demand.readings[each] for each in self._changes}
        ways = {each: plan_of(read.plans[0][0]).way for each, read in readings.items() if not read.spacing}
        counts, copies, owed = Counter(ways.values()), {}, 0.5

        def kind(element: Element) -> tuple[str, ...]:
            way = ways[element]
            return str(way[0]), element.attributes.get("type", ""), str(way) if counts[way] >= _MANY else ""

        for element in sorted(ways, key=kind):
            whole, owed = divmod(owed + self._changes[element][0].factor, 1)
            copies[element] = int(whole)
        return copies

    def _parts(self, element: Element) -> Iterator[tuple[float, Node, _Change]]:
        """The vehicles or flows that take an element's place, each with its start."""
        whole, changes, start = standalone(element), self._changes[element], self._demand.starts[element]
        departures, _, spacing = self._demand.readings[element]
        if spacing is None:
            parts = [(start, deepcopy(whole), changes[0]) for _ in range(self._copies[element])]
        else:
            end = departures.end if spacing.random else start + spacing.number * spacing.gap
            bounds = [start, *(change.start for change in changes[1:]), max(end, changes[-1].start)]
            parts = []
            for change, begin, end in zip(changes, bounds, bounds[1:], strict=False):
                part = deepcopy(whole)
                if (change.factor == 1 and len(changes) == 1) or self._flows.retime(
                    part, spacing, begin, end, change.factor
                ):
                    delay_stops(part, begin - start)
                    parts.append((begin, part, change))
        for number, (_, part, _) in enumerate(parts[1:], 1):
            part.set("id", f"{element.text('id')}-part{number}")
        return iter(parts)

    def _send(self, vehicle: Node, change: _Change) -> list[Node]:
        written = {route for route, _ in change.shares}
        if change.by_class and len({(route[0], route[-1]) for route in written}) == 1:
            self._routes.set_free(vehicle, min(written, key=len))
            return []
        return self._routes.send(vehicle, change.shares) if change.shares else []


def _normalised(weights: dict[Key, float]) -> dict[Key, float]:
    whole = sum(weights.values())
    return {key: round(weight / whole, 6) for key, weight in weights.items()}
