"""Files as people save them give the graph that clean ones give."""

import codecs
import gzip
import re
from xml.etree import ElementTree

import pytest

import sumo_stochnode as sn
from sumo_stochnode._support.text import read_text
from support import build_net, write_scenario

NAMES = ("net.net.xml", "demand.rou.xml", "extra.add.xml", "scenario.sumocfg")


def declared(text, encoding):
    return f'<?xml version="1.0" encoding="{encoding}"?>\n{text}'


def with_attributes_reversed(text):
    root = ElementTree.fromstring(text)
    for element in root.iter():
        element.attrib = dict(reversed(element.items()))
    return ElementTree.tostring(root)


SAVED = {
    "UTF-8 with a mark": lambda text: declared(text, "UTF-8").encode("utf-8-sig"),
    "UTF-16": lambda text: declared(text, "UTF-16").encode("utf-16"),
    "UTF-16 big-endian": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "UTF-16 with no mark": lambda text: declared(text, "UTF-16").encode("utf-16-le"),
    "UTF-16 that claims UTF-8": lambda text: declared(text, "UTF-8").encode("utf-16"),
    "Latin-1": lambda text: declared(text, "ISO-8859-1").encode("latin-1"),
    "Latin-1 that claims UTF-8": lambda text: declared(text, "UTF-8").encode("latin-1"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "blank lines first": lambda text: ("\n\n" + declared(text, "UTF-8")).encode(),
    "comments": lambda text: text.replace(">\n", '>\n<!-- <trip id="x"/> -->\n').encode(),
    "single quotes": lambda text: text.replace('"', "'").encode(),
    "attributes reversed": with_attributes_reversed,
    "gzip under the plain name": lambda text: gzip.compress(text.encode()),
    "gzipped UTF-16": lambda text: gzip.compress(text.encode("utf-16")),
}


def content(config):
    graph = sn.read_sumo(config)
    journeys = [{**journey, "source": ""} for journey in graph.graph["journeys"]]
    return (
        list(graph.nodes(data=True)),
        list(graph.edges(data=True)),
        {**graph.graph, "sumo": "", "journeys": journeys},
    )


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    folder = tmp_path_factory.mktemp("clean")
    nodes = {"a": (0, 0), "b": (99, 0, {"type": "traffic_light"}), "c": (199, 0)}
    net = build_net(folder, nodes, {"west": ("a", "b"), "east": ("b", "c")})
    net.write_text(
        re.sub(r"(?s)<\?xml.*?-->", "", net.read_text()).replace("west", "Straße").lstrip(), encoding="utf-8"
    )
    flow = '<flow id="Müller" type="vélo" period="9" from="Straße" to="east"/>'
    return write_scenario(folder, net, flow, additional='<vType id="vélo" vClass="bicycle"/>')


@pytest.mark.parametrize("save", SAVED.values(), ids=SAVED)
def test_saved_scenario_equals_the_clean_one(clean, tmp_path, save):
    folder = tmp_path / "My Documents" / "Köln"
    folder.mkdir(parents=True)
    for name in NAMES:
        (folder / name).write_bytes(save((clean.parent / name).read_text(encoding="utf-8")))
    assert content(folder / "scenario.sumocfg") == content(clean)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "latin-1"])
def test_letters_survive_the_borders_between_blocks(tmp_path, encoding):
    text = "aé" * 400_000
    (tmp_path / "long.txt").write_text(text, encoding=encoding)
    assert read_text(tmp_path / "long.txt") == text
