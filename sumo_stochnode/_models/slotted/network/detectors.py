"""Which lanes may keep a phase of varying length green, by the rules of SUMO's controllers."""

from collections.abc import Hashable
from typing import NamedTuple

import networkx as nx

from sumo_stochnode._models.slotted.network.layout import Layout
from sumo_stochnode._support.types import Attributes

_NOT_MOTORISED = {"pedestrian", "bicycle"}
_DEFAULTS = {"max-gap": 3.0, "detectorRange": 100.0}


class Signalled(NamedTuple):
    """A connection under a signal, whether or not anyone uses it."""

    place: int  # in the signal's states
    turns_round: bool
    foes: tuple[int, ...]  # the places of the connections that it yields to


class Approach(NamedTuple):
    """A lane that ends at a signal."""

    connections: tuple[Signalled, ...]
    is_only_lane: bool


def find_approaches(graph: nx.DiGraph, ids: list[Hashable], layout: Layout) -> dict[int, Approach]:
    """The lane of each stop line under a signal that is not fixed-time, by gate."""
    responsive = {
        name
        for name, signal in (graph.graph.get("signals") or {}).items()
        if any(
            program.get("type") not in (None, "static")
            for program in (signal, *(signal.get("switches") or ()))
        )
    }
    approaches: dict[int, Approach] = {}
    for gate, queue in enumerate(layout.gate_queue.tolist() if responsive else ()):
        signal = layout.gate_ways[gate][0].get("signal")
        if queue < layout.lanes and signal in responsive:
            link, lane = ids[layout.queue_link[queue]], int(layout.queue_position[queue])
            lanes = graph.nodes[link].get("lanes") or [{}]
            motorised = sum(not set(each.get("allow", ["passenger"])) <= _NOT_MOTORISED for each in lanes)
            connections = _connections(graph, link, lane, signal)
            approaches[gate] = Approach(connections, motorised == 1)
    return approaches


def _connections(graph: nx.DiGraph, link: Hashable, lane: int, signal: Hashable) -> tuple[Signalled, ...]:
    return tuple(
        Signalled(way["signal_index"], movement.get("direction") in ("t", "T"), _foe_places(graph, way))
        for movement in graph[link].values()
        for way in movement.get("connections") or ()
        if way["from_lane"] == lane and way.get("signal") == signal
    )


def _foe_places(graph: nx.DiGraph, way: Attributes) -> tuple[int, ...]:
    return tuple(
        foe["signal_index"]
        for link, lane, next_link, next_lane in way.get("yields_to") or ()
        for foe in graph.get_edge_data(link, next_link, {}).get("connections") or ()
        if (foe["from_lane"], foe["to_lane"], foe.get("signal")) == (lane, next_lane, way["signal"])
    )


def is_watched(approach: Approach, program: Attributes, state: str) -> bool:
    """Whether the lane's traffic can prolong the phase with this state.

    A loop cannot tell where a vehicle is going. So SUMO heeds it only if every connection of the lane
    has a green on which no driver is likely to get stuck.
    """
    letters = [state[connection.place] for connection in approach.connections]
    if program.get("type") != "actuated" or parameter(program, "jam-threshold") > 0:
        return "G" in letters or "g" in letters

    def flows(connection: Signalled) -> bool:
        if state[connection.place] != "g":
            return state[connection.place] == "G"
        never_protected = all(phase["state"][connection.place] != "G" for phase in program["phases"])
        incidental = "G" in letters and (never_protected or connection.turns_round)
        unopposed = not any(state[foe] in "Gg" for foe in connection.foes)
        return incidental or unopposed or approach.is_only_lane

    return all(map(flows, approach.connections))


def parameter(program: Attributes, name: str) -> float:
    """A program's positive parameter; SUMO's default, or else 0, where it gives none."""
    default = _DEFAULTS.get(name, 0.0)
    try:
        value = float((program.get("parameters") or {}).get(name, default))
    except ValueError:
        return default
    return value if 0 < value < float("inf") else default
