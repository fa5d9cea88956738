"""The validator names every fault, with its place."""

import networkx as nx
import numpy as np
import pytest

import sumo_stochnode as sn


def junction():
    graph = nx.DiGraph(begin=0, end=600, vehicle_types={"car": {"length": 5}})
    graph.graph["signals"] = {"J": {"phases": [{"duration": 30, "state": "Gg"}]}}
    graph.add_nodes_from("abc", length=100, speed=10)
    graph.nodes["a"].update(demand=[(0, 0.1), (300, 0)], vehicles={"car": 1})
    for index, target in enumerate("bc"):
        connection = {"from_lane": 0, "to_lane": 0, "signal": "J", "signal_index": index}
        graph.add_edge("a", target, fraction=0.5, connections=[connection])
    return graph


def faults_of(graph):
    with pytest.raises(sn.GraphError) as caught:
        sn.validate(graph)
    return caught.value.faults


def test_all_faults_are_listed_at_once():
    graph = junction()
    graph.graph["end"] = -1
    graph.nodes["b"]["length"] = 0
    graph.add_edge("b", "nowhere", fraction=2)
    assert [fault.split(":")[0] for fault in faults_of(graph)] == [
        "graph",
        'link "b"',
        'link "nowhere"',
        'link "nowhere"',
        'movement "b" -> "nowhere"',
    ]


@pytest.mark.parametrize(
    ("attributes", "words"),
    [
        ({"speed": float("nan")}, "speed must be a positive number, not nan"),
        ({"random_share": None}, "random_share must be a number from 0 to 1, not None"),
        ({"length": "100"}, "length must be a positive number"),
        ({"length": 10**400}, "length must be a positive number"),
        ({"demand": float("inf")}, "demand must be"),
        ({"demand": [(10, 0.1), (5, 0.2)]}, "in rising time"),
        ({"demand": [(0, -0.1)]}, "demand must be"),
        ({"demand": [0.1, 0.2]}, "demand must be"),
        ({"lanes": [{"allow": "bus"}]}, "lanes[0]: allow must be a list"),
        ({"lanes": [None]}, "lanes[0]: it must be a dictionary"),
        ({"vehicles": {"van": 1}}, 'the type "van"'),
        ({"closures": [{"lane": 1, "begin": 0, "end": 9}]}, 'the last lane of link "a" is 0'),
        ({"closures": [{"lane": 0, "begin": 9, "end": 9}]}, "end must be later"),
        ({"stops": [{"lane": 0, "rate": 0.1}]}, "stops[0]: duration is missing"),
        ({"streams": [{"to": "b", "lanes": []}]}, "streams[0]: lanes must be a list of lanes"),
        ({"service_rat": 0.4}, 'misspelling of "service_rate"'),
    ],
)
def test_faulty_link(attributes, words):
    graph = junction()
    graph.nodes["a"].update(attributes)
    (fault,) = faults_of(graph)
    assert fault.startswith('link "a"')
    assert words in fault


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"to_lane": 3}, "to_lane is 3"),
        ({"signal": "K"}, 'the signal "K"'),
        ({"signal_index": 2}, "past the end"),
        ({"signal_index": None}, "signal_index is missing"),
        ({"yields_to": [["b", 0, "c", 0]]}, "yields_to names"),
        ({"state": "X"}, "state must be one of"),
    ],
)
def test_faulty_connection(keys, words):
    graph = junction()
    graph.edges["a", "b"]["connections"][0].update(keys)
    (fault,) = faults_of(graph)
    assert words in fault


def test_signal_that_never_moves_on():
    graph = junction()
    graph.graph["signals"]["J"]["phases"][0]["duration"] = 0
    assert faults_of(graph) == ['signal "J": its phases last 0 seconds in all.']


def test_fractions_are_summed_moment_by_moment():
    graph = junction()
    graph.edges["a", "b"]["fraction"] = [(0, 0.9), (100, 0.1)]
    graph.edges["a", "c"]["fraction"] = [(50, 0.1), (100, 0.9)]
    sn.validate(graph)
    graph.edges["a", "c"]["fraction"] = [(50, 0.1), (99, 0.9)]
    assert "add up to 1.8" in faults_of(graph)[0]


def test_own_attributes_numpy_values_and_any_hashable_id_pass_until_one_is_faulty():
    graph = junction()
    graph.add_node((1, 2), length=np.float32(5), speed=np.int64(3), colour="red", lengths=[1], demand=None)
    graph.add_edge("b", (1, 2), fraction=np.array([[0, 0.5], [60, 1]]))
    sn.validate(graph)
    graph.nodes[1, 2]["speed"] = True
    assert faults_of(graph) == ['link "(1, 2)": speed must be a positive number, not True.']


def test_undirected_graph_is_refused():
    assert "DiGraph" in faults_of(nx.Graph())[0]
