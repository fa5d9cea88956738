"""The report's file and the Matplotlib drawings. tests/browser clicks through the report."""

import json
import re

import networkx as nx
import numpy as np
import pytest
from lxml import html
from matplotlib.colors import to_hex, to_rgb
from matplotlib.figure import Figure

import sumo_stochnode as sn
from sumo_stochnode import plots
from sumo_stochnode._report.geometry import link_shapes
from sumo_stochnode._report.layers import RISING


def test_report_is_one_file_with_the_results_numbers(demo_result, tmp_path):
    sn.write_report(demo_result, tmp_path / "report.html", title="Rush <hour>")
    page = html.parse(tmp_path / "report.html")
    assert page.xpath("//@src | //@href") == ["data:,"]
    assert not re.search(r"url\(|@import", page.findtext(".//style"))
    assert page.findtext(".//h1").strip() == "Rush <hour>"
    data = json.loads(page.findtext(".//script[@id='data']"))
    edge = data["network"]["ids"].index("E_F")
    layer = next(layer for layer in data["layers"] if layer["key"] == "queue_p95")
    expected = demo_result.edges().query("edge == 'E_F'").queue_p95.tolist()
    assert [period[edge] for period in layer["values"]] == expected


def test_map_colours_darken_steadily_and_so_need_no_colour_vision():
    luminance = [np.power(to_rgb(colour), 2.2) @ [0.2126, 0.7152, 0.0722] for colour in RISING]
    assert np.diff(luminance).max() < -0.03


def test_map_draws_the_spillback_darkest_and_each_direction_on_its_side(demo_result):
    ax = plots.plot_map(demo_result, "spillback_probability", time=1900, ax=Figure().subplots())
    (roads,) = ax.collections
    assert len(roads.get_segments()) == demo_result.edges().edge.nunique()
    assert to_hex(roads.get_colors()[-1]) in RISING[-2:]
    eastbound = roads.get_segments()[-1]
    westbound = min(roads.get_segments(), key=lambda line: np.abs(line[[-1, 0]] - eastbound[[0, -1]]).sum())
    assert eastbound[0, 0] < eastbound[-1, 0] and westbound[0, 1] - eastbound[0, 1] > 10
    assert ax.get_title() == "Spillback, 1800 to 2100 s"


def test_queue_drawings_show_the_tables_values(demo_result):
    rows = demo_result.edges().query("edge == 'E_F'")
    over_time = plots.plot_queue(demo_result, "E_F", ax=Figure().subplots())
    outer_band, _, mean = over_time.patches
    assert outer_band.get_data().values.tolist() == rows.queue_p95.tolist()
    assert mean.get_data().values == pytest.approx(rows.queue_mean.to_numpy())
    distribution = plots.plot_distribution(demo_result, "E_F", time=0, ax=Figure().subplots())
    assert [bar.get_height() for bar in distribution.patches] == pytest.approx(
        demo_result.halting_pmf("E_F")[0]
    )
    assert distribution.lines[0].get_xdata()[0] == rows.storage.iloc[0]


def test_unknown_measure_or_time_is_refused(demo_result):
    with pytest.raises(sn.InputError, match="Choose one of: flow"):
        plots.plot_map(demo_result, "jam")
    with pytest.raises(sn.InputError, match="outside"):
        plots.plot_map(demo_result, time=9999)


def test_graph_without_shapes_is_sketched_with_every_link_apart():
    graph = nx.DiGraph([("in", "left"), ("in", "right"), ("left", "out"), ("right", "out"), ("ring", "ring")])
    shapes, to_scale = link_shapes(graph, list(graph))
    assert not to_scale
    middles = {tuple(shape[len(shape) // 2].round()) for shape in shapes}
    assert len(middles) == len(graph) and np.isfinite(list(middles)).all()
