"""Graphs as files."""

import gzip
import json
from pathlib import Path

import networkx as nx
import pytest

import sumo_stochnode as sn

VERSION_1 = Path(__file__).with_name("version-1.json")


def contents(graph):
    return graph.graph, list(graph.nodes(data=True)), list(graph.edges(data=True))


def test_file_of_version_1_stays_readable():
    graph = sn.read_graph(VERSION_1)
    assert graph.graph["end"] == 600
    assert graph.edges["WC", "CE"]["connections"][0]["signal"] == "C"
    assert sn.solve(graph).totals.demand == pytest.approx(91)
    sn.load_demand(graph)
    assert sn.solve(graph).totals.demand == pytest.approx(91)


@pytest.mark.parametrize("name", ["graph.json", "graph.json.gz"])
def test_round_trip_keeps_every_value_and_the_order(tmp_path, name):
    graph = sn.read_graph(VERSION_1)
    graph.nodes["WC"].update(length=100 / 3, name="Straße <1>")
    sn.write_graph(graph, tmp_path / name)
    assert contents(sn.read_graph(tmp_path / name)) == contents(graph)


def test_networkx_reads_the_file_too():
    graph = nx.node_link_graph(json.loads(VERSION_1.read_text()), edges="edges")
    assert contents(graph) == contents(sn.read_graph(VERSION_1))


def test_numbers_and_tuples_as_ids_survive(tmp_path):
    graph = nx.DiGraph(end=60, journeys=[{"route": [1, (2, 3)], "rate": 0.1}])
    graph.add_nodes_from([1, "1", (2, 3)], length=50, speed=10)
    graph.add_edge(1, (2, 3))
    graph.add_edge(
        "1", (2, 3), connections=[{"from_lane": 0, "to_lane": 0, "yields_to": [[1, 0, (2, 3), 0]]}]
    )
    sn.write_graph(graph, tmp_path / "graph.json")
    assert contents(sn.read_graph(tmp_path / "graph.json")) == contents(graph)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "latin-1"])
def test_file_as_an_editor_saves_it(tmp_path, encoding):
    text = VERSION_1.read_text().replace('"WC"', '"Süd"').replace("\n", "\r\n")
    (tmp_path / "graph.json").write_bytes(gzip.compress(text.encode(encoding)))
    assert "Süd" in sn.read_graph(tmp_path / "graph.json")


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda text: text[: len(text) // 2], "not valid JSON"),
        (lambda text: "[]", "not a saved graph"),
        (lambda text: "[" * 100_000, "nested too deeply"),
        (lambda text: text.replace('"version":1', '"version":3'), "version is 3"),
        (lambda text: text.replace('"nodes"', '"links"'), "'nodes' is missing"),
        (lambda text: text.replace('"id":"CE"', '"id":"CW"'), "listed twice"),
        (lambda text: text.replace('"end":600', '"end":-600'), "must be later"),
    ],
)
def test_damaged_file_is_named_with_the_cause(tmp_path, change, words):
    (tmp_path / "graph.json").write_text(change(VERSION_1.read_text()))
    with pytest.raises(sn.InputError, match=rf"graph\.json.*{words}"):
        sn.read_graph(tmp_path / "graph.json")


def test_attribute_that_is_not_plain_data_leaves_no_file(tmp_path):
    graph = sn.read_graph(VERSION_1)
    graph.nodes["WC"]["owner"] = object()
    with pytest.raises(sn.InputError, match="not plain data"):
        sn.write_graph(graph, tmp_path / "graph.json")
    assert not list(tmp_path.iterdir())
