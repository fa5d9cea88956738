"""The bands, the cautions that follow from them, and what `compare` makes of both."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import sumo_stochnode as sn
from sumo_stochnode._demo import CONFIG
from support.edgedata import runs_of
from support.streets import add_signal, signalled_street, street

IGNORED = 'The attribute changeLeft of lane is ignored: 1 (first: a.net.xml, line 3: lane "0_0").'


def band_of(graph, link="0", **options):
    """The link's low and high, as shares of its loss."""
    sums = sn.solve(graph, **options).edges().query("edge == @link").sum(numeric_only=True)
    return sums.time_loss_low / sums.time_loss, sums.time_loss_high / sums.time_loss


def width_of(graph, **options):
    low, high = band_of(graph, **options)
    return high - low


def warned_street():
    road = signalled_street(0.17, lanes=[{"id": "0_0"}])
    road.graph["warnings"] = [IGNORED]
    return road


def test_the_band_holds_sumos_mean_on_most_of_the_demo_district():
    comparison = sn.compare(sn.read_sumo(CONFIG), seeds=3)
    table = comparison.edges()
    held = table.time_loss_sumo.between(table.time_loss_low, table.time_loss_high)
    assert np.average(held, weights=np.maximum(table.time_loss_model, table.time_loss_sumo)) > 0.6
    low, high = comparison.result.time_loss_band
    assert low < table.time_loss_sumo.sum() < high < 2 * low


def test_bands_lie_round_the_loss_and_the_total_is_surer_than_its_edges(demo_result):
    edges, (low, high) = demo_result.edges(), demo_result.time_loss_band
    assert (edges.time_loss_low >= -1e-9).all()
    assert edges.time_loss.between(edges.time_loss_low, edges.time_loss_high).all()
    assert edges.time_loss_low.sum() < low < demo_result.totals.time_loss < high < edges.time_loss_high.sum()
    assert f"80% band: {low / 3600:.1f} to {high / 3600:.1f} h" in repr(demo_result)


def test_the_command_writes_the_bands_and_the_report_has_the_totals(city, stochnode):
    assert stochnode("run", "-c", "city.sumocfg", "-o", "out", "--report")[0] == 0
    edges = pd.read_csv("out/edges.csv")
    assert edges.time_loss_low.sum() < edges.time_loss.sum() < edges.time_loss_high.sum()
    assert "80% band" in Path("out/report.html").read_text(encoding="utf-8")


def test_the_band_widens_towards_capacity_and_with_what_the_import_warned_of():
    light = width_of(signalled_street(0.1))
    assert width_of(signalled_street(0.23)) > 1.5 * light
    assert width_of(warned_street()) > light + 0.3


def test_the_band_does_not_depend_on_the_period():
    road = signalled_street(0.17)
    assert band_of(road, period=60) == pytest.approx(band_of(road, period=3600), abs=0.03)


def test_a_caution_stands_only_where_the_band_is_wide_and_names_the_cause(demo_result):
    assert not sn.solve(signalled_street(0.1)).cautions
    assert sn.solve(signalled_street(0.24)).cautions["0"][0] == "near capacity"
    assert sn.solve(warned_street()).cautions["0"][0] == "not modelled"
    sums = demo_result.edges().groupby("edge").sum(numeric_only=True).loc[list(demo_result.cautions)]
    assert (sums.time_loss_high - sums.time_loss_low > 0.5 * sums.time_loss).all()


def test_calibrating_narrows_the_band_until_the_traffic_changes(tmp_path):
    road = signalled_street(0.23)
    fitted = sn.calibrate(road, edgedata=runs_of(road, tmp_path, (1.15, 1.2, 1.25)))
    assert width_of(fitted) < width_of(road) / 3
    assert sn.solve(road).cautions and not sn.solve(fitted).cautions
    assert width_of(sn.edits.scale_demand(fitted, 0.8)) > 2 * width_of(fitted)


def test_the_papers_models_have_no_band():
    result = sn.solve(signalled_street(0.1), "ltm")
    assert (
        result.time_loss_band is None and "time_loss_low" not in result.edges() and "band" not in repr(result)
    )


@pytest.mark.parametrize(
    ("graph", "factor", "cause", "evidence"),
    [
        (signalled_street(0.1), 3.0, "simulation", "far above the model's band"),
        (signalled_street(0.1), 0.3, "simulation", "far below the model's band"),
        (signalled_street(0.23), 0.6, "model", "the model flags: near capacity"),
        (warned_street(), 1.6, "not modelled", "The attribute changeLeft of lane is ignored"),
    ],
)
def test_compare_says_which_side_to_doubt(tmp_path, graph, factor, cause, evidence):
    comparison = sn.compare(graph, edgedata=runs_of(graph, tmp_path, (factor, factor)))
    first = comparison.disagreements().iloc[0]
    assert (first.edge, first.likely_cause) == ("0", cause) and evidence in first.evidence
    assert cause in repr(comparison)


def test_a_long_red_that_ends_before_sumo_would_teleport_is_no_standstill():
    def street_with(red):
        graph = add_signal(street((300, 200), 0.02, end=900), "0", "1", [(red, "r"), (900 - red, "G")])
        graph.graph["sumo"] = {"time_to_teleport": 300}
        return sn.solve(graph, period=60)

    assert not street_with(280).warnings
    assert "standstill" in street_with(800).warnings[0] and "gridlock" in street_with(800).cautions["0"]
