"""The geometry of queues and gates, and the vehicles on them."""

from typing import NamedTuple

import networkx as nx
import numpy as np

from sumo_stochnode import _driving as driving
from sumo_stochnode._driving.constants import MINOR_VISIBILITY
from sumo_stochnode._models.slotted.network.changing import find_changing
from sumo_stochnode._models.slotted.network.constants import SPARE_USE
from sumo_stochnode._models.slotted.network.greens import Greens, green_shares
from sumo_stochnode._models.slotted.network.layout import NONE, Layout
from sumo_stochnode._models.slotted.network.streams import EXIT, Streams
from sumo_stochnode._models.slotted.network.turning import Turning
from sumo_stochnode._support.arrays import numbers, starts, sums
from sumo_stochnode._support.types import Attributes, BoolArray, FloatArray, IntArray

_REVERSING = 0.2  # SUMO's: m/s that mark a train's turn on the spot, which it does not drive through
_MOTORWAY = 20.0  # Chosen: m/s; on a faster road with right of way, queues come from merges and keep moving
_ONE_LANE: list[Attributes] = [{}]


class Roads(NamedTuple):
    """By queue. A box repeats the lane that it follows."""

    length: FloatArray
    limit: FloatArray
    service_rate: FloatArray  # NaN where service follows from the vehicles
    wave_time: FloatArray  # seconds that freed space takes to pass one standing vehicle
    has_wave_speed: BoolArray  # whether the graph sets it
    flow: FloatArray  # mean vehicles a second, with each group spread evenly over its lanes
    inserted: FloatArray  # the share of the link's traffic that starts on it
    lanes: FloatArray  # of the link that are queues
    width: FloatArray  # lanes of road that the queue fills: more than 1 where others end beside it
    merges: BoolArray  # whether the end of those lanes is all that holds its traffic up
    changing: FloatArray  # the share of its traffic that comes onto another lane, and has to change
    cornered: FloatArray  # and whose lane does not lead on
    left_lane: IntArray  # by option: the queue that its vehicles have to change from, or NONE
    fleet: driving.Fleet


class Ways(NamedTuple):
    """By gate: the way across the junction."""

    length: FloatArray
    speed: FloatArray
    exit_limit: FloatArray
    wait_at: FloatArray
    visibility: FloatArray
    keep_clear: BoolArray
    signalled: BoolArray
    greens: Greens
    state: IntArray  # the code point of SUMO's link state
    from_box: BoolArray
    target: IntArray  # the next link, or NONE
    flow: FloatArray
    slot_flow: FloatArray  # by slot
    option_flow: FloatArray  # by option

    def has_state(self, letters: str) -> BoolArray:
        """The gates without a signal whose link state is one of the letters."""
        wanted = np.zeros(128, bool)
        wanted[list(letters.encode())] = True
        return wanted[self.state] & ~self.signalled


def survey(
    graph: nx.DiGraph, types: driving.Types, turning: Turning, streams: Streams, layout: Layout
) -> tuple[Roads, Ways]:
    """Read the attributes of the layout's queues and gates."""
    link, flows = layout.queue_link, streams.link_flows
    length, speed, service_rate, wave_speed = (
        numbers(turning.links, key, np.nan) for key in ("length", "speed", "service_rate", "wave_speed")
    )
    places = zip(link.tolist(), layout.queue_position.tolist(), strict=True)
    lanes = [(turning.links[number].get("lanes") or _ONE_LANE)[position] for number, position in places]
    limit = speed[link] * numbers(lanes, "speed_ratio", 1.0)
    ways = _ways(graph, turning, streams, layout, speed, limit)
    fleet = types.of_lanes(turning.links, link, layout.queue_position)
    used = np.bincount(link[: layout.lanes])
    from_ramp = np.bincount(turning.target, minlength=len(used))[link] > 1
    inserted = np.minimum(flows.demand / flows.flow, 1.0)
    ending = (_ending_lanes(graph, turning, layout, ways, used, inserted) / used)[link]
    # Where something else than the merge holds the traffic up, it stands on every lane.
    has_stops = np.array([bool(data.get("stops")) for data in turning.links], bool)[link]
    merges = (ending > 0) & ~has_stops & (sums(layout.gate_queue, ~ways.has_state("M"), len(link)) == 0)
    width = 1 + ending * np.where(merges, driving.ending_lane_use(fleet, from_ramp), 1.0)
    width[layout.lanes :] = 1.0
    is_stopped = sums(layout.gate_queue, ~ways.has_state("MZ"), len(link)) > 0
    wave = np.where((limit > _MOTORWAY) & ~is_stopped, driving.creeping_wave(fleet), driving.wave_time(fleet))
    roads = Roads(
        length[link],
        limit,
        service_rate[link],
        np.where(np.isnan(wave_speed[link]), wave, fleet.spacing / wave_speed[link]),
        ~np.isnan(wave_speed[link]),
        sums(layout.gate_queue, ways.flow, len(link)),
        inserted[link],
        used[link].astype(float),
        width,
        merges,
        *find_changing(turning, streams, layout, ways.option_flow),
        fleet,
    )
    return roads, ways


def _ending_lanes(
    graph: nx.DiGraph, turning: Turning, layout: Layout, ways: Ways, used: IntArray, inserted: FloatArray
) -> FloatArray:
    """By link: the lanes that lead nowhere, but that its traffic comes onto and has to leave."""
    ending, first, positions = np.zeros(len(used)), starts(used).tolist(), layout.queue_position.tolist()
    for link, data in enumerate(turning.links):
        lanes, own = data.get("lanes") or (), positions[first[link] : first[link + 1]]
        if len(lanes) > len(own):
            allow = lanes[own[0]].get("allow")
            unused = {index for index, lane in enumerate(lanes) if lane.get("allow") == allow} - set(own)
            for turn in graph.adj[turning.ids[link]].values() if unused else ():
                unused.difference_update(way["from_lane"] for way in turn.get("connections") or ())
            if unused:
                coming = (layout.gate_ways[gate] for gate in np.flatnonzero(ways.target == link))
                fed = unused & {way.get("to_lane") for own in coming for way in own}
                on_best = ((data.get("entry") or {}).get("lanes") or {}).get("best", 0.0)
                ending[link] = (1 - inserted[link]) * len(fed) + inserted[link] * (1 - on_best) * len(unused)
    return ending


def _ways(
    graph: nx.DiGraph,
    turning: Turning,
    streams: Streams,
    layout: Layout,
    link_speed: FloatArray,
    limit: FloatArray,
) -> Ways:
    leading = [own[0] for own in layout.gate_ways]
    target = np.append(turning.target, NONE)[layout.gate_turn]
    exit_limit = np.where(layout.gate_turn == EXIT, limit[layout.gate_queue], link_speed[target])
    speed = numbers(leading, "speed", np.nan)
    speed[speed <= _REVERSING] = np.nan
    slot_flow, option_flow = _nominal_flows(streams, layout)
    return Ways(
        numbers(leading, "length", 0.0),
        np.where(np.isnan(speed), exit_limit, speed),
        exit_limit,
        numbers(leading, "wait_at", 0.0),
        numbers(leading, "visibility", MINOR_VISIBILITY),
        numbers(leading, "keep_clear", 1.0) > 0,
        np.array([way.get("signal") is not None for way in leading], bool),
        green_shares(graph.graph.get("signals") or {}, layout.gate_ways),
        np.array([ord(way.get("state") or "M") for way in leading], np.int64),
        layout.gate_queue >= layout.lanes,
        target,
        sums(layout.slot_gate, slot_flow, len(leading)),
        slot_flow,
        option_flow,
    )


def _nominal_flows(streams: Streams, layout: Layout) -> tuple[FloatArray, FloatArray]:
    """By slot and by option, with each group spread evenly over the lanes that suit it."""
    slots, on_lane = len(layout.slot_gate), layout.feed_stream != NONE
    weight = np.where(layout.cell_spare, SPARE_USE, 1.0)
    stream, feed_weight = layout.feed_stream[on_lane], weight[layout.feed_cell[on_lane]]
    feed_flow = streams.flow[stream] * feed_weight / sums(stream, feed_weight, len(streams.flow))[stream]
    slot_flow = sums(layout.feed_slot[on_lane], feed_flow, slots)
    cell_flow = sums(layout.option_cell, slot_flow[layout.option_slot], len(layout.cell_queue))
    slot_flow[layout.feed_slot[~on_lane]] = cell_flow[layout.feed_cell[~on_lane]]
    slot, option_weight = layout.option_slot, weight[layout.option_cell]
    return slot_flow, slot_flow[slot] * option_weight / sums(slot, option_weight, slots)[slot]
