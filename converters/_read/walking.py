"""The shortest ways on foot, over sidewalks, walking areas and crossings."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import count, pairwise
from operator import itemgetter
from typing import NamedTuple, TypeAlias

import numpy as np

from sumo_stochnode._routing.dijkstra import Arcs, grow_tree, new_search, path_to
from sumo_stochnode._routing.network import starts_of
from sumo_stochnode._support.jit import bind
from sumo_stochnode._support.types import Attributes
from sumo_stochnode.converters._read.network import NetFile


class Spot(NamedTuple):
    link: str
    position: float


# A piece of a walk along one link or crossing: that edge, whether it goes against it, and the metres.
Stretch: TypeAlias = tuple[str, bool, float]


def sidewalk(link: Attributes) -> int | None:
    """The lane that persons walk on: the first that is theirs alone, or else the first that admits them."""
    shared = None
    for index, lane in enumerate(link["lanes"]):
        if "pedestrian" in (classes := lane.get("allow", ("pedestrian", "passenger"))):
            if len(classes) == 1:
                return index
            shared = index if shared is None else shared
    return shared


class WalkMap:
    """Corners, which are walking areas or junctions without any, joined by links and crossings."""

    def __init__(self, network: NetFile) -> None:
        footways = network.footways
        origins = {link: junction for junction, links in network.leaving.items() for link in links}
        self._junctions = {name: (origins[name], link["junction"]) for name, link in network.links.items()}
        self._lengths = {name: link["length"] for name, link in network.links.items()}
        self._lengths |= {name: crossing["length"] for name, crossing in footways.crossings.items()}
        corners: dict[str, int] = defaultdict(count().__next__)
        self._corners: dict[str, tuple[int, int]] = {}  # at an edge's start and end
        for name in self._lengths:
            first, last = self._junctions.get(name) or (name, name)
            self._corners[name] = (
                corners[footways.start_area.get(name, first)],
                corners[footways.end_area.get(name, last)],
            )
        self._ways: list[dict[int, Stretch]] = [{} for _ in corners]
        for name, length in sorted(self._lengths.items(), key=itemgetter(1)):
            if name in footways.crossings or sidewalk(network.links[name]) is not None:
                start, end = self._corners[name]
                self._ways[start].setdefault(end, (name, False, length))
                self._ways[end].setdefault(start, (name, True, length))
        self._arcs = Arcs(
            starts_of(self._ways),
            np.array([corner for ways in self._ways for corner in ways], dtype=np.int64),
            np.array([footways.areas.get(name, 0.0) for name in corners]),
            np.array([metres for ways in self._ways for _, _, metres in ways.values()], dtype=float),
        )
        self._search = new_search(len(corners), len(self._arcs.target) + 2)
        self._grow_tree = bind(grow_tree, self._arcs, self._search)
        self._wanted = np.zeros(len(corners), dtype=np.int64)
        self._between: dict[tuple[int, int], list[Stretch]] = {}
        self._onward: dict[tuple[str, bool, str], list[Stretch]] = {}

    def shortest(self, start: Spot, end: Spot) -> list[Stretch] | None:
        """The shortest walk, or None if there is none."""
        if start.link == end.link:
            return self.along([start.link], start.position, end.position)
        leaving, arriving = self._to_corners(start), self._to_corners(end)
        found = self._connect(
            *({corner: metres for corner, (*_, metres) in ways.items()} for ways in (leaving, arriving))
        )
        if found is None:
            return None
        _, against, metres = arriving[found[-1]]
        return [leaving[found[0]], *self._stretches(found), (end.link, not against, metres)]

    def along(self, links: Sequence[str], start: float, end: float) -> list[Stretch]:
        """A walk over the given links, from a position on the first to one on the last."""
        if len(links) == 1:
            return [(links[0], end < start, abs(end - start))]
        against = self._junctions[links[0]][1] not in self._junctions[links[1]]
        walk = [(links[0], against, start if against else self._lengths[links[0]] - start)]
        for previous, link in pairwise(links):
            if (key := (previous, against, link)) not in self._onward:
                self._onward[key] = self._step(*key)
            walk += self._onward[key]
            against = walk[-1][1]
        walk[-1] = links[-1], against, self._lengths[links[-1]] - end if against else end
        return walk

    def _step(self, previous: str, against: bool, link: str) -> list[Stretch]:
        """From the end of one link across the junction, and along the whole of the next."""
        junction, corner = self._junctions[previous][not against], self._corners[previous][not against]
        against = self._junctions[link][0] != junction
        between = corner, self._corners[link][against]
        if between not in self._between:
            self._between[between] = self._across(*between)
        return [*self._between[between], (link, against, self._lengths[link])]

    def _across(self, corner: int, onward: int) -> list[Stretch]:
        return [] if corner == onward else self._stretches(self._connect({corner: 0}, {onward: 0}) or [])

    def _to_corners(self, spot: Spot) -> dict[int, Stretch]:
        start, end = self._corners[spot.link]
        ahead = spot.link, False, self._lengths[spot.link] - spot.position
        return {start: (spot.link, True, spot.position), end: ahead}

    def _connect(self, origins: dict[int, float], goals: dict[int, float]) -> list[int] | None:
        """The corners of the shortest way. Each origin and goal comes with the metres beyond it."""
        search, ends = self._search, list(goals)
        roots, root_cost = (
            np.array(list(origins), dtype=np.int64),
            np.array(list(origins.values()), dtype=float),
        )
        self._wanted[ends] = 1
        touched = self._grow_tree(roots, root_cost, self._wanted, len(ends), 1.0)
        self._wanted[ends] = 0
        cost, corner = min((search.cost[end] + self._arcs.link_cost[end] + goals[end], end) for end in ends)
        search.cost[search.seen[:touched]] = np.inf
        return path_to(search, corner) if cost < np.inf else None

    def _stretches(self, corners: list[int]) -> list[Stretch]:
        return [self._ways[start][end] for start, end in pairwise(corners)]
