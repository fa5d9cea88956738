"""The geometry of queues and gates, and the vehicles on them."""

from typing import NamedTuple

import networkx as nx
import numpy as np

from sumo_stochnode._lanes import driving
from sumo_stochnode._lanes.driving.constants import MINOR_VISIBILITY
from sumo_stochnode._lanes.layout import NONE, Layout
from sumo_stochnode._lanes.streams import EXIT, Streams
from sumo_stochnode._lanes.tables import columns, starts, sums
from sumo_stochnode._lanes.turning import Turning
from sumo_stochnode._types import Attributes, BoolArray, FloatArray, IntArray

_SPARE_USE = 0.1  # a spare lane's flow over a suitable lane's, before the queues are known


class Roads(NamedTuple):
    """By queue. A box repeats the lane that it follows."""

    length: FloatArray
    limit: FloatArray
    service_rate: FloatArray  # NaN where service follows from the vehicles
    wave_time: FloatArray  # seconds that freed space takes to pass one standing vehicle
    flow: FloatArray  # mean vehicles a second, with each group spread evenly over its lanes
    inserted: FloatArray  # the share of the link's traffic that starts on it
    lanes: FloatArray  # of the link that are queues
    width: FloatArray  # lanes of road that the queue fills: more than 1 where others end beside it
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


def fleet_of_links(graph: nx.DiGraph, links: list[Attributes]) -> driving.Fleet:
    """The vehicles of each link, standing as closely as its `jam_density` says."""
    fleet = driving.fleet_of(graph, links)
    jam_density = np.array([link.get("jam_density", np.nan) for link in links], float)
    spacing = np.where(np.isnan(jam_density), fleet.spacing, 1 / jam_density)
    return fleet._replace(spacing=spacing, length=np.minimum(fleet.length, spacing))


def survey(
    graph: nx.DiGraph, turning: Turning, streams: Streams, layout: Layout, link_fleet: driving.Fleet
) -> tuple[Roads, Ways]:
    """Read the attributes of the layout's queues and gates."""
    rows = [
        (link["length"], link["speed"], link.get("service_rate", np.nan), link.get("wave_speed", np.nan))
        for link in turning.links
    ]
    link_columns = columns(rows, 4, float)
    length, speed, service_rate, wave_speed = link_columns[:, layout.queue_link]
    places = zip(layout.queue_link.tolist(), layout.queue_position.tolist(), strict=True)
    limit = speed * [_speed_ratio(turning.links[link], position) for link, position in places]
    fleet = driving.take(link_fleet, layout.queue_link)
    wave_time = np.where(np.isnan(wave_speed), driving.wave_time(fleet), fleet.spacing / wave_speed)
    ways = _ways(turning, streams, layout, link_columns[1], limit)
    flow = sums(layout.gate_queue, ways.flow, len(length))
    flows, link = streams.link_flows, layout.queue_link
    lanes = np.bincount(link[: layout.lanes])
    width = 1 + _ending_lanes(graph, turning, layout, lanes) / lanes
    inserted = np.minimum(flows.demand / flows.flow, 1.0)
    width = np.where(np.arange(len(link)) < layout.lanes, width[link], 1.0)
    return Roads(
        length, limit, service_rate, wave_time, flow, inserted[link], lanes[link] * 1.0, width, fleet
    ), ways


def _ending_lanes(graph: nx.DiGraph, turning: Turning, layout: Layout, used: IntArray) -> FloatArray:
    """By link: the lanes that lead nowhere, but that its traffic may drive on until it has to merge."""
    ending, first = np.zeros(len(used)), starts(used)
    for link, (data, count) in enumerate(zip(turning.links, used.tolist(), strict=True)):
        lanes = data.get("lanes") or ()
        if len(lanes) > count:
            own = layout.queue_position[first[link] : first[link + 1]].tolist()
            allow = lanes[own[0]].get("allow")
            if spare := {index for index, lane in enumerate(lanes) if lane.get("allow") == allow}.difference(
                own
            ):
                for turn in graph.adj[turning.ids[link]].values():
                    spare.difference_update(way["from_lane"] for way in turn.get("connections") or ())
                ending[link] = len(spare)
    return ending


def _speed_ratio(link: Attributes, position: int) -> float:
    ratio: float = link["lanes"][position].get("speed_ratio", 1.0) if "lanes" in link else 1.0
    return ratio


def _ways(
    turning: Turning, streams: Streams, layout: Layout, link_speed: FloatArray, limit: FloatArray
) -> Ways:
    rows = [
        (
            way.get("length", 0.0),
            way.get("speed", np.nan),
            way.get("wait_at", 0.0),
            way.get("visibility", MINOR_VISIBILITY),
            way.get("keep_clear", True),
            "signal" in way,
            ord(way.get("state", "M")),
        )
        for way, *_ in layout.gate_ways
    ]
    length, speed, wait_at, visibility, keep_clear, signalled, state = columns(rows, 7, float)
    target = np.append(turning.target, NONE)[layout.gate_turn]
    exit_limit = np.where(layout.gate_turn == EXIT, limit[layout.gate_queue], link_speed[target])
    slot_flow, option_flow = _nominal_flows(streams, layout)
    return Ways(
        length,
        np.where(np.isnan(speed), exit_limit, speed),
        exit_limit,
        wait_at,
        visibility,
        keep_clear > 0,
        signalled > 0,
        state.astype(np.int64),
        layout.gate_queue >= layout.lanes,
        target,
        sums(layout.slot_gate, slot_flow, len(rows)),
        slot_flow,
        option_flow,
    )


def _nominal_flows(streams: Streams, layout: Layout) -> tuple[FloatArray, FloatArray]:
    """By slot and by option, with each group spread evenly over the lanes that suit it."""
    slots, on_lane = len(layout.slot_gate), layout.feed_stream != NONE
    weight = np.where(layout.cell_spare, _SPARE_USE, 1.0)
    stream, feed_weight = layout.feed_stream[on_lane], weight[layout.feed_cell[on_lane]]
    feed_flow = streams.flow[stream] * feed_weight / sums(stream, feed_weight, len(streams.flow))[stream]
    slot_flow = sums(layout.feed_slot[on_lane], feed_flow, slots)
    cell_flow = sums(layout.option_cell, slot_flow[layout.option_slot], len(layout.cell_queue))
    slot_flow[layout.feed_slot[~on_lane]] = cell_flow[layout.feed_cell[~on_lane]]
    slot, option_weight = layout.option_slot, weight[layout.option_cell]
    return slot_flow, slot_flow[slot] * option_weight / sums(slot, option_weight, slots)[slot]
