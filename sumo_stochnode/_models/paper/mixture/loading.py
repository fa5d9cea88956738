"""The paper's Algorithm 1: step by step, links tell nodes their marginals and get rates back."""

from typing import NamedTuple

import numpy as np

from sumo_stochnode._models.paper.mixture.chains import NEGLIGIBLE, UQ, Chains, advance, boundaries, share
from sumo_stochnode._models.paper.mixture.distributions import Pending, pool_queue
from sumo_stochnode._models.paper.mixture.node import (
    Flows,
    Marginals,
    cross_nodes,
    effective_rate,
    empty_flows,
)
from sumo_stochnode._models.paper.pooled.network import PooledLinks
from sumo_stochnode._models.paper.pooled.stepping import (
    Clock,
    Ledger,
    book_entrance,
    book_flows,
    book_time,
    open_step,
    slot,
)
from sumo_stochnode._support.jit import kernel, subkernel
from sumo_stochnode._support.types import FloatArray, IntArray

_FREE_FLOW = 2  # beside the two chains' rings: the traffic that would pass if nothing queued


class Traffic(NamedTuple):
    """What passes between links and nodes. Flows are vehicles a step."""

    marginals: Marginals
    flows: Flows
    pending: Pending
    busy: FloatArray  # (2, links) each chain's P(DQ > 0)
    room: FloatArray  # (2, links) each chain's P(UQ < ℓ)
    starting: FloatArray  # (links,) γδ, and the vehicles of the backlog that try again
    offered: FloatArray  # (links,) the most that upstream links send
    free_stage: IntArray  # (links,) whose fractions the free flow follows
    forward: FloatArray  # (3, slots) inflows in their lag
    backward: FloatArray  # (2, slots) outflows in their lag


def no_traffic(network: PooledLinks, clock: Clock) -> Traffic:
    links = len(network.spaces)
    return Traffic(
        marginals=Marginals(*(np.zeros(links) for _ in Marginals._fields)),
        flows=empty_flows(links),
        pending=Pending(np.zeros(network.first_state[-1]), np.zeros(links), np.zeros(links)),
        busy=np.zeros((2, links)),
        room=np.zeros((2, links)),
        starting=np.zeros(links),
        offered=np.zeros(links),
        free_stage=network.service.first[:-1].copy(),
        forward=np.zeros((3, clock.forward[-1])),
        backward=np.zeros((2, clock.backward[-1])),
    )


@kernel
def load(
    network: PooledLinks,
    clock: Clock,
    ledger: Ledger,
    chains: Chains,
    traffic: Traffic,
    counts: FloatArray,
    turned: FloatArray,
    queue_seconds: FloatArray,
    first_tick: int,
    last_tick: int,
    coupled: bool,
) -> None:
    """Run the steps of one period, and add to its tallies. Unless `coupled`, this is the marginal model."""
    links, marginals, flows = len(network.spaces), traffic.marginals, traffic.flows
    for tick in range(first_tick, last_tick):
        for link in range(links):
            open_step(network, ledger, link, tick * clock.step, clock.step)
            retrying = min(ledger.backlog[link], max(ledger.service[link], 1.0))
            traffic.starting[link] = ledger.demand[link] + retrying
            traffic.offered[link] = 0.0
        for link in range(links):
            _offer(network, clock, ledger, traffic, link, tick, coupled)
        for link in range(links):
            _read_marginals(network, chains, traffic, link, ledger.service[link])
        cross_nodes(network, marginals, ledger.service, ledger.row, flows, turned, coupled)
        for link in range(links):
            room, offered = marginals.room[link], traffic.offered[link]
            entered = flows.entered[link] if coupled else offered * room
            traffic.forward[_FREE_FLOW, slot(clock.forward, link, tick)] = ledger.demand[link] + offered
            arrivals = traffic.starting[link] + effective_rate(entered, room, 0.0)
            service = effective_rate(flows.passed[link], marginals.busy[link], ledger.service[link])
            queue = _advance_link(network, clock, chains, traffic, link, tick, arrivals, service)

            book_entrance(ledger, counts[link], link, traffic.starting[link] * room, network.drops)
            book_flows(ledger, counts[link], link, entered, flows.passed[link], flows.arrived[link])
            book_time(ledger, counts[link], link, queue, 1 - room, clock.step)
            first, last = network.first_state[link], network.first_state[link + 1]
            settle = tick + 1 == last_tick or (tick + 1) % network.spaces[link] == 0
            pool_queue(chains, traffic.pending, link, first, clock.step, queue_seconds[first:last], settle)


@subkernel
def _offer(
    network: PooledLinks, clock: Clock, ledger: Ledger, traffic: Traffic, link: int, tick: int, coupled: bool
) -> None:
    """Offer the next links this one's service rate or, in the marginal model, its free flow."""
    flow, row = ledger.service[link], ledger.row[link]
    if not coupled:
        entry_tick = tick - (clock.forward[link + 1] - clock.forward[link])
        while network.service.time[traffic.free_stage[link] + 1] <= (entry_tick + 0.5) * clock.step:
            traffic.free_stage[link] += 1
        flow = traffic.forward[_FREE_FLOW, slot(clock.forward, link, tick)]
        row = network.row[traffic.free_stage[link]]
    if flow > NEGLIGIBLE:
        for turn in range(network.first_turn[link], network.first_turn[link + 1]):
            traffic.offered[network.target[turn]] += flow * network.fraction[row + turn]


@subkernel
def _read_marginals(
    network: PooledLinks, chains: Chains, traffic: Traffic, link: int, service: float
) -> None:
    first, last = network.first_state[link], network.first_state[link + 1]
    pressure = traffic.starting[link] + traffic.offered[link]
    mixed_busy = mixed_room = mixed_queue = mixed_taken = 0.0
    for chain in range(2):
        weight, queue, taken = (
            chains.weight[chain, link],
            chains.queue[chain, link],
            chains.taken[chain, link],
        )
        if weight == 0:
            continue
        busy, room = boundaries(chains.mass[chain, first:last], chains.top[chain, link], chain, queue, taken)
        # However long the step, it may pass no more than are queued and admit no more than fit.
        busy = min(busy, share(queue, service)) if busy > NEGLIGIBLE else 0.0
        room = min(room, share(network.spaces[link] - taken, pressure)) if room > NEGLIGIBLE else 0.0
        traffic.busy[chain, link], traffic.room[chain, link] = busy, room
        mixed_busy += weight * busy
        mixed_room += weight * room
        mixed_queue += weight * queue
        mixed_taken += weight * taken
    marginals = traffic.marginals
    marginals.busy[link], marginals.room[link] = mixed_busy, mixed_room
    marginals.queue[link], marginals.taken[link] = mixed_queue, mixed_taken


@subkernel
def _advance_link(
    network: PooledLinks,
    clock: Clock,
    chains: Chains,
    traffic: Traffic,
    link: int,
    tick: int,
    arrivals: float,
    service: float,
) -> float:
    """Advance both chains with λδ = `arrivals` and μ̂δ = `service`. Returns the mixture's new E[DQ]."""
    first, last = network.first_state[link], network.first_state[link + 1]
    ahead, behind = slot(clock.forward, link, tick), slot(clock.backward, link, tick)
    mixed_queue = 0.0
    for chain in range(2):
        if chains.weight[chain, link] == 0:
            continue
        queue, taken = chains.queue[chain, link], chains.taken[chain, link]
        inflow, outflow = arrivals * traffic.room[chain, link], service * traffic.busy[chain, link]
        joining, freed = traffic.forward[chain, ahead], traffic.backward[chain, behind]
        traffic.forward[chain, ahead], traffic.backward[chain, behind] = inflow, outflow
        if chain == UQ:
            rates = (arrivals, 0.0, 0.0, share(freed, taken))
        else:
            rates = (0.0, share(joining, network.spaces[link] - queue), service, 0.0)
        mass, top = chains.mass[chain, first:last], chains.top[chain, link]
        chains.top[chain, link] = advance(mass, top, rates[0], rates[1], rates[2], rates[3], chains.work)
        chains.queue[chain, link] = max(queue + joining - outflow, 0.0)
        chains.taken[chain, link] = max(taken + inflow - freed, 0.0)
        mixed_queue += chains.weight[chain, link] * chains.queue[chain, link]
    return mixed_queue
