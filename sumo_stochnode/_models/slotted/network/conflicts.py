"""Who gives way to whom, and the gaps that they need.

Equations 8 and 9 of docs/model.md.
"""

from typing import NamedTuple

import networkx as nx
import numpy as np

from sumo_stochnode import _driving as driving
from sumo_stochnode._driving.constants import SHORTEST_WINDOW
from sumo_stochnode._driving.fleet import net_accel
from sumo_stochnode._graph.programs import programs_of
from sumo_stochnode._models.slotted import fitted
from sumo_stochnode._models.slotted.network.layout import NONE, Layout
from sumo_stochnode._models.slotted.network.roads import Roads, Ways
from sumo_stochnode._support.arrays import columns, weighted_means
from sumo_stochnode._support.types import Attributes, BoolArray, FloatArray, IntArray

_LANES_BACK = 2  # Numerical: over which a speed is followed


class Conflicts(NamedTuple):
    """Pairs of a gate and a foe that it waits for, sorted by gate."""

    gate: IntArray
    foe: IntArray
    merges: BoolArray
    circle: IntArray  # the same for all conflicts of a circle in which each waits for the next, else NONE
    standing_window: FloatArray  # seconds for which one foe vehicle keeps a halted driver from going
    rolling_window: FloatArray
    follow_up: FloatArray


def find_conflicts(graph: nx.DiGraph, layout: Layout, roads: Roads, ways: Ways) -> Conflicts:
    """The conflicts between gates that both carry traffic."""
    gate, foe, same_lane = columns(_pairs(graph, layout, ways.has_state("wZ").tolist()), 3)
    merges = (same_lane > 0) & (ways.target[gate] == ways.target[foe])
    foe_queue = layout.gate_queue[foe]
    oncoming = _speeds_reached(layout, roads, ways)[foe_queue]
    foe_is_minor = (ways.has_state("m=s") | (ways.wait_at > 0))[foe]
    gaps = driving.gap_acceptance(
        driving.take(roads.fleet, layout.gate_queue[gate]),
        driving.take(roads.fleet, foe_queue),
        path_length=np.maximum(ways.length - ways.wait_at, 0.0)[gate],
        turn_speed=ways.speed[gate],
        foe_speed=ways.speed[foe],
        merges=merges,
        must_stop=ways.has_state("sw")[gate],
        visibility=ways.visibility[gate],
        foe_path_length=ways.length[foe],
        foe_is_minor=foe_is_minor,
        foe_limit=oncoming,
        foe_approach=roads.length[foe_queue],
        foe_inserted=roads.inserted[foe_queue],
    )
    # A foe that has yet to slow down announces an earlier time than it keeps.
    slowing = np.maximum(oncoming - ways.speed[foe], 0.0) / roads.fleet.decel[foe_queue]
    longer = (
        fitted.WINDOW_MARGIN
        + fitted.WINDOW_MERGING * merges
        + fitted.WINDOW_MINOR_FOE * foe_is_minor
        + fitted.WINDOW_SLOWING_FOE * slowing
        + fitted.WINDOW_AT_SIGNAL * ways.signalled[gate]
        + fitted.WINDOW_INSIDE * (ways.wait_at[gate] > 0)
    )
    standing = fitted.WINDOW_STANDING * gaps.standing_before + gaps.standing_after + longer
    rolling = fitted.WINDOW_ROLLING * gaps.rolling_before + gaps.rolling_after + longer
    standing, rolling = np.maximum(standing, SHORTEST_WINDOW), np.maximum(rolling, SHORTEST_WINDOW)
    circle = _circles(gate, foe, ways.has_state("="))
    return Conflicts(gate, foe, merges, circle, standing, rolling, gaps.follow_up)


def _circles(gate: IntArray, foe: IntArray, equal: BoolArray) -> IntArray:
    """By conflict. Only where the right of way goes by side can it lead in a circle."""
    among = equal[gate] & equal[foe]
    circle = np.arange(len(equal))
    for members in nx.strongly_connected_components(nx.DiGraph(np.column_stack((gate, foe))[among].tolist())):
        circle[list(members)] = min(members)
    return np.where(among & (circle[gate] == circle[foe]), circle[gate], NONE)


def _speeds_reached(layout: Layout, roads: Roads, ways: Ways) -> FloatArray:
    """By queue: the limit, or less on a lane too short to speed up on after the junction before it."""
    gate, target = layout.slot_gate[layout.option_slot], layout.cell_queue[layout.option_cell]
    accel, source = net_accel(roads.fleet), layout.gate_queue[gate]
    may_halt = (ways.signalled | ways.has_state("m=sw"))[gate]
    reached = roads.limit
    for _ in range(_LANES_BACK):
        at_line = np.where(may_halt, 2 * accel[source] * fitted.RUN_UP, np.inf)
        at_line = np.minimum(at_line, reached[source] ** 2)
        leaving = np.minimum(at_line + 2 * accel[source] * ways.length[gate], ways.speed[gate] ** 2)
        entering = weighted_means(target, leaving, ways.option_flow, len(reached))
        entering += roads.inserted * (roads.limit**2 - entering)
        reached = np.minimum(np.sqrt(entering + 2 * accel * roads.length), roads.limit)
    return reached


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
            if way.get("signal") is None or _meet(signals, phases_of, way, layout.gate_ways[foe][0]):
                pairs.append((gate, foe, same_lane))
    return pairs


def _meet(
    signals: Attributes, phases_of: dict[tuple[str, int], tuple[int, int]], way: Attributes, foe: Attributes
) -> bool:
    """Whether a signalled connection ever has to give way while its foe may drive."""
    if way["signal"] != foe.get("signal"):
        return True
    keys = [(side["signal"], side["signal_index"]) for side in (way, foe)]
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
