"""Signals that lie far enough apart to be tried in one solve, and the links that answer to each."""

from collections.abc import Hashable
from typing import NamedTuple

import networkx as nx
import numpy as np

from sumo_stochnode._optimize.selection import controlled_movements
from sumo_stochnode._result.measures import Solution
from sumo_stochnode._types import FloatArray, IntArray

_LEAST_TRAFFIC = 0.01  # vehicles


class Group(NamedTuple):
    """Signals, by number, no two of which are neighbours or share one."""

    members: list[int]
    owner: IntArray  # (links,) the place in `members` of the nearest

    def by_member(self, costs: FloatArray) -> FloatArray:
        return np.bincount(self.owner, costs, len(self.members)).astype(float)


def used_roads(solution: Solution) -> nx.Graph:
    """The links, joined where traffic turns from one into the other."""
    ids, turns = solution.link_ids, solution.turns
    used = turns.vehicles.sum(axis=0) > _LEAST_TRAFFIC
    pairs = zip(turns.source[used].tolist(), turns.target[used].tolist(), strict=True)
    return nx.Graph([(ids[source], ids[target]) for source, target in pairs])


class Territories:
    """Each link belongs to the nearest signal, and signals whose territories touch are neighbours."""

    def __init__(self, graph: nx.DiGraph, used: nx.Graph, signals: list[Hashable]) -> None:
        self._graph, self._used = graph, used
        controlled = controlled_movements(graph)
        self._approaches = [
            [source for source, _, _ in controlled[signal] if source in used] for signal in signals
        ]
        owner = self._nearest(list(range(len(signals))))
        self.neighbours = nx.empty_graph(len(signals))
        self.neighbours.add_edges_from(
            (owner[one], owner[other])
            for one, other in used.edges
            if one in owner and owner[one] != owner[other]
        )

    def groups(self, signals: list[int]) -> list[Group]:
        """As few groups as a greedy colouring finds."""
        too_close = nx.power(self.neighbours, 2).subgraph(signals)
        colours = nx.greedy_color(too_close, "largest_first")
        return [
            self._group([signal for signal in signals if colours[signal] == colour])
            for colour in sorted(set(colours.values()))
        ]

    def _group(self, members: list[int]) -> Group:
        owner = self._nearest(members) if len(members) > 1 else {}
        return Group(members, np.array([owner.get(link, 0) for link in self._graph], np.int64))

    def _nearest(self, signals: list[int]) -> dict[Hashable, int]:
        """For each link that can be reached, the place in `signals` of the nearest."""
        place_of = {link: place for place, signal in enumerate(signals) for link in self._approaches[signal]}
        _, paths = nx.multi_source_dijkstra(
            self._used, list(place_of), weight=lambda _, link, __: self._graph.nodes[link]["length"]
        )
        return {link: place_of[path[0]] for link, path in paths.items()}
