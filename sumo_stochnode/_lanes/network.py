"""`build_network`: from the graph to the arrays of its lanes."""

from typing import NamedTuple

import networkx as nx

from sumo_stochnode._lanes.gates import Gates, rate_gates
from sumo_stochnode._lanes.layout import Layout, lay_out
from sumo_stochnode._lanes.queues import Queues, size_queues
from sumo_stochnode._lanes.roads import Roads, Ways, survey
from sumo_stochnode._lanes.streams import Streams, find_streams
from sumo_stochnode._lanes.turning import Turning, find_turning


class Network(NamedTuple):
    """The part of a graph that traffic reaches, in metres and seconds. It holds for any signal timing."""

    begin: float
    end: float
    turning: Turning
    streams: Streams
    layout: Layout
    roads: Roads
    ways: Ways
    gates: Gates
    queues: Queues


def build_network(graph: nx.DiGraph) -> Network:
    """The arrays of a valid graph."""
    begin, end = float(graph.graph.get("begin", 0.0)), float(graph.graph["end"])
    turning = find_turning(graph, begin)
    streams = find_streams(turning, begin, end)
    layout = lay_out(turning, streams)
    roads, ways = survey(graph, turning, streams, layout)
    gates = rate_gates(graph, layout, roads, ways)
    queues = size_queues(turning, streams.link_flows, layout, roads, ways, gates)
    return Network(begin, end, turning, streams, layout, roads, ways, gates, queues)
