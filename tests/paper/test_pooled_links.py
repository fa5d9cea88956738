"""How the paper's models read the graph: profiles, closures, lanes, signals and short edges."""

import numpy as np
import pytest
from paper.graphs import POOLED_MODELS, column, link, network, run

import sumo_stochnode as sn

pooled = pytest.mark.parametrize("model", POOLED_MODELS)


def signal(*phases, **attributes):
    return {"phases": [{"duration": duration, "state": state} for duration, state in phases], **attributes}


def signalised(program, lanes, turns, *, end=2000, **approach):
    """An overloaded approach. Each turn is a fraction and its (lane, signal index) pairs."""
    approach = link(0.5, demand=2, lanes=[{}] * lanes, speed=100, wave_speed=100) | approach
    graph = network({"in": approach}, end=end, signals={"light": program})
    for name, (fraction, pairs) in enumerate(turns):
        graph.add_node(name, **link(2, 100))
        connections = [
            {"from_lane": lane, "to_lane": 0, "signal": "light", "signal_index": i} for lane, i in pairs
        ]
        graph.add_edge("in", name, fraction=fraction, connections=connections)
    return graph


def capacity(graph):
    return column(sn.solve(graph, "ltm", period=1000), "in", "left")[-1] / 1000


@pooled
def test_vehicles_keep_the_fractions_of_the_time_they_entered(model):
    links = {"in": link(0.2, 200, demand=[(0, 0.4), (200, 0)]), "early": link(1, 50), "late": link(1, 50)}
    turns = [("in", "early", [(0, 1), (50, 0)]), ("in", "late", [(0, 0), (50, 1)])]
    result = run(network(links, turns, end=1500), model, period=1500)
    assert result.movements().vehicles.tolist() == pytest.approx([20, 60], rel=0.03)
    assert column(result, "early", "entered") == pytest.approx([20], rel=0.03)


@pooled
def test_closed_link_passes_nothing_and_recovers(model):
    closures = [{"lane": 0, "begin": 200, "end": 400}]
    result = run(
        network({"a": link(0.5, demand=0.1, closures=closures)}, when_full="wait"), model, period=200
    )
    assert column(result, "a", "arrived")[1] == 0
    assert column(result, "a", "entry_backlog")[1] > 9
    assert column(result, "a", "entry_backlog")[2] < 0.1


@pytest.mark.parametrize("model", POOLED_MODELS[:3])
@pytest.mark.parametrize(("period", "step"), [(33.3, 0.7), (1000, 3), (7, 60)])
def test_demand_is_exact_whatever_the_step_and_period(model, period, step):
    graph = network({"a": link(0.5, demand=[(0, 0.3), (110.05, 0.1), (110.1, 0.2)])}, begin=100, end=200.25)
    result = run(graph, model, period=period, step=step)
    assert result.times[-1] == 200.25
    assert result.totals.demand == pytest.approx(10.05 * 0.3 + 0.05 * 0.1 + 90.15 * 0.2)


@pytest.mark.parametrize("model", ["slotted", *POOLED_MODELS])
def test_graph_without_traffic_is_empty(model):
    result = run(network({"a": link(1), "b": link(1)}, [("a", "b", 1)]), model)
    assert result.totals.demand == 0
    assert result.queue_pmf("b").tolist() == [[1] + [0] * 10]
    assert result.movements().vehicles.tolist() == [0]


def test_endless_run_is_refused():
    with pytest.raises(sn.InputError, match="longer step"):
        sn.solve(network({"a": link(1)}), "ltm", step=1e-9)
    with pytest.raises(sn.InputError, match="longer period"):
        sn.simulate(network({"a": link(1)}), period=1e-9)


def test_signal_passes_its_green_share():
    program = signal((20, "Gr"), (5, "yr"), (55, "rG"))
    assert capacity(signalised(program, 1, [(1, [(0, 0)])])) == pytest.approx(0.5 * 20 / 80)
    assert capacity(signalised(program, 2, [(1, [(0, 0), (1, 0)])])) == pytest.approx(2 * 0.5 * 20 / 80)


def test_busiest_turn_lane_limits_the_link():
    turns = [(0.5, [(0, 0), (1, 0)]), (0.5, [(2, 1)])]
    assert capacity(signalised(signal((60, "Gr"), (20, "rG")), 3, turns)) == pytest.approx(2 * 0.5 * 20 / 80)


def test_later_program_takes_over():
    program = signal((10, "G"), (70, "r"), switches=[signal((60, "G"), (20, "r"), time=1000)])
    assert capacity(signalised(program, 1, [(1, [(0, 0)])])) == pytest.approx(0.5 * 60 / 80)


def test_stragglers_of_a_diversion_pass_on_one_lane():
    closures = [{"lane": lane, "begin": 0, "end": 2000, "diverted": True} for lane in (0, 1)]
    links = {"in": link(0.2, demand=2, lanes=[{}, {}], closures=closures), "out": link(1)}
    assert capacity(network(links, [("in", "out", 1)], end=2000)) == pytest.approx(0.2)


def test_closed_lane_and_sidewalk_carry_nothing():
    lanes, closures = [{"allow": ["pedestrian"]}, {}, {}, {}], [{"lane": 3, "begin": 0, "end": 2000}]
    links = {"in": link(0.2, demand=2, lanes=lanes, closures=closures), "out": link(1)}
    assert capacity(network(links, [("in", "out", 1)], end=2000)) == pytest.approx(0.4)


@pooled
def test_edges_shorter_than_a_car_throttle_nothing(model):
    street = {"length": 200, "speed": 13.9}
    links = {0: street | {"demand": 0.35}, 1: street | {"length": 0.2}, 2: street | {"length": 3}, 3: street}
    graph = network(links, [(index, index + 1, 1) for index in range(3)], end=1800, when_full="wait")
    result = run(graph, model, replications=100)
    assert column(result, 3, "arrived")[-1] == pytest.approx(0.35 * 900, rel=0.02)
    assert np.all(column(result, 1, "queue_p95") <= 1)
    assert "slotted" in result.warnings[0]
