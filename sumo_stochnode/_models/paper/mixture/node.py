"""The paper's node model, for any number of links in and out. It needs only marginals of the links."""

import math
from typing import NamedTuple

import numpy as np

from sumo_stochnode._models.paper.pooled.network import PooledLinks
from sumo_stochnode._support.jit import subkernel
from sumo_stochnode._support.types import FloatArray, IntArray

_LEAST_TAKEN = 1e-300  # Numerical: E[UQ] of an empty link, so that it has a logarithm
_LEAST_EXPONENT = -100.0  # Numerical: keeps a Poisson term out of the slow subnormal numbers


class Marginals(NamedTuple):
    """What a link model tells the nodes. Each array is (links,)."""

    busy: FloatArray  # P(DQ > 0)
    room: FloatArray  # P(UQ < ℓ)
    queue: FloatArray  # E[DQ]
    taken: FloatArray  # E[UQ]


class Flows(NamedTuple):
    """Expected vehicles in one step. Each array is (links,)."""

    entered: FloatArray  # from upstream links
    passed: FloatArray  # out of the link
    arrived: FloatArray  # those of them that leave the network


def empty_flows(links: int) -> Flows:
    return Flows(*(np.zeros(links) for _ in Flows._fields))


@subkernel
def transmission_probability(network: PooledLinks, marginals: Marginals, link: int, row: int) -> float:
    """P(DQ > 0, and UQ < ℓ on every link that this one turns into).

    In the paper's inclusion-exclusion, each joint term is a Poisson sum times a multinomial, which is
    the product of its events' Poisson terms a. So all joint terms add up to Π(1 − a) − 1 + Σa.
    """
    busy = marginals.busy[link]
    poisson = math.exp(-marginals.queue[link])
    singles, poisson_sum, poisson_product = 1 - busy, poisson, 1 - poisson
    ceiling = busy
    for turn in range(network.first_turn[link], network.first_turn[link + 1]):
        if network.fraction[row + turn] > 0:
            target = network.target[turn]
            spaces, taken = network.spaces[target], max(marginals.taken[target], _LEAST_TAKEN)
            exponent = spaces * math.log(taken) - taken - math.lgamma(spaces + 1.0)
            poisson = math.exp(max(exponent, _LEAST_EXPONENT))
            singles += 1 - marginals.room[target]
            poisson_sum += poisson
            poisson_product *= 1 - poisson
            ceiling = min(ceiling, marginals.room[target])
    # The approximation can leave the range of a joint probability: 0 to that of its rarest event.
    probability: float = min(max(poisson_product + poisson_sum - singles, 0.0), ceiling)
    return probability


@subkernel
def cross_nodes(
    network: PooledLinks,
    marginals: Marginals,
    service: FloatArray,
    rows: IntArray,
    flows: Flows,
    turned: FloatArray,
    coupled: bool,
) -> None:
    """Fill in one step's flows, and add each turn's to `turned`.

    `service` is μδ, and `rows` locates each link's fractions. Unless `coupled`, nothing blocks a link.
    """
    for link in range(len(service)):
        flows.entered[link] = 0.0
    for link in range(len(service)):
        busy, onward = marginals.busy[link], 0.0
        passing = transmission_probability(network, marginals, link, rows[link]) if coupled and busy else busy
        for turn in range(network.first_turn[link], network.first_turn[link + 1]):
            fraction = network.fraction[rows[link] + turn]
            onward += fraction
            turned[turn] += fraction * service[link] * passing
            flows.entered[network.target[turn]] += fraction * service[link] * passing
        flows.arrived[link] = max(1 - onward, 0.0) * service[link] * busy
        flows.passed[link] = flows.arrived[link] + onward * service[link] * passing


@subkernel
def effective_rate(flow: float, probability: float, otherwise: float) -> float:
    """The rate that gives `flow` if it runs with `probability`: μ̂ from P(DQ > 0), λ from P(UQ < ℓ)."""
    return flow / probability if probability > 0 else otherwise
