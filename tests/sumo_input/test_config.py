"""Configurations in each form that the real SUMO accepts, and arguments that replace them."""

import shutil

import pytest

import sumo_stochnode as sn
from support import run_sumo, write_xml
from support.counts import departed

FORMS = {
    "sections": (
        '<any><net-file value="town.net.xml"/></any><other>'
        '<route-files value="a.xml"/><end value="95"/></other>'
    ),
    "synonyms": '<n value="town.net.xml"/><routes value="a.xml"/><b value="20"/><e value="0:01:35"/>',
    "v and text": '<net v="town.net.xml"/><r>a.xml</r><end v="95"/>',
    "list": '<n v="town.net.xml"/><r v=" a.xml , my files/b;c.xml"/><e v="95"/>',
    "escaped space": '<n v="town.net.xml"/><a v="my%20files/b;c.xml"/><e v="95"/>',
    "variable": '<n v="town.net.xml"/><r v="${DEMAND}${NOT_SET_ANYWHERE}.xml"/><e v="95"/>',
    "home": '<n v="~/town.net.xml"/><r v="a.xml"/><e v="95"/>',
}


@pytest.fixture
def folder(town, tmp_path):
    shutil.copy(town, tmp_path / "town.net.xml")
    write_xml(tmp_path / "a.xml", "routes", '<flow id="a" begin="0" end="200" period="10" from="in"/>')
    write_xml(
        tmp_path / "my files/b;c.xml", "whatever", '<flow id="b" begin="0" end="200" period="20" from="AC"/>'
    )
    return tmp_path


@pytest.mark.parametrize("options", FORMS.values(), ids=FORMS)
def test_configuration_loads_what_sumo_loads(folder, monkeypatch, options):
    monkeypatch.setenv("DEMAND", "a")
    monkeypatch.setenv("HOME", str(folder))
    config = write_xml(folder / "town.sumocfg", "configuration", options)
    assert departed(sn.read_sumo(config)) == pytest.approx(
        {edge: row["departed"] for edge, row in run_sumo(config).items()}
    )


def test_arguments_replace_the_configuration(folder):
    config = write_xml(
        folder / "town.sumocfg",
        "configuration",
        '<n v="town.net.xml"/><r v="lost.xml"/><e v="9"/><scale v="3"/>',
    )
    graph = sn.read_sumo(config, routes=folder / "a.xml", begin="0:00:50", end=150, scale=2)
    assert departed(graph) == pytest.approx({"in": 20})
    assert graph.graph["sumo"]["routes"] == [str(folder / "a.xml")]


def test_separate_files_need_no_configuration(folder, monkeypatch):
    monkeypatch.chdir(folder)
    graph = sn.read_sumo(net="town.net.xml", routes="a.xml,my files/b;c.xml")
    assert departed(graph) == pytest.approx({"in": 20, "AC": 10})
    assert graph.graph["sumo"]["net"] == str(folder / "town.net.xml")
