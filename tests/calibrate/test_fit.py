"""Calibrating to edgeData that the model itself wrote under known settings."""

import json
import re

import numpy as np
import pytest

import sumo_stochnode as sn
from sumo_stochnode._graph.fit import FIT, SETTINGS, standing_fits, with_fits
from sumo_stochnode._models.door import prepare
from support.edgedata import runs_of
from support.signals import arterial, two_phases
from support.streets import signalled_street


def with_settings(graph, fits):
    return with_fits(graph, {"times": [0, graph.graph["end"]]}, fits)


def totals(graph, column="time_loss", **options):
    return sn.solve(graph, **options).edges().groupby("edge")[column].sum()


def settings_alone(graph):
    fits = {
        link: {key: fit[key] for key in SETTINGS if key in fit}
        for link, fit in standing_fits(graph)[0].items()
    }
    return with_settings(graph, fits)


def test_seconds_of_green_act_as_a_longer_green_does():
    tuned = with_settings(signalled_street(0.17), {"0": {"green": -3.0}})
    assert totals(tuned)["0"] == pytest.approx(totals(signalled_street(0.17, green=24))["0"], rel=0.05)
    assert totals(tuned)["0"] > 1.2 * totals(signalled_street(0.17))["0"]


def test_a_longer_headway_lowers_the_capacity_in_proportion():
    street = signalled_street(0.5)
    slow = with_settings(street, {"0": {"headway": 1.25}})
    assert totals(slow, "left")["0"] == pytest.approx(totals(street, "left")["0"] / 1.25, rel=0.03)


def test_an_overload_is_put_down_to_capacity_so_flows_queues_and_other_demand_follow(tmp_path):
    street = signalled_street(0.2)
    truth = with_settings(street, {"0": {"headway": 1.12, "green": -1.5}})
    fitted = sn.calibrate(street, edgedata=runs_of(truth, tmp_path))
    assert FIT not in street.graph and fitted.graph[FIT]["solves"] <= 40
    assert totals(street)["0"] < 0.6 * totals(truth)["0"]
    assert totals(settings_alone(fitted))["0"] == pytest.approx(totals(truth)["0"], rel=0.1)
    for column, tolerance in (("time_loss", 0.01), ("left", 0.01), ("queue_mean", 0.03), ("queue_p95", 0.1)):
        assert totals(fitted, column)["0"] == pytest.approx(totals(truth, column)["0"], rel=tolerance)
    lighter = [totals(sn.edits.scale_demand(graph, 0.8))["0"] for graph in (fitted, truth)]
    assert lighter[0] == pytest.approx(lighter[1], rel=0.1)


def test_a_queue_on_the_edge_before_is_blamed_on_the_approach_that_it_waits_for(tmp_path):
    street = signalled_street(0.19, lengths=(400, 200))
    street.add_node("before", **street.nodes["0"])
    street.add_edge("before", "0", fraction=1.0)
    street.nodes["0"].update(length=25, demand=0)
    truth = with_settings(street, {"0": {"headway": 1.15}})
    fitted = sn.calibrate(street, edgedata=runs_of(truth, tmp_path))
    assert fitted.nodes["0"][FIT]["headway"] > 1.05
    assert fitted.nodes["before"][FIT].get("headway", 1) == pytest.approx(1, abs=0.02)


def test_noisy_runs_move_the_fit_less_than_runs_that_agree(tmp_path):
    street = signalled_street(0.15)
    plain = totals(street)["0"]
    sure, noisy = (
        sn.calibrate(street, edgedata=runs_of(street, tmp_path, factors))
        for factors in ((1.3, 1.3, 1.3), (0.4, 2.2, 1.3))
    )
    assert totals(sure)["0"] == pytest.approx(1.3 * plain, rel=0.01)
    assert plain < totals(noisy)["0"] < 1.15 * plain
    assert noisy.nodes["0"][FIT]["green"] > sure.nodes["0"][FIT]["green"] / 2


def test_the_check_is_on_a_run_that_the_fit_had_not_seen(tmp_path):
    street = signalled_street(0.1)
    errors = sn.calibrate(street, edgedata=runs_of(street, tmp_path, (1.5, 1.5, 1))).graph[FIT]["errors"]
    assert errors["before"] < 0.01 and errors["after"] == pytest.approx(0.5, abs=0.02)
    assert sn.calibrate(street, edgedata=runs_of(street, tmp_path, (1.5,))).graph[FIT]["errors"] is None


@pytest.fixture
def corrected(tmp_path):
    """Two signals in a row, calibrated to losses that are 60% larger everywhere."""
    graph = arterial([0.08, 0.08], main_flow=0.1, end=1800)
    return sn.calibrate(graph, edgedata=runs_of(graph, tmp_path, (1.6, 1.6), period=300))


def test_every_table_and_period_has_the_correction(corrected):
    wanted = 1.6 * sn.solve(with_fits(corrected, None, {})).totals.time_loss
    for period in (60, 900, 1800):
        assert sn.solve(corrected, period=period).totals.time_loss == pytest.approx(wanted, rel=0.02)
    result, before = sn.solve(corrected), sn.solve(settings_alone(corrected))
    assert result.lanes().time_loss.sum() == pytest.approx(result.totals.time_loss)
    added = result.totals.time_loss - before.totals.time_loss
    quick = [prepare(graph).totals().delay.sum() for graph in (corrected, settings_alone(corrected))]
    assert added > 0.1 * wanted and quick[0] - quick[1] == pytest.approx(added)
    assert result.movements().time_loss.sum() > before.movements().time_loss.sum() + added / 2
    assert result.junctions().control_delay.sum() > 1.05 * before.junctions().control_delay.sum()
    for link in corrected:
        assert result.halting_pmf(link).sum(axis=1) == pytest.approx(1)
    assert result.edges().queue_mean.sum() == pytest.approx(result.edges().waiting_time.sum() / 900, rel=0.01)


def test_an_edit_drops_what_it_outdates_and_no_more(corrected):
    signal, first, side = "s0", "main0", "side0"
    corrected.nodes[first]["junction"] = corrected.nodes[side]["junction"] = "J"
    fits = {link: fit for link, fit in corrected.nodes(data=FIT) if fit}
    graph = with_fits(corrected, corrected.graph[FIT], fits)

    def is_corrected(edited):
        added = (totals(edited) - totals(settings_alone(edited))).abs()
        return set(added.index[added > 0.01 * totals(edited)])

    retimed = graph.copy()
    retimed.graph["signals"] = graph.graph["signals"] | {signal: two_phases(31, 23)}
    for unharmed in (retimed, sn.edits.scale_demand(graph, 1.1)):
        assert {first, side} <= is_corrected(unharmed) and not sn.solve(unharmed).warnings
    reordered = graph.copy()
    program = graph.graph["signals"][signal]
    reordered.graph["signals"] = graph.graph["signals"] | {
        signal: program | {"phases": program["phases"][::-1]}
    }
    assert is_corrected(graph) - is_corrected(reordered) == {first, side}
    wider = sn.edits.set_lanes(graph, first, 2)
    assert first not in is_corrected(wider) and side in is_corrected(wider)
    one_turn_less = graph.copy()
    one_turn_less.remove_edges_from(list(graph.out_edges(side)))
    assert not {first, side} & is_corrected(one_turn_less)
    assert totals(wider)[first] == pytest.approx(totals(with_fits(wider, None, {}))[first], rel=0.01)
    assert "Edits have outdated the calibration of" in sn.solve(wider).warnings[0]


def test_a_trifling_edit_has_a_trifling_effect(corrected):
    slower = sn.edits.set_speed(corrected, "main0", 0.999 * corrected.nodes["main0"]["speed"])
    assert totals(slower)["main0"] == pytest.approx(totals(corrected)["main0"], rel=0.005)


def test_the_part_of_a_queue_that_sumo_holds_outside_is_not_lost(tmp_path):
    street, shorter = (signalled_street(0.25, lengths=(length, 200)) for length in (400, 150))
    fitted = sn.calibrate(street, edgedata=runs_of(shorter, tmp_path))
    wanted, plain, settled, corrected = (
        sn.solve(graph).totals.entry_delay for graph in (shorter, street, settings_alone(fitted), fitted)
    )
    assert max(plain, settled) < 0.8 * wanted and corrected == pytest.approx(wanted, rel=0.1)
    both = fitted, settings_alone(fitted)
    added = np.diff(
        [[prepare(each).totals().delay.sum(), sn.solve(each).totals.total_delay] for each in both], axis=0
    )
    assert added[0, 0] == pytest.approx(added[0, 1], rel=0.05)


def test_a_jam_that_the_calibration_never_saw_is_not_multiplied(corrected):
    jammed = sn.edits.scale_demand(corrected, 4)
    added, at_first = (totals(graph) - totals(settings_alone(graph)) for graph in (jammed, corrected))
    assert totals(jammed)["main0"] > 5 * totals(corrected)["main0"]
    traffic = totals(jammed, "left")["main0"] / totals(corrected, "left")["main0"]
    # It grows with the traffic, and with the delay of each vehicle until that has doubled.
    assert traffic < 3 and added["main0"] == pytest.approx(2 * traffic * at_first["main0"], rel=0.05)


def test_a_file_keeps_the_calibration_and_only_then_has_version_2(corrected, tmp_path):
    for graph, version in ((corrected, 2), (with_fits(corrected, None, {}), 1)):
        sn.write_graph(graph, tmp_path / "graph.json")
        assert json.loads((tmp_path / "graph.json").read_text())["version"] == version
        assert totals(sn.read_graph(tmp_path / "graph.json")).equals(totals(graph))


def test_the_papers_models_say_that_they_do_without(corrected):
    assert "calibrated for the model" in sn.solve(corrected, "ltm").warnings[-1]


@pytest.mark.parametrize(
    ("change", "fault"), [({"headway": 0}, "headway must be a factor"), ({"loss": [1]}, "for each of the")]
)
def test_a_damaged_record_is_refused(corrected, change, fault):
    link = next(iter(corrected))
    corrected.nodes[link][FIT] |= change
    with pytest.raises(sn.GraphError, match=f'link "{link}": sumo_fit: .*{fault}'):
        sn.solve(corrected)


def test_bad_input_is_refused_and_other_traffic_is_warned_of(tmp_path):
    street = signalled_street(0.1)
    for arguments in ({}, {"seeds": 2, "edgedata": "a.xml"}, {"edgedata": []}, {"seeds": 0}, {"seeds": 2}):
        with pytest.raises(sn.InputError):
            sn.calibrate(street, **arguments)
    (file,) = runs_of(signalled_street(0.05), tmp_path, (1,))
    assert "same demand" in sn.calibrate(street, edgedata=file).graph[FIT]["warnings"][0]
    file.write_text(re.sub(r'timeLoss=".*?"', "", file.read_text()))
    with pytest.raises(sn.InputError, match="timeLoss"):
        sn.calibrate(street, edgedata=file)


def test_runs_that_cover_part_of_the_time_correct_a_gap_and_leave_the_rest(tmp_path):
    street = signalled_street(0.1)
    files = runs_of(street, tmp_path, (1.5, 1.5))
    for file in files:
        file.write_text(re.sub(r'(?s)<interval begin="(0|2700)[."].*?</interval>', "", file.read_text()))
    fitted = sn.calibrate(street, edgedata=files)
    plain, settled, corrected = (
        sn.solve(graph).edges().query("edge == '0'").time_loss.to_numpy()
        for graph in (street, settings_alone(fitted), fitted)
    )
    assert corrected[:3] == pytest.approx(1.5 * plain[:3], rel=0.02)
    assert corrected[3] == pytest.approx(settled[3])


def test_a_graph_without_traffic_stays_as_it_is(tmp_path):
    fitted = sn.calibrate(signalled_street(0.0), edgedata=runs_of(signalled_street(0.1), tmp_path))
    assert sn.solve(fitted).time_loss_band == (0, 0) and "same demand" in fitted.graph[FIT]["warnings"][0]
