"""From journeys to demand and fractions, on graphs small enough to work out by hand."""

import copy

import networkx as nx
import numpy as np
import pytest

import sumo_stochnode as sn
from sumo_stochnode._graph.profiles import total, values_at

TYPES = {"car": {"vclass": "passenger", "length": 5}, "bus": {"vclass": "bus", "length": 12}}


def fork(*journeys, end=900, **attributes):
    """From a to d by b, or by the longer c; d leads back to a. Every link but c takes 100 s."""
    journeys = [{"id": "j", "types": {"car": 1}, **journey} for journey in journeys]
    graph = nx.DiGraph(begin=0, end=end, journeys=journeys, vehicle_types=TYPES, **attributes)
    graph.add_nodes_from("abcd", length=1000, speed=10)
    graph.nodes["c"]["length"] = 1500
    graph.add_edges_from(["ab", "ac", "bd", "cd", "da"])
    return graph


def loaded(*journeys, **attributes):
    graph = fork(*journeys, **attributes)
    sn.load_demand(graph)
    return graph


def routes(graph):
    return ["".join(journey["route"]) for journey in graph.graph["journeys"]]


def test_single_departures_keep_their_moment_and_the_window_is_half_open():
    graph = loaded({"route": ["a"], "departures": [-1, 0, 1.5, 101, 900], "weight": 2})
    assert graph.nodes["a"]["demand"] == [[0, 2], [2, 0], [100, 1], [102, 0]]
    assert graph.nodes["a"]["random_share"] == 0


def test_steady_flows_give_plain_numbers_however_many_vehicles_they_stand_for():
    graph = loaded({"route": list("ab"), "rate": 3e6, "random": True}, {"route": list("ac"), "rate": 1e6})
    assert graph.nodes["a"]["demand"] == pytest.approx(4e6)
    assert graph.nodes["a"]["random_share"] == 0.75
    assert [graph.edges[turn]["fraction"] for turn in ("ab", "ac", "bd")] == [0.75, 0.25, 0]


def test_turn_counts_when_the_vehicle_enters_the_link():
    graph = loaded({"route": list("dab"), "departures": [150]}, {"route": list("dac"), "departures": [250]})
    assert graph.edges["a", "b"]["fraction"] == [[0, 1], [300, 0]]
    assert graph.edges["a", "c"]["fraction"] == [[0, 0], [300, 1]]


def test_vehicle_that_would_arrive_after_the_end_still_finds_its_way():
    graph = loaded({"route": list("abdac"), "departures": [890]})
    assert graph.edges["c", "d"]["fraction"] == 0
    assert graph.edges["d", "a"]["fraction"] == 1


def test_stop_delays_the_turns_after_it_and_a_timetable_lengthens_it():
    stop = {"link": "a", "lane": 0, "position": 500, "duration": 20, "until": 400}
    graph = loaded(
        {"route": list("abd"), "departures": [0], "depart_position": 0, "stops": [stop]},
        {"route": list("b"), "departures": [0]},
    )
    (halt,) = graph.nodes["a"]["stops"]
    arrival = 1.15 * 50 + 8  # it drives below the limit, and has to brake
    assert (halt["duration"], total(halt["rate"], 0, 900)) == (round(400 - arrival), pytest.approx(1))
    assert values_at(graph.edges["b", "d"]["fraction"], np.array([100, 400])).tolist() == [0, 1]


def test_entry_exit_and_vehicles_are_means_over_the_traffic():
    graph = loaded(
        {"route": list("ab"), "rate": 0.3, "depart_speed": 0, "arrival_position": -100},
        {
            "route": list("ab"),
            "rate": 0.1,
            "types": {"bus": 1},
            "depart_lane": 0,
            "depart_position": "random",
        },
    )
    entry = graph.nodes["a"]["entry"]
    assert (entry["position"], entry["speed"]) == pytest.approx((0.75 * 5.1 + 0.25 * 500, 0.25))
    assert entry["lanes"] == pytest.approx({"best_prob": 0.75, "0": 0.25})
    assert entry["speeds"] == pytest.approx({"number": 0.75, "avg": 0.25})
    assert graph.nodes["b"]["exit_position"] == pytest.approx(925)
    assert graph.nodes["b"]["vehicles"] == pytest.approx({"car": 0.75, "bus": 0.25})


def test_detour_takes_its_share_from_the_moment_it_starts():
    detour = {"route": list("ac"), "share": [(0, 0), (450, 0.5)]}
    graph = loaded({"route": list("ab"), "rate": 0.1, "detours": [detour]})
    assert graph.edges["a", "c"]["fraction"] == [[0, 0], [300, 0.25], [600, 0.5]]


def test_cars_go_round_a_bus_lane():
    trip = {"waypoints": [["a"], ["d"]], "rate": 0.1}
    graph = loaded(trip, {**trip, "types": {"bus": 1}})
    assert routes(graph) == ["abd", "abd"]
    graph.nodes["b"]["lanes"] = [{"allow": ["bus"]}]
    sn.load_demand(graph)
    assert routes(graph) == ["acd", "abd"]


def test_vias_zones_and_loops():
    graph = loaded(
        {"waypoints": [["a"], ["c"], ["b"]]},
        {"waypoints": [["c", "b"], ["d", "a"]]},
        {"waypoints": [["a"], ["a"]]},
        {"waypoints": [["a"], ["a"]], "depart_position": 500, "arrival_position": 100},
    )
    assert routes(graph) == ["acdab", "bd", "a", "abda"]


def test_loading_again_changes_nothing_and_forgets_what_is_gone():
    graph = loaded({"waypoints": [["a"], ["d"]], "departures": [5, 400]})
    before = copy.deepcopy(graph)
    sn.load_demand(graph)
    assert nx.utils.graphs_equal(graph, before)
    graph.graph["journeys"] = []
    sn.load_demand(graph)
    assert "demand" not in graph.nodes["a"]
    assert graph.edges["a", "b"]["fraction"] == 0


@pytest.mark.parametrize(
    ("journey", "words"),
    [
        ({"route": list("ad")}, 'goes from edge "a" to edge "d", which are not connected'),
        ({"route": list("ax")}, 'uses edge "x", which the network does not have'),
        ({"waypoints": [["x"], ["a"]]}, 'uses edge "x"'),
        ({"waypoints": [["a"], ["island"]]}, 'has no route from edge "a" to edge "island"'),
    ],
)
def test_journey_that_cannot_be_driven(journey, words):
    journeys = (
        {"route": ["a"], "rate": 0.1},
        {**journey, "departures": [1, 2], "source": "x.rou.xml, line 3: trip"},
    )
    strict, lenient = fork(*journeys), fork(*journeys, sumo={"ignore_route_errors": True})
    for graph in (strict, lenient):
        graph.add_node("island", length=10, speed=10)
    with pytest.raises(sn.InputError, match=f"x.rou.xml, line 3: trip {words}"):
        sn.load_demand(strict)
    sn.load_demand(lenient)
    (warning,) = lenient.graph["warnings"]
    assert "no valid route: 2." in warning
    assert lenient.nodes["a"]["demand"] == pytest.approx(0.1)


@pytest.mark.parametrize(
    ("journey", "words"),
    [
        ({}, "needs a route or waypoints"),
        ({"route": ["a"], "rate": -1}, "rate must be"),
        ({"route": ["a"], "departures": [float("nan")]}, "departures must be"),
        ({"route": ["a"], "types": {"van": 1}}, 'its type "van"'),
        ({"route": ["a"], "departure": [1]}, 'misspelling of "departures"'),
        ({"route": ["a"], "rate": 1, "stops": [{"link": "b"}]}, "not ahead on its route"),
    ],
)
def test_faulty_journey(journey, words):
    with pytest.raises(sn.InputError, match=f'journey "j".*{words}'):
        loaded(journey)
