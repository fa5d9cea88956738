"""Trips that choose their routes as they depart, within one run of the model."""

from functools import partial

import pytest

import sumo_stochnode as sn
from sumo_stochnode._assignment.rounds import driven_result
from sumo_stochnode._graph.recipe import Recipe
from support import run_sumo
from support.bypass import TRIPS, bypass

LATER = '<flow id="later" from="in" to="out" begin="900" end="1500" period="exp(0.45)"/>'
# A few take the long way anyhow, so the first run has its lanes.
ROUND = '<flow id="few" begin="0" end="1500" period="100"><route edges="in round out"/></flow>'


def flows(result, until=1500):
    table = result.edges()
    return table[table.end <= until].groupby("edge").entered.sum()


def test_a_trip_does_not_know_of_traffic_that_comes_after_it(tmp_path):
    early = []
    for name, routes in (("alone", ROUND + TRIPS), ("followed", ROUND + TRIPS + LATER)):
        (tmp_path / name).mkdir()
        graph = sn.read_sumo(bypass(tmp_path / name, routes, green=25, end=1500))
        early.append(flows(sn.solve(graph, period=150), until=750)["round"])
    assert early[0] > 30
    assert early[1] == pytest.approx(early[0], rel=0.03)


def test_trips_swing_between_two_ways_as_in_sumo(tmp_path):
    config = bypass(tmp_path, ROUND + TRIPS, green=8, end=1500)
    table = driven_result(sn.read_sumo(config, reroute=False), "slotted", None, 0.03).edges()
    theirs = sum(run_sumo(config, seed=seed)["main"]["timeLoss"] for seed in range(1, 9)) / 8
    assert table[table.edge == "main"].time_loss.sum() == pytest.approx(theirs, rel=0.15)


def test_the_run_that_routes_the_trips_is_a_solve_of_their_routes(tmp_path):
    graph = sn.read_sumo(bypass(tmp_path, ROUND + TRIPS, green=25, end=1500), reroute=False)
    driven, solved = driven_result(graph, "slotted", None, 0.03), sn.solve(sn.reroute(graph))
    assert flows(driven)["round"] > 2 * flows(sn.solve(graph))["round"]
    assert flows(driven).to_dict() == pytest.approx(flows(solved).to_dict(), abs=2)
    assert driven.totals.time_loss == pytest.approx(solved.totals.time_loss, rel=0.05)


@pytest.mark.parametrize(
    "edit",
    [
        partial(sn.edits.set_speed, edge="main", speed=8),
        partial(sn.edits.scale_demand, factor=1.3, origins=["in"]),
        partial(sn.edits.close_edge, edge="round"),  # which leaves no choice, and so needs a whole solve
    ],
)
def test_an_edit_of_the_sketch_screens_as_one_of_the_whole_graph(tmp_path, edit):
    graph = sn.read_sumo(bypass(tmp_path, ROUND + TRIPS, green=25, end=1500))
    table = sn.screen(graph, {"sketch": Recipe((edit,)), "whole": edit}, workers=1).set_index("variant")
    assert table.total_time["sketch"] == pytest.approx(table.total_time["whole"], rel=1e-9)
    assert table.total_time["sketch"] != pytest.approx(table.total_time["base"], rel=0.01)
