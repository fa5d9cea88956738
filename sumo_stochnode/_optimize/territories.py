"""Signals that lie far enough apart to be tried in one solve, and the links that answer to each."""

from collections.abc import Hashable
from typing import NamedTuple

import networkx as nx
import numpy as np

from sumo_stochnode._optimize.selection import controlled_movements
from sumo_stochnode._result.measures import Solution
from sumo_stochnode._support.types import FloatArray, IntArray

_LEAST_TRAFFIC = 0.01  # vehicles
_AFFORDABLE_GROUPS = 8
_UPSTREAM = 10.0  # a change fades so many times sooner against the traffic than with it


class Group(NamedTuple):
    """Signals, by number, with at least two others between any two of them."""

    members: list[int]
    owner: IntArray  # (links,) the place in `members` of the nearest

    def by_member(self, costs: FloatArray) -> FloatArray:
        return np.bincount(self.owner, costs, len(self.members)).astype(float)


def used_roads(solution: Solution) -> nx.DiGraph:
    """The links, joined where traffic turns from one into the other."""
    ids, turns = solution.link_ids, solution.turns
    used = turns.vehicles.sum(axis=0) > _LEAST_TRAFFIC
    pairs = zip(turns.source[used].tolist(), turns.target[used].tolist(), strict=True)
    return nx.DiGraph([(ids[source], ids[target]) for source, target in pairs])


def _too_close(neighbours: nx.Graph) -> nx.Graph:
    """Who may not share a solve. Platoons carry a change past several signals, so the further the better."""
    too_close = nx.power(neighbours, 2)
    for reach in range(3, _AFFORDABLE_GROUPS):
        wider = nx.power(neighbours, reach)
        if len(set(nx.greedy_color(wider).values())) > _AFFORDABLE_GROUPS:
            break
        too_close = wider
    return too_close


class Territories:
    """Each link belongs to the nearest signal, and signals whose territories touch are neighbours."""

    def __init__(self, graph: nx.DiGraph, used: nx.DiGraph, signals: list[Hashable]) -> None:
        self._graph, self._used, self._both_ways = graph, used, used.to_undirected()
        controlled = controlled_movements(graph)
        self._approaches = [
            [source for source, _, _ in controlled[signal] if source in used] for signal in signals
        ]
        owner = self._nearest(list(range(len(signals))), upstream=1.0)
        self.neighbours = nx.empty_graph(len(signals))
        self.neighbours.add_edges_from(
            (owner[one], owner[other])
            for one, other in used.edges
            if one in owner and owner[one] != owner[other]
        )
        self._too_close = _too_close(self.neighbours)

    def groups(self, signals: list[int]) -> list[Group]:
        """As few groups as a greedy colouring finds."""
        colours = nx.greedy_color(self._too_close.subgraph(signals))
        return [
            self._group([signal for signal in signals if colours[signal] == colour])
            for colour in sorted(set(colours.values()))
        ]

    def _group(self, members: list[int]) -> Group:
        owner = self._nearest(members, upstream=_UPSTREAM) if len(members) > 1 else {}
        return Group(members, np.array([owner.get(link, 0) for link in self._graph], np.int64))

    def _nearest(self, signals: list[int], *, upstream: float) -> dict[Hashable, int]:
        """For each link that can be reached, the place in `signals` of the nearest."""
        place_of = {link: place for place, signal in enumerate(signals) for link in self._approaches[signal]}

        def distance(start: Hashable, link: Hashable, _: object) -> float:
            return float(self._graph.nodes[link]["length"]) * (
                1 if self._used.has_edge(start, link) else upstream
            )

        _, paths = nx.multi_source_dijkstra(self._both_ways, list(place_of), weight=distance)
        return {link: place_of[path[0]] for link, path in paths.items()}
