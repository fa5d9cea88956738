"""What SUMO's rerouters do to journeys: new routes from the rerouter's edge on, and closed lanes."""

import math
from collections import defaultdict, deque
from collections.abc import Hashable, Iterator
from typing import NamedTuple

import networkx as nx
import numpy as np

from sumo_stochnode._graph.profiles import scaled, steps
from sumo_stochnode._routing.diversion import split_departures
from sumo_stochnode._routing.journeys import TypeMixes
from sumo_stochnode._routing.network import Driver, Lanes, RoadMap
from sumo_stochnode._routing.trips import Router
from sumo_stochnode._support.types import Attributes

MAX_NEW_DESTINATIONS = 20_000  # rerouters can send vehicles on for ever, by ever more ways
KEEP, TERMINATE = "keepDestination", "terminateRoute"

Path = list[Hashable]


class Notice(NamedTuple):
    """One interval of a rerouter: what the drivers on its links are told from `begin` to `end`."""

    links: list[str]
    begin: float
    end: float
    probability: float
    types: frozenset[str] | None  # those that listen; None for all
    closed_links: dict[str, frozenset[str] | None]  # the classes still admitted; None if it only advises
    closed_lanes: dict[tuple[str, int], frozenset[str]]
    destinations: list[tuple[str, float]]  # with their shares
    routes: list[tuple[tuple[str, ...], float]]


class Rerouting:
    """Applies notices, in place, to a graph whose journeys have routes and no detours."""

    def __init__(self, graph: nx.DiGraph, notices: list[Notice]) -> None:
        self.cut_short = False  # whether MAX_NEW_DESTINATIONS was reached
        self.blocks_admitted = False  # whether a lane is blocked for a class that may use it
        self._graph, self._network = graph, RoadMap(graph)
        self._notices = notices
        self._routers: dict[Driver, Router] = {}
        self._paths: dict[tuple[Driver, tuple[Hashable, ...]], Path] = {}
        self._drivers: dict[tuple[str, ...], Driver] = {}
        self._destinations_left = MAX_NEW_DESTINATIONS

    def apply(self) -> None:
        """Trips plan round what is closed as they depart; then drivers are told; the rest must wait."""
        journeys = self._graph.graph["journeys"]
        barring = [notice for notice in self._notices if self._barred(notice, None)]
        for notice in barring:
            journeys = [part for journey in journeys for part in self._planned(journey, notice)]
        journeys = list(self._told(journeys))
        for notice in barring:
            journeys = self._close(journeys, notice)
        self._graph.graph["journeys"] = journeys

    def _planned(self, journey: Attributes, notice: Notice) -> list[Attributes]:
        if not journey.get("waypoints") or not (lanes := self._barred(notice, self._driver(journey).vclass)):
            return [journey]
        free, bound = split_departures(self._graph, journey, notice.begin, notice.end)
        if not bound:
            return [journey]
        bound = _keeping_off(bound, lanes)
        if not self._can_drive(bound):
            (route,) = self._router(self._driver(bound)).route([bound])
            if isinstance(route, str):
                return [journey]
            bound["route"] = route
        return [free, bound] if free else [bound]

    def _told(self, journeys: list[Attributes]) -> Iterator[Attributes]:
        """Follow each journey along its route, and split off the vehicles that a notice turns."""
        posted: dict[Hashable, list[Notice]] = defaultdict(list)
        for notice in self._notices:
            for link in notice.links if notice.probability else ():
                posted[link].append(notice)
        pending = deque((journey, 0, 0.0) for journey in journeys)
        while pending:
            journey, place, lead = pending.popleft()
            route, parts = journey["route"], [journey]
            if not posted.keys().isdisjoint(route[place:]):
                horizon = self._graph.graph["end"] - _first_departure(journey)
                while place < len(route) and parts and lead < horizon:
                    past = lead + self._seconds(journey, place)
                    for notice in posted.get(route[place], ()):
                        if choices := self._choices(journey, place, notice):
                            parts, turned = self._listeners(parts, notice, lead, past, choices)
                            pending += [(part, place + 1, past) for part in turned]
                    place, lead = place + 1, past
            yield from parts

    def _listeners(
        self,
        parts: list[Attributes],
        notice: Notice,
        lead: float,
        past: float,
        choices: list[tuple[Path, float]],
    ) -> tuple[list[Attributes], list[Attributes]]:
        """Those who go on as before, and those who turn. They are on the link from `lead` to `past`."""
        end = notice.end - lead if notice.end < self._graph.graph["end"] else math.inf
        unmoved, turned = [], []
        for part in parts:
            free, bound = split_departures(self._graph, part, notice.begin - past, end)
            deaf, hearing = _by_type(bound, notice.types) if bound else (None, None)
            if not hearing:
                unmoved.append(part)
                continue
            rest = 1 - notice.probability * sum(share for _, share in choices)
            unmoved += filter(None, (free, deaf, _portion(hearing, rest) if rest > 1e-9 else None))
            turned += [
                _on_route(_portion(hearing, notice.probability * share), way) for way, share in choices
            ]
            if notice.destinations or notice.routes:
                self._destinations_left -= len(choices)
        return unmoved, turned

    def _choices(self, journey: Attributes, place: int, notice: Notice) -> list[tuple[Path, float]]:
        """The other routes that a notice gives a journey at a place of its route, with their shares."""
        route, driver = journey["route"], self._driver(journey)
        here, ahead = route[place], route[place + 1 :]
        if (notice.destinations or notice.routes) and self._destinations_left <= 0:
            self.cut_short = True
            return []
        tails: list[tuple[Path, float]]
        if notice.routes:
            tails = [(list(way[way.index(here) :]), share) for way, share in notice.routes if here in way]
            return [(route[:place] + tail, share) for tail, share in tails if tail != route[place:]]
        shut = [
            link for link, admitted in notice.closed_links.items() if driver.vclass not in (admitted or ())
        ]
        lanes = self._barred(notice, driver.vclass)
        # Only a vehicle with a rerouting device answers to a closed lane.
        is_cut = journey.get("waypoints") and not self._can_drive(_keeping_off(journey, lanes))
        affected = is_cut or not set(shut).isdisjoint(ahead)
        if not affected and (notice.closed_links or notice.closed_lanes or not notice.destinations):
            return []
        avoided = {*lanes, *(lane for link in shut for lane in self._lanes(link)), *driver.closed_lanes}
        driver = driver._replace(closed_lanes=tuple(sorted(lane for lane in avoided if lane[0] != here)))
        vias = [stop["link"] for stop in journey.get("stops") or () if stop["link"] in ahead]
        tail = self._path(driver, (here, *vias, route[-1]))
        if not notice.destinations or (affected and tail):
            ends_here = route[-1] in shut and notice.closed_links[route[-1]] is None
            tails = [([here] if ends_here else tail, 1.0)]
        else:
            tails = [
                ({KEEP: tail, TERMINATE: [here]}.get(goal) or self._path(driver, (here, *vias, goal)), share)
                for goal, share in notice.destinations
            ]
        return [(route[:place] + tail, share) for tail, share in tails if tail and tail != route[place:]]

    def _close(self, journeys: list[Attributes], notice: Notice) -> list[Attributes]:
        """Keep off the closed lanes those who can, and write the closures."""
        closed = self._barred(notice, None)
        links = {link for link, _ in closed}
        kept: list[Attributes] = []
        blocked: set[Hashable] = set()
        admitted: set[Hashable] = set()
        for journey in journeys:
            route = journey["route"]
            place = next((place for place, link in enumerate(route) if link in links), None)
            if place is None:
                kept.append(journey)
                continue
            lead = sum(self._seconds(journey, before) for before in range(place))
            free, bound = split_departures(self._graph, journey, notice.begin - lead, notice.end - lead)
            lanes = self._barred(notice, self._driver(journey).vclass)
            if bound and lanes and self._can_drive(bound := _keeping_off(bound, lanes)):
                kept += filter(None, (free, bound))
                continue
            kept.append(journey)
            if bound:
                (blocked if lanes else admitted).update(links.intersection(route))
        self.blocks_admitted |= bool(blocked & admitted)
        for link, lane in closed:
            closure = {"lane": lane, "begin": notice.begin, "end": notice.end, "scenario": True}
            closures = self._graph.nodes[link].setdefault("closures", [])
            if (closure := closure | {"diverted": link not in blocked}) not in closures:
                closures.append(closure)
        return kept

    def _barred(self, notice: Notice, vclass: str | None) -> Lanes:
        """The lanes that a class may not use; with None, those that any class may not."""
        lanes: dict[tuple[Hashable, int], frozenset[str]] = dict(notice.closed_lanes.items())
        for link, admitted in notice.closed_links.items():
            if admitted is not None:
                lanes |= dict.fromkeys(self._lanes(link), admitted)
        return tuple(lane for lane, admitted in lanes.items() if vclass not in {*admitted, "ignoring"})

    def _lanes(self, link: Hashable) -> list[tuple[Hashable, int]]:
        return [(link, lane) for lane in range(len(self._graph.nodes[link]["lanes"]))]

    def _seconds(self, journey: Attributes, place: int) -> float:
        """On one link of a route, at free flow."""
        link_id = journey["route"][place]
        link = self._graph.nodes[link_id]
        halts = sum(stop["duration"] for stop in journey.get("stops") or () if stop["link"] == link_id)
        return float(link["length"] / min(link["speed"], self._driver(journey).max_speed) + halts)

    def _driver(self, journey: Attributes) -> Driver:
        if (key := tuple(journey["types"])) not in self._drivers:
            self._drivers[key] = TypeMixes(self._graph, [{"types": journey["types"]}]).drivers[0]
        return self._drivers[key]._replace(closed_lanes=tuple(map(tuple, journey.get("closed_lanes", ()))))

    def _can_drive(self, journey: Attributes) -> bool:
        driver, route = self._driver(journey), journey["route"]
        if {link for link, _ in driver.closed_lanes}.isdisjoint(route):
            return True
        costs, arrays = self._network.costs(driver), self._network.routes([route])
        return bool(np.isfinite(costs.link[arrays.link].sum() + costs.turn[arrays.turn[:-1]].sum()))

    def _router(self, driver: Driver) -> Router:
        if driver not in self._routers:
            self._routers[driver] = Router(self._network, driver)
        return self._routers[driver]

    def _path(self, driver: Driver, links: tuple[Hashable, ...]) -> Path:
        """The quickest way through the links; empty if there is none."""
        if links[-1] not in self._graph:
            return []
        if (driver, links) not in self._paths:
            (route,) = self._router(driver).route([{"waypoints": [[link] for link in links]}])
            self._paths[driver, links] = [] if isinstance(route, str) else route
        return self._paths[driver, links]


def _first_departure(journey: Attributes) -> float:
    starts, rates = steps(journey.get("rate") or 0.0)
    return float(min([*(journey.get("departures") or ()), *starts[rates > 0]], default=math.inf))


def _keeping_off(journey: Attributes, lanes: Lanes) -> Attributes:
    known = [list(lane) for lane in journey.get("closed_lanes", ())]
    return {**journey, "closed_lanes": known + [list(lane) for lane in lanes if list(lane) not in known]}


def _portion(journey: Attributes, share: float) -> Attributes:
    rate = {} if journey.get("rate") is None else {"rate": scaled(journey["rate"], share)}
    return {**journey, "weight": journey.get("weight", 1) * share, **rate}


def _by_type(journey: Attributes, types: frozenset[str] | None) -> list[Attributes | None]:
    """The vehicles of other types, and those of these."""
    if types is None:
        return [None, journey]
    mixes = [
        {name: share for name, share in journey["types"].items() if (name in types) == listens}
        for listens in (False, True)
    ]
    return [_portion({**journey, "types": mix}, sum(mix.values())) if mix else None for mix in mixes]


def _on_route(journey: Attributes, route: Path) -> Attributes:
    """The journey on a fixed route, with the stops that are still on it."""
    fixed = {key: value for key, value in journey.items() if key not in ("waypoints", "stops")}
    if route[-1] != journey["route"][-1]:
        fixed.pop("arrival_position", None)
    if stops := [stop for stop in journey.get("stops") or () if stop["link"] in route]:
        fixed["stops"] = stops
    if closed := [lane for lane in fixed.pop("closed_lanes", ()) if lane[0] not in route]:
        fixed["closed_lanes"] = closed
    return fixed | {"route": route}
