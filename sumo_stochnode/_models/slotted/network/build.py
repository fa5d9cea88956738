"""`build_network`: from the graph to the arrays of its lanes."""

from collections.abc import Callable
from functools import wraps
from typing import Any, NamedTuple, TypeVar, cast

import networkx as nx
import numpy as np

from sumo_stochnode._driving import Types
from sumo_stochnode._models.slotted.network.approaches import Approach, find_approaches
from sumo_stochnode._models.slotted.network.blockers import Blockers
from sumo_stochnode._models.slotted.network.closures import Closures, find_closures
from sumo_stochnode._models.slotted.network.conflicts import time_to_impatience
from sumo_stochnode._models.slotted.network.crossings import add_barriers, add_footways
from sumo_stochnode._models.slotted.network.ends import Ends, find_ends
from sumo_stochnode._models.slotted.network.gates import Gates, rate_gates
from sumo_stochnode._models.slotted.network.layout import Layout, lay_out
from sumo_stochnode._models.slotted.network.open_road import OpenRoad, find_open_road
from sumo_stochnode._models.slotted.network.partings import Partings, find_partings
from sumo_stochnode._models.slotted.network.queues import Queues, size_queues
from sumo_stochnode._models.slotted.network.roads import Roads, Ways, survey
from sumo_stochnode._models.slotted.network.speed_limits import SpeedLimits, find_speed_limits
from sumo_stochnode._models.slotted.network.stops import Stops, add_stops, find_stops
from sumo_stochnode._models.slotted.network.streams import Streams, find_streams
from sumo_stochnode._models.slotted.network.turning import Turning, find_turning
from sumo_stochnode._support.arrays import weighted_means
from sumo_stochnode._support.types import BoolArray, FloatArray

Derived = TypeVar("Derived")


class Network(NamedTuple):
    """The part of a graph that traffic reaches, in metres and seconds. It holds for any signal timing."""

    begin: float
    end: float
    time_to_impatience: float
    types: Types
    turning: Turning
    streams: Streams
    layout: Layout
    roads: Roads
    ways: Ways
    open_road: OpenRoad
    gates: Gates
    ends: Ends
    queues: Queues
    stops: Stops
    blockers: Blockers
    closures: Closures
    speed_limits: SpeedLimits
    approaches: dict[int, Approach]  # by queue, at signals that watch the traffic
    partings: Partings
    derived: dict[str, Any]  # what `once` has kept

    def mean_by_queue(self, by_gate: FloatArray | BoolArray) -> FloatArray:
        """The mean over each queue's gates, weighted by their traffic."""
        return weighted_means(self.layout.gate_queue, by_gate, self.ways.flow, len(self.roads.flow))

    def giving_way(self) -> BoolArray:
        """The gates that foes may shut."""
        return self.gates.standing_window > 0

    def blocked(self) -> BoolArray:
        """The gates that a blocker may shut."""
        gates = np.array([hold.gate for hold in self.blockers.holds], np.int64)
        return np.bincount(gates, minlength=len(self.layout.gate_queue)) > 0


def once(derive: Callable[[Network], Derived]) -> Callable[[Network], Derived]:
    """Keep a function's result with the network, for runs that measure every period. Nobody may change it."""

    @wraps(derive)
    def kept(network: Network) -> Derived:
        if (name := f"{derive.__module__}.{derive.__name__}") not in network.derived:
            network.derived[name] = derive(network)
        return cast(Derived, network.derived[name])

    return kept


def build_network(graph: nx.DiGraph) -> Network:
    """The arrays of a valid graph."""
    begin, end = float(graph.graph.get("begin") or 0.0), float(graph.graph["end"])
    turning = find_turning(graph, begin)
    streams = find_streams(graph, turning, begin, end)
    types = Types(graph)
    layout = lay_out(turning, streams, types.sizes(turning.links)[0])
    roads, ways = survey(graph, types, turning, streams, layout)
    open_road = find_open_road(turning, streams, layout, roads, ways)
    stops = find_stops(
        types, turning, layout, roads, ways, np.array([begin, end]), streams.link_flows.duration
    )
    gates = rate_gates(graph, layout, roads, ways, stops)
    ends = find_ends(turning, layout, roads)
    queues = size_queues(layout, roads, ways, gates, ends, open_road)
    blockers = Blockers()
    add_stops(blockers, stops, layout, roads, gates.headway)
    add_footways(blockers, graph, layout, begin)
    add_barriers(blockers, turning, layout, roads, ways, gates)
    signs, approaches = find_speed_limits(turning, layout), find_approaches(graph, turning.ids, layout)
    return Network(
        begin,
        end,
        time_to_impatience(graph),
        types,
        turning,
        streams,
        layout,
        roads,
        ways,
        open_road,
        gates,
        ends,
        queues,
        stops,
        blockers,
        find_closures(turning, layout, roads, ends),
        signs,
        approaches,
        find_partings(layout, roads, ways),
        {},
    )
