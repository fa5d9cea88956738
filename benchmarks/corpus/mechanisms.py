"""What decides the delay on each edge, so that errors can be summed by cause."""

from collections import defaultdict
from collections.abc import Hashable

import networkx as nx

_NOTABLE = 0.05  # of an edge's vehicles
_FEEDING_LENGTH = 60.0  # metres; the queue of a shorter edge soon stands on the one before


def mechanisms(graph: nx.DiGraph, turned: dict[tuple[Hashable, Hashable], float]) -> dict[Hashable, str]:
    """By edge. `turned` has the vehicles of each movement. An edge before a short one shares its cause."""
    causes = {link: _own_cause(graph, link, turned) for link in graph}
    for _ in range(3):
        for link, cause in causes.items():
            ahead = max(graph[link], key=lambda onward: turned.get((link, onward), 0), default=None)
            if cause == "plain" and ahead is not None and graph.nodes[ahead]["length"] < _FEEDING_LENGTH:
                causes[link] = causes[ahead]
    return causes


def _own_cause(graph: nx.DiGraph, link: Hashable, turned: dict) -> str:
    vehicles = defaultdict(float)
    for onward, movement in graph[link].items():
        for way in movement.get("connections", [{}])[:1]:
            vehicles[_control(graph, link, way)] += turned.get((link, onward), 0.0)
    total = sum(vehicles.values())
    if vehicles["plain"] > total / 2 and vehicles["minor road"] > _NOTABLE * total:
        return "yielding turn"
    return max(vehicles, key=vehicles.get) if total else "plain"


def _control(graph: nx.DiGraph, link: Hashable, way: dict) -> str:
    if way.get("signal") is not None:
        return f"{graph.graph['signals'][way['signal']].get('type', 'static')} signal"
    if graph.nodes[link].get("junction_type") in ("right_before_left", "left_before_right"):
        return "equal roads"
    return {"m": "minor road", "s": "stop sign", "w": "all-way stop", "Z": "zipper"}.get(
        way.get("state"), "plain"
    )
