"""Our edgeData in the hands of SUMO's schemas and tools."""

import os
import subprocess
import sys

import networkx as nx
import pytest
from lxml import etree

import sumo_stochnode as sn
from support import build_net, read_edgedata, road, run_sumo, run_tool, sumo_home, write_scenario, write_xml


def assert_valid(path, schema):
    etree.XMLSchema(file=str(sumo_home() / "data" / "xsd" / schema)).assertValid(etree.parse(path))


def test_files_follow_sumos_schemas(city, stochnode):
    assert stochnode("run", "-c", "city.sumocfg", "-o", "out", "--lanes", "-e", 1000)[0] == 0
    assert_valid("out/edgedata.xml", "meandata_file.xsd")
    assert_valid("out/lanedata.xml", "meandata_file.xsd")
    assert_valid("out/queues.xml", "datamode_file.xsd")
    lanes = etree.parse("out/lanedata.xml").xpath("//interval[2][@end='1000.00']/edge[@id='E_F']/lane/@id")
    assert lanes == ["E_F_0", "E_F_1"]


def test_each_attribute_means_what_it_means_in_sumo(tmp_path):
    net = road(tmp_path, (300, 40, 300), numLanes=2)
    steady = '<vType id="car" sigma="0" speedDev="0"/>'
    flow = '<flow id="f" type="car" from="e0" to="e2" period="6" end="1500"/>'
    config = write_scenario(tmp_path, net, steady + flow, end=1800)
    sn.write_edgedata(sn.solve(sn.read_sumo(config), period=1800), tmp_path / "ours.xml")
    ours, sumo = read_edgedata(tmp_path / "ours.xml")[0, 1800], run_sumo(config)
    for edge in ("e0", "e1", "e2"):
        for name in sumo[edge].keys() - {"laneChangedFrom", "laneChangedTo", "timeLoss"}:
            assert ours[edge][name] == pytest.approx(sumo[edge][name], rel=0.04, abs=0.05), (edge, name)


def test_duarouter_avoids_the_queue_that_we_predict(tmp_path):
    nodes = {"a": (0, 0), "b": (200, 0), "c": (500, 0), "round": (350, 200), "d": (700, 0)}
    ends = {"in": "a b", "direct": "b c", "up": "b round", "down": "round c", "out": "c d"}
    net = build_net(tmp_path, nodes, {edge: tuple(pair.split()) for edge, pair in ends.items()})
    flow = '<flow id="f" period="5"><route edges="in direct out"/></flow>'
    graph = sn.read_sumo(write_scenario(tmp_path, net, flow))
    graph.nodes["direct"]["service_rate"] = 0.1
    sn.write_edgedata(sn.solve(graph, period=300), tmp_path / "weights.xml")
    trips = write_xml(tmp_path / "trips.xml", "routes", '<trip id="t" depart="310" from="in" to="out"/>')

    def route(*options):
        run_tool("duarouter", "-n", net, "-r", trips, "-o", tmp_path / "routed.xml", *options)
        return etree.parse(tmp_path / "routed.xml").xpath("//route/@edges")

    assert route() == ["in direct out"]
    assert route("--weight-files", tmp_path / "weights.xml") == ["in up down out"]


def test_edgedatadiff_subtracts_ours_from_sumos(tmp_path):
    probe = '<edgeData id="probe" file="sumo.xml" period="300"/>'
    flow = '<flow id="f" from="e0" to="e1" period="10"/>'
    config = write_scenario(tmp_path, road(tmp_path, signal=(27, 3, 30)), flow, additional=probe)
    run_tool("sumo", "-c", config)
    sn.write_edgedata(sn.solve(sn.read_sumo(config), period=300), tmp_path / "ours.xml")
    tool = sumo_home() / "tools" / "output" / "edgeDataDiff.py"
    environment = {**os.environ, "SUMO_HOME": str(sumo_home())}
    subprocess.run(
        [sys.executable, tool, "ours.xml", "sumo.xml", "diff.xml"], cwd=tmp_path, env=environment, check=True
    )
    ours, sumo, difference = (
        read_edgedata(tmp_path / f"{name}.xml")[300, 600]["e0"]["timeLoss"]
        for name in ("ours", "sumo", "diff")
    )
    assert difference == pytest.approx(sumo - ours, abs=0.02)


def test_light_traffic_survives_rounding_and_ids_stay_text(tmp_path):
    name = "Straße <&\"'>\n1"
    graph = nx.DiGraph(end=1000)
    graph.add_node(name, length=100, speed=10, demand=0.01)
    sn.write_edgedata(sn.solve(graph, period=20), tmp_path / "light.xml")
    assert_valid(tmp_path / "light.xml", "meandata_file.xsd")
    assert sum(edges[name]["departed"] for edges in read_edgedata(tmp_path / "light.xml").values()) == 10


def test_edgedata_never_replaces_an_input(city):
    result = sn.solve(sn.read_sumo("city.sumocfg", end=60))
    with pytest.raises(sn.InputError, match="one of the inputs"):
        sn.write_edgedata(result, "city.rou.xml")
    assert "<flow" in (city / "city.rou.xml").read_text()
