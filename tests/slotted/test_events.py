"""Stops, signs and closures against the deterministic queue, and what must not change a result."""

import networkx as nx
import numpy as np
import pytest

import sumo_stochnode as sn
from support.streets import TOWN, add_signal, last_period, signalled_street, street, way


def stop(at, duration, position=380, lane=0):
    """One vehicle that enters the link at about this time."""
    return {"lane": lane, "position": position, "duration": duration, "rate": [(at, 0.1), (at + 10, 0)]}


def total_loss(graph):
    return sn.solve(graph).edges().time_loss.sum()


def two_lanes(demand):
    graph = street((400, 400, 200), demand, end=1800)
    for link in graph.nodes.values():
        link["lanes"] = [{}, {}]
    for turn in graph.edges.values():
        turn["connections"] = [way(0, 0), way(1, 1)]
    return graph


@pytest.mark.parametrize("duration", [60, 200])
def test_breakdown_costs_the_triangle_of_the_deterministic_queue(duration):
    flow, capacity, graph = 0.15, 1 / 1.9, street((2000, 200), 0.15)
    free = total_loss(graph)
    graph.nodes["0"]["stops"] = [stop(600, duration, position=1990)]
    blocked = duration + 7  # with braking and starting
    assert total_loss(graph) - free == pytest.approx(flow * blocked**2 / 2 / (1 - flow / capacity), rel=0.2)


def test_breakdown_delays_nobody_before_it_or_long_after():
    graph = street((400, 200), 0.1)
    free = sn.solve(graph, period=600).edges().groupby("begin").time_loss.sum()
    graph.nodes["0"]["stops"] = [stop(1300, 120)]
    added = sn.solve(graph, period=600).edges().groupby("begin").time_loss.sum() - free
    assert added[1200] > 500 and added.drop(1200).abs().max() < 5


def test_rare_long_stop_does_not_prolong_the_frequent_short_ones():
    short = {"lane": 0, "position": 380, "duration": 15, "rate": 1 / 120}
    graph = street((400, 200), 0.15, end=900, stops=[short])
    alone = total_loss(graph)
    graph.nodes["0"]["stops"].append({"lane": 0, "position": 380, "duration": 900, "rate": 1e-7})
    assert total_loss(graph) == pytest.approx(alone, rel=0.05)


def test_passing_several_standing_vehicles_takes_no_longer_than_passing_each():
    def added(*durations):
        graph = two_lanes(0.3)
        graph.nodes["1"]["stops"] = [stop(100, duration) for duration in durations]
        return total_loss(graph) - total_loss(two_lanes(0.3))

    assert 0 < added(400) < added(400, 800) < 1.2 * (added(400) + added(800))


def test_speed_sign_lengthens_the_trip_only_while_it_holds():
    graph = street((700,), 0.02, speed_limits=[{"lane": 0, "begin": 900, "end": 2700, "speed": TOWN / 2}])
    speed = sn.solve(graph).edges().speed.to_numpy()
    assert speed[2] == pytest.approx(speed[0] - TOWN / 2, rel=0.1)
    assert speed[3] > 0.8 * speed[0]


def test_closed_lane_leaves_the_capacity_of_one_lane():
    graph = two_lanes(0.8)
    graph.nodes["1"]["closures"] = [{"lane": 0, "begin": 0, "end": 1800}]
    assert 1500 < 4 * last_period(sn.solve(graph)).arrived["2"] < 2000


@pytest.mark.parametrize("empty", [1800, 25200])
def test_empty_time_before_the_demand_changes_nothing(empty):
    late = signalled_street([(0, 0), (empty, 0.2)])
    late.graph["end"] = empty + 3600
    assert total_loss(late) == pytest.approx(total_loss(signalled_street(0.2)), rel=0.005)


def test_slow_turn_upstream_builds_no_long_queue_at_a_quiet_stop_sign():
    graph = street((200, 200, 200), 0.04)
    graph["0"]["1"]["connections"] = [way(speed=3.6, length=5)]
    graph["1"]["2"]["connections"] = [way(state="w")]
    row = last_period(sn.solve(graph)).loc["1"]
    assert row.time_loss / row.left < 10 and row.queue_p95 <= 2


def test_vehicles_that_may_start_anywhere_all_get_onto_a_dense_ring():
    graph = nx.DiGraph(begin=0, end=900)
    entry = {"speed": 0.0, "positions": {"free": 1.0}}
    for number in range(4):
        graph.add_node(number, length=250, speed=TOWN, demand=[(0, 0.75), (20, 0)], entry=entry)
        graph.add_edge(number, (number + 1) % 4, fraction=1.0, connections=[way()])
    assert sn.solve(graph).edges().departed.sum() == pytest.approx(60, abs=0.5)


def test_actuated_green_lies_between_its_limits_and_grows_with_its_traffic():
    def cross_delay(flow):
        graph = nx.union(street((300, 100), flow), street((300, 100), 0.02), rename=("", "x"))
        add_signal(graph, "x0", "x1", [], index=1)
        add_signal(graph, "0", "1", [(20, "Gr"), (3, "yr"), (10, "rG"), (3, "ry")], type="actuated")
        graph.graph["signals"]["S"]["phases"][0] |= {"min_duration": 5, "max_duration": 50}
        return last_period(sn.solve(graph)).delay["x0"]

    def uniform_delay(green):
        return (green + 7) ** 2 / (2 * (green + 16))

    delays = [cross_delay(flow) for flow in (0.01, 0.15, 0.3, 0.8)]
    assert np.all(np.diff(delays) > 0)
    assert delays[-1] - delays[0] == pytest.approx(uniform_delay(50) - uniform_delay(5), rel=0.2)


def test_timetable_that_a_booth_can_serve_does_not_queue():
    graph = street((300, 300), 1 / 60, random_share=0)
    graph.nodes["1"]["stops"] = [{"lane": 0, "position": 300, "duration": 30, "rate": 1 / 60}]
    row = last_period(sn.solve(graph)).loc["1"]
    assert row.time_loss / row.arrived == pytest.approx(5.0, abs=1.5)  # SUMO's, in braking for the stop


def test_stop_that_outlasts_the_window_costs_no_more_for_lasting_longer_still():
    def loss(duration):
        graph = street((400, 200), 0.1, end=1800)
        add_signal(graph, "0", "1", [(30, "G"), (30, "r")])
        graph.nodes["0"]["stops"] = [stop(1500, duration, position=100)]
        return total_loss(graph)

    assert loss(86400) == pytest.approx(loss(7200), rel=0.1)


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_waypoint_above_the_limit_before_a_signal_costs_nothing():
    graph = street((400, 200), 0.1, end=1800)
    add_signal(graph, "0", "1", [(30, "G"), (30, "r")])
    free = total_loss(graph)
    graph.nodes["0"]["stops"] = [stop(600, 0, position=100) | {"speed": 50.0}]
    assert total_loss(graph) == pytest.approx(free, rel=0.01)
