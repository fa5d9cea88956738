"""GeoJSON, and the view settings for sumo-gui."""

import json
from xml.etree import ElementTree

import pytest

import sumo_stochnode as sn
from support import build_net, road, sumo_home, write_scenario
from support.streets import signalled_street

FLOW = '<flow id="f" from="e0" to="e1" period="exp(0.1)"/>'


def features(result, folder, **options):
    sn.write_geojson(result, folder / "map.geojson", **options)
    return json.loads((folder / "map.geojson").read_text())["features"]


def test_positions_are_the_longitudes_and_latitudes_that_netconvert_was_given(tmp_path):
    nodes = {"a": (-85.31, 35.04), "b": (-85.305, 35.042, {"type": "traffic_light"}), "c": (-85.3, 35.04)}
    edges = {"e0": ("a", "b", {"name": "Straße"}), "e1": ("b", "c")}
    net = build_net(tmp_path, nodes, edges, options=["--proj.utm", "--offset.x", "-600000"])
    result = sn.solve(sn.read_sumo(write_scenario(tmp_path, net, FLOW)), period=300)
    lines, points = features(result, tmp_path), features(result, tmp_path, junctions=True)
    assert lines[2]["geometry"]["coordinates"][0] == pytest.approx(nodes["a"], abs=1e-4)
    assert points[1]["geometry"] == {"type": "Point", "coordinates": pytest.approx(nodes["b"][:2], abs=1e-4)}
    assert [line["properties"]["delay"] for line in lines] == pytest.approx(result.edges().delay, abs=1e-4)
    assert lines[2]["properties"]["street"] == "Straße"
    assert points[1]["properties"]["level_of_service"] == result.junctions().level_of_service[1]


def test_network_without_a_projection_keeps_its_metres_and_says_so(tmp_path, stochnode):
    config = write_scenario(tmp_path, road(tmp_path), FLOW)
    _, printed, _ = stochnode("run", "-c", config, "-o", tmp_path / "out", "--geojson")
    (point,) = json.loads((tmp_path / "out" / "junctions.geojson").read_text())["features"]
    assert point["geometry"]["coordinates"] == pytest.approx([200, 0], abs=2)
    assert "no projection" in printed


def test_unknown_projection_is_an_error(tmp_path):
    graph = signalled_street(0.1, end=60)
    graph.graph["sumo"] = {"projection": "+proj=nonsense", "net_offset": [0, 0]}
    with pytest.raises(sn.InputError, match="projParameter"):
        features(sn.solve(graph), tmp_path)


def test_graph_without_shapes_gets_no_made_up_positions(tmp_path):
    result = sn.solve(signalled_street(0.1, end=60))
    found = features(result, tmp_path) + features(result, tmp_path, junctions=True)
    assert [feature["geometry"] for feature in found] == [None] * 3


def test_view_settings_pick_the_edge_data_scheme_and_an_attribute_of_the_queue_file(tmp_path, stochnode):
    stochnode("run", "-c", write_scenario(tmp_path, road(tmp_path), FLOW), "-o", tmp_path / "out")
    edges = ElementTree.parse(tmp_path / "out" / "queues.view.xml").find("scheme/edges")
    saved_by_gui = ElementTree.parse(sumo_home() / "tools/game/racing/view.xml").findall(
        "scheme/edges/colorScheme"
    )
    assert saved_by_gui[int(edges.get("laneEdgeMode"))].get("name") == edges[0].get("name")
    assert (
        edges.get("edgeData")
        in ElementTree.parse(tmp_path / "out" / "queues.xml").find("interval/edge").attrib
    )
