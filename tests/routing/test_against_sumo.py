"""Routes against those of duarouter, and against what SUMO really drives."""

import random
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pytest

import sumo_stochnode as sn
from sumo_stochnode import edits
from support import run_sumo, run_tool, write_scenario
from support.bypass import bypass
from support.networks import build_net

TYPES = """
<vType id="car" speedDev="0"/> <vType id="bus" vClass="bus"/> <vType id="slow" maxSpeed="4" speedDev="0"/>
"""


def test_trips_on_an_empty_network_take_duarouters_routes(tmp_path):
    net, chance = tmp_path / "net.net.xml", random.Random(1)
    run_tool(
        "netgenerate",
        "--rand",
        "--rand.iterations",
        60,
        "--seed",
        3,
        "--tls.guess",
        "-o",
        tmp_path / "plain.net.xml",
    )
    edges = [
        edge.get("id")
        for edge in ElementTree.parse(tmp_path / "plain.net.xml").iter("edge")
        if edge.get("to")
    ]
    patches = [
        f'<edge id="{edge}" speed="{chance.uniform(5, 25):.2f}" '
        f'allow="{"bus" if chance.random() < 0.1 else "all"}"/>'
        for edge in edges
    ]
    (tmp_path / "patch.edg.xml").write_text(f"<edges>{''.join(patches)}</edges>")
    run_tool("netconvert", "-s", tmp_path / "plain.net.xml", "-e", tmp_path / "patch.edg.xml", "-o", net)
    trips = [
        f'<trip id="{number}" depart="{number}" type="{chance.choice(["car", "bus", "slow"])}" '
        f'from="{chance.choice(edges)}" via="{chance.choice(edges) * (number % 3 == 0)}" '
        f'to="{chance.choice(edges)}"/>'
        for number in range(300)
    ]
    config = write_scenario(
        tmp_path, net, TYPES + "\n".join(trips).replace('via=""', ""), ignore_route_errors=True
    )
    run_tool(
        "duarouter",
        "-n",
        net,
        "-r",
        tmp_path / "demand.rou.xml",
        "--ignore-errors",
        "-o",
        tmp_path / "out.xml",
    )
    theirs = {
        float(vehicle.get("depart")): vehicle.find("route").get("edges").split()
        for vehicle in ElementTree.parse(tmp_path / "out.xml").iter("vehicle")
    }
    journeys = sn.read_sumo(config, reroute=False).graph["journeys"]
    assert 150 < len(theirs) < 300
    assert {time: journey["route"] for journey in journeys for time in journey["departures"]} == theirs


def share_going_round(graph):
    edges = sn.solve(graph).edges().groupby("edge")["entered"].sum()
    return edges["round"] / (edges["round"] + edges["main"])


@pytest.mark.parametrize("green", [55, 25, 8])
def test_trips_go_round_a_red_light_about_as_often_as_in_sumo(tmp_path, green):
    config = bypass(tmp_path, green=green)
    runs = [run_sumo(config, seed=seed) for seed in range(1, 5)]
    round_, main = (sum(run.get(edge, {}).get("entered", 0) for run in runs) for edge in ("round", "main"))
    graph = sn.read_sumo(config, reroute=False)
    assert share_going_round(graph) == 0
    assert share_going_round(sn.reroute(graph)) == pytest.approx(round_ / (round_ + main), abs=0.15)


def test_rerouting_keeps_the_demand_and_the_given_graph_and_survives_a_reload(tmp_path):
    graph = sn.read_sumo(bypass(tmp_path, green=8), reroute=False)
    rerouted = sn.reroute(graph)
    assert graph.edges["in", "round"]["fraction"] == 0
    assert not any("detours" in journey for journey in graph.graph["journeys"])
    assert sn.solve(rerouted).totals.demand == pytest.approx(sn.solve(graph).totals.demand)
    share = share_going_round(rerouted)
    sn.load_demand(rerouted)
    assert share_going_round(rerouted) == pytest.approx(share, abs=0.01)


# The first flow is far more than can enter at once, so it is still coming in while the second waits.
ONE_AFTER_ANOTHER = """
<flow id="first" begin="0" end="200" number="300"><route edges="in round out"/></flow>
<flow id="second" begin="300" end="600" number="30"><route edges="in main after out"/></flow>"""


def entering(graph, edge):
    table = sn.solve(graph, period=300).edges()
    return table[table.edge == edge].entered.to_numpy()


@pytest.mark.parametrize("scale", [1, 1.2])
def test_vehicles_that_a_queue_makes_late_keep_their_routes(tmp_path, scale):
    config = bypass(tmp_path, ONE_AFTER_ANOTHER, end=1200)
    graph, theirs = edits.scale_demand(sn.read_sumo(config), scale), run_sumo(config, "--scale", scale)
    for edge in ("round", "main"):
        assert entering(graph, edge).sum() == pytest.approx(theirs[edge]["entered"], abs=1.5)


@pytest.mark.parametrize("first", ["left", "right"])
def test_listed_vehicles_meet_the_light_of_their_own_turn(tmp_path, first):
    """Two turns take turns. One order of departures meets only greens, and the other only reds."""
    net = build_net(
        tmp_path,
        {"a": (0, 0), "b": (70, 0, {"type": "traffic_light"}), "l": (170, 100), "r": (170, -100)},
        {"in": ("a", "b", {"numLanes": 2}), "left": ("b", "l"), "right": ("b", "r")},
        connections='<connection from="in" to="right" fromLane="0" toLane="0"/>'
        '<connection from="in" to="left" fromLane="1" toLane="0"/>',
        signals='<tlLogic id="b" programID="0" type="static" offset="0">'
        '<phase duration="30" state="Gr"/><phase duration="30" state="rG"/></tlLogic>',
    )
    turns = [first, {"left": "right", "right": "left"}[first]] * 9
    vehicles = "".join(
        f'<vehicle id="{number}" depart="{30 * number + 6}" departLane="best" departSpeed="max">'
        f'<route edges="in {turn}"/></vehicle>'
        for number, turn in enumerate(turns)
    )
    config = write_scenario(tmp_path, net, vehicles)
    table = sn.solve(sn.read_sumo(config)).edges().set_index("edge")
    assert table.time_loss["in"] / 18 == pytest.approx(run_sumo(config)["in"]["timeLoss"] / 18, abs=3)


def test_fractions_edited_by_hand_go_by_the_clock(tmp_path):
    graph = sn.read_sumo(bypass(tmp_path, ONE_AFTER_ANOTHER, end=1200))
    graph.edges["in", "round"]["fraction"] = [[0, 0.0], [300, 1.0]]
    graph.edges["in", "main"]["fraction"] = [[0, 1.0], [300, 0.0]]
    assert entering(graph, "main")[0] > 50
    assert entering(graph, "round")[1] > 50


@pytest.mark.parametrize("routes", [ONE_AFTER_ANOTHER, '<flow id="f" from="side" to="north" period="9"/>'])
def test_reading_solves_nothing_unless_a_trip_has_a_second_way(tmp_path, monkeypatch, routes):
    monkeypatch.setattr("sumo_stochnode._assignment.assignment.prepare", None)
    config = bypass(tmp_path, routes)
    assert sn.read_sumo(config).graph == sn.read_sumo(config, reroute=False).graph
    with pytest.raises(TypeError):
        sn.read_sumo(bypass(tmp_path))


def test_trips_spread_over_a_grid_as_in_sumo_and_keep_their_vias_and_zones(tmp_path):
    net = tmp_path / "net.net.xml"
    run_tool(
        "netgenerate", "--grid", "--grid.number", 4, "--grid.length", 150, "-j", "traffic_light", "-o", net
    )
    routes = """
    <flow id="across" from="A0A1" to="D2D3" begin="0" end="1800" period="exp(0.1)"/>
    <flow id="via" from="D0C0" via="B2B3" to="C3D3" begin="0" end="1800" period="exp(0.05)"/>
    <flow id="zones" fromTaz="top" toTaz="bottom" begin="0" end="1800" period="exp(0.05)"/>"""
    zones = '<taz id="top" edges="A3B3 D3C3"/><taz id="bottom" edges="B0A0 C0D0"/>'
    config = write_scenario(tmp_path, net, routes, additional=zones, end=1800)
    runs = [run_sumo(config, seed=seed) for seed in range(1, 5)]

    def flow_error(graph):
        ours = sn.solve(graph).edges().groupby("edge")["entered"].sum()
        theirs = np.array(
            [np.mean([run.get(edge, {}).get("entered", 0) for run in runs]) for edge in ours.index]
        )
        return np.abs(ours - theirs).sum() / theirs.sum()

    graph = sn.read_sumo(config, reroute=False)
    rerouted = sn.reroute(graph)
    assert flow_error(rerouted) < 0.6 * flow_error(graph)
    for journey in rerouted.graph["journeys"]:
        first, *vias, last = journey["waypoints"]
        assert journey["detours"]
        for route in (part["route"] for part in (journey, *journey["detours"])):
            assert nx.is_path(graph, route)
            assert route[0] in first
            assert route[-1] in last
            assert all(via in route for (via,) in vias)
