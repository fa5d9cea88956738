"""Persons use the crossings that they use in the real SUMO, at about the same times."""

from collections import defaultdict
from xml.etree import ElementTree

import pytest

import sumo_stochnode as sn
from sumo_stochnode._graph.profiles import peak, total
from sumo_stochnode._routing.scaling import scaled_as_sumo
from sumo_stochnode.converters._read.footways import points_of
from sumo_stochnode.converters._xml import Element
from support import crossroads, road, run_sumo, write_scenario

CAR = '<trip id="car" depart="0" from="WC" to="CS"/>'
STOP = '<busStop id="stop" lane="CE_1" startPos="40" endPos="60"><access lane="EC_0" pos="150"/></busStop>'


@pytest.fixture(scope="module")
def square(tmp_path_factory):
    options = ("--sidewalks.guess", "--crossings.guess")
    return crossroads(tmp_path_factory.mktemp("square"), "priority", options=options)


@pytest.mark.parametrize(
    "plan",
    [
        '<walk from="WC" to="CE"/>',
        '<walk from="CW" to="EC"/>',
        '<walk from="WC" to="CS"/>',
        '<walk edges="CE WC"/>',
        '<walk edges="NC CS" speed="0.7"/>',
        '<personTrip from="SC" to="CN"/>',
        '<walk from="WC" busStop="stop"/>',
        '<walk from="WC" to="CS" arrivalPos="9"/><stop edge="CS" duration="200"/><walk to="NC"/>',
    ],
)
def test_crossings_are_those_of_sumo(square, tmp_path, plan):
    persons = f'<personFlow id="p" begin="0" end="10" number="3">{plan}</personFlow>'
    config = write_scenario(tmp_path, square, CAR + persons, additional=STOP, end=900)
    run_sumo(config, "--fcd-output", tmp_path / "fcd.xml")
    reached = defaultdict(dict)
    for step in ElementTree.parse(tmp_path / "fcd.xml").iter("timestep"):
        for person in step.iter("person"):
            if person.get("edge").startswith(":C_c"):
                reached[person.get("edge")].setdefault(person.get("id"), float(step.get("time")))
    footways = sn.read_sumo(config, strict=True).graph.get("footways", {})
    assert footways.keys() == reached.keys()
    for name, times in reached.items():
        around = min(times.values()) - 200, max(times.values()) + 200
        assert sum(total(flow, *around) for flow in footways[name]["flow"]) == pytest.approx(3, rel=1e-3)


def test_connections_know_the_crossings_that_they_drive_over(square, tmp_path):
    persons = '<personFlow id="p" begin="0" period="exp(0.1)"><walk from="WC" to="CE"/></personFlow>'
    graph = sn.read_sumo(write_scenario(tmp_path, square, CAR + persons))
    crossed = {(a, b): way for a, b, (way,) in graph.edges(data="connections") if "crosses" in way}
    assert crossed.keys() == {turn for turn in graph.edges if {"SC", "CS"} & set(turn)}
    assert crossed["SC", "CN"]["crosses"][0]["at"] == 0
    assert crossed["NC", "CS"]["crosses"][0]["at"] == pytest.approx(
        crossed["NC", "CS"]["length"] - 4, abs=0.5
    )
    assert crossed["WC", "CS"]["crosses"][0]["yields"]
    sn.write_graph(graph, tmp_path / "graph.json")
    assert sn.read_graph(tmp_path / "graph.json").graph["footways"] == graph.graph["footways"]
    del graph.graph["footways"]
    with pytest.raises(sn.GraphError, match="which footways does not have"):
        sn.validate(graph)


def test_persons_without_a_sidewalk_walk_on_the_lane(tmp_path):
    routes = '<trip id="car" depart="0" from="e0"/>'
    routes += '<person id="p" depart="0" departPos="50"><walk from="e1" to="e0" arrivalPos="0"/></person>'
    graph = sn.read_sumo(write_scenario(tmp_path, road(tmp_path), routes))
    persons = {
        link: [total(flow, 0, 600) for flow in walkers["flow"]]
        for link, walkers in graph.nodes(data="walkers")
    }
    assert persons == {"e0": [0, pytest.approx(1, rel=1e-3)], "e1": [0, pytest.approx(0.25, rel=1e-3)]}


def test_a_scale_multiplies_persons_when_read_and_afterwards(square, tmp_path):
    persons = '<personFlow id="p" begin="0" period="exp(0.1)"><walk from="WC" to="CE"/></personFlow>'
    config = write_scenario(tmp_path, square, CAR + persons)
    for graph in (sn.read_sumo(config, scale=2), scaled_as_sumo(sn.read_sumo(config), 2)):
        (footway,) = graph.graph["footways"].values()
        assert max(map(peak, footway["flow"])) == pytest.approx(0.2)


@pytest.mark.parametrize("far", ["2e4,0", "1.5e308,1.5e308", "inf,0", "nan,0"])
def test_a_shape_that_leaves_its_junction_is_bad_input(far):
    with pytest.raises(sn.InputError, match="within one junction"):
        points_of(Element("lane", {"id": ":c_0", "shape": f"0,0 {far}"}, "net.xml"))
