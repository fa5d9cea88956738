"""Pedestrians and trains that cross the way of a gate. Equations B3 and B4."""

from collections import defaultdict

import networkx as nx
import numpy as np

from sumo_stochnode import _driving as driving
from sumo_stochnode._graph.profiles import steps, values_at
from sumo_stochnode._models.slotted import fitted
from sumo_stochnode._models.slotted.network.blockers import Blocker, Blockers
from sumo_stochnode._models.slotted.network.gates import Gates
from sumo_stochnode._models.slotted.network.layout import NONE, Layout
from sumo_stochnode._models.slotted.network.roads import Roads, Ways
from sumo_stochnode._models.slotted.network.turning import Turning
from sumo_stochnode._support.arrays import distinct

# SUMO's: the mean pace of a walker in m/s, and the metres from which a driver waits for one who comes closer.
_WALKING_SPEED, _CROSSING_GAP = 1.25, 10.0
_EXIT_MIDDLE = 0.25  # Derived: of a crossing's length, up to the middle of the lanes that leave
_CAR_PATH = 2.5  # Derived: metres that a walker takes to get past a car's width, its own length included


def add_footways(blockers: Blockers, graph: nx.DiGraph, layout: Layout, begin: float) -> None:
    """A walker shuts a turning vehicle's way from coming near its path to having left it.

    A driver who is still at the stop line waits for all who are on the crossing.
    """
    footways, held = graph.graph.get("footways") or {}, defaultdict(list)
    for gate, (way, *_) in enumerate(layout.gate_ways if footways else ()):
        for crossed in way.get("crosses") or ():
            if crossed["yields"] and layout.gate_box[gate] == NONE and crossed["footway"] in footways:
                is_inside = layout.gate_queue[gate] >= layout.lanes or crossed["at"] > 0
                held[crossed["footway"], is_inside].append(gate)
    for (name, is_inside), gates in held.items():
        footway = footways[name]
        times = distinct(np.concatenate([steps(flow, begin)[0] for flow in footway["flow"]]))
        along, against = (values_at(flow, times) for flow in footway["flow"])
        rates = along + against
        # A crossing starts on the side of the lanes that leave the junction.
        nearer = np.divide(along, rates, out=np.full(len(times), 0.5), where=rates > 0)
        to_path = np.minimum(footway["length"] * np.array([_EXIT_MIDDLE, 1 - _EXIT_MIDDLE]), _CROSSING_GAP)
        metres = nearer * to_path[0] + (1 - nearer) * to_path[1] + _CAR_PATH
        near, whole = (
            metres / _WALKING_SPEED + fitted.FOOTWAY_MARGIN,
            footway["length"] / _WALKING_SPEED + fitted.FOOTWAY_AT_LINE,
        )
        durations = near if is_inside else np.full(len(times), whole)
        light = NONE
        if footway.get("signal") in (graph.graph.get("signals") or {}):
            light = len(blockers.lights)
            blockers.lights.append((footway["signal"], footway["signal_index"]))
        blocker = Blocker(durations, times, rates, overlaps=True, light=light)
        blockers.add(blocker, dict.fromkeys(gates, np.inf))


def add_barriers(
    blockers: Blockers, turning: Turning, layout: Layout, roads: Roads, ways: Ways, gates: Gates
) -> None:
    """A level crossing closes well before a train comes, and opens once its tail is past."""
    closed, timings = defaultdict(list), {}
    for gate, own in enumerate(layout.gate_ways):
        for track in map(tuple, own[0]["barrier"]["tracks"]) if own[0].get("barrier") else ():
            closed[track].append(gate)
            timings[track] = own[0]["barrier"]
    for (link, _, onward), source in layout.gate_of.items() if closed else ():
        if road := closed.get((link, onward)):
            barrier, queue = timings[link, onward], layout.gate_queue[source : source + 1]
            train = driving.take(roads.fleet, queue)
            speed = float(driving.desired_speed(train, np.minimum(roads.limit[queue], ways.speed[source]))[0])
            warning = max(barrier["time_gap"] + barrier["yellow_time"], barrier["space_gap"] / speed)
            passing = (ways.length[source] + train.length[0]) / speed
            halt = _halt_on_crossing(turning, roads, int(ways.target[source]), int(queue[0]), train)
            opening = barrier["opening_delay"] + barrier["opening_time"] + max(gates.lost[road[0]], 0.0)
            duration = warning + passing + halt + opening - fitted.BARRIER_YELLOW
            blockers.add(Blocker(np.array([duration]), source=source), dict.fromkeys(road, np.inf))


def _halt_on_crossing(turning: Turning, roads: Roads, link: int, queue: int, train: driving.Fleet) -> float:
    """Mean seconds for which a train stands just beyond the crossing, with its tail on it."""
    seconds = 0.0
    for stop in turning.links[link].get("stops") or ():
        if stop.get("position", np.inf) < train.length[0] and not stop.get("parking"):
            slowing = float(driving.bus_stop_time(train, roads.limit[queue : queue + 1])[0])
            seconds = max(seconds, stop["duration"] + slowing)
    return seconds
