"""Ranking, failing, resuming and reserve capacity."""

import csv
import os
from functools import partial

import networkx as nx
import pandas as pd
import pytest

import sumo_stochnode as sn
from sumo_stochnode import edits
from sumo_stochnode._cli import main
from sumo_stochnode._screen import local


def test_variants_have_the_totals_that_solve_gives(graph, config):
    table = sn.screen(graph, {"same": lambda graph: graph}, scales=[0.5, 3], reroute=False, workers=1)
    assert table[["variant", "rank"]].values.tolist() == [
        ["scale 0.5", 1],
        ["base", 2],
        ["same", 2],
        ["scale 3", 4],
    ]
    worst, totals = table.iloc[-1], sn.solve(sn.read_sumo(config, scale=3, reroute=False)).totals
    assert (worst.total_delay, worst.throughput, worst.unserved) == pytest.approx(
        (totals.total_delay, totals.throughput, totals.waiting)
    )
    assert worst.entry_delay > 0
    assert "side" in worst.spillback_edges.split()
    assert set(worst.changed_edges.split()[:2]) == {"in", "side"}
    assert table.iloc[2].changed_edges == ""


def test_keeping_traffic_out_does_not_look_good(graph):
    table = sn.screen(graph, {"shut": partial(edits.close_edge, edge="north")}).set_index("variant")
    assert table.time_loss["shut"] < table.time_loss["base"]
    assert table["rank"].to_dict() == {"base": 1, "shut": 2}
    assert table.loc["shut", ["stranded", "shut_out_delay"]].tolist() == [90, sum(range(10, 901, 10))]


def test_dropping_traffic_does_not_look_good(graph):
    def drop(graph):
        graph.graph["when_full"] = "drop"
        return graph

    table = sn.screen(edits.scale_demand(graph, 3), {"drop": drop}).set_index("variant")
    assert table.entry_delay["drop"] < table.entry_delay["base"]
    assert table["rank"]["drop"] == 2
    assert "when_full" not in graph.graph


def test_demand_and_fractions_edited_by_hand_survive_rerouting(graph):
    def more(graph):
        graph.nodes["in"]["demand"] = 0.6
        return graph

    def all_round(graph):
        graph.edges["in", "main"]["fraction"], graph.edges["in", "round"]["fraction"] = 0, 1
        return graph

    table = sn.screen(graph, {"more": more, "round": all_round}, workers=1).set_index("variant")
    assert table.demand["more"] == pytest.approx(540 + 90)
    expected = sn.solve(all_round(sn.reroute(graph))).totals.time_loss
    assert table.time_loss["round"] == pytest.approx(expected, rel=0.01)
    assert {"round", "main"} <= set(table.changed_edges["round"].split()[:3])


def test_edit_with_no_effect_gives_the_result_of_the_base(graph):
    idle = {"idle": partial(edits.set_speed, edge="north", speed=graph.nodes["north"]["speed"])}
    table = sn.screen(edits.scale_demand(graph, 2.5), idle, workers=1)
    assert table.change.abs().max() < 1e-6


def test_failures_and_a_dying_process_leave_the_other_variants_whole(graph):
    good = {f"speed {speed}": partial(edits.set_speed, edge="main", speed=speed) for speed in (8, 10, 12)}
    bad = {"raises": lambda graph: 1 / 0, "dies": lambda graph: os._exit(1), "forgets": lambda graph: None}
    table = sn.screen(graph, bad | good, workers=2)
    pd.testing.assert_frame_equal(table[:4], sn.screen(graph, good, workers=1), check_dtype=False)
    errors = table.set_index("variant").error
    assert "ZeroDivisionError" in errors["raises"]
    assert "terminated" in errors["dies"]
    assert "must return a graph" in errors["forgets"]


def test_interrupted_screening_goes_on_unless_its_inputs_changed(graph, tmp_path, monkeypatch):
    solved, evaluate = [], local.evaluate

    def counting(job, variant):
        solved.append(variant)
        if len(solved) == 3:
            raise KeyboardInterrupt
        return evaluate(job, variant)

    def run(graph=graph, speed=9, **options):
        before = len(solved)
        variants = {"slow": lambda graph: edits.set_speed(graph, "main", speed)}
        table = sn.screen(graph, variants, scales=[0.8, 0.9, 1.1], workers=1, folder=tmp_path, **options)
        return len(solved) - before, table

    monkeypatch.setattr(local, "evaluate", counting)
    with pytest.raises(KeyboardInterrupt):
        run()
    with (tmp_path / "finished.jsonl").open("a") as file:
        file.write('\n{"variant": "cut sho')
    count, table = run()
    assert count == 2
    assert run()[0] == 0
    pd.testing.assert_frame_equal(run()[1], table)
    assert run(speed=7)[0] == 1
    assert run(period=300)[0] == 4
    assert run(edits.set_speed(graph, "out", 10))[0] == 4


def test_reserve_capacity_of_a_lone_queue_is_where_theory_fills_it():
    graph = nx.DiGraph(end=600, when_full="drop")
    graph.add_node(
        "a", length=50, speed=1000, wave_speed=1000, jam_density=0.2, service_rate=0.5, demand=0.25
    )
    # An M/M/1 queue with ten places is full for 1/11 of the time when demand equals capacity.
    reserve = sn.reserve_capacity(graph, 1 / 11, step=0.1, period=300)
    assert (reserve.scale, reserve.edge) == (pytest.approx(2, rel=0.03), "a")
    assert sn.reserve_capacity(graph, step=5, min_length=60) == (float("inf"), None)


def test_reserve_capacity_names_the_edge_that_first_spills_back(graph):
    scale, edge = sn.reserve_capacity(graph, 0.2, reroute=False)
    below, above = (sn.solve(edits.scale_demand(graph, scale * factor)).edges() for factor in (0.99, 1))
    assert below.spillback_probability.max() < 0.2 <= above.spillback_probability.max()
    assert edge == above.edge[above.spillback_probability.idxmax()]


def test_command_writes_the_table_and_the_report_and_resumes(config, tmp_path, capsys):
    (tmp_path / "ideas.toml").write_text('[variants."=<b>"]\nclose_lane = { edge = "main", lane = 0 }')
    command = [
        "screen",
        "-c",
        str(config),
        "-o",
        str(tmp_path / "out"),
        "--workers",
        "1",
        "--scales",
        "0.9,1.1",
    ]
    command += ["--variants", str(tmp_path / "ideas.toml")]
    assert main([*command, "--reserve", "--verify", "1", "--seeds", "2"]) == 0
    printed = capsys.readouterr().out
    assert "Reserve capacity: at a demand scale of" in printed
    assert "Verified in SUMO" in printed
    with (tmp_path / "out" / "variants.csv").open() as file:
        rows = {row["variant"]: row for row in csv.DictReader(file)}
    assert set(rows) == {"base", "scale 0.9", "scale 1.1", "'=<b>"}
    assert float(rows["scale 0.9"]["time_loss"]) < float(rows["base"]["time_loss"])
    assert [name for name, row in rows.items() if row["sumo_total_delay"]] == ["scale 0.9", "base"]
    page = (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    assert "scale 1.1" in page
    assert "=<b>" not in page
    assert main(command) == 0
    assert "3 of them from an earlier run" in capsys.readouterr().out


def test_next_run_clears_what_an_interrupted_screening_left(config, tmp_path, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("sumo_stochnode._screen.reserve.find_reserve", interrupt)
    scenario = ["-c", str(config), "-o", str(tmp_path)]
    assert main(["screen", *scenario, "--scales", "0.5", "--verify", "1", "--seeds", "1", "--reserve"]) == 130
    left = [tmp_path / "finished.jsonl", tmp_path / "sumo"]
    assert all(path.exists() for path in left)
    assert main(["run", *scenario]) == 0
    assert not any(path.exists() for path in left)
