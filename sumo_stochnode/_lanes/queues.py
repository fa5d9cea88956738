"""How many vehicles each queue holds, and how long they take to drive it."""

from typing import NamedTuple

import numpy as np

from sumo_stochnode._lanes import driving
from sumo_stochnode._lanes.driving.fleet import net_accel
from sumo_stochnode._lanes.gates import LONG_GREEN, Gates
from sumo_stochnode._lanes.layout import Layout
from sumo_stochnode._lanes.roads import Roads, Ways
from sumo_stochnode._lanes.streams import EXIT
from sumo_stochnode._lanes.tables import columns, sums, weighted_means
from sumo_stochnode._lanes.turning import Flows, Turning
from sumo_stochnode._types import BoolArray, FloatArray, IntArray

_STOP_LINE_GAP = 1.0  # metres that SUMO's drivers keep from a stop line
_QUEUED_AT_SIGNAL = 0.6  # share of a signal's vehicles taken to start from rest when lags are set


class Queues(NamedTuple):
    """By queue."""

    exponential: BoolArray  # whether it is a link of the paper's, with a `service_rate`
    speed: FloatArray  # that drivers want
    places: IntArray  # standing vehicles with their front on the lane
    on_lane: FloatArray  # the same on average, for a queue that may start anywhere downstream
    in_junction: FloatArray  # standing vehicles in the junction before it
    storage: FloatArray  # standing vehicles that fit before the queue holds up the link upstream
    travel_time: FloatArray  # seconds from the last stop line to this one, with no queue
    moving_headway: FloatArray
    cruise_loss: FloatArray  # share of the free travel time
    entry_position: FloatArray
    exit_position: FloatArray
    insertion: driving.Insertion
    crowded_start: FloatArray  # seconds that an inserted vehicle loses if all on its lane stand
    on_any_lane: FloatArray  # share of the inserted vehicles whose lane does not follow from their route
    insertion_lanes: FloatArray  # share of the link's lanes on which vehicles are inserted at once


def places_on(length: FloatArray, spacing: FloatArray, exponential: BoolArray) -> IntArray:
    """Standing vehicles with their front on a lane; at least one."""
    places = np.where(exponential, np.round(length / spacing), (length - _STOP_LINE_GAP) // spacing + 1)
    return np.maximum(places, 1).astype(np.int64)


def size_queues(
    turning: Turning, flows: Flows, layout: Layout, roads: Roads, ways: Ways, gates: Gates
) -> Queues:
    """Derive storage and travel times from the geometry, the junctions at both ends included."""
    count, fleet, link = len(roads.length), roads.fleet, layout.queue_link
    exponential = ~np.isnan(roads.service_rate)
    speed = np.where(exponential, roads.limit, driving.desired_speed(fleet, roads.limit))
    lanes, inserted, road = roads.lanes, roads.inserted, roads.length * roads.width
    cruise = ~exponential * driving.cruise_loss(
        fleet, roads.limit, roads.length, lanes, _lane_flow(flows, link, lanes)
    )
    entry_position, entry_speed, adapting, any_lane, fixed_lane, exit_position = _ends(turning)[:, link]
    entry_position, exit_position = (
        np.minimum(entry_position, roads.length),
        np.minimum(exit_position, roads.length),
    )

    ending = weighted_means(layout.gate_queue, layout.gate_turn == EXIT, ways.flow, count)
    driven = np.maximum(
        roads.length - inserted * entry_position - ending * (roads.length - exit_position), 0.0
    )
    crossing, usable_junction = _upstream_junctions(layout, roads, ways, gates)
    braking = weighted_means(layout.gate_queue, gates.passing.approach, ways.flow, count)
    travel_time = driven / speed * (1 + cruise) + (1 - inserted) * crossing + ~exponential * braking

    places = places_on(road, fleet.spacing, exponential)
    fitting = (road + usable_junction) / fleet.spacing + 0.2
    in_box = np.append(np.zeros(layout.lanes), layout.box_depth) // fleet.spacing + 1
    holds = ways.signalled | (gates.standing_window > 0) | gates.must_stop | ways.keep_clear
    anchored = weighted_means(layout.gate_queue, holds, ways.flow, count) > 0.5
    is_box = np.arange(count) >= layout.lanes
    return Queues(
        exponential,
        speed,
        places,
        np.where(anchored, places * (roads.length >= _STOP_LINE_GAP), road / fleet.spacing),
        usable_junction / fleet.spacing,
        np.where(is_box, in_box, np.where(exponential, places, fitting)),
        np.where(is_box, 0.0, travel_time),
        1
        / roads.width
        * np.minimum(
            driving.moving_headway(fleet, roads.limit),
            driving.discharge(fleet, roads.limit, roads.limit, 0.0 * lanes, roads.limit, LONG_GREEN).headway,
        ),
        cruise,
        entry_position,
        exit_position,
        driving.insertion(fleet, roads.limit, entry_speed, driving.departures_of(turning.links)[link]),
        adapting * speed / (2 * net_accel(fleet)),
        any_lane,
        roads.width / np.maximum(fixed_lane * lanes * roads.width, 1.0),
    )


def _lane_flow(flows: Flows, link: IntArray, lanes: FloatArray) -> FloatArray:
    return np.minimum(flows.flow[link] / lanes, 0.7)


def _ends(turning: Turning) -> FloatArray:
    """By link: where and how fast vehicles start, the largest share bound to one lane, and where they end."""
    rows = []
    for link in turning.links:
        end = link.get("exit_position", np.inf)
        if entry := link.get("entry"):
            lanes = entry.get("lanes") or {}
            bound = max(
                (share for lane, share in lanes.items() if lane == "first" or str(lane).isdigit()), default=0
            )
            rows.append(
                (
                    entry.get("position", 0.0),
                    entry.get("speed", 1.0),
                    (entry.get("speeds") or {}).get("avg", 0.0),
                    lanes.get("free", 0.0) + lanes.get("random", 0.0),
                    bound,
                    end,
                )
            )
        else:
            rows.append((0.0, 1.0, 0.0, 0.0, 0.0, end))
    ends: FloatArray = columns(rows, 6, float)
    return ends


def _upstream_junctions(
    layout: Layout, roads: Roads, ways: Ways, gates: Gates
) -> tuple[FloatArray, FloatArray]:
    """By queue: the seconds that the junction before it adds, and the metres of it in which vehicles stand."""
    gate, queue = layout.slot_gate[layout.option_slot], layout.cell_queue[layout.option_cell]
    # Where a lane branches, a vehicle that stands in the junction holds up the other branches too.
    ways_out = sums(layout.gate_queue, [len(own) for own in layout.gate_ways], len(roads.length))
    unbranched = ways_out[layout.gate_queue] == 1
    queued = ways.signalled * _QUEUED_AT_SIGNAL
    loss = queued * (gates.restart.inside + gates.restart.exit) + (1 - queued) * (
        gates.passing.inside + gates.passing.exit
    )
    seconds = ways.length / ways.speed + np.isnan(roads.service_rate)[layout.gate_queue] * loss
    flow = np.maximum(sums(queue, ways.option_flow, len(roads.length)), 1e-300)
    return (
        sums(queue, ways.option_flow * seconds[gate], len(flow)) / flow,
        sums(queue, ways.option_flow * (ways.length * ~ways.keep_clear * unbranched)[gate], len(flow)) / flow,
    )
