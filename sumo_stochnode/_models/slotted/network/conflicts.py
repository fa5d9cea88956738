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
from sumo_stochnode._models.slotted.network.constants import SIGHT, STOP_LINE_GAP, TIME_TO_IMPATIENCE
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
    standing_window: FloatArray  # seconds for which one foe vehicle keeps a driver at the line from going
    rolling_window: FloatArray
    far_window: FloatArray  # and the seconds more, once the driver has halted for a while
    after: FloatArray  # the part of a window that comes after the foe has passed its line


def find_conflicts(graph: nx.DiGraph, layout: Layout, roads: Roads, ways: Ways) -> Conflicts:
    """The conflicts between gates that both carry traffic."""
    gate, foe, same_lane = columns(_pairs(graph, layout, ways.has_state("wZ").tolist()), 3)
    joins, queue = ways.target[gate] == ways.target[foe], layout.gate_queue
    merges, must_stop = joins & (same_lane > 0), ways.has_state("sw")[gate]
    across = ways_across(layout, roads, ways)
    own, other = across.take(gate), across.take(foe)
    gaps = driving.gap_acceptance(own, other, merges=merges, joins=joins, visibility=ways.visibility[gate])
    notice = _notice(layout, roads, ways, across.limit)[queue[foe]]
    after = gaps.after + fitted.WINDOW_MARGIN + fitted.WINDOW_AT_SIGNAL * ways.signalled[gate]
    standing, rolling = (
        np.maximum(np.minimum(before, notice) + after, SHORTEST_WINDOW)
        for before in (gaps.standing, fitted.WINDOW_ROLLING * gaps.rolling)
    )
    patience = time_to_impatience(graph)
    growth = np.where(must_stop, fitted.WARY_WAIT_AT_STOP, fitted.WARY_WAIT) / (
        patience if patience > 0 else np.inf
    )
    far = driving.far_window(
        own.fleet, gaps, driver=gate, foe_flow=ways.flow[foe], notice=notice, growth=growth
    )
    # Part of the far window costs those behind their gap too. A halted driver first has to reach the line.
    standing, far = standing + fitted.FAR_FOR_ALL * far, (1 - fitted.FAR_FOR_ALL) * far
    starting = np.sqrt(2 * STOP_LINE_GAP / net_accel(own.fleet)) * (1 - np.maximum(own.fleet.impatience, 0.0))
    far += fitted.HALTED_START * starting * ~must_stop
    on_red = ways.greens.stopping > 0
    return Conflicts(
        gate,
        foe,
        merges,
        _circles(gate, foe, ways.has_state("=")),
        standing,
        np.where(must_stop | on_red[gate], standing, rolling),
        far,
        gaps.after,
    )


def ways_across(layout: Layout, roads: Roads, ways: Ways) -> driving.Way:
    """By gate, as the formulas for gaps take them."""
    queue, is_minor = layout.gate_queue, ways.has_state("m=s") | (ways.wait_at > 0)
    reached = _speeds_reached(layout, roads, ways)[queue]
    return driving.Way(
        driving.take(roads.fleet, queue), reached, ways.speed, ways.length, ways.wait_at, is_minor
    )


def time_to_impatience(graph: nx.DiGraph) -> float:
    """Seconds of halting after which a driver expects foes to brake as hard as they can; never, if 0."""
    return float((graph.graph.get("sumo") or {}).get("time_to_impatience", TIME_TO_IMPATIENCE))


def _notice(layout: Layout, roads: Roads, ways: Ways, oncoming: FloatArray) -> FloatArray:
    """By queue: the seconds before its stop line at which a vehicle makes itself known there.

    It does so from the lane before, or from further back across short ones, but not while it may still have
    to halt on the way.
    """
    gate, target = layout.slot_gate[layout.option_slot], layout.cell_queue[layout.option_cell]
    source, count = layout.gate_queue[gate], len(roads.length)
    reached = weighted_means(layout.gate_queue, oncoming, ways.flow, count)
    is_box = np.arange(count) >= layout.lanes
    on_lane = ~is_box * roads.length / reached
    may_halt = (ways.has_state("m=sw") | ways.from_box)[gate]
    crossing = (ways.length / np.minimum(ways.speed, oncoming))[gate] * ~is_box[target]
    sees_past = is_box | (roads.length < SIGHT * roads.fleet.length)
    from_behind = np.where(is_box, 1.0, 1 - roads.inserted)
    notice = on_lane
    for _ in range(_LANES_BACK + 1):
        earlier = np.where(sees_past[target], notice[source], on_lane[source])
        earlier = crossing + np.where(may_halt & ~is_box[target], fitted.NOTICE_AT_LINE, earlier)
        notice = on_lane + from_behind * weighted_means(target, earlier, ways.option_flow, count)
    return np.asarray(notice + fitted.NOTICE_AT_LINE * (1 - from_behind))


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
        for foe, same_lane in sorted(foes.items()):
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
