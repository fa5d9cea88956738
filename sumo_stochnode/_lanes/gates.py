"""How fast each gate passes vehicles, whom it gives way to, and what passing it costs."""

from typing import NamedTuple

import networkx as nx
import numpy as np

from sumo_stochnode._lanes import driving
from sumo_stochnode._lanes.driving.yielding import stop_headway
from sumo_stochnode._lanes.layout import NONE, Layout
from sumo_stochnode._lanes.roads import Roads, Ways
from sumo_stochnode._lanes.signals import programs_of
from sumo_stochnode._lanes.tables import columns, weighted_means
from sumo_stochnode._types import Attributes, BoolArray, FloatArray, IntArray

LONG_GREEN = 120.0  # seconds; stands for a queue that no signal stops
_TYPICAL_PLACE = 2.0  # vehicles ahead of a typical vehicle that has to queue


class Conflicts(NamedTuple):
    """Pairs of a gate and a foe that it waits for, sorted by gate."""

    gate: IntArray
    foe: IntArray
    merges: BoolArray
    window: FloatArray  # seconds for which one foe vehicle holds a standing driver


class Gates(NamedTuple):
    """By gate, in seconds."""

    headway: FloatArray  # of a queue with right of way
    follow_up: FloatArray  # of a queue that must give way and meets no foe
    moving_headway: FloatArray  # of vehicles that have not had to queue
    lost: FloatArray  # at the start of a green
    yellow_used: FloatArray
    standing_window: FloatArray  # mean over the foes
    rolling_window: FloatArray
    occupancy: FloatArray  # where drivers take turns: the time that each foe vehicle takes; else 0
    must_stop: BoolArray
    passing: driving.Loss
    restart: driving.Loss
    conflicts: Conflicts


def rate_gates(graph: nx.DiGraph, layout: Layout, roads: Roads, ways: Ways) -> Gates:
    """Apply the driving formulas to every gate."""
    fleet, limit = driving.take(roads.fleet, layout.gate_queue), roads.limit[layout.gate_queue]
    geometry = (fleet, limit, ways.speed, ways.length, ways.exit_limit)
    must_stop, all_way, zipper = ways.has_state("sw"), ways.has_state("w"), ways.has_state("Z")
    headway, lost, yellow_used = driving.discharge(*geometry, np.where(ways.signalled, 25.0, LONG_GREEN))
    conflicts, gaps = _conflicts(graph, layout, ways, fleet, must_stop, all_way | zipper)

    def mean_over_foes(values: FloatArray) -> FloatArray:
        return weighted_means(conflicts.gate, values, ways.flow[conflicts.foe], len(limit))

    occupancy = np.zeros(len(limit))
    follow_up = np.maximum(mean_over_foes(gaps.follow_up), headway)
    if must_stop.any() or zipper.any():
        stop_time = driving.allway_stop_time(fleet, ways.length)
        occupancy = all_way * stop_time + zipper * driving.zipper_headway(fleet, limit)
        headway = np.where(must_stop, stop_headway(fleet), np.where(zipper, occupancy, headway))
        follow_up = np.where(must_stop | zipper, headway, follow_up)
    minor = ways.has_state("m=sw") | (ways.wait_at > 0)
    return Gates(
        headway,
        follow_up,
        np.minimum(driving.moving_headway(fleet, np.minimum(limit, ways.speed)), headway),
        lost,
        yellow_used,
        mean_over_foes(conflicts.window),
        mean_over_foes(gaps.rolling_before + gaps.rolling_after),
        occupancy,
        must_stop,
        driving.passing_loss(*geometry, minor=minor, must_stop=must_stop, visibility=ways.visibility),
        driving.restart_loss(*geometry, place=np.where(ways.signalled & ~ways.from_box, _TYPICAL_PLACE, 0.3)),
        conflicts,
    )


def _conflicts(
    graph: nx.DiGraph,
    layout: Layout,
    ways: Ways,
    fleet: driving.Fleet,
    must_stop: BoolArray,
    take_turns: BoolArray,
) -> tuple[Conflicts, driving.Gaps]:
    gate, foe, same_lane = columns(_pairs(graph, layout, take_turns.tolist()), 3)
    merges = (same_lane > 0) & (ways.target[gate] == ways.target[foe])
    gaps = driving.gap_acceptance(
        driving.take(fleet, gate),
        driving.take(fleet, foe),
        path_length=np.maximum(ways.length - ways.wait_at, 0.0)[gate],
        turn_speed=ways.speed[gate],
        exit_limit=ways.exit_limit[gate],
        foe_speed=ways.speed[foe],
        merges=merges,
        must_stop=must_stop[gate],
        visibility=ways.visibility[gate],
        inside=ways.wait_at[gate] > 0,
        foe_path_length=ways.length[foe],
        foe_is_minor=(ways.has_state("m=s") | (ways.wait_at > 0))[foe],
    )
    return Conflicts(gate, foe, merges, gaps.standing_before + gaps.standing_after), gaps


def _pairs(graph: nx.DiGraph, layout: Layout, take_turns: list[bool]) -> list[tuple[int, int, bool]]:
    """The gates with traffic that each gate waits for, and whether both lead onto the same lane number."""
    pairs, gate_of, signals = [], layout.gate_of, graph.graph.get("signals") or {}
    phases_of: dict[tuple[str, int], tuple[int, int]] = {}
    for gate, box in enumerate(layout.gate_box.tolist()):
        way = layout.gate_ways[gate][0]
        named = (take_turns[gate] and way.get("foes")) or way.get("yields_to")
        if not named or box != NONE:
            continue
        foes: dict[int, bool] = {}
        for link, lane, next_link, next_lane in named:
            if (foe := gate_of.get((link, lane, next_link), gate)) != gate:
                foes[foe] = foes.get(foe, False) or next_lane == way["to_lane"]
        for foe, same_lane in foes.items():
            if "signal" not in way or _meet(signals, phases_of, way, layout.gate_ways[foe][0]):
                pairs.append((gate, foe, same_lane))
    return pairs


def _meet(
    signals: Attributes, phases_of: dict[tuple[str, int], tuple[int, int]], way: Attributes, foe: Attributes
) -> bool:
    """Whether a signalled connection ever has to give way while its foe may drive."""
    keys = [(side.get("signal"), side.get("signal_index")) for side in (way, foe)]
    if keys[0][0] != keys[1][0]:
        return True
    for signal, index in keys:
        if (signal, index) not in phases_of:
            letters = [
                phase["state"][index]
                for program in programs_of(signals[signal])
                for phase in program["phases"]
            ]
            phases_of[signal, index] = _bits(letters, "gso"), _bits(letters, "GgOosyY")
    return bool(phases_of[keys[0]][0] & phases_of[keys[1]][1])


def _bits(letters: list[str], wanted: str) -> int:
    return sum(1 << phase for phase, letter in enumerate(letters) if letter in wanted)
