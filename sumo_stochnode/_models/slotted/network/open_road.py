"""What the loss on the open road depends on: the lanes beside each, and the platoons that reach it."""

from typing import NamedTuple

import numpy as np

from sumo_stochnode import _driving as driving
from sumo_stochnode._driving.constants import BRISK_ENOUGH, LONGEST_RUN_UP, MERGED_WITHIN, USUAL_RUN_UP
from sumo_stochnode._driving.fleet import wished_speeds
from sumo_stochnode._models.slotted.network.layout import Layout
from sumo_stochnode._models.slotted.network.roads import Roads, Ways
from sumo_stochnode._models.slotted.network.streams import EXIT, Streams
from sumo_stochnode._models.slotted.network.turning import Turning
from sumo_stochnode._support.arrays import column_sums, sums, weighted_means
from sumo_stochnode._support.types import FloatArray, IntArray

_SWEEPS = 16  # Numerical: links over which a platoon is followed
_IN_USE = 0.4  # Chosen: a lane counts in full from this share of the fullest one's flow
_LEAST_BUSY = 0.5  # Chosen: share of a period; some vehicles come by shorter ways than the mean
_TINY = 1e-12  # Numerical: keeps shares of no traffic finite


class OpenRoad(NamedTuple):
    """By queue."""

    carriageway: IntArray  # lanes that share their traffic have the same; a cycle lane has its own
    is_lane: FloatArray  # 0 for a box
    lanes: FloatArray  # of its carriageway
    merging: FloatArray  # share of its traffic that comes at random to a lane's end
    reached: FloatArray  # the time at which the first traffic enters it
    run_up: FloatArray  # metres over which its traffic has been catching up with slower drivers
    held: FloatArray  # share of its fast vehicles that enter behind a slow one

    def flow_per_lane(self, flow: FloatArray) -> FloatArray:
        """The mean over each carriageway of a flow by queue. Both are as (periods, queues)."""
        total = column_sums(self.carriageway, flow * self.is_lane, int(self.carriageway.max(initial=0)) + 1)
        return total[:, self.carriageway] / self.lanes

    def busy_seconds(self, begins: FloatArray, ends: FloatArray) -> FloatArray:
        """As (periods, queues): for how long vehicles enter, which is less while the network fills."""
        seconds = (ends - begins)[:, None]
        return np.clip(ends[:, None] - self.reached, _LEAST_BUSY * seconds, seconds)


class FreeDriving:
    """The loss without a queue on some roads, for any flow."""

    def __init__(self, road: OpenRoad, roads: Roads) -> None:
        self._road, self._roads, self._merges = road, roads, np.flatnonzero(road.merging)
        self._cruise = driving.Cruise(
            roads.fleet, roads.limit, roads.length, road.lanes, road.run_up, road.held
        )
        self._merging_fleet = driving.take(roads.fleet, self._merges)

    def loss_share(self, flow: FloatArray) -> FloatArray:
        """Of the free travel time, for flows as (periods, queues)."""
        road, roads, merges, per_lane = self._road, self._roads, self._merges, self._road.flow_per_lane(flow)
        share = self._cruise.loss(per_lane)
        if len(merges):
            limit, lanes, fleet = roads.limit[..., merges], roads.lanes[merges], self._merging_fleet
            waiting = driving.merge_delay(fleet, limit, lanes, (per_lane * road.lanes)[:, merges] / lanes)
            share[:, merges] += (
                waiting * (road.merging * self._cruise.desired_speed / roads.length)[..., merges]
            )
        return share


def find_open_road(turning: Turning, streams: Streams, layout: Layout, roads: Roads, ways: Ways) -> OpenRoad:
    """Follow the platoons from link to link, equation D23 of docs/driving.md."""
    link, links = layout.queue_link, len(turning.ids)
    is_lane = (np.arange(len(link)) < layout.lanes).astype(float)
    speed = wished_speeds(roads.fleet, roads.limit)[0]
    briskest = _greatest(link, speed, links)
    is_main = speed >= BRISK_ENOUGH * briskest[link]
    carriageway = 2 * link + is_main
    # Drivers leave a lane that ends well before its end.
    before_merging = np.maximum(1 - MERGED_WITHIN * speed / roads.length, 0.0)
    flow = roads.flow * is_lane
    fullest = _greatest(carriageway, flow, 2 * links)[carriageway] + _TINY
    in_use = np.maximum(
        sums(carriageway, np.minimum(flow / (_IN_USE * fullest), 1.0), 2 * links)[carriageway], 1.0
    )
    lanes = in_use * (1 + (roads.width - 1) * before_merging)
    zipper = sums(layout.gate_queue, ways.has_state("Z"), len(link)) > 0  # where the kernels see to the wait
    merging = ((roads.width > 1) & ~zipper) * (1 - streams.link_flows.timetabled[link])
    road = OpenRoad(
        carriageway,
        is_lane,
        lanes,
        merging=merging,
        **dict.fromkeys(("reached", "run_up", "held"), np.zeros(len(link))),
    )

    crosses = (layout.gate_turn != EXIT) & ~ways.from_box
    turn, turns = layout.gate_turn[crosses], len(turning.source)
    turn_flow, link_flow = sums(turn, ways.flow[crosses], turns), sums(link, flow, links) + _TINY
    parting, joining = turn_flow / link_flow[turning.source], turn_flow / link_flow[turning.target]
    joining /= np.maximum(sums(turning.target, joining, links), 1.0)[turning.target]

    def by_link(values: FloatArray) -> FloatArray:
        return weighted_means(link, values, flow * is_main + _TINY, links)

    def carried(fresh: FloatArray, kept: FloatArray) -> FloatArray:
        """By queue, what enters a link if each turn hands on `fresh`, and `kept` of what entered the last."""
        entering = np.zeros(links)
        for _ in range(_SWEEPS):
            entering = sums(turning.target, joining * (fresh + kept * entering[turning.source]), links)
        return entering[link] * is_main

    # Two vehicles stay together if both take the turn, nobody cuts in, and the junction does not stop them.
    # Nor does a merge, which deals the vehicles of all lanes out anew.
    is_plain = ways.has_state("MO") & ~roads.merges[layout.gate_queue]
    unbroken = weighted_means(turn, is_plain[crosses], ways.flow[crosses], turns)
    together = parting * joining * unbroken
    length, usual = by_link(roads.length)[turning.source], USUAL_RUN_UP * briskest[turning.target]
    run_up = carried(together * length + (1 - together) * usual, together)
    road = road._replace(run_up=np.minimum(run_up, LONGEST_RUN_UP))
    seconds, demand = roads.length / speed, turning.demand
    on_the_way = carried(by_link(seconds)[turning.source], np.ones(turns))
    road = road._replace(reached=demand.time[demand.value > 0].min(initial=np.inf) + on_the_way)
    if not roads.fleet.slow_share.any():
        return road

    per_lane = road.flow_per_lane(flow[None])[0]
    caught, kept = map(
        by_link, driving.Cruise(roads.fleet, roads.limit, roads.length, lanes).held_at_end(per_lane)
    )
    following = _slow_turning(turning, turn_flow, by_link(roads.fleet.slow_share), link_flow)
    return road._replace(held=carried(following * caught[turning.source], following * kept[turning.source]))


def _greatest(index: IntArray, values: FloatArray, count: int) -> FloatArray:
    greatest = np.zeros(count)
    np.maximum.at(greatest, index, values)
    return greatest


def _slow_turning(
    turning: Turning, turn_flow: FloatArray, slow_share: FloatArray, link_flow: FloatArray
) -> FloatArray:
    """By turn: the share of its link's slow vehicles that take it, and stay among the fast ones."""
    taking = turn_flow * slow_share[turning.target]
    total = np.maximum(sums(turning.source, taking, len(link_flow)), slow_share * link_flow)
    return taking / (total + _TINY)[turning.source]
