"""Edited graphs written as SUMO inputs, and run in the real SUMO."""

import copy

import pytest

import sumo_stochnode as sn
from sumo_stochnode import edits
from sumo_stochnode.converters._write.edited_scenario import VariantWriter
from support import read_edgedata, run_sumo, write_xml
from support.bypass import bypass

FIXED = """
<vTypeDistribution id="mix"><vType id="a" length="4" scale="2"/><vType id="b" length="6"/></vTypeDistribution>
<flow id="f" type="mix" begin="0" end="600" period="15" departLane="first"><route edges="in main after out"/>
<stop lane="out_0" endPos="100" duration="2"/></flow>"""


def written(graph, folder):
    return VariantWriter().write(graph, folder).config


def test_roads_and_signals_come_back_as_they_were_edited(graph, tmp_path):
    edited = edits.set_lanes(edits.set_lanes(graph, ["main", "after"], 3), "out", 1)
    edited = edits.close_lane(edits.set_speed(edited, "main", 9), "after", 0)
    edited.graph["signals"] = copy.deepcopy(edited.graph["signals"])
    edited.graph["signals"]["C"]["phases"][0]["duration"] = 33
    config = written(edited, tmp_path)
    again = sn.read_sumo(config, reroute=False)

    def roads(graph):
        links = {
            link: (data["speed"], [lane.get("allow") for lane in data["lanes"]])
            for link, data in graph.nodes(data=True)
        }
        return links, {
            (source, target, way["from_lane"], way["to_lane"], way.get("signal_index"))
            for source, target, ways in graph.edges(data="connections")
            for way in ways
        }

    assert roads(again) == roads(edited)
    assert again.graph["signals"]["C"]["phases"] == edited.graph["signals"]["C"]["phases"]
    assert run_sumo(config)["out"]["arrived"] > 150


def test_sumo_inserts_the_scaled_demand_of_an_origin(graph, tmp_path):
    counts = run_sumo(written(edits.scale_demand(graph, 0.7, origins=["side"]), tmp_path))
    assert counts["side"]["departed"] == 63
    assert counts["in"]["departed"] == pytest.approx(198, rel=0.2)


def test_fixed_routes_from_an_additional_file_go_round_with_their_types_and_stops(tmp_path):
    graph = sn.read_sumo(bypass(tmp_path, "", additional=FIXED))
    config = written(edits.close_edge(graph, "main"), tmp_path / "variant")
    counts, again = run_sumo(config), sn.read_sumo(config)
    assert "main" not in counts
    assert counts["round"]["entered"] == pytest.approx(sn.solve(graph).totals.demand, abs=1)
    assert again.nodes["out"]["vehicles"] == pytest.approx(graph.nodes["out"]["vehicles"])
    assert again.nodes["out"]["stops"][0]["duration"] == 2


def test_sumo_keeps_off_an_edge_while_it_is_closed(graph, tmp_path):
    config = written(edits.close_edge(graph, "main", begin=300, end=600), tmp_path)
    probe = write_xml(tmp_path / "probe.xml", "additional", '<edgeData id="e" file="e.xml" period="300"/>')
    run_sumo(config, "-a", f"{tmp_path / 'variant.add.xml'},{probe}")
    before, during, after = (edges["main"]["entered"] for edges in read_edgedata(tmp_path / "e.xml").values())
    assert during <= 1
    assert min(before, after) > 30


def test_edit_that_sumo_cannot_be_told_is_reported_and_the_rest_verified(graph, tmp_path):
    def shorten(graph):
        graph.nodes["in"]["length"] = 100
        return graph

    table = sn.screen(graph, {"short": shorten}, scales=[2], verify=2, seeds=2, workers=1, folder=tmp_path)
    table = table.set_index("variant")
    assert "cannot be written as SUMO inputs" in table.error["short"]
    assert table.sumo_rank.dropna().to_dict() == {"base": 1, "scale 2": 2}
