"""Variants that need no file: the busiest edges closed, narrowed or widened, one at a time."""

from collections.abc import Hashable, Iterator
from functools import partial
from itertools import islice
from typing import NamedTuple

import networkx as nx
import numpy as np

from sumo_stochnode import edits
from sumo_stochnode._graph.arguments import MAX_LANES, check_count
from sumo_stochnode._graph.recipe import Recipe, Variant
from sumo_stochnode._graph.relaning import general_lanes
from sumo_stochnode._result.result import Result, contents
from sumo_stochnode._support.progress import notify
from sumo_stochnode._support.wording import count_of


class Sweep(NamedTuple):
    """How many of the busiest edges each edit is tried on."""

    close_edges: int = 0
    close_lanes: int = 0
    add_lanes: int = 0

    def check(self) -> None:
        for name, count in self._asdict().items():
            check_count(name, count, least=0)


def closures(base: Result, sweep: Sweep) -> dict[str, Variant]:
    """Each of the busiest edges closed, and a lane closed on each of the busiest that have several."""
    graph, variants = contents(base).graph, {}
    for edge in _first(_busiest(base), sweep.close_edges, "can be closed"):
        variants[f"close {edge}"] = partial(edits.close_edge, edge=[edge])
    wide = (edge for edge in _busiest(base) if len(general_lanes(graph.nodes[edge])) > 1)
    for edge in _first(wide, sweep.close_lanes, "can lose a lane"):
        lane = _spare_lane(graph, edge)
        variants[f"close lane {lane} of {edge}"] = partial(edits.close_lane, edge=[edge], lane=lane)
    return {name: Recipe((edit,)) for name, edit in variants.items()}


def widenings(base: Result, sweep: Sweep) -> dict[str, Variant]:
    """One more lane for cars on each of the busiest edges."""
    lanes = {edge: len(general_lanes(link)) for edge, link in contents(base).graph.nodes(data=True)}
    narrow = (edge for edge in _busiest(base) if 0 < lanes[edge] < MAX_LANES)
    return {
        f"add a lane to {edge}": Recipe((partial(edits.set_lanes, edge=[edge], count=lanes[edge] + 1),))
        for edge in _first(narrow, sweep.add_lanes, "can gain a lane")
    }


def _busiest(base: Result) -> Iterator[Hashable]:
    solution = contents(base).solution
    vehicles = (solution.links.entered + solution.links.departed).sum(axis=0)
    return (solution.link_ids[row] for row in np.argsort(-vehicles, kind="stable") if vehicles[row] > 1e-3)


def _first(edges: Iterator[Hashable], count: int, ability: str) -> list[Hashable]:
    found = list(islice(edges, count))
    if len(found) < count:
        notify(f"Warning: only {count_of(len(found), 'edge')} with traffic {ability}, not {count:,}.")
    return found


def _spare_lane(graph: nx.DiGraph, edge: Hashable) -> int:
    """The lane for cars whose closure cuts the fewest turns; of equals, the one nearest the kerb."""
    turns = [
        {way[end] for way in ways or ()}
        for movements, end in ((graph.in_edges, "to_lane"), (graph.out_edges, "from_lane"))
        for *_, ways in movements([edge], data="connections")
    ]
    return min(general_lanes(graph.nodes[edge]), key=lambda lane: turns.count({lane}))
