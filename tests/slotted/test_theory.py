"""The default model against queueing theory."""

import math

import networkx as nx
import numpy as np
import pytest
from scipy.stats import poisson

import sumo_stochnode as sn
from support.streets import last_period, signalled_street, street, way


def lone_link(demand, service_rate, *, end=3000, length=50, when_full="drop"):
    graph = nx.DiGraph(end=end, when_full=when_full)
    graph.add_node(
        "a", length=length, speed=10, wave_speed=5, jam_density=0.2, service_rate=service_rate, demand=demand
    )
    return graph


@pytest.mark.parametrize(("demand", "service_rate"), [(0.1, 0.4), (0.2, 0.3), (0.3, 0.3), (0.4, 0.2)])
def test_lone_link_has_the_product_form(demand, service_rate):
    storage, lags = 10, 15
    joint = np.zeros((storage + 1, storage + 1))  # by DQ and UQ
    for queue in range(storage + 1):
        for lagged in range(storage + 1 - queue):
            weight = (demand / service_rate) ** queue * (demand * lags) ** lagged / math.factorial(lagged)
            joint[queue, queue + lagged] = weight
    joint /= joint.sum()

    result = sn.solve(lone_link(demand, service_rate), step=0.1, period=3000)
    assert np.abs(result.queue_pmf("a")[-1] - joint.sum(axis=1)).sum() / 2 <= 0.015
    assert np.abs(result.occupancy_pmf("a")[-1] - joint.sum(axis=0)).sum() / 2 <= 0.015


def test_long_link_is_an_m_m_1_queue():
    result = sn.solve(lone_link(0.2, 0.4, length=500, when_full="wait"), step=0.02, period=3000)
    assert result.queue_pmf("a")[-1][:8] == pytest.approx(0.5 ** np.arange(1, 9), abs=0.005)


def capacity_per_cycle(green, cycle):
    """Vehicles that a saturated green passes, and the headway between them."""
    short, long = (
        last_period(sn.solve(signalled_street(0.6, green=seconds, cycle=cycle), period=20 * cycle)).left["0"]
        / 20
        for seconds in (green, green + 10)
    )
    return short, 10 / (long - short)


def queueing_delay(graph, cycle):
    """Mean seconds in the point queue once it has settled, by Little's law."""
    result = sn.solve(graph, period=2)
    queue = result.queue_pmf("0")[-10 * cycle // 2 :]
    return (queue @ np.arange(queue.shape[1])).mean() / graph.nodes["0"]["demand"]


@pytest.mark.parametrize("load", [0.3, 0.6, 0.8])
def test_evenly_spaced_traffic_at_a_signal_has_the_uniform_delay(load):
    cycle = 90
    vehicles, headway = capacity_per_cycle(37, cycle)
    green_share = vehicles * headway / cycle
    uniform = cycle * (1 - green_share) ** 2 / (2 * (1 - green_share * load))
    graph = signalled_street(load * vehicles / cycle, green=37, cycle=cycle, random_share=0)
    # Whole vehicles leave at the start of their headways, which the fluid formula does not know.
    assert queueing_delay(graph, cycle) == pytest.approx(uniform, abs=headway)


def fixed_cycle_delay(demand, headway, green_slots, red_slots):
    """The fixed-cycle traffic light queue with Poisson arrivals, solved by iterating its chain."""
    arrivals, queue = poisson.pmf(np.arange(15), demand * headway), np.eye(200)[0]
    for _ in range(300):
        means = []
        for slot in range(green_slots + red_slots):
            if slot < green_slots:  # arrivals at an empty queue pass without delay
                queue = np.convolve(queue[1:], arrivals)[:200] + np.eye(200)[0] * queue[0]
            else:
                queue = np.convolve(queue, arrivals)[:200]
            means.append(queue @ np.arange(200))
    return np.mean(means) / demand


@pytest.mark.parametrize("load", [0.3, 0.6, 0.8, 0.9])
def test_random_traffic_at_a_signal_has_the_delay_of_the_fixed_cycle_queue(load):
    cycle = 90
    vehicles, headway = capacity_per_cycle(37, cycle)
    slots, green_slots = round(cycle / headway), round(vehicles)
    # The theory has whole slots, so it gets the same load on its own capacity.
    expected = fixed_cycle_delay(load * green_slots / cycle, cycle / slots, green_slots, slots - green_slots)
    graph = signalled_street(load * vehicles / cycle, lengths=(800, 200), green=37, cycle=cycle, end=10800)
    assert queueing_delay(graph, cycle) == pytest.approx(expected, rel=0.08)


def minor_capacity(major_flow):
    graph = street((300, 200), 0.6)
    graph.add_node("west", length=300, speed=13.89, demand=major_flow)
    graph.add_node("east", length=200, speed=13.89)
    graph.add_edge("west", "east", fraction=1.0, connections=[way(length=15)])
    graph["0"]["1"]["connections"] = [way(length=15, state="m", yields_to=[["west", 0, "east", 0]])]
    return last_period(sn.solve(graph)).left["0"] / 900


def test_minor_road_capacity_falls_with_the_major_flow_as_harders_found():
    follow_up = 1 / minor_capacity(1e-6)

    def critical_gap(flow):
        return -math.log(minor_capacity(flow) * (1 - math.exp(-flow * follow_up)) / flow) / flow

    # One critical gap must explain the capacity at every flow.
    gaps = [critical_gap(flow) for flow in (0.08, 0.16, 0.25)]
    assert 5 < gaps[1] < 7.5
    assert gaps == pytest.approx([gaps[1]] * 3, rel=0.1)
