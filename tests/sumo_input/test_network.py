"""Networks as netconvert builds them: lanes, permissions, ways across junctions and right of way."""

import re
from xml.etree import ElementTree

import pytest
import sumolib

import sumo_stochnode as sn
from support import build_net, crossroads, road, run_sumo, write_scenario
from support.counts import expected_counts

LEFT_TURN = '<trip id="t" depart="0" from="WC" to="CN" departPos="0"/>'
TWO_EDGES = '<trip id="t" depart="0" from="e0" to="e1"/>'
SIDEWALKS = ["--sidewalks.guess", "--crossings.guess"]


def connections(graph):
    return {
        (source, each["from_lane"], target, each["to_lane"]): each
        for source, target, listed in graph.edges(data="connections")
        for each in listed
    }


def key_of(connection):
    ends = connection.getFromLane(), connection.getToLane()
    return tuple(part for lane in ends for part in (lane.getEdge().getID(), lane.getIndex()))


@pytest.mark.parametrize(
    ("kind", "options"),
    [
        ("priority", []),
        ("priority_stop", []),
        ("right_before_left", []),
        ("allway_stop", []),
        ("traffic_light", SIDEWALKS),
        ("traffic_light", ["--tls.group-signals"]),
        ("priority", ["--lefthand", *SIDEWALKS]),
        ("priority", ["--no-internal-links"]),
    ],
)
def test_right_of_way_is_what_sumolib_finds_pair_by_pair(tmp_path, kind, options):
    net = crossroads(tmp_path, kind, numLanes=2, options=options)
    ours = connections(sn.read_sumo(write_scenario(tmp_path, net, LEFT_TURN)))
    node = sumolib.net.readNet(str(net), withPedestrianConnections=True).getNode("C")
    theirs = [
        each for each in node.getConnections() if not any(part.startswith(":") for part in key_of(each)[::2])
    ]
    assert {key_of(each) for each in theirs} == ours.keys()
    for each in theirs:
        superiors = {key_of(other) for other in theirs if node.forbids(other, each)}
        assert set(map(tuple, ours[key_of(each)].get("yields_to", ()))) == superiors
        assert ours[key_of(each)]["state"] == each.getState()
        assert ours[key_of(each)].get("signal_index", -1) == each.getTLLinkIndex()
    assert any("yields_to" in each or "foes" in each for each in ours.values())


def test_in_left_hand_traffic_the_right_turn_yields_to_oncoming_vehicles(tmp_path):
    net = crossroads(tmp_path, "priority", options=["--lefthand"])
    flows = '<flow id="a" period="3" from="EC" to="CW"/><flow id="b" period="30" from="WC" to="CS"/>'
    config = write_scenario(tmp_path, net, flows)
    graph, edges = sn.read_sumo(config), run_sumo(config)
    assert graph.graph["sumo"]["lefthand"]
    assert graph["WC"]["CS"]["direction"] == "r"
    assert ["EC", 0, "CW", 0] in connections(graph)["WC", 0, "CS", 0]["yields_to"]
    assert "yields_to" not in connections(graph)["WC", 0, "CN", 0]
    assert edges["WC"]["timeLoss"] / edges["WC"]["left"] > edges["EC"]["timeLoss"] / edges["EC"]["left"]


def test_all_way_stop_lists_conflicts_both_ways(tmp_path):
    found = connections(
        sn.read_sumo(write_scenario(tmp_path, crossroads(tmp_path, "allway_stop"), LEFT_TURN))
    )
    assert ["SC", 0, "CN", 0] in found["WC", 0, "CE", 0]["foes"]
    assert ["WC", 0, "CE", 0] in found["SC", 0, "CN", 0]["foes"]


@pytest.mark.parametrize("anyone_yields", [True, False])
def test_queue_stays_out_of_a_junction_only_if_someone_yields_there(tmp_path, anyone_yields):
    net = crossroads(tmp_path, "priority", arm=100)
    if not anyone_yields:
        net.write_text(re.sub(r'response="[01]{12}"', f'response="{"0" * 12}"', net.read_text()))
    blocked = """<trip id="t" depart="0" from="WC" to="CE"><stop edge="CE" endPos="27" duration="999"/></trip>
                 <flow id="f" period="3" number="9" from="WC" to="CE"/>"""
    config = write_scenario(tmp_path, net, blocked, end=100)
    run_sumo(config, "--fcd-output", tmp_path / "places.xml")
    last_step = ElementTree.parse(tmp_path / "places.xml").getroot()[-1]
    is_clear = not any(vehicle.get("lane").startswith(":") for vehicle in last_step)
    ahead = connections(sn.read_sumo(config))["WC", 0, "CE", 0]
    assert ahead.get("keep_clear", True) == is_clear == anyone_yields


@pytest.mark.parametrize("internal_links", [True, False])
def test_left_turn_is_as_long_as_sumo_drives_it(crossing, tmp_path, internal_links):
    config = write_scenario(tmp_path, crossing, LEFT_TURN, no_internal_links=not internal_links)
    run_sumo(config, "--tripinfo-output", tmp_path / "trips.xml")
    graph = sn.read_sumo(config)
    turn = connections(graph)["WC", 0, "CN", 0]
    length = graph.nodes["WC"]["length"] + turn.get("length", 0) + graph.nodes["CN"]["length"]
    driven = ElementTree.parse(tmp_path / "trips.xml").find("tripinfo").get("routeLength")
    assert length == pytest.approx(float(driven), abs=0.01)
    if internal_links:
        assert 0 < turn["wait_at"] < turn["length"]
        assert turn["speed"] < graph.nodes["CN"]["speed"]


def test_sidewalks_shift_the_lanes_and_footways_are_no_links(tmp_path):
    config = write_scenario(tmp_path, crossroads(tmp_path, options=SIDEWALKS), LEFT_TURN)
    graph = sn.read_sumo(config)
    sidewalk, carriageway = graph.nodes["WC"]["lanes"]
    assert sidewalk["allow"] == ["pedestrian"]
    assert "passenger" in carriageway["allow"] and "pedestrian" not in carriageway["allow"]
    assert len(graph) == 8
    assert {key[1] for key in connections(graph)} == {1}
    assert expected_counts(graph).keys() == run_sumo(config).keys()


def test_allow_all_and_connector_edges_are_driven(tmp_path):
    net = road(tmp_path, (100, 100, 100))
    text = net.read_text().replace('<lane id="e0_0"', '<lane allow="all" id="e0_0"')
    net.write_text(text.replace('<edge id="e1"', '<edge function="connector" id="e1"'))
    config = write_scenario(tmp_path, net, '<vehicle id="v" depart="0"><route edges="e0 e1 e2"/></vehicle>')
    graph = sn.read_sumo(config)
    assert "allow" not in graph.nodes["e0"]["lanes"][0]
    assert expected_counts(graph).keys() == run_sumo(config).keys() == {"e0", "e1", "e2"}


def test_turn_for_buses_only_sends_cars_the_long_way(tmp_path):
    nodes = {"S": (-99, 0), "A": (0, 0), "B": (99, 0), "C": (50, 90), "T": (199, 0)}
    edges = {name: tuple(name) for name in ("SA", "AB", "AC", "CB", "BT")}
    turns = (
        '<connection from="SA" to="AB" fromLane="0" toLane="0" allow="bus" keepClear="false" visibility="9"/>'
        '<connection from="SA" to="AC" fromLane="0" toLane="0"/>'
    )
    trips = (
        '<vType id="b" vClass="bus"/><trip id="car" depart="0" from="SA" to="BT"/>'
        '<trip id="bus" type="b" depart="9" from="SA" to="BT"/>'
    )
    config = write_scenario(tmp_path, build_net(tmp_path, nodes, edges, connections=turns), trips)
    graph = sn.read_sumo(config)
    turn = connections(graph)["SA", 0, "AB", 0]
    assert (turn["allow"], turn["keep_clear"], turn["visibility"]) == (["bus"], False, 9)
    assert expected_counts(graph) == {
        edge: row["entered"] + row["departed"] for edge, row in run_sumo(config).items()
    }


def test_link_has_the_speed_of_its_fastest_lane(tmp_path):
    net = road(tmp_path, numLanes=2, speed=20, name="Straße")
    net.write_text(
        net.read_text().replace('id="e0_0" index="0" speed="20.00"', 'id="e0_0" index="0" speed="5"')
    )
    link = sn.read_sumo(write_scenario(tmp_path, net, TWO_EDGES)).nodes["e0"]
    assert (link["speed"], link["name"]) == (20, "Straße")
    assert [lane.get("speed_ratio", 1) for lane in link["lanes"]] == [0.25, 1]


@pytest.mark.parametrize("with_train", [False, True])
def test_rail_crossing_has_no_signal_and_needs_no_warning(tmp_path, with_train):
    nodes = {
        "C": (0, 0, {"type": "rail_crossing"}),
        "W": (-99, 0),
        "E": (99, 0),
        "S": (0, -300),
        "N": (0, 300),
    }
    edges = {
        "e0": ("W", "C"),
        "e1": ("C", "E"),
        "r0": ("S", "C", {"allow": "rail"}),
        "r1": ("C", "N", {"allow": "rail"}),
    }
    net = build_net(
        tmp_path, nodes, {name: (*edge, {"disallow": "rail"})[:3] for name, edge in edges.items()}
    )
    train = '<trip id="r" depart="200" type="DEFAULT_RAILTYPE" from="r0" to="r1"/>' * with_train
    config = write_scenario(tmp_path, net, TWO_EDGES + train)
    graph = sn.read_sumo(config)
    assert connections(graph)["e0", 0, "e1", 0].keys().isdisjoint({"signal", "yields_to"})
    assert graph.graph["warnings"] == []
    assert expected_counts(graph).keys() == run_sumo(config).keys()


def test_sumolib_net_gives_the_graph_of_its_file(tmp_path):
    net = crossroads(tmp_path, numLanes=2, options=[*SIDEWALKS, "--tls.default-type", "actuated"])
    config = write_scenario(tmp_path, net, LEFT_TURN)
    from_file = sn.read_sumo(config)
    from_object = sn.read_sumo(
        config, net=sumolib.net.readNet(str(net), withInternal=True, withPrograms=True)
    )
    assert dict(from_object.nodes(data=True)) == dict(from_file.nodes(data=True))
    assert connections(from_object) == connections(from_file)
    assert from_object.graph["signals"] == from_file.graph["signals"]


def test_sumolib_net_that_lacks_parts_says_how_to_read_it(crossing, tmp_path):
    config = write_scenario(tmp_path, crossing, LEFT_TURN)
    with pytest.raises(sn.InputError, match=r'signal "C" has no program.*withPrograms=True'):
        sn.read_sumo(config, net=sumolib.net.readNet(str(crossing)))
    graph = sn.read_sumo(config, net=sumolib.net.readNet(str(crossing), withPrograms=True))
    assert "straight lines" in graph.graph["warnings"][0]
    assert connections(graph)["WC", 0, "CE", 0]["length"] == pytest.approx(14.4)
