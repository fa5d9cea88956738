"""The sources of error. Each is some vehicle seconds by period and link, of which a share may be wrong."""

from collections.abc import Iterator
from typing import TypeAlias

import networkx as nx
import numpy as np

from sumo_stochnode._graph.programs import programs_of
from sumo_stochnode._graph.warned import warned_links
from sumo_stochnode._models.slotted.measures.alarms import locked_links
from sumo_stochnode._models.slotted.network.build import Network
from sumo_stochnode._models.slotted.network.constants import SHORT_APPROACH
from sumo_stochnode._models.slotted.network.layout import NONE
from sumo_stochnode._models.slotted.network.signals import is_actuated
from sumo_stochnode._models.slotted.run import Tallies
from sumo_stochnode._models.slotted.start.arrays import Arrays
from sumo_stochnode._result.measures import Solution
from sumo_stochnode._result.statistics import ratio
from sumo_stochnode._support.arrays import column_sums, numbers, sums
from sumo_stochnode._support.types import BoolArray, FloatArray, IntArray

Source: TypeAlias = tuple[str, FloatArray]

GENERAL = ("waiting", "driving")  # sources that every edge has, and that so name no cause
USUAL_PERIOD = 900.0  # Chosen: seconds, for which the shares are fitted
_ELASTIC = 3.0  # Chosen: the elasticity at which a queue counts as half at its capacity
_LONG_DELAY = 40.0  # Chosen: seconds a vehicle at which half of a delay is more than a red light explains
_SHORT_EDGE = 20.0  # Chosen: metres at which an edge counts as half short
_FADING = 5.0  # Chosen: places on a lane over which half the chance fades that a queue ahead gets past them
_FULL = 0.8  # Chosen: the share of its storage that the mean queue takes on a jammed edge
_HOPS = 4  # Numerical: edges over which a queue ahead is followed


def vehicles_on(solution: Solution) -> FloatArray:
    links = solution.links
    return np.maximum(links.entered + links.departed + links.left + links.arrived, 0.0) / 2


def error_sources(
    graph: nx.DiGraph, arrays: Arrays, tallies: Tallies, solution: Solution, place: IntArray
) -> Iterator[Source]:
    """Each source's name and amounts, in the solution's order. `place` has that of the network's links."""
    network, links, count = arrays.network, solution.links, len(solution.link_ids)
    loss, vehicles = np.maximum(links.time_loss, 0.0), vehicles_on(solution)
    seconds = np.diff(arrays.timeline.ends, prepend=0.0)[:, None]
    gate_link = place[network.layout.queue_link[network.layout.gate_queue]]
    flow = network.ways.flow * ~network.ways.from_box
    for name, gates in _mechanisms(graph, network).items():
        yield name, loss * ratio(sums(gate_link, flow * gates, count), sums(gate_link, flow, count))
    yield "waiting", np.clip(links.waiting_time, 0.0, loss)
    yield "driving", vehicles

    # Sums over the whole time, since a short period may hold only a red light or only a green.
    is_long = ratio(loss.sum(axis=0), loss.sum(axis=0) + _LONG_DELAY * vehicles.sum(axis=0))
    elasticity = _elasticity(arrays, tallies, place, count)
    yield "near capacity", loss * is_long * elasticity / (elasticity + _ELASTIC)
    yield "gridlock", loss * np.isin(np.arange(count), place[locked_links(arrays, tallies)])
    room = np.maximum(_FULL * links.storage * seconds - loss, 0.0)
    yield "demand kept out", _as_far_as_fits(np.maximum(solution.entries.delay, 0.0), room)
    filled = np.minimum(ratio(loss, seconds * links.storage), 1.0)
    onward, back = _turn_shares(solution)
    blocked = column_sums(solution.turns.source, filled[:, solution.turns.target] * onward, count)
    yield "spillback", loss * (blocked + np.clip(links.spillback, 0.0, 1.0)) / 2
    yield "queue ahead", _as_far_as_fits(_queues_ahead(solution, loss * np.sqrt(filled), back), room)

    length = np.zeros(count)
    length[place] = numbers(network.turning.links, "length", 0.0)
    on_short = loss * _SHORT_EDGE / (_SHORT_EDGE + length)
    yield "short edge", on_short + _handed_back(solution, on_short, back)
    few = 1 / np.sqrt(1 + vehicles.sum(axis=0) * USUAL_PERIOD / seconds.sum())
    yield "few vehicles", loss * few
    chooses = any(journey.get("detours") for journey in graph.graph.get("journeys") or ())
    yield "route choice", loss * chooses * np.sqrt(few)
    warned = warned_links(graph)
    yield "not modelled", loss * np.array([link in warned for link in solution.link_ids])


def _as_far_as_fits(loss: FloatArray, room: FloatArray) -> FloatArray:
    return -room * np.expm1(-ratio(loss, room))


def _turn_shares(solution: Solution) -> tuple[FloatArray, FloatArray]:
    """Each turn's share of the traffic of the link that it leaves, and of the one that it enters."""
    turning, vehicles = solution.turns.vehicles.sum(axis=0), vehicles_on(solution).sum(axis=0)
    onward, back = (np.minimum(ratio(turning, vehicles[end]), 1.0) for end in solution.turns[:2])
    return onward, back


def _handed_back(solution: Solution, loss: FloatArray, back: FloatArray) -> FloatArray:
    """Each link's loss, shared out among the links that its traffic comes from."""
    return column_sums(solution.turns.source, loss[:, solution.turns.target] * back, len(solution.link_ids))


def _queues_ahead(solution: Solution, reach: FloatArray, back: FloatArray) -> FloatArray:
    """A queue that fills much of the next edge may reach this one in SUMO, though not in the model."""
    ahead, links = np.zeros_like(reach), solution.links
    for _ in range(_HOPS):
        reach = _handed_back(solution, reach, back)
        ahead += reach
        reach = reach / (1 + ratio(links.storage, _FADING * links.lane_count.astype(float)))
    return ahead


def _mechanisms(graph: nx.DiGraph, network: Network) -> dict[str, BoolArray]:
    """The gates at which each decides the delay."""
    layout, ways, signals = network.layout, network.ways, graph.graph.get("signals") or {}
    names = {name for name, signal in signals.items() if any(map(is_actuated, programs_of(signal)))}
    actuated = np.array([own[0].get("signal") in names for own in layout.gate_ways], bool)
    yields = network.giving_way() | (layout.gate_box != NONE)
    merges = (network.roads.width[layout.gate_queue] > 1) | ways.has_state("Z")
    stops = np.isin(layout.gate_queue, [halt.queue for halt in network.stops.halts if halt.on_lane])
    gives_way = yields & ~ways.signalled
    return {
        "fixed-time signal": ways.signalled & ~actuated,
        "actuated signal": actuated,
        "short actuated approach": actuated & (network.roads.length[layout.gate_queue] < SHORT_APPROACH),
        "turns across traffic": yields & ways.signalled,
        "gives way": gives_way & ~ways.has_state("=w"),
        "equal roads": ways.has_state("=w"),
        "lanes merge": merges,
        "stops": stops,
        "crossings": network.blocked() & ~stops,
        "open road": ~(ways.signalled | gives_way | merges | ways.has_state("=w")),
    }


def _elasticity(arrays: Arrays, tallies: Tallies, place: IntArray, count: int) -> FloatArray:
    """By how many percent each link's delay grows for one percent less capacity: ρ / (1 − ρ + Q / N).

    ρ is the share of its vehicles that queue. While the queue clears now and then, this is the ρ / (1 − ρ)
    of a steady queue. When it never does, each of the N vehicles served adds its share to the mean queue Q.
    """
    layout = arrays.network.layout
    queue, queues = layout.gate_queue[layout.slot_gate], len(layout.queue_link)
    passed, queued = (column_sums(queue, tallies.slots[name], queues) for name in ("passed", "queued"))
    load, mean_queue = np.minimum(ratio(queued, passed), 1.0), tallies.queues["delay"] / tallies.steps
    served = passed * USUAL_PERIOD / (tallies.steps * arrays.timeline.step)
    elasticity = load / (1 - load + (mean_queue + 1) / (served + 1))
    link = place[layout.queue_link]
    return ratio(column_sums(link, elasticity * mean_queue, count), column_sums(link, mean_queue, count))
