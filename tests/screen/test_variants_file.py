"""The TOML file of variants."""

import networkx as nx
import pytest

import sumo_stochnode as sn
from sumo_stochnode import edits
from sumo_stochnode._screen.variants_file import read_variants
from support import run_tool, write_xml
from support.bypass import bypass, program

VERSION_1 = """
version = 1

[variants."Straßenfest"]
close_edge = { edge = "main", begin = "0:05:00", end = 00:10:00 }
scale_demand = [{ factor = 1.1 }, { factor = 2, origins = ["side"] }]

[variants.calm]
set_speed = { edge = ["main", "after"], speed = { grid = [8.33, 11] } }
set_lanes = { edge = "main", count = { grid = [1, 3] } }
"""


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "latin-1"])
def test_file_gives_the_same_graphs_as_the_functions(graph, tmp_path, encoding):
    (tmp_path / "ideas.toml").write_bytes(VERSION_1.replace("\n", "\r\n").encode(encoding))
    variants = read_variants(tmp_path / "ideas.toml", graph)
    grid = [f"calm speed={speed} count={count}" for speed in (8.33, 11) for count in (1, 3)]
    assert list(variants) == ["Straßenfest", *grid]
    party = edits.scale_demand(edits.close_edge(graph, "main", begin=300, end=600), 1.1)
    assert nx.utils.graphs_equal(
        variants["Straßenfest"](graph), edits.scale_demand(party, 2, origins=["side"])
    )
    calm = edits.set_lanes(edits.set_speed(graph, ["main", "after"], 11), "main", 1)
    assert nx.utils.graphs_equal(variants["calm speed=11 count=1"](graph), calm)


def test_files_are_read_at_once_and_relative_to_the_variants_file(graph, tmp_path):
    write_xml(tmp_path / "plan.xml", "additional", program(10, "new"))
    write_xml(tmp_path / "few.xml", "routes", '<trip id="t" depart="0" from="in" to="out"/>')
    (tmp_path / "ideas.toml").write_text(
        '[variants.a]\nload_plan.file = "plan.xml"\nread_sumo.routes = ["few.xml"]'
    )
    variants = read_variants(tmp_path / "ideas.toml", graph)
    for file in tmp_path.iterdir():
        file.unlink()
    edited = variants["a"](graph)
    assert edited.graph["signals"]["C"]["phases"][0]["duration"] == 10
    assert [journey["id"] for journey in edited.graph["journeys"]] == ["t"]


def test_trips_that_another_network_cannot_serve_count_as_stranded(tmp_path):
    graph = sn.read_sumo(bypass(tmp_path, ignore_route_errors=True))
    write_xml(tmp_path / "patch.xml", "edges", '<edge id="north" allow="bus"/>')
    run_tool("netconvert", "-s", "net.net.xml", "-e", "patch.xml", "-o", "other.net.xml", cwd=tmp_path)
    (tmp_path / "ideas.toml").write_text('[variants.other]\nread_sumo.net = "other.net.xml"')
    worst = sn.screen(graph, tmp_path / "ideas.toml").iloc[-1]
    assert (worst.variant, worst.stranded) == ("other", pytest.approx(90))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('close_edge.edge = "mian"', 'no edge "mian". The nearest is "main"'),
        ('close_edge.edge.grid = ["main", "rond"]', 'The nearest is "round"'),
        ('close_egde.edge = "main"', '"close_egde" is unknown. The nearest is "close_edge"'),
        ('set_speed = { edge = "main", sped = 3 }', '"sped" of set_speed is unknown. The nearest is "speed"'),
        ('set_speed = { edge = "main" }', 'lacks the key "speed"'),
        ('set_speed = { edge = "main", speed = inf }', "speed must be"),
        ('close_lane = { edge = "in", lane = 1 }', "no lane 1"),
        ('close_edge = { edge = "in", begin = "7:15" }', "begin must be seconds"),
        ('close_edge = { edge = [["in"]] }', "no edge"),
        ("scale_demand = 2", "must be a table"),
        ("scale_demand.factor.grid = []", "must be a list of values"),
        ("scale_demand.factor.grid = [1, 1]", "comes up twice"),
        (f"scale_demand = [{f'{{ factor.grid = {list(range(10))} }},' * 9}]", "limit of 100000 variants"),
        ('load_plan.file = "absent.xml"', "no such file"),
        ("", "at least one of"),
        ("scale_demand = {", "not valid TOML"),
        ("[varaints.b]", 'The nearest is "variants"'),
    ],
)
def test_fault_is_refused_before_any_work(graph, tmp_path, text, words):
    (tmp_path / "ideas.toml").write_text(f"[variants.idea]\n{text}")
    with pytest.raises(sn.InputError, match=rf"ideas\.toml: .*{words}"):
        sn.screen(graph, tmp_path / "ideas.toml", scales=[2], folder=tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_file_of_a_later_version_is_refused(graph, tmp_path):
    (tmp_path / "ideas.toml").write_text(VERSION_1.replace("version = 1", "version = 2"), encoding="utf-8")
    with pytest.raises(sn.InputError, match="the version is 2"):
        read_variants(tmp_path / "ideas.toml", graph)


@pytest.mark.parametrize("version", ['"1"', "true"])
def test_version_that_is_no_number_says_so(graph, tmp_path, version):
    path = tmp_path / "variants.toml"
    path.write_text(f"version = {version}\n[variants.more]\nscale_demand = {{ factor = 2 }}")
    with pytest.raises(sn.InputError, match="a number without quotes"):
        sn.screen(graph, path)
