"""The deterministic link transmission model: traffic is a fluid, and queues form only in overload."""

from typing import NamedTuple

import networkx as nx
import numpy as np

from sumo_stochnode._models.paper.ltm.node import Nodes, cross_node, find_nodes
from sumo_stochnode._models.paper.pooled.network import PooledLinks, lay_out
from sumo_stochnode._models.paper.pooled.solution import to_solution
from sumo_stochnode._models.paper.pooled.stepping import (
    Clock,
    Ledger,
    book_entrance,
    book_flows,
    book_time,
    finish,
    open_ledger,
    open_step,
    set_clock,
    slot,
)
from sumo_stochnode._models.paper.pooled.tallies import PooledTallies, empty_tallies
from sumo_stochnode._result.measures import Solution
from sumo_stochnode._support.jit import kernel, subkernel
from sumo_stochnode._support.types import FloatArray

_NEGLIGIBLE = 1e-12  # Numerical: vehicles
_FULL_WITHIN = 1e-6  # Numerical: a link is full if more vehicles than this queue, and fewer would fit


class Fluid(NamedTuple):
    """The vehicles on each link."""

    queue: FloatArray  # (links,) DQ
    taken: FloatArray  # (links,) UQ
    entered: FloatArray  # (links,) from upstream, in this step
    forward: FloatArray  # (slots,) inflows in their lag
    backward: FloatArray  # (slots,) outflows in their lag


def run(graph: nx.DiGraph, step: float | None, period: float) -> Solution:
    layout = lay_out(graph)
    network, clock = layout.network, set_clock(layout, step, period)
    links = len(network.spaces)
    fluid = Fluid(*(np.zeros(size) for size in (links, links, links, clock.forward[-1], clock.backward[-1])))
    ledger, nodes, tallies = (
        open_ledger(network),
        find_nodes(network),
        empty_tallies(network, len(clock.ends)),
    )
    for index, first_tick, last_tick in clock.periods():
        _load(network, clock, ledger, nodes, fluid, tallies, index, first_tick, last_tick)
    finish(layout, clock, tallies)
    return to_solution(graph, layout, tallies, clock.ends, model="ltm", step=clock.step)


@kernel
def _load(
    network: PooledLinks,
    clock: Clock,
    ledger: Ledger,
    nodes: Nodes,
    fluid: Fluid,
    tallies: PooledTallies,
    period: int,
    first_tick: int,
    last_tick: int,
) -> None:
    """Run the steps of one period, and add to its tallies."""
    links = len(network.spaces)
    for tick in range(first_tick, last_tick):
        for link in range(links):
            open_step(network, ledger, link, tick * clock.step, clock.step)
            _set_boundaries(network, clock, nodes, fluid, link, tick, ledger.service[link])
        for node in range(len(nodes.first) - 1):
            cross_node(network, nodes, node, ledger.service, ledger.row)
        for link in range(links):
            arrived = nodes.passed[link]
            for turn in range(network.first_turn[link], network.first_turn[link + 1]):
                flow = nodes.passed[link] * network.fraction[ledger.row[link] + turn]
                tallies.turns[period, turn] += flow
                fluid.entered[network.target[turn]] += flow
                arrived -= flow
            book_flows(ledger, tallies.links[period, link], link, 0.0, nodes.passed[link], arrived)
        for link in range(links):
            counts, first = tallies.links[period, link], network.first_state[link]
            # New trips take the room that the traffic from upstream leaves.
            departed = min(ledger.demand[link] + ledger.backlog[link], nodes.receiving[link])
            book_entrance(ledger, counts, link, departed, network.drops)
            book_flows(ledger, counts, link, fluid.entered[link], 0.0, 0.0)
            _move(clock, fluid, link, tick, fluid.entered[link] + departed, nodes.passed[link])
            queue, spaces = fluid.queue[link], network.spaces[link]
            full = queue > _FULL_WITHIN and fluid.taken[link] > spaces - _FULL_WITHIN
            book_time(ledger, counts, link, queue, 1.0 * full, clock.step)
            _spread(tallies.queue_seconds[period, first:], queue, spaces, clock.step)
    for link in range(links):
        first, spaces = network.first_state[link], network.spaces[link]
        _spread(tallies.queue[period, first:], fluid.queue[link], spaces, 1.0)
        _spread(tallies.occupancy[period, first:], fluid.taken[link], spaces, 1.0)


@subkernel
def _set_boundaries(
    network: PooledLinks, clock: Clock, nodes: Nodes, fluid: Fluid, link: int, tick: int, service: float
) -> None:
    """Let the lagged flows fall due, and derive what the link can send and receive in this step."""
    fluid.queue[link] += fluid.forward[slot(clock.forward, link, tick)]
    fluid.taken[link] -= fluid.backward[slot(clock.backward, link, tick)]
    fluid.entered[link] = 0.0
    nodes.sending[link] = min(fluid.queue[link], service) if fluid.queue[link] > _NEGLIGIBLE else 0.0
    # At the peak of the triangular fundamental diagram, each space is used once in the two lags.
    lags = clock.forward[link + 1] - clock.forward[link] + clock.backward[link + 1] - clock.backward[link]
    spaces = network.spaces[link]
    nodes.receiving[link] = max(min(spaces - fluid.taken[link], spaces / lags), 0.0)


@subkernel
def _move(clock: Clock, fluid: Fluid, link: int, tick: int, inflow: float, outflow: float) -> None:
    fluid.forward[slot(clock.forward, link, tick)] = inflow
    fluid.backward[slot(clock.backward, link, tick)] = outflow
    fluid.taken[link] += inflow
    fluid.queue[link] -= outflow


@subkernel
def _spread(mass: FloatArray, vehicles: float, spaces: int, weight: float) -> None:
    """Add `weight` to the two whole numbers around `vehicles`, so that their mean is `vehicles`."""
    below = min(int(vehicles), spaces - 1)
    excess = min(max(vehicles - below, 0.0), 1.0)
    mass[below] += weight * (1 - excess)
    mass[below + 1] += weight * excess
