"""Turning counts or ratios as demand, and our fractions in that format, against the real jtrrouter."""

import math
from collections import Counter
from xml.etree import ElementTree

import pytest

import sumo_stochnode as sn
from support import build_net, run_tool, write_xml
from support.counts import expected_counts

SOURCE = '<flow id="f" from="WC" begin="0" end="600" number="2000"/>'
EXITS = '<sink edges="CN CE CS CW"/>'


def relations(attribute, begin=0, end=700, **weights):
    rows = "".join(
        f'<edgeRelation from="WC" to="{to}" {attribute}="{weight}"/>' for to, weight in weights.items()
    )
    return f'<interval id="t" begin="{begin}" end="{end}">{rows}</interval>'


def assert_jtrrouter_agrees(expected, net, flows, turns):
    output = turns.with_name("routed.xml")
    run_tool("jtrrouter", "-n", net, "-r", flows, "-t", turns, "-o", output, "-X", "never")
    counts = Counter(
        edge for route in ElementTree.parse(output).iter("route") for edge in route.get("edges").split()
    )
    assert counts.keys() == expected.keys()
    for edge, count in expected.items():
        assert abs(counts[edge] - count) < 3.5 * math.sqrt(count), edge


@pytest.mark.parametrize(
    "ratios",
    [
        relations("probability", CN=0.1, CE=0.7, CS=0.2),
        relations("probability", CN=0.1, CE=0.3),
        relations("count", CN=40, CE=250, CS=110),
        (
            '<interval begin="0" end="700"><fromEdge id="WC"><toEdge id="CN" probability="3"/>'
            '<toEdge id="CS" probability="1"/></fromEdge></interval>'
        ),
        "",
    ],
    ids=["ratios", "ratios that are normalised", "counts", "older form", "default split"],
)
def test_sources_and_ratios_load_the_edges_as_jtrrouter_does(crossing, tmp_path, ratios):
    flows, turns = (
        write_xml(tmp_path / "f.xml", "routes", SOURCE),
        write_xml(tmp_path / "t.xml", "data", ratios + EXITS),
    )
    graph = sn.read_sumo(net=crossing, routes=flows, turns=turns, end=600)
    assert_jtrrouter_agrees(expected_counts(graph), crossing, flows, turns)
    assert ["default split" in warning for warning in graph.graph["warnings"]] == [True] * (not ratios)


def test_ratios_change_with_their_intervals_and_may_stand_among_the_route_files(crossing, tmp_path):
    ratios = relations("count", 0, 200, CN=1, CE=3) + relations("count", 200, 600, CE=5)
    files = [write_xml(tmp_path / "f.xml", "routes", SOURCE), write_xml(tmp_path / "t.xml", "data", ratios)]
    graph = sn.read_sumo(net=crossing, routes=files, end=600)
    assert graph["WC"]["CN"]["fraction"] == [[0, 0.25], [200, 0]]
    assert "journeys" not in graph.graph
    sn.validate(graph)


def test_vehicle_types_are_carried_downstream(crossing, tmp_path):
    trucks = '<vType id="truck" vClass="truck"/><flow id="t" type="truck" from="SC" end="600" number="500"/>'
    ratios = relations("count", CN=1, CE=3) + relations("count", CN=1).replace("WC", "SC")
    flows, turns = (
        write_xml(tmp_path / "f.xml", "routes", SOURCE + trucks),
        write_xml(tmp_path / "t.xml", "data", ratios),
    )
    graph = sn.read_sumo(net=crossing, routes=flows, turns=turns, end=600)
    assert graph.nodes["CN"]["vehicles"] == pytest.approx({"DEFAULT_VEHTYPE": 0.5, "truck": 0.5})
    assert graph.nodes["CE"]["vehicles"] == {"DEFAULT_VEHTYPE": 1}


def test_traffic_leaves_where_it_could_only_turn_round(tmp_path):
    nodes, edges = {"A": (0, 0), "B": (99, 0)}, {"WC": ("A", "B"), "BA": ("B", "A")}
    net = build_net(
        tmp_path, nodes, edges, connections='<connection from="WC" to="BA" fromLane="0" toLane="0"/>'
    )
    files = write_xml(tmp_path / "f.xml", "routes", SOURCE + '<sink edges="BA"/>')
    graph = sn.read_sumo(net=net, routes=files, end=600)
    assert graph.has_edge("WC", "BA")
    assert expected_counts(graph) == pytest.approx({"WC": 2000})


def test_relation_between_unconnected_edges_is_refused(crossing, tmp_path):
    turns = write_xml(tmp_path / "t.xml", "data", relations("count", EC=1))
    with pytest.raises(sn.InputError, match=r"t\.xml, line 2: .*not connected"):
        sn.read_sumo(net=crossing, routes=write_xml(tmp_path / "f.xml", "routes", SOURCE), turns=turns)


def test_exported_fractions_steer_jtrrouter(read, town, tmp_path):
    graph = read(
        '<flow id="a" number="1500" from="in" to="out"/>'
        '<flow id="b" number="500" from="in" to="out" via="AC"/>'
    )
    sn.write_turn_ratios(graph, tmp_path / "t.xml")
    flows = write_xml(
        tmp_path / "f.xml", "routes", SOURCE.replace("WC", "in").replace('end="600"', 'end="500"')
    )
    assert_jtrrouter_agrees(expected_counts(graph), town, flows, tmp_path / "t.xml")


def test_exported_fractions_read_back_with_the_traffic_that_ends_on_the_way(read, town, tmp_path):
    graph = read(
        '<flow id="a" number="60" from="in" to="out"/>'
        '<flow id="b" begin="300" number="20" from="in" to="AB"/>'
    )
    sn.write_turn_ratios(graph, tmp_path / "t.xml")
    sources = '<flow id="a" number="60" from="in"/><flow id="b" begin="300" number="20" from="in"/>'
    again = sn.read_sumo(
        net=town, routes=write_xml(tmp_path / "f.xml", "routes", sources), turns=tmp_path / "t.xml", end=600
    )
    assert again.graph["warnings"] == []
    for time in (0, 400):
        assert expected_counts(again, at=time) == pytest.approx(expected_counts(graph, at=time))
    assert expected_counts(again, at=400)["BD"] < expected_counts(again, at=400)["AB"]
