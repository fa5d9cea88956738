"""Demand that overloads one approach of a network, so that its flow is its capacity.

A delay near capacity is noisy and has many causes. A flow at capacity is exact, and has one.
"""

from collections import Counter
from itertools import groupby, pairwise
from math import dist
from pathlib import Path
from random import Random

import sumolib

from benchmarks.corpus.demand import FLEETS, busiest_load, flow_elements, random_routes
from benchmarks.corpus.networks import pick

_REACH = 110.0  # metres from the junction, within which an edge must have an end to carry traffic
_AT_SIGNAL, _ELSEWHERE = 1100, 1500  # vehicles an hour for each lane of the approach
_MOST_VEHICLES = 2400  # an hour, of the other traffic


def write_overload(chance: Random, net_file: Path, path: Path) -> str:
    """The other traffic round its junction is light to heavy. Returns the approach's id."""
    routes = random_routes(chance, sumolib.net.readNet(str(net_file)), 120)
    held = [edge for route in routes for edge, onto in pairwise(route) if _holds(edge, onto)]
    if not held:
        raise RuntimeError("Nothing holds the traffic up.")
    approach = chance.choice(held)
    near = [part for route in routes for part in _parts_near(route, approach.getToNode().getCoord())]
    own = [route for route in near if approach in route[:-1]]
    others = [route for route in near if approach not in route]
    lanes = sum(lane.allows("passenger") for lane in approach.getLanes())
    lines = [f'<vTypeDistribution id="mix">{pick(chance, FLEETS)}</vTypeDistribution>']
    common = 'type="mix" departLane="best" departSpeed="max"'
    lines += flow_elements(
        "own", Counter(own), lanes * (_AT_SIGNAL if approach.getTLS() else _ELSEWHERE), common
    )
    if others:
        hourly = min(chance.uniform(0.1, 0.6) / busiest_load(others), _MOST_VEHICLES)
        lines += flow_elements("other", Counter(others), hourly, common)
    path.write_text("\n".join(["<routes>", *lines, "</routes>\n"]))
    return approach.getID()


def _holds(edge: sumolib.net.edge.Edge, onto: sumolib.net.edge.Edge) -> bool:
    return any(way.getState() != "M" for way in edge.getConnections(onto))


def _parts_near(route: tuple, centre: tuple[float, float]) -> list[tuple]:
    def is_near(edge: sumolib.net.edge.Edge) -> bool:
        return min(dist(node.getCoord(), centre) for node in (edge.getFromNode(), edge.getToNode())) < _REACH

    parts = [tuple(part) for near, part in groupby(route, is_near) if near]
    return [part for part in parts if len(part) > 1]
