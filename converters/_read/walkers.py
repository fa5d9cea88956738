"""Persons on foot: when they reach each crossing, and the lanes that they share with vehicles."""

import math
from collections import defaultdict
from functools import cached_property
from itertools import chain

import networkx as nx
import numpy as np

from sumo_stochnode._graph.profile_arrays import table_profiles
from sumo_stochnode._graph.profiles import Profile
from sumo_stochnode._routing.network import on_link
from sumo_stochnode._routing.traffic import grid
from sumo_stochnode._support.arrays import sums
from sumo_stochnode._support.types import FloatArray
from sumo_stochnode.converters._read.departures import Departures
from sumo_stochnode.converters._read.network import NetFile
from sumo_stochnode.converters._read.omissions import Omissions
from sumo_stochnode.converters._read.vehicles import Vehicles
from sumo_stochnode.converters._read.walking import Spot, Stretch, WalkMap, sidewalk
from sumo_stochnode.converters._xml import Element

WALKER_BIN = 180.0  # Chosen: seconds for which a flow of persons holds
PACE = 0.9  # SUMO's: the mean share of their speed that persons keep, at a dawdling of 0.2
RIDE_WAIT = 300.0  # Chosen: seconds until a ride starts, unless the plan says when
RIDE_SPEED = 6.0  # Chosen: m/s of a ride, as the crow flies

_Way = tuple[str, bool]  # an edge, and whether it is walked against its direction
_Passages = list[float]  # for each one in turn: the first and last time, and persons


class Walkers:
    """Follows each person's plan, and counts the walks on crossings and shared lanes."""

    def __init__(self, network: NetFile, vehicles: Vehicles, omissions: Omissions) -> None:
        self._network = network
        self._types = vehicles.types
        self._planner = vehicles.planner
        self._omissions = omissions
        self._passages: dict[_Way, _Passages] = defaultdict(list)

    @cached_property
    def _map(self) -> WalkMap:
        return WalkMap(self._network)

    @cached_property
    def _counted(self) -> dict[str, float]:
        """The length of each edge on which persons can meet vehicles."""
        lengths = {name: crossing["length"] for name, crossing in self._network.footways.crossings.items()}
        for name, link in self._network.links.items():
            if (lane := sidewalk(link)) is not None and link["lanes"][lane].get("allow") != ["pedestrian"]:
                lengths[name] = link["length"]
        return lengths

    def add(self, person: Element, departures: Departures, driven: list[Element]) -> None:
        """`driven` are the stages that the person makes in a vehicle of their own."""
        times = departures.times
        first, last = (times[0], times[-1]) if times else (departures.begin, departures.end)
        speed = PACE * self._types.mean_speed(person.attributes.get("type", "DEFAULT_PEDTYPE"), person)
        speed *= person.positive("speedFactor", 1.0)
        clock, here = first, None
        for stage in person.children:
            if stage.tag == "stop":
                clock = max(clock + stage.time("duration", 0.0, least=-1), stage.time("until", 0.0, least=-1))
                here = self._planner.stops.spot(stage) or here
            elif stage.tag in ("walk", "personTrip", "ride"):
                links = self._links(stage)
                start = self._start(person, stage, links, here)
                here = self._goal(stage, links) or start
                if not (start and here):
                    self._omissions.add("Stages of persons with no known start are left out", stage)
                elif stage.tag == "ride" or stage in driven:
                    clock = self._after_ride(stage, clock, start, here)
                elif walk := self._walk(stage, links, start, here):
                    clock = self._count(
                        walk, clock, last - first, departures.vehicles, _pace(stage, walk, speed)
                    )

    def apply(self, graph: nx.DiGraph) -> None:
        """Write `footways`, the connections' `crosses` and the links' `walkers`."""
        edges = grid(graph.graph["begin"], graph.graph["end"], WALKER_BIN)
        footways, profiles = self._network.footways, _profiles(self._passages, edges)
        for edge in dict.fromkeys(edge for edge, _ in profiles):
            flow = [profiles.get((edge, against), 0.0) for against in (False, True)]
            if not any(flow):
                continue
            if edge in graph:
                graph.nodes[edge]["walkers"] = {"lane": sidewalk(graph.nodes[edge]), "flow": flow}
                continue
            footway = {"priority": False, **footways.crossings[edge], "flow": flow}
            if footway.get("signal") not in graph.graph["signals"]:
                footway = {key: value for key, value in footway.items() if not key.startswith("signal")}
            graph.graph.setdefault("footways", {})[edge] = footway
            conflicts = footways.conflicts.get(edge, ())
            reached = footways.reached_at(
                edge, [self._network.way_of(connection) for connection, _ in conflicts]
            )
            for (connection, yields), metres in zip(conflicts, reached, strict=True):
                at = min(metres, connection.get("length", 0))
                connection.setdefault("crosses", []).append({"footway": edge, "at": at, "yields": yields})

    def _links(self, stage: Element) -> list[str]:
        if "route" in stage.attributes:
            return list(self._planner.routes.look_up(stage.text("route"), stage)[0][0].links)
        links = stage.words("edges")
        for link_id in set(links).difference(self._network.links):
            self._network.link(link_id, stage)
        return links

    def _start(self, person: Element, stage: Element, links: list[str], here: Spot | None) -> Spot | None:
        link = links[0] if links else self._end(stage, "from")
        if here and link in (None, here.link):
            return here
        if link and here:  # by a stop's access
            return self._spot(link, stage, "departPos", 0.5)
        return (
            self._spot(link, stage if "departPos" in stage.attributes else person, "departPos", 0)
            if link
            else None
        )

    def _goal(self, stage: Element, links: list[str]) -> Spot | None:
        link = links[-1] if links else self._end(stage, "to")
        place = self._planner.stops.spot(stage, link)
        if place and link in (None, place.link):
            return place
        return self._spot(link, stage, "arrivalPos", 0.5) if link else None

    def _end(self, stage: Element, side: str) -> str | None:
        if not any(name.startswith(side) for name in stage.attributes):
            return None
        links = self._planner.trip_ends.end(stage, side, "pedestrian")
        return min(links, key=lambda link: sidewalk(self._network.links[link]) is None, default=None)

    def _spot(self, link: str, element: Element, name: str, usual: float) -> Spot:
        length, text = self._network.links[link]["length"], element.attributes.get(name, "")
        if not text or text[0].isalpha():
            return Spot(link, length * {"": usual, "max": 1.0, "base": 0.0}.get(text, 0.5))
        return Spot(link, on_link(element.number(name, least=-math.inf), length))

    def _after_ride(self, stage: Element, clock: float, start: Spot, end: Spot) -> float:
        shapes = [self._network.links[spot.link]["shape"] or [[0, 0]] for spot in (start, end)]
        planned = stage.tag == "ride" and stage.attributes.get("depart", "")[:1].isdigit()
        wait = max(0.0, stage.time("depart") - clock) if planned else RIDE_WAIT * (stage.tag == "ride")
        return clock + wait + math.dist(shapes[0][0], shapes[1][-1]) / RIDE_SPEED

    def _walk(self, stage: Element, links: list[str], start: Spot, end: Spot) -> list[Stretch] | None:
        if {"public", "taxi"}.intersection(stage.words("modes")):
            self._omissions.add("Persons who may choose public transport or a taxi walk all the way", stage)
        walk = (
            self._map.along(links, start.position, end.position) if links else self._map.shortest(start, end)
        )
        if walk is None:
            self._omissions.add("Walks with no way on foot are left out", stage)
        return walk

    def _count(self, walk: list[Stretch], clock: float, span: float, persons: float, speed: float) -> float:
        """Returns the time at which the walk ends."""
        counted, passages = self._counted, self._passages
        for edge, against, metres in walk:
            if length := counted.get(edge):
                passages[edge, against].extend((clock, clock + span, persons * metres / length))
            clock += metres / speed
        return clock


def _pace(stage: Element, walk: list[Stretch], usual: float) -> float:
    if "speed" in stage.attributes:
        return PACE * stage.positive("speed")
    if duration := stage.time("duration", 0.0):
        return PACE * max(sum(metres for *_, metres in walk), 1.0) / duration
    return usual


def _profiles(passages: dict[_Way, _Passages], edges: FloatArray) -> dict[_Way, Profile]:
    """Persons a second in each bin."""
    first, last, persons = np.fromiter(chain.from_iterable(passages.values()), float).reshape(-1, 3).T
    row, bins = np.repeat(np.arange(len(passages)), list(map(len, passages.values())))[::3], len(edges) - 1
    single = (first == last) & (first >= edges[0]) & (first <= edges[-1])
    place = row * bins + np.searchsorted(edges[1:-1], first, side="right")
    counts = sums(place[single], persons[single], len(passages) * bins).reshape(-1, bins)
    for each in np.flatnonzero(first < last):
        start, end = first[each], last[each]
        counts[row[each]] += persons[each] * np.diff(np.clip(edges, start, end)) / (end - start)
    rates = np.round(np.maximum(counts, 0.0) / np.diff(edges), 6)
    return dict(zip(passages, table_profiles(np.arange(len(rates)), rates, edges).values(), strict=True))
