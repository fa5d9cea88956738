"""One run of the kernels, period by period."""

from typing import NamedTuple

import networkx as nx
import numpy as np

from sumo_stochnode._models.clock import PAPER_STEP, Timeline, fit_timeline
from sumo_stochnode._models.prepared import Capacities, Detail, Programs
from sumo_stochnode._models.slotted.kernels.advance import advance
from sumo_stochnode._models.slotted.network.build import Network, build_network
from sumo_stochnode._models.slotted.records.demand import Demand
from sumo_stochnode._models.slotted.records.junctions import Junctions
from sumo_stochnode._models.slotted.records.lanes import Lanes
from sumo_stochnode._models.slotted.records.tables import (
    NEGLIGIBLE,
    Table,
    copied,
    copied_whole,
)
from sumo_stochnode._models.slotted.start.junctions import start_junctions
from sumo_stochnode._models.slotted.start.lanes import empty_lanes
from sumo_stochnode._models.slotted.start.sources import unstarted_demand
from sumo_stochnode._models.slotted.tuning import Tuning, tuned
from sumo_stochnode._support.arrays import starts
from sumo_stochnode._support.types import BoolArray, FloatArray, IntArray

LONGEST_STEP = 2.0  # Numerical: seconds
# Numerical: vehicles a second, far below what any step can pass.
_LIGHT_AT_SIGNAL, _LIGHT_ELSEWHERE = 0.04, 0.2
_STEPS_PER_SAMPLE = 3  # Numerical
_SKETCHINESS = 3  # Numerical: a sketch takes one of so many samples
_FEWEST_SAMPLES = 40  # Numerical: of a period, as far as it has steps
_GOLDEN_RATIO = (5**0.5 - 1) / 2

_QUEUE_TOTALS = (
    "entered",
    "departed",
    "delay",
    "presence",
    "spillback",
    "sampled_delay",
    "delay_in_junction",
    "delay_upstream",
    "straddling",
)
_SLOT_TOTALS = ("passed", "queued", "started", "yielding", "teleported", "delay", "halting")
_SOURCE_TOTALS = ("demand", "dropped", "delay")


class Arrays(NamedTuple):
    """All that a run needs but the signal programs. Runs leave it unchanged."""

    network: Network
    timeline: Timeline
    lanes: Lanes
    demand: Demand
    halting_start: IntArray  # of the lanes' distributions, then of the links'
    pmf_start: IntArray  # of the links' DQ and UQ
    tuning: Tuning | None = None  # of a calibrated graph


class Tallies(NamedTuple):
    """The totals of the kernels' records, with one row a period. Times are in steps."""

    detail: Detail
    steps: FloatArray  # (periods, 1)
    samples: FloatArray  # (periods, 1)
    queues: dict[str, FloatArray]  # with `inside` at the period's end
    slots: dict[str, FloatArray]
    sources: dict[str, FloatArray]
    backlog: FloatArray  # by entry, at the period's end
    link_spillback: FloatArray
    halting: FloatArray
    queue_pmf: FloatArray
    occupancy_pmf: FloatArray
    junctions: Junctions | None = None  # as they started, in a whole run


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


def tally(
    arrays: Arrays, programs: Programs, capacities: Capacities, detail: Detail = Detail.WHOLE
) -> Tallies:
    """Run from an empty network."""
    timeline = arrays.timeline
    lanes = Lanes._make(map(copied, arrays.lanes))
    demand = arrays.demand._replace(
        sources=copied(arrays.demand.sources), entries=copied(arrays.demand.entries)
    )
    junctions = start_junctions(arrays.network, programs, capacities, timeline.step)
    if arrays.tuning:
        junctions = tuned(junctions, arrays.network, arrays.tuning, timeline.step)
    tallies = _empty_tallies(arrays, detail)
    if detail >= Detail.WHOLE:
        tallies = tallies._replace(junctions=copied_whole(junctions))
    for period, first, last in timeline.periods():
        sampled = sampled_steps(first, last, detail)
        if len(lanes.queues):
            pmfs = tallies.queue_pmf[period], tallies.occupancy_pmf[period]
            advance(lanes, junctions, demand, first, sampled, tallies.halting[period], *pmfs)
        tallies.steps[period], tallies.samples[period] = last - first, max(int(sampled.sum()), 1)
        _collect(lanes.queues, _QUEUE_TOTALS, tallies.queues, period)
        _collect(lanes.slots, _SLOT_TOTALS, tallies.slots, period)
        _collect(demand.sources, _SOURCE_TOTALS, tallies.sources, period)
        _collect(lanes.links, ("spillback",), {"spillback": tallies.link_spillback}, period)
        tallies.queues["inside"][period] = lanes.queues["inside"] + lanes.queues["ghosts"]
        tallies.backlog[period] = demand.entries["backlog"]
    return tallies


def _empty_tallies(arrays: Arrays, detail: Detail) -> Tallies:
    periods, lanes = len(arrays.timeline.ends), arrays.lanes

    def rows(names: tuple[str, ...], table: Table[object]) -> dict[str, FloatArray]:
        return {name: np.zeros((periods, len(table))) for name in names}

    pmfs = np.zeros((2, periods, arrays.pmf_start[-1] * (detail >= Detail.WHOLE)))
    if pmfs.size:
        pmfs[:, :, arrays.pmf_start[:-1]] = 1.0
    return Tallies(
        detail,
        np.zeros((periods, 1)),
        np.zeros((periods, 1)),
        rows((*_QUEUE_TOTALS, "inside"), lanes.queues),
        rows(_SLOT_TOTALS, lanes.slots),
        rows(_SOURCE_TOTALS, arrays.demand.sources),
        np.zeros((periods, len(arrays.demand.entries))),
        np.zeros((periods, len(lanes.links))),
        np.zeros((periods, arrays.halting_start[-1] * (detail > Detail.TOTALS))),
        *pmfs,
    )


def sampled_steps(first: int, last: int, detail: Detail = Detail.WHOLE) -> BoolArray:
    """One step of every few, at irregular places so that no signal cycle falls in with them."""
    stride = min(max((last - first) // _FEWEST_SAMPLES, 1), _STEPS_PER_SAMPLE)
    if detail == Detail.SKETCH:
        stride *= _SKETCHINESS
    block, place = np.divmod(np.arange(first, last), stride)
    sampled: BoolArray = place == (block * _GOLDEN_RATIO % 1 * stride).astype(np.int64)
    return sampled & (detail > Detail.TOTALS)


def _collect(
    table: Table[object], names: tuple[str, ...], totals: dict[str, FloatArray], period: int
) -> None:
    for name in names:
        totals[name][period] = table[name]
        table[name] = 0.0
