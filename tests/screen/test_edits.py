"""The what-if edits."""

import copy

import networkx as nx
import pytest

import sumo_stochnode as sn
from sumo_stochnode import edits
from support import crossroads, write_scenario, write_xml
from support.bypass import bypass, program

FIXED = '<flow id="f" begin="0" end="900" period="6"><route edges="in main after out"/></flow>'


def entered(graph):
    return sn.solve(graph, period=300).edges().pivot(index="begin", columns="edge", values="entered")


def wiring(graph, *turn):
    return [(way["from_lane"], way["to_lane"]) for way in graph.edges[turn]["connections"]]


@pytest.mark.parametrize(
    "edit",
    [
        lambda graph: edits.scale_demand(graph, 2),
        lambda graph: edits.scale_demand(graph, 2, origins=["side"]),
        lambda graph: edits.close_edge(graph, "north"),
        lambda graph: edits.close_edge(graph, "main", begin=100, end=200),
        lambda graph: edits.close_lane(graph, "main", 1),
        lambda graph: edits.set_speed(graph, ["main", "after"], 5),
        lambda graph: edits.set_lanes(graph, "main", 1),
    ],
)
def test_edit_gives_a_new_valid_graph_and_leaves_the_old_one_alone(graph, edit):
    before = copy.deepcopy(graph)
    edited = edit(graph)
    assert nx.utils.graphs_equal(graph, before)
    assert not nx.utils.graphs_equal(edited, before)
    sn.validate(edited)


def test_scaling_everything_is_the_same_as_scaling_every_origin(graph):
    quick, thorough = (
        sn.solve(edits.scale_demand(graph, 1.5, origins=origins)) for origins in (None, list(graph))
    )
    assert quick.totals == pytest.approx(thorough.totals)
    assert sn.solve(edits.scale_demand(graph, 2, origins=["side"])).totals.demand == pytest.approx(198 + 180)


def test_fixed_route_goes_round_a_closed_edge(tmp_path):
    closed = edits.close_edge(sn.read_sumo(bypass(tmp_path, FIXED)), "after")
    (journey,) = closed.graph["journeys"]
    assert (journey["route"], journey.get("waypoints")) == (["in", "round", "out"], None)
    assert entered(closed)["main"].sum() == 0


def test_trips_go_round_only_while_the_edge_is_closed(graph):
    flows = entered(sn.reroute(edits.close_edge(graph, "main", begin=300, end=600)))
    assert flows.loc[300, "round"] > 55
    assert flows.loc[300, "main"] < 5
    assert min(flows.loc[0, "main"], flows.loc[600, "main"]) > 35


def test_demand_with_no_way_left_is_stranded_and_scales_with_the_rest(graph):
    closed = edits.close_edge(graph, "north", begin=300)
    assert closed.graph["warnings"] == ["Vehicles stranded by closures, and left out: 61."]
    assert sn.solve(closed).totals.demand == pytest.approx(198 + 29)
    assert edits.scale_demand(closed, 2).graph["warnings"][0].endswith(": 122.")


@pytest.mark.parametrize("window", [{}, {"begin": 300, "end": 600}])
def test_closed_lane_costs_time_and_diverts_nobody(graph, window):
    busy = edits.scale_demand(graph, 1.8, origins=["in"])
    closed = edits.close_lane(busy, "main", 0, **window)
    assert entered(closed)["round"].sum() == 0
    assert sn.solve(closed).totals.total_delay > 1.05 * sn.solve(busy).totals.total_delay


def test_closure_without_journeys_shares_the_turn_out():
    graph = nx.DiGraph(end=600)
    graph.add_nodes_from("abcde", length=100, speed=10)
    graph.nodes["a"]["demand"] = graph.nodes["b"]["demand"] = 0.1
    graph.add_weighted_edges_from(
        [("a", "b", 0.5), ("a", "c", 0.3), ("a", "d", 0.1), ("b", "e", 1)], "fraction"
    )
    closed = edits.close_edge(graph, "e", begin=300)
    assert [closed.edges["a", target]["fraction"][1][1] for target in "bcd"] == pytest.approx([0, 0.6, 0.2])
    assert closed.nodes["b"]["demand"] == [[0, 0.1], [300, 0]]
    assert closed.graph["warnings"][0].endswith(": 30.")


def test_trips_leave_a_road_whose_limit_is_lowered(graph):
    slow = edits.set_speed(graph, "main", 4)
    assert slow.edges["main", "after"]["connections"][0]["speed"] == pytest.approx((4 + 13.89) / 2)
    assert entered(sn.reroute(slow))["main"].sum() < 5


def test_new_lane_carries_through_traffic_and_no_turns_cross(tmp_path):
    net = crossroads(tmp_path, "priority")
    graph = sn.read_sumo(write_scenario(tmp_path, net, '<flow id="f" from="WC" to="CE" period="9"/>'))
    wide = edits.set_lanes(graph, ["WC", "CE"], 2)
    assert [wiring(wide, "WC", target) for target in ("CS", "CE", "CN")] == [
        [(0, 0)],
        [(0, 0), (1, 1)],
        [(1, 0)],
    ]
    assert ["WC", 1, "CE", 1] in wide.edges["SC", "CN"]["connections"][0]["yields_to"]
    narrow = edits.set_lanes(wide, ["WC", "CE"], 1)
    assert [data["connections"] for *_, data in narrow.edges(data=True)] == [
        data["connections"] for *_, data in graph.edges(data=True)
    ]


def test_plan_gives_the_signals_that_sumo_would_load(config, graph, tmp_path):
    plan = write_xml(
        tmp_path / "plan.add.xml",
        "additional",
        program(20, "new") + '<tlLogic id="C" programID="new" offset="7"/>',
    )
    signals = edits.load_plan(graph, plan).graph["signals"]
    assert signals == sn.read_sumo(config, additional=[plan]).graph["signals"]
    assert signals != graph.graph["signals"]


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (lambda graph: edits.close_edge(graph, "mian"), 'no edge "mian". The nearest is "main"'),
        (lambda graph: edits.close_lane(graph, "main", 2), "no lane 2"),
        (lambda graph: edits.close_edge(graph, "main", begin=1000, end=2000), "covers none of the scenario"),
        (lambda graph: edits.set_speed(graph, "main", 0), "speed must be a number above 0"),
        (lambda graph: edits.set_lanes(graph, "main", 1.5), "count must be a whole number"),
        (lambda graph: edits.scale_demand(graph, float("nan")), "factor must be"),
    ],
)
def test_bad_argument(graph, edit, words):
    with pytest.raises(sn.InputError, match=words):
        edit(graph)
