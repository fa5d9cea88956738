"""The links that traffic can reach, their turns, and the flows that they would carry without queues."""

from collections.abc import Hashable
from itertools import pairwise
from typing import NamedTuple

import networkx as nx
import numpy as np

from sumo_stochnode._graph.profile_arrays import Steps, flatten, integrals
from sumo_stochnode._graph.profiles import peak
from sumo_stochnode._models.slotted.network.nearness import rank_by_nearness
from sumo_stochnode._support.arrays import columns, numbers, starts_by
from sumo_stochnode._support.jit import kernel
from sumo_stochnode._support.types import Attributes, FloatArray, IntArray

_SPELL = 1800.0  # Chosen: seconds over which demand counts as steady
_SWEEPS = 60
_HIGHEST_FLOW = 4.0  # Numerical: vehicles a second; bounds the flow round a loop that nobody leaves
_NO_FLOW = 1e-12  # Numerical: vehicles a second


class Turning(NamedTuple):
    """The links with demand and then the others, each by their `nearness`. Turns are by link."""

    ids: list[Hashable]
    links: list[Attributes]
    demand: Steps  # of the first links
    turns: list[Attributes]
    turn_start: IntArray  # (links + 1,)
    source: IntArray
    target: IntArray
    fractions: Steps
    nearness: IntArray  # by link: a rank in which neighbours are close
    reached: IntArray  # the links in the order in which traffic reaches them


class Flows(NamedTuple):
    """Means over the time with traffic, by link."""

    demand: FloatArray  # vehicles a second that start on the link
    flow: FloatArray  # vehicles a second that use it
    timetabled: FloatArray  # how far the flow still keeps to the demand's timetable, from 0 to 1
    duration: float  # seconds in which these flows would carry all the vehicles


def find_turning(graph: nx.DiGraph, begin: float) -> Turning:
    """Follow the positive fractions from the links with demand."""
    attributes, onward = dict(graph.nodes(data=True)), dict(graph.adjacency())
    ids = [link for link, data in attributes.items() if _is_ever_positive(data.get("demand"))]
    origins, index = len(ids), {link: number for number, link in enumerate(ids)}
    turns, ends = [], []
    for source, link in enumerate(ids):  # the list grows as links are found
        for successor, turn in onward[link].items():
            if _is_ever_positive(turn.get("fraction")):
                if successor not in index:
                    index[successor] = len(ids)
                    ids.append(successor)
                turns.append(turn)
                ends.append((source, index[successor]))
    sources, targets = columns(ends, 2)
    nearness = rank_by_nearness(sources, targets, len(ids))
    order = np.lexsort((nearness, np.arange(len(ids)) >= origins))
    place = np.argsort(order)
    by_link = np.argsort(place[sources], kind="stable")
    ids, turns = [ids[link] for link in order.tolist()], [turns[turn] for turn in by_link.tolist()]
    links = [attributes[link] for link in ids]
    return Turning(
        ids,
        links,
        flatten([link["demand"] for link in links[:origins]], begin),
        turns,
        starts_by(place[sources], len(ids)),
        place[sources[by_link]],
        place[targets[by_link]],
        flatten([turn["fraction"] for turn in turns], begin),
        nearness[order],
        place,
    )


def _is_ever_positive(profile: object) -> bool:
    if type(profile) is float:
        return profile > 0
    if type(profile) is list:
        for _, value in profile:  # noqa: SIM110 (a generator costs more than the usual one or two pairs)
            if value > 0:
                return True
        return False
    return profile is not None and peak(profile) > 0


def busy_time(turning: Turning, times: FloatArray, end: float) -> tuple[FloatArray, FloatArray]:
    """Each origin's demand as the average vehicle meets it, and the weight of the span after each time.

    Time counts as much as there is demand in it, so empty time before or after the traffic changes nothing.
    """
    demand = turning.demand
    until = np.append(demand.time[1:], end)[: len(demand.time)]
    until[demand.start[1:] - 1] = end
    active = (demand.value > 0) & (until > times[0]) & (demand.time < end)
    first, last = (
        (max(demand.time[active].min(), times[0]), min(until[active].max(), end))
        if active.any()
        else (times[0], end)
    )
    last = max(last, min(first + _SPELL, end))  # a burst is no steady flow
    edges = np.linspace(first, last, max(round((last - first) / _SPELL), 1) + 1)
    vehicles = np.array([integrals(demand, begin, finish) for begin, finish in pairwise(edges)])
    weights = vehicles.sum(axis=1) + np.finfo(float).tiny
    weights /= weights.sum()
    passed = np.interp(np.append(times, end), edges, np.append(0.0, np.cumsum(weights)))
    return weights @ vehicles / (edges[1] - edges[0]), np.diff(passed)


def nominal_flows(
    turning: Turning, rates: FloatArray, mean_fractions: FloatArray, window: FloatArray
) -> Flows:
    """Spread the origins' usual demand over the network by each turn's mean fraction."""
    demand, timetabled = np.zeros((2, len(turning.ids)))
    origins = len(rates)
    demand[:origins] = rates
    timetabled[:origins] = 1 - numbers(turning.links[:origins], "random_share", 1.0)
    flow = np.maximum(_spread(turning, demand, mean_fractions), _NO_FLOW)
    # Taking a share f of a stream at random leaves f of its regularity.
    regular = _spread(turning, demand * timetabled, mean_fractions**2)
    duration = integrals(turning.demand, *window).sum() / (rates.sum() or 1.0)
    return Flows(demand, flow, np.minimum(regular / flow, 1.0), duration or window[1] - window[0])


def _spread(turning: Turning, demand: FloatArray, fraction: FloatArray) -> FloatArray:
    flow = demand.copy()
    _pass_on(turning.reached, turning.turn_start, turning.target, fraction, demand.copy(), flow)
    return flow


@kernel
def _pass_on(
    order: IntArray,
    turn_start: IntArray,
    target: IntArray,
    fraction: FloatArray,
    received: FloatArray,
    flow: FloatArray,
) -> None:
    """Solve flow = demand + fractionᵀ·flow by passing on what each link has newly received."""
    for _ in range(_SWEEPS):
        for link in order:
            amount, received[link] = received[link], 0.0
            if amount > _NO_FLOW:
                for turn in range(turn_start[link], turn_start[link + 1]):
                    received[target[turn]] += amount * fraction[turn]
                    flow[target[turn]] = min(flow[target[turn]] + amount * fraction[turn], _HIGHEST_FLOW)
