"""Files of release e8b6a24 open whole. Between them they use every key of version 1: never remake them."""

import gzip
import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

import sumo_stochnode as sn

RELEASED = Path(__file__).with_name("released")
GRAPH = RELEASED / "graph.json.gz"
DEMAND = 564.4  # vehicles in that graph, as the release counted them


def lost(saved, found, place=""):
    """The places of the saved values that are absent or different. New keys beside them do no harm."""
    if isinstance(saved, dict) and isinstance(found, dict):
        for key, value in saved.items():
            yield from lost(value, found[key], f"{place}/{key}") if key in found else [f"{place}/{key}"]
    elif isinstance(saved, list) and isinstance(found, list | tuple) and len(saved) == len(found):
        for index, pair in enumerate(zip(saved, found, strict=True)):
            yield from lost(*pair, f"{place}/{index}")
    elif saved != found:
        yield place


def test_graph_keeps_every_value_when_read_and_saved_again(tmp_path):
    saved = json.loads(gzip.decompress(GRAPH.read_bytes()))
    sn.write_graph(sn.read_graph(GRAPH), tmp_path / "again.json")
    for graph in map(sn.read_graph, (GRAPH, tmp_path / "again.json")):
        found = {
            "graph": graph.graph,
            "nodes": [{"id": link, **data} for link, data in graph.nodes(data=True)],
            "edges": [{"source": a, "target": b, **data} for a, b, data in graph.edges(data=True)],
        }
        assert list(lost({part: saved[part] for part in found}, found)) == []


@pytest.mark.parametrize("model", ["slotted", "mixture"])
def test_graph_solves(model):
    totals = sn.solve(sn.read_graph(GRAPH), model).totals
    assert totals.demand == pytest.approx(DEMAND)
    assert 0 < totals.throughput < DEMAND


def test_journeys_of_the_graph_give_its_demand_again():
    graph = sn.read_graph(GRAPH)
    sn.load_demand(graph)
    assert sn.solve(graph).totals.demand == pytest.approx(DEMAND)


def test_variants_have_the_names_and_the_demand_that_they_had(city):
    for name in ("variants.toml", "plan.add.xml"):
        shutil.copy(RELEASED / name, city)
    table = sn.screen(sn.read_sumo("city.sumocfg", end=600), "variants.toml", workers=1).set_index("variant")
    released = pd.read_csv(RELEASED / "variants.csv", index_col="variant")
    assert sorted(table.index) == sorted(released.index)
    assert not table.error.any()
    assert table.loc[released.index, released.columns].to_numpy() == pytest.approx(
        released.to_numpy(), abs=0.01
    )
    assert table.total_delay.drop("other files").is_unique  # each edit has an effect of its own
    assert table.total_delay["other files"] == pytest.approx(table.total_delay["retimed"], rel=0.01)
