"""The network model of Lu and Osorio: a mixture of two chains on each link, and their node model."""

import networkx as nx
import numpy as np

from sumo_stochnode._models.paper.mixture.chains import empty_chains
from sumo_stochnode._models.paper.mixture.distributions import mix
from sumo_stochnode._models.paper.mixture.loading import load, no_traffic
from sumo_stochnode._models.paper.pooled.network import PooledLayout, lay_out
from sumo_stochnode._models.paper.pooled.solution import to_solution
from sumo_stochnode._models.paper.pooled.stepping import finish, open_ledger, set_clock
from sumo_stochnode._models.paper.pooled.tallies import empty_tallies
from sumo_stochnode._result.measures import Solution
from sumo_stochnode._support.types import FloatArray

# Chosen, as part of our reconstruction of the link model: the paper does not give the weight's formula.
_WEIGHT_SCALE = 70.0
_LEAST_SERVED = 1e-12  # Numerical: μ t_f of a link that never serves, so that the weight is defined
_LEAST_WEIGHT = 1e-6  # Numerical: a lighter UQ chain is not worth its cost


def run(graph: nx.DiGraph, step: float | None, period: float, *, coupled: bool = True) -> Solution:
    layout = lay_out(graph)
    network, clock = layout.network, set_clock(layout, step, period)
    chains = empty_chains(network, uq_weights(graph, layout))
    ledger, traffic = open_ledger(network), no_traffic(network, clock)
    tallies = empty_tallies(network, len(clock.ends))
    for index, first_tick, last_tick in clock.periods():
        counts, turned, queue_seconds, queue, occupancy = (tally[index] for tally in tallies)
        load(
            network,
            clock,
            ledger,
            chains,
            traffic,
            counts,
            turned,
            queue_seconds,
            first_tick,
            last_tick,
            coupled,
        )
        mix(chains, network.first_state, queue, occupancy)
    finish(layout, clock, tallies)
    model = "mixture" if coupled else "marginal"
    return to_solution(graph, layout, tallies, clock.ends, model=model, step=clock.step)


def uq_weights(graph: nx.DiGraph, layout: PooledLayout) -> FloatArray:
    """ŵ: the link's `mixture_weight`, else the graph's, else exp(−ℓ² / (70 μ t_f)).

    The formula is not verified against the link model's source.
    """
    network, roads = layout.network, layout.roads
    service = np.maximum.reduceat(network.service.rate, network.service.first[:-1])
    scale = _WEIGHT_SCALE * np.maximum(service * roads.forward_lag[layout.reached], _LEAST_SERVED)
    weights = np.exp(-(network.spaces**2) / scale)
    if graph.graph.get("mixture_weight") is not None:
        weights[:] = graph.graph["mixture_weight"]
    own = np.array([graph.nodes[roads.ids[index]].get("mixture_weight") for index in layout.reached], float)
    weights = np.where(np.isnan(own), weights, own)
    return np.where(weights < _LEAST_WEIGHT, 0.0, np.minimum(weights, 1.0))
