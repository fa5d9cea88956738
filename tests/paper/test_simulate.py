"""The event simulation against queueing theory."""

import numpy as np
import pytest
from paper.graphs import column, link, lone_link_steady_state, mean, network, total_variation
from scipy.stats import poisson

import sumo_stochnode as sn
from sumo_stochnode._models.paper import events


@pytest.mark.parametrize(("demand", "spaces"), [(0.2, 10), (0.5, 10), (0.3, 1)])
def test_lone_link_settles_into_the_product_form(demand, spaces):
    graph = network({"a": link(0.3, spaces, demand=demand)}, end=3000)
    result = sn.simulate(graph, replications=600, period=100)
    queue, occupancy = lone_link_steady_state(demand, 0.3, spaces, lags=1.5 * spaces)
    assert total_variation(result.queue_pmf("a")[3:].mean(axis=0), queue) < 0.02
    assert total_variation(result.occupancy_pmf("a")[3:].mean(axis=0), occupancy) < 0.02
    assert total_variation(result.halting_pmf("a")[3:].mean(axis=0), queue) < 0.01
    # Poisson arrivals see time averages.
    assert column(result, "a", "spillback_probability")[3:].mean() == pytest.approx(occupancy[-1], abs=0.005)
    assert column(result, "a", "dropped")[3:].mean() / (100 * demand) == pytest.approx(
        occupancy[-1], abs=0.005
    )


def test_roomy_network_with_a_loop_is_jacksons():
    links = {"a": link(0.6, 60, demand=0.2, speed=100), "b": link(0.4, 60, speed=100)}
    graph = network(links, [("a", "b", 0.5), ("b", "a", 0.4), ("a", "a", 0.1)], end=2000)
    result = sn.simulate(graph, replications=400, period=1000)
    flow = 0.2 / (1 - 0.1 - 0.5 * 0.4)
    for name, load in (("a", flow / 0.6), ("b", 0.5 * flow / 0.4)):
        assert total_variation(result.halting_pmf(name)[-1], (1 - load) * load ** np.arange(61)) < 0.01


def test_lags_are_exact():
    graph = network({"a": link(1e6, 100, demand=0.1, speed=500 / 4.99, wave_speed=50)}, end=30)
    result = sn.simulate(graph, replications=20_000, period=2.5)
    arrived = column(result, "a", "arrived")
    assert arrived[0] == 0
    assert 0 < arrived[1] < 0.002  # only what entered in the first 0.01 s
    assert total_variation(result.occupancy_pmf("a")[-1], poisson.pmf(np.arange(101), 0.1 * 14.99)) < 0.015


def test_vehicle_bound_for_a_full_link_holds_back_those_behind_it():
    links = {"in": link(0.5, demand=0.4), "stuck": link(0, 2), "free": link(1)}
    result = sn.simulate(network(links, [("in", "stuck", 0.25), ("in", "free", 0.75)]), replications=4000)
    # Three vehicles go to the free link for each that wants the other, until the third of those.
    assert column(result, "free", "entered") == pytest.approx([9], rel=0.04)
    assert result.queue_pmf("in")[-1, -1] == 1


def test_waiting_trips_make_a_short_link_an_unbounded_queue():
    lagless = link(0.5, 2, demand=0.35, speed=1e6, wave_speed=1e6)
    result = sn.simulate(network({"a": lagless}, end=4000, when_full="wait"), replications=500, period=2000)
    assert column(result, "a", "entry_delay")[-1] / 2000 == pytest.approx(0.7**3 / 0.3, rel=0.06)
    assert result.totals.dropped == 0


def test_seed_alone_decides_the_result(monkeypatch):
    graph = network({"a": link(0.3, demand=0.25), "b": link(0.2)}, [("a", "b", 0.7)])

    def edges(cores, seed):
        monkeypatch.setattr(events, "cpu_count", lambda: cores)
        return sn.simulate(graph, replications=150, seed=seed, period=200).edges()

    assert edges(1, seed=7).equals(edges(5, seed=7))
    assert not edges(1, seed=7).equals(edges(1, seed=8))


@pytest.mark.parametrize("level", [0.5, 0.95])
def test_confidence_intervals_cover_the_truth_as_often_as_they_say(level):
    graph = network({"a": link(2, 100, demand=0.5, speed=500, wave_speed=500)}, end=8000)
    result = sn.simulate(graph, replications=200, period=10)
    margins = result.confidence(level)[1:]
    assert np.mean(abs(column(result, "a", "departed")[1:] - 5) <= margins.departed) == pytest.approx(
        level, abs=0.05
    )
    covered = abs(mean(result.queue_pmf("a"))[1:] - 1 / 3) <= margins.queue_at_end
    assert np.mean(covered) == pytest.approx(level, abs=0.05)


@pytest.mark.parametrize(
    "option", [{"replications": 0}, {"replications": 2.5}, {"seed": -1}, {"period": 0}, {"period": np.nan}]
)
def test_bad_option_is_named(option):
    with pytest.raises(sn.InputError, match=next(iter(option))):
        sn.simulate(network({"a": link(1)}), **option)


def test_confidence_needs_a_level_and_two_replications():
    result = sn.simulate(network({"a": link(1, demand=0.1)}), replications=1)
    with pytest.raises(sn.InputError, match="between 0 and 1"):
        result.confidence(95)
    with pytest.raises(sn.InputError, match="at least 2"):
        result.confidence()
