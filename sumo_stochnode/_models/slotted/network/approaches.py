"""The lanes that end at a signal which watches the traffic, as its controller knows them."""

from collections import defaultdict
from collections.abc import Hashable
from typing import NamedTuple

import networkx as nx

from sumo_stochnode._graph.programs import programs_of
from sumo_stochnode._models.slotted.network.layout import Layout
from sumo_stochnode._support.types import Attributes

_NOT_MOTORISED = {"pedestrian", "bicycle"}

Lane = tuple[Hashable, int]


class Signalled(NamedTuple):
    """A connection under a signal, whether or not anyone uses it."""

    place: int  # in the signal's states
    direction: str
    leads_to: Lane
    foes: set[int]  # the places of the motorised connections from other links that it crosses or joins


class Approach(NamedTuple):
    """A lane that ends at a signal."""

    id: str
    connections: list[Signalled]
    is_only_lane: bool
    onward: list[Signalled]  # the connections of the next lanes, where the same signal controls those too
    junction: float  # metres before the lane on which no queue stands; infinite if no loop can lie beyond


def find_approaches(graph: nx.DiGraph, ids: list[Hashable], layout: Layout) -> dict[int, Approach]:
    """By queue."""
    signals = graph.graph.get("signals") or {}
    responsive = {
        name
        for name, signal in signals.items()
        if any(program.get("type") not in (None, "static") for program in programs_of(signal))
    }
    if not responsive:
        return {}
    connections, signal_of = _connections(graph, responsive)
    approaches, links = {}, map(ids.__getitem__, layout.queue_link[: layout.lanes].tolist())
    for queue, lane in enumerate(zip(links, layout.queue_position.tolist(), strict=False)):
        link, position = lane
        if lane in connections:
            lanes = graph.nodes[link].get("lanes") or [{}]
            ahead = [way.leads_to for way in connections[lane] if way.direction not in "tT"]
            approaches[queue] = Approach(
                lanes[position].get("id") or f"{link}_{position}",
                connections[lane],
                sum(map(_is_motorised, lanes)) == 1,
                [
                    way
                    for each in ahead
                    if signal_of.get(each) == signal_of[lane]
                    for way in connections[each]
                ],
                _junction_before(graph, lane),
            )
    return approaches


def _connections(
    graph: nx.DiGraph, signals: set[Hashable]
) -> tuple[dict[Lane, list[Signalled]], dict[Lane, Hashable]]:
    """The connections of each lane that ends at one of the signals, and that signal."""
    ways = {
        (link, way["from_lane"], onward, way["to_lane"]): (way, movement.get("direction") or "s")
        for link, movements in graph.adjacency()
        for onward, movement in movements.items()
        for way in movement.get("connections") or ()
        if way.get("signal") in signals
    }
    foes = defaultdict(set)
    for key, (way, _) in ways.items():
        for other in map(tuple, way.get("yields_to") or ()):
            if other in ways and other[0] != key[0]:
                for own, foe in ((key, other), (other, key)):
                    if _is_motorised((graph.nodes[foe[0]].get("lanes") or [{}])[foe[1]]):
                        foes[own].add(ways[foe][0]["signal_index"])
    connections, signal_of = defaultdict(list), {}
    for key, (way, direction) in ways.items():
        connections[key[:2]].append(Signalled(way["signal_index"], direction, key[2:], foes[key]))
        signal_of[key[:2]] = way["signal"]
    return dict(connections), signal_of


def _junction_before(graph: nx.DiGraph, lane: Lane) -> float:
    """SUMO moves a loop upstream only along a single way in that has no signal."""
    ways = [
        way
        for movement in graph.pred[lane[0]].values()
        for way in movement.get("connections") or ()
        if way["to_lane"] == lane[1]
    ]
    if len(ways) != 1 or ways[0].get("signal") is not None:
        return float("inf")
    return float(ways[0].get("length") or 0.0) if ways[0].get("keep_clear", True) else 0.0


def _is_motorised(lane: Attributes) -> bool:
    return not set(lane.get("allow", ["passenger"])) <= _NOT_MOTORISED
