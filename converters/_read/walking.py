"""The shortest ways on foot, over sidewalks, walking areas and crossings."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from sumo_stochnode._routing.dijkstra import Arcs, grow_tree, new_search, path_to
from sumo_stochnode._routing.network import starts_of
from sumo_stochnode._support.jit import bind
from sumo_stochnode._support.types import Attributes
from sumo_stochnode.converters._read.network import NetFile


class Spot(NamedTuple):
    link: str
    position: float


class Stretch(NamedTuple):
    """A piece of a walk, along one link or crossing."""

    edge: str
    against: bool  # the edge's direction
    metres: float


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
        corners: dict[str, int] = {}
        self._corners: dict[str, tuple[int, int]] = {}  # at an edge's start and end
        for name in map(str, self._lengths):
            ends = self._junctions.get(name) or (name, name)
            first, last = footways.start_area.get(name, ends[0]), footways.end_area.get(name, ends[1])
            self._corners[name] = (
                corners.setdefault(first, len(corners)),
                corners.setdefault(last, len(corners)),
            )
        self._whole = {
            name: (Stretch(name, False, length), Stretch(name, True, length))
            for name, length in self._lengths.items()
        }
        self._ways: list[dict[int, Stretch]] = [{} for _ in corners]
        for name in sorted(self._lengths, key=self._lengths.__getitem__):
            if name in footways.crossings or sidewalk(network.links[name]) is not None:
                start, end = self._corners[name]
                self._ways[start].setdefault(end, self._whole[name][False])
                self._ways[end].setdefault(start, self._whole[name][True])
        self._arcs = Arcs(
            starts_of(self._ways),
            np.array([corner for ways in self._ways for corner in ways], dtype=np.int64),
            np.array([footways.areas.get(name, 0.0) for name in corners]),
            np.array([way.metres for ways in self._ways for way in ways.values()], dtype=float),
        )
        self._search = new_search(len(corners), len(self._arcs.target) + 2)
        self._grow_tree = bind(grow_tree, self._arcs, self._search)
        self._wanted = np.zeros(len(corners), dtype=np.int64)
        self._between: dict[tuple[int, int], list[Stretch]] = {}

    def shortest(self, start: Spot, end: Spot) -> list[Stretch] | None:
        """The shortest walk, or None if there is none."""
        if start.link == end.link:
            return [Stretch(start.link, end.position < start.position, abs(end.position - start.position))]
        leaving, arriving = self._to_corners(start), self._to_corners(end)
        found = self._connect(
            *({corner: way.metres for corner, way in ways.items()} for ways in (leaving, arriving))
        )
        if found is None:
            return None
        last = arriving[found[-1]]
        return [leaving[found[0]], *self._stretches(found), last._replace(against=not last.against)]

    def along(self, links: Sequence[str], start: float, end: float) -> list[Stretch]:
        """A walk over the given links, from a position on the first to one on the last."""
        if len(links) == 1:
            return [Stretch(links[0], end < start, abs(end - start))]
        junctions, walk = self._junctions, []
        against = junctions[links[0]][1] not in junctions[links[1]]
        walk.append(Stretch(links[0], against, start if against else self._lengths[links[0]] - start))
        for previous, link in pairwise(links):
            junction, corner = junctions[previous][not against], self._corners[previous][not against]
            against = junctions[link][0] != junction
            if corner != (onward := self._corners[link][against]):
                if (corner, onward) not in self._between:
                    self._between[corner, onward] = self._stretches(
                        self._connect({corner: 0}, {onward: 0}) or []
                    )
                walk += self._between[corner, onward]
            walk.append(self._whole[link][against])
        walk[-1] = Stretch(links[-1], against, self._lengths[links[-1]] - end if against else end)
        return walk

    def _to_corners(self, spot: Spot) -> dict[int, Stretch]:
        start, end = self._corners[spot.link]
        ahead = Stretch(spot.link, False, self._lengths[spot.link] - spot.position)
        return {start: Stretch(spot.link, True, spot.position), end: ahead}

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
