"""The mixture's link and node models, and the marginal model."""

import math
from itertools import combinations

import numpy as np
import pytest
from paper.graphs import column, link, lone_link_steady_state, mean, network, total_variation
from scipy.linalg import expm
from scipy.stats import binom, multinomial, poisson

import sumo_stochnode as sn
from sumo_stochnode._models.paper.mixture import chains, node
from sumo_stochnode._models.paper.pooled.network import lay_out
from sumo_stochnode._support.jit import kernel


def literal_inclusion_exclusion(chances, means, counts):
    """The paper's sum over subsets of the events "variable i equals counts[i]"."""
    total = 1 - sum(chances)
    for size in range(2, len(chances) + 1):
        for subset in map(list, combinations(range(len(chances)), size)):
            rate, count = means[subset].sum(), counts[subset].sum()
            split = multinomial.pmf(counts[subset], count, means[subset] / rate)
            total += (-1) ** size * poisson.pmf(count, rate) * split
    return total


@pytest.mark.parametrize("exits", [1, 2, 3, 5])
def test_closed_form_is_the_sum_over_subsets(exits):
    random = np.random.default_rng(exits)
    spaces = random.integers(1, 6, exits + 1)
    links = {index: link(1, int(size), demand=0.1) for index, size in enumerate(spaces)}
    arrays = lay_out(network(links, [(0, target, 1 / exits) for target in range(1, exits + 1)])).network
    unclipped = 0
    for _ in range(12):
        busy, room = random.uniform(0.5, 0.9, exits + 1), random.uniform(0.7, 0.9, exits + 1)
        queue, taken = random.uniform(0.5, 3, exits + 1), random.uniform(0.2, 0.8, exits + 1) * spaces
        literal = literal_inclusion_exclusion(
            [1 - busy[0], *(1 - room[1:])], np.array([queue[0], *taken[1:]]), np.array([0, *spaces[1:]])
        )
        closed = node.transmission_probability.py_func(arrays, node.Marginals(busy, room, queue, taken), 0, 0)
        assert closed == pytest.approx(np.clip(literal, 0, min(busy[0], *room[1:])), abs=1e-12)
        unclipped += closed == pytest.approx(literal)
    assert unclipped >= 3


@pytest.mark.parametrize("rates", [(0.03, 0, 0, 0.004), (0, 0.01, 0.05, 0), (6, 0, 0, 0.5), (0, 0.9, 20, 0)])
def test_uniformisation_is_the_matrix_exponential(rates):
    birth, birth_per_space, death, death_per_vehicle = rates
    states = np.arange(13.0)
    generator = np.diag(birth + (12 - states[:-1]) * birth_per_space, 1)
    generator += np.diag(death + states[1:] * death_per_vehicle, -1)
    generator -= np.diag(generator.sum(axis=1))
    mass = np.random.default_rng(1).dirichlet(np.ones(13))
    expected = mass @ expm(generator)
    _advance(mass, *map(float, rates), np.zeros((3, 15)))
    assert mass == pytest.approx(expected, abs=1e-8)


@kernel
def _advance(mass, birth, birth_per_space, death, death_per_vehicle, work):
    chains.advance(mass, len(mass) - 1, birth, birth_per_space, death, death_per_vehicle, work)


def test_thinning_is_a_mixture_of_binomials():
    mass, thinned = np.random.default_rng(2).dirichlet(np.ones(9)), np.zeros(9)
    chains.thin.py_func(mass, 8, 0.3, thinned)
    assert thinned == pytest.approx(binom.pmf(np.arange(9)[:, None], np.arange(9), 0.3) @ mass)


def test_dq_chain_of_a_long_link_is_an_mm1_queue():
    graph = network({"a": link(0.4, 500, demand=0.2, speed=500, wave_speed=500)})
    assert total_variation(sn.solve(graph, "mixture").queue_pmf("a")[-1], 0.5 ** np.arange(1, 502)) < 0.005


def test_uq_chain_with_instant_service_is_erlangs_loss_system():
    graph = network({"a": link(100, demand=0.6)}, mixture_weight=1)
    _, occupancy = lone_link_steady_state(0.6, 100, 10, lags=15)
    assert total_variation(sn.solve(graph, "mixture").occupancy_pmf("a")[-1], occupancy) < 0.01


def test_weight_mixes_the_two_chains_and_a_link_overrides_the_graph():
    def queue(own=(), **default):
        graph = network({"a": link(0.3, demand=0.25, **dict(own))}, **default)
        return sn.solve(graph, "mixture").queue_pmf("a")

    only_uq, only_dq = queue(mixture_weight=1), queue({"mixture_weight": 0}, mixture_weight=1)
    assert total_variation(only_uq, only_dq) > 0.05
    weight = math.exp(-(10**2) / (70 * 0.3 * 5))
    assert queue() == pytest.approx(weight * only_uq + (1 - weight) * only_dq, abs=1e-9)


@pytest.mark.parametrize("weight", [{}, {"mixture_weight": 0.5}])
@pytest.mark.parametrize("spaces", [1, 2, 5, 30, 150, 500])
def test_link_of_any_size_fills_and_drains(spaces, weight):
    rush = 100 + 4 * spaces
    links = {"a": link(0.3, spaces, demand=[(0, 1.0), (rush, 0)])}
    result = sn.solve(network(links, end=4 * rush, **weight), "mixture", period=rush)
    for pmf in (result.queue_pmf("a"), result.occupancy_pmf("a"), result.halting_pmf("a")):
        assert pmf.min() >= 0
        assert pmf.sum(axis=1) == pytest.approx(1)
    assert mean(result.occupancy_pmf("a"))[0] > 0.8 * spaces
    assert result.occupancy_pmf("a")[-1, 0] > 0.99
    assert result.totals.inside < 0.01


def test_lone_link_is_the_same_in_both_models():
    graph = network({"a": link(0.3, demand=0.35)})
    assert sn.solve(graph, "marginal").queue_pmf("a") == pytest.approx(
        sn.solve(graph, "mixture").queue_pmf("a")
    )


def test_marginal_links_ignore_their_neighbours_queues():
    def queue(model, name, upstream_rate, downstream_rate):
        graph = network(
            {"a": link(upstream_rate, demand=0.25), "b": link(downstream_rate)}, [("a", "b", 0.8)]
        )
        return sn.solve(graph, model).queue_pmf(name)

    assert queue("marginal", "a", 0.4, 0.05) == pytest.approx(queue("marginal", "a", 0.4, 1))
    assert queue("marginal", "b", 0.05, 0.3) == pytest.approx(queue("marginal", "b", 1, 0.3))
    assert mean(queue("mixture", "a", 0.4, 0.05)) > mean(queue("mixture", "a", 0.4, 1)) + 4


def test_marginal_demand_solves_the_flow_equations_of_a_loop():
    links = {"a": link(0.05, demand=0.1), "b": link(2, 40)}
    graph = network(links, [("a", "b", 0.8), ("b", "a", 0.5)], end=2000)
    entered = column(sn.solve(graph, "marginal", period=1000), "b", "entered")[-1]
    assert entered == pytest.approx(1000 * 0.8 * 0.1 / (1 - 0.8 * 0.5), rel=1e-3)
