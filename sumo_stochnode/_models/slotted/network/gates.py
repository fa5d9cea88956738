"""How fast each gate passes vehicles, and what passing it costs.

Equation 6 of docs/model.md.
"""

from typing import NamedTuple

import networkx as nx
import numpy as np

from sumo_stochnode import _driving as driving
from sumo_stochnode._models.slotted import fitted
from sumo_stochnode._models.slotted.network.changing import changing_time
from sumo_stochnode._models.slotted.network.conflicts import Conflicts, find_conflicts
from sumo_stochnode._models.slotted.network.constants import (
    LONG_GREEN,
    PLACE_AT_SIGNAL,
    PLACE_ELSEWHERE,
    USUAL_GREEN,
)
from sumo_stochnode._models.slotted.network.layout import NONE, Layout
from sumo_stochnode._models.slotted.network.roads import Roads, Ways
from sumo_stochnode._models.slotted.network.short_exits import throttle_by_short_exits
from sumo_stochnode._models.slotted.network.stops import Stops, booth_headways
from sumo_stochnode._support.arrays import weighted_means
from sumo_stochnode._support.types import BoolArray, FloatArray, IntArray


class Gates(NamedTuple):
    """By gate, in seconds."""

    headway: FloatArray  # of a queue with right of way
    follow_up: FloatArray  # of a queue that must give way and meets no foe
    moving_headway: FloatArray  # of vehicles that have not had to queue
    closing_up: FloatArray  # by which that exceeds the headway at which they come, as each slows to look
    mixing: FloatArray  # `headway` over what it would be if the lane served this gate alone
    lost: FloatArray  # at the start of a usual green
    standing_window: FloatArray  # for which one foe vehicle holds a standing driver; mean over the foes
    rolling_window: FloatArray
    occupancy: FloatArray  # where drivers take turns: what each busy foe adds to the headway; else 0
    must_stop: BoolArray
    passing: driving.Loss
    restart: driving.Loss
    conflicts: Conflicts


def geometry_of(
    layout: Layout, roads: Roads, ways: Ways, gate: IntArray | slice = slice(None)
) -> tuple[driving.Fleet, FloatArray, FloatArray, FloatArray, FloatArray]:
    """The first arguments of the driving formulas, by gate or for some gates."""
    queue = layout.gate_queue[gate]
    return (
        driving.take(roads.fleet, queue),
        roads.limit[queue],
        ways.speed[gate],
        ways.length[gate],
        ways.exit_limit[gate],
    )


def rate_gates(graph: nx.DiGraph, layout: Layout, roads: Roads, ways: Ways, stops: Stops) -> Gates:
    """Apply the driving formulas to every gate."""
    geometry, queue = geometry_of(layout, roads, ways), layout.gate_queue
    fleet, limit = geometry[:2]
    conflicts = find_conflicts(graph, layout, roads, ways)

    def mean_over_foes(values: FloatArray) -> FloatArray:
        return weighted_means(conflicts.gate, values, ways.flow[conflicts.foe], len(limit))

    alone, lost, _ = driving.discharge(*geometry, np.where(ways.signalled, USUAL_GREEN, LONG_GREEN))
    # A vehicle behind one that slows for a turn is slowed as well, and one behind a quicker one has room.
    others = weighted_means(queue, alone, ways.flow, len(roads.flow))[queue] - alone
    headway = alone + np.where(others > 0, fitted.BEHIND_SLOWER, fitted.BEHIND_QUICKER) * others
    headway *= 1 + fitted.CUTTING_IN * roads.changing[queue] * (roads.width[queue] == 1)
    moving = np.minimum(driving.moving_headway(fleet, np.minimum(limit, ways.speed)), headway)
    coming = np.where(ways.has_state("m="), driving.moving_headway(fleet, limit), moving)
    batched = throttle_by_short_exits(layout, roads, ways, fleet, headway)
    moving = np.where(batched > headway, batched, moving)
    headway = batched
    mixing = headway / alone
    if (narrows := (roads.width[queue] > 1) & ~ways.signalled).any():
        merging = driving.merge_headway(fleet, limit, roads.lanes[queue], roads.flow[queue])
        headway, moving = (np.where(narrows, merging, usual) for usual in (headway, moving))
    if (cornered := (roads.cornered * (1 - roads.inserted))[queue]).any():
        crawling = cornered * changing_time(fleet, ways.speed, roads.length[queue])
        headway, moving = headway + crawling, moving + crawling

    must_stop, standing_window = ways.has_state("sw"), mean_over_foes(conflicts.standing_window)
    # Drivers who lack the right of way slow to look, even if no foe ever comes.
    looks = ways.signalled | ways.has_state("m=") | (standing_window > 0)
    looks &= layout.gate_box == NONE  # they do so in the box
    follow_up = np.maximum(looks * driving.follow_up(fleet, ways.speed, ways.visibility, must_stop), headway)
    # Vehicles that follow one another into a box move no faster than they leave it.
    leads_in = np.flatnonzero(layout.gate_box != NONE)
    in_box = follow_up[np.searchsorted(queue, layout.gate_box[leads_in])]
    follow_up[leads_in] += (ways.flow / roads.flow[queue])[leads_in] * (in_box - follow_up[leads_in])

    zipper, occupancy = ways.has_state("Z"), np.zeros(len(limit))
    if must_stop.any() or zipper.any():
        all_way = ways.has_state("w") * fitted.ALL_WAY_TURN * driving.allway_stop_time(fleet)
        occupancy = all_way + zipper * driving.zipper_headway(fleet, limit)
        headway = np.where(
            must_stop, fitted.STOPPING * driving.stop_headway(fleet), np.where(zipper, occupancy, headway)
        )
        follow_up = np.where(must_stop | zipper, headway, follow_up)

    moving = np.where(ways.has_state("m="), follow_up, moving)  # each driver slows to look
    closing_up = np.maximum(moving - coming, 0.0) * ~(narrows | ways.signalled | ways.from_box)
    at_booth = booth_headways(stops, roads)[queue] * ~ways.signalled
    headway, follow_up, moving = (np.maximum(usual, at_booth) for usual in (headway, follow_up, moving))
    minor = ways.has_state("m=sw") | (ways.wait_at > 0)
    place = np.where(ways.signalled & ~ways.from_box, PLACE_AT_SIGNAL, PLACE_ELSEWHERE)
    passing = driving.passing_loss(*geometry, minor=minor, must_stop=must_stop, visibility=ways.visibility)
    if (on_red := ways.greens.stopping * ~ways.from_box).any():
        halting = driving.passing_loss(
            *geometry, minor=minor, must_stop=on_red > 0, visibility=ways.visibility
        )
        passing = driving.Loss(
            *(free + on_red * (halt - free) for free, halt in zip(passing, halting, strict=True))
        )
    return Gates(
        headway,
        follow_up,
        moving,
        closing_up,
        mixing,
        lost,
        standing_window,
        mean_over_foes(conflicts.rolling_window),
        occupancy,
        must_stop | (at_booth > 0),
        passing,
        driving.restart_losses(*geometry).at(place),
        conflicts,
    )
