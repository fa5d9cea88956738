"""`compare` on edgeData files as people bring them."""

import gzip

import networkx as nx
import pytest

import sumo_stochnode as sn
from support import write_xml

STEADY = 'sampledSeconds="{seconds}" traveltime="10" timeLoss="0" waitingTime="0" left="0" arrived="{count}"'


def lone_link():
    """Its 0.1 vehicles a second drive 10 s and never queue."""
    graph = nx.DiGraph(end=1000)
    graph.add_node("Straße", length=100, speed=10, demand=0.1)
    return graph


def interval(begin, end, *, rate=0.1, edge="Straße", measures=STEADY, series="run"):
    count = round(rate * (end - begin))
    attributes = measures.format(seconds=10 * count, count=count)
    return (
        f'<interval begin="{begin}" end="{end}" id="{series}">\n<edge id="{edge}" {attributes}/>\n</interval>'
    )


def compare(tmp_path, *runs):
    files = [write_xml(tmp_path / f"run{number}.xml", "meandata", run) for number, run in enumerate(runs)]
    return sn.compare(lone_link(), edgedata=files, model="ltm")


def test_model_is_solved_on_unequal_intervals_with_gaps(tmp_path):
    table = compare(tmp_path, interval(130, 400) + interval(400, 450) + interval(700, 990)).edges()
    assert table[["begin", "end"]].to_numpy().tolist() == [[130, 400], [400, 450], [700, 990]]
    assert table.flow_model.tolist() == pytest.approx([360] * 3, rel=1e-3)
    assert table.geh.max() < 0.1


def test_absent_edge_was_empty_and_geh_follows_its_formula(tmp_path):
    comparison = compare(tmp_path, interval(100, 500) + '<interval begin="500" end="1000" id="run"/>')
    row = comparison.edges().iloc[1]
    assert (row.flow_sumo, row.geh) == pytest.approx((0, 720**0.5), rel=1e-3)
    assert comparison.scores.geh_share == 0.5


def test_old_sumo_without_time_loss_compares_the_rest(tmp_path):
    comparison = compare(tmp_path, interval(100, 1000, measures=STEADY.replace('timeLoss="0"', "")))
    assert comparison.edges().time_loss_sumo.isna().all() and comparison.scores.flow_error < 0.01
    assert "lacks it: timeLoss" in repr(comparison)
    sn.write_report(comparison, tmp_path / "report.html")


def test_two_detectors_in_one_file_are_not_counted_twice(tmp_path):
    comparison = compare(tmp_path, interval(0, 500) + interval(500, 1000) + interval(0, 1000, series="sum"))
    assert comparison.edges().flow_sumo.tolist() == [360, 360]
    assert "intervals overlap" in repr(comparison)


@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: ('<?xml version="1.0" encoding="ISO-8859-1"?>' + text).encode("latin-1"),
        lambda text: gzip.compress(text.replace("\n", "\r\n<!-- note -->").encode()),
    ],
    ids=["bom", "utf-16", "latin-1", "gzip-crlf-comments"],
)
def test_files_as_people_save_them(tmp_path, save):
    clean = compare(tmp_path, interval(0, 1000)).edges()
    (tmp_path / "saved.xml").write_bytes(save((tmp_path / "run0.xml").read_text(encoding="utf-8")))
    assert sn.compare(lone_link(), edgedata=tmp_path / "saved.xml", model="ltm").edges().equals(clean)


@pytest.mark.parametrize(
    ("runs", "message"),
    [
        ([interval(0, 1000, edge="elsewhere")], 'another network.*"elsewhere"'),
        ([interval(5000, 6000)], "covers 5000 to 6000 s, none of the scenario's 0 to 1000 s"),
        ([interval(0, 500) + interval(500, 1000), interval(0, 1000)], "need the same intervals"),
        ([interval(0, 1000, measures='CO2_abs="5"')], "traffic measures"),
        ([interval(0, 1000, measures='left="nan"')], r'run0.xml, line 3: edge "Straße" has left="nan"'),
        ([interval(500, 0)], "ends before it begins"),
        (['<edge id="Straße"/>'], "holds no <interval>"),
    ],
)
def test_unusable_edgedata_is_refused_with_the_cause(tmp_path, runs, message):
    with pytest.raises(sn.InputError, match=message):
        compare(tmp_path, *runs)


@pytest.mark.parametrize(
    "options", [{}, {"seeds": 2, "edgedata": "x"}, {"seeds": 0}, {"seeds": 2}, {"edgedata": []}], ids=str
)
def test_sumos_side_must_be_named_once_and_be_runnable(options):
    with pytest.raises(sn.InputError):
        sn.compare(lone_link(), **options)


@pytest.mark.parametrize(
    ("threshold", "expected"),
    [
        ("--max-flow-error=0.6", 0),
        ("--max-flow-error=0.4", 1),
        ("--min-geh-share=0.85", 1),
        ("--max-disagreements=1", 0),
        ("--max-disagreements=0", 1),
        ("--max-queue-error=0.5", 2),
    ],
)
def test_thresholds_set_the_exit_status(tmp_path, stochnode, threshold, expected):
    sn.write_graph(lone_link(), tmp_path / "graph.json")
    run = write_xml(tmp_path / "run.xml", "meandata", interval(100, 1000, rate=0.2))
    arguments = ["--graph", tmp_path / "graph.json", "--edgedata", run, "-o", tmp_path / "out"]
    status, _, errors = stochnode("compare", *arguments, threshold)
    assert status == expected
    assert (threshold.partition("=")[0] in errors) == (expected > 0)
    assert (tmp_path / "out" / "report.html").exists() == (expected < 2)


HEADER = "edge_id;edge_left;edge_arrived;edge_timeLoss;interval_end;interval_begin"


@pytest.mark.parametrize("separator", [";", "\t"])
def test_table_as_a_spreadsheet_saves_it(tmp_path, separator):
    text = f"{HEADER}\r\nStraße;0;50;1,5;1000;500\r\n;;;;;\r\nStraße;0;40;2,25;500;100\r\n"
    (tmp_path / "run.csv").write_bytes(text.replace(";", separator).encode("utf-16"))
    table = sn.compare(lone_link(), edgedata=tmp_path / "run.csv", model="ltm").edges()
    assert (table.flow_sumo.tolist(), table.time_loss_sumo.tolist()) == ([360, 360], [2.25, 1.5])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1;2;3", "neither XML, nor a table with a header"),
        (f"{HEADER}\nStraße;0;50", "line 2: the row has 3 cells"),
        (f"{HEADER}\nStraße;0;1,200;0;500;0", 'line 2: edge "Straße" has arrived="1,200"'),
        (HEADER + 2 * "\nStraße;0;50;0;500;0", "comes twice"),
        ("PAR1 and no more", "Parquet data is damaged"),
    ],
)
def test_bad_table_names_the_cause(tmp_path, text, message):
    (tmp_path / "run.csv").write_text(text, encoding="utf-8")
    with pytest.raises(sn.InputError, match=message):
        sn.compare(lone_link(), edgedata=tmp_path / "run.csv", model="ltm")
