"""All the arrays of a graph that runs share."""

from typing import NamedTuple

import networkx as nx
import numpy as np

from sumo_stochnode._models.clock import PAPER_STEP, Timeline, fit_timeline
from sumo_stochnode._models.slotted.network.build import Network, build_network
from sumo_stochnode._models.slotted.records.demand import Demand
from sumo_stochnode._models.slotted.records.lanes import Lanes
from sumo_stochnode._models.slotted.records.tables import (
    NEGLIGIBLE,
)
from sumo_stochnode._models.slotted.start.lanes import empty_lanes
from sumo_stochnode._models.slotted.start.sources import unstarted_demand
from sumo_stochnode._models.slotted.tuning import Tuning
from sumo_stochnode._support.arrays import starts
from sumo_stochnode._support.types import IntArray

LONGEST_STEP = 2.0  # Numerical: seconds
# Numerical: vehicles a second, far below what any step can pass.
_LIGHT_AT_SIGNAL, _LIGHT_ELSEWHERE = 0.04, 0.2


class Arrays(NamedTuple):
    """All that a run needs but the signal programs. Runs leave it unchanged."""

    network: Network
    timeline: Timeline
    lanes: Lanes
    demand: Demand
    halting_start: IntArray  # of the lanes' distributions, then of the links'
    pmf_start: IntArray  # of the links' DQ and UQ
    tuning: Tuning | None = None  # of a calibrated graph


def build_arrays(graph: nx.DiGraph, step: float | None, period: float) -> Arrays:
    """The arrays of a valid graph, for any number of runs under signal timings that may differ."""
    network = build_network(graph)
    timeline = fit_timeline(network.end - network.begin, step or _default_step(graph, network), period)
    teleport_time = (graph.graph.get("sumo") or {}).get("time_to_teleport") or 0.0
    lanes = empty_lanes(network, timeline.step, teleport_time)
    count = network.layout.lanes
    link, own_places = network.layout.queue_link[:count], lanes.queues["places"][:count]
    places, storage = (
        np.bincount(link, lanes.queues[name][:count]).astype(np.int64) for name in ("places", "storage")
    )
    halting_start, pmf_start = starts(np.append(own_places, places) + 1), starts(storage + 1)
    lanes.queues["halting"][:count], lanes.links["halting"] = np.split(halting_start[:-1], [count])
    lanes.links["pmf"] = pmf_start[:-1]
    demand = unstarted_demand(network, timeline.step, drops=graph.graph.get("when_full") == "drop")
    return Arrays(network, timeline, lanes, demand, halting_start, pmf_start)


def _default_step(graph: nx.DiGraph, network: Network) -> float:
    """As long as the headways allow, since a lane passes at most one vehicle a step."""
    is_papers = network.queues.exponential.any() and "vehicle_types" not in graph.graph
    return min(PAPER_STEP if is_papers else LONGEST_STEP, shortest_headway(network))


def shortest_headway(network: Network) -> float:
    """Seconds, over the lanes that have enough traffic for their capacity to matter."""
    roads, queues, gate_queue = network.roads, network.queues, network.layout.gate_queue
    headway = queues.moving_headway.copy()
    np.minimum.at(headway, gate_queue, network.gates.headway)
    light = np.where(network.mean_by_queue(network.ways.signalled) > 0, _LIGHT_AT_SIGNAL, _LIGHT_ELSEWHERE)
    headway = np.where(roads.flow > light, headway, np.inf)
    return float(
        np.where(queues.exponential, 1 / (roads.service_rate + NEGLIGIBLE), headway).min(initial=np.inf)
    )
