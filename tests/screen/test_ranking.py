"""What a screening ranks by, its bands, and the weak spots that it finds without a file."""

import threading
from functools import partial

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import sumo_stochnode as sn
from sumo_stochnode import edits
from sumo_stochnode._cli import main
from sumo_stochnode._screen.bands import possible_ranks
from sumo_stochnode._support.folders import claimed
from support.bypass import bypass


def lengthened(graph):
    graph.nodes["round"]["length"] = 2500
    return sn.reroute(graph)


def test_long_detour_ranks_below_the_base_though_it_has_less_delay(tmp_path):
    graph = lengthened(sn.read_sumo(bypass(tmp_path, green=16), reroute=False))
    closed = {"closed": partial(edits.close_edge, edge="main")}
    by_time, by_delay = (sn.screen(graph, closed, rank_by=order) for order in ("time", "delay"))
    assert by_time.variant.tolist() == by_delay.variant.tolist()[::-1] == ["base", "closed"]
    assert by_time.change[1] < 0 < by_time.time_change_low[1]
    assert by_time.distance[1] > 1.5 * by_time.distance[0]


@pytest.mark.parametrize("demand", [0.01, 2.0])
def test_time_covers_the_whole_of_trips_that_are_unfinished_or_never_start(demand):
    graph = nx.DiGraph(end=300)
    graph.add_node("a", length=1000, speed=10, demand=demand, service_rate=0.5)
    graph.add_node("b", length=4000, speed=10, service_rate=0.5)
    graph.add_edge("a", "b", fraction=0.5)
    (base,) = sn.screen(graph).itertuples()
    assert base.total_time - base.total_delay == pytest.approx(300 * demand * (100 + 0.5 * 400), rel=0.12)


def test_time_and_distance_agree_with_sumo(graph, tmp_path):
    table = sn.screen(graph, scales=[0.5], verify=1, seeds=3, workers=1, folder=tmp_path)
    each = table.sumo_total_time / table.sumo_time_per_vehicle
    assert table.time_per_vehicle.tolist() == pytest.approx(table.sumo_time_per_vehicle.tolist(), rel=0.08)
    assert (table.distance / table.demand).tolist() == pytest.approx(
        list(table.sumo_distance / each), rel=0.05
    )


def test_base_row_is_what_solve_gives_and_an_idle_variant_equals_it(config):
    graph = sn.read_sumo(config, scale=3)
    table = sn.screen(graph, {"same": lambda graph: graph}, workers=1)
    totals = sn.solve(graph).totals
    for row in table.itertuples():
        assert (row.time_loss, row.entry_delay, row.throughput, row.unserved) == pytest.approx(
            (totals.time_loss, totals.entry_delay, totals.throughput, totals.waiting)
        )
    assert table.spillback_edges[0] == table.spillback_edges[1] != ""


def test_ranking_by_time_a_vehicle_does_not_favour_less_demand(graph):
    fewer = {"fewer and slower": lambda graph: edits.set_speed(edits.scale_demand(graph, 0.5), "out", 8)}
    firsts = [sn.screen(graph, fewer, rank_by=order).variant[0] for order in ("time", "time_per_vehicle")]
    assert firsts == ["fewer and slower", "base"]
    with pytest.raises(sn.InputError, match="rank_by must be one of"):
        sn.screen(graph, rank_by="speed")


def test_overlapping_bands_leave_the_order_open():
    best, worst = possible_ranks(np.array([10, 20, 23, 40, np.nan]), np.array([1, 0, 4, 1, np.nan]))
    np.testing.assert_equal([best, worst], [[1, 2, 2, 4, np.nan], [1, 3, 3, 4, np.nan]])


def test_busiest_edges_are_closed_narrowed_and_widened(config, tmp_path, capsys):
    options = ["--close-edges", "3", "--close-lanes", "4", "--add-lanes", "1", "--scales", "1.1"]
    assert main(["screen", "-c", str(config), "-o", str(tmp_path), "--workers", "1", *options]) == 0
    printed = capsys.readouterr()
    table = pd.read_csv(tmp_path / "variants.csv").set_index("variant")
    by_harm = table.harm_rank.dropna().sort_values().index.tolist()
    assert set(by_harm[:2]) == {"close in", "close out"}
    assert set(by_harm[2:]) == {
        "close main",
        *(f"close lane 0 of {edge}" for edge in ("main", "after", "out")),
    }
    assert set(table.index) - set(by_harm) == {"base", "scale 1.1", "add a lane to in"}
    assert "only 3 edges with traffic can lose a lane" in printed.err
    assert by_harm[-1] in printed.out.partition("most harmful first")[2]
    assert "Demand differs from the base's in 1 variant." in printed.out

    edges = pd.read_csv(tmp_path / "variant_edges.csv").set_index(["variant", "edge"])
    assert edges.delay["base"].sum() == pytest.approx(table.total_delay["base"])
    assert edges.vehicles["close main", "main"] == pytest.approx(0, abs=0.01)
    assert edges.vehicles_change["close main", "round"] == pytest.approx(
        edges.vehicles["base", "main"], rel=0.03
    )


def test_screening_waits_for_another_run_in_its_folder(graph, tmp_path):
    screening = threading.Thread(target=sn.screen, args=(graph,), kwargs={"scales": [2], "folder": tmp_path})
    sn.solve(graph)
    with claimed(tmp_path):
        screening.start()
        screening.join(1.5)
        assert not (tmp_path / "finished.jsonl").exists()
    screening.join()
    assert (tmp_path / "finished.jsonl").exists()


def test_harm_grows_steadily_with_demand_where_trips_avoid_a_jam(tmp_path):
    scales = np.linspace(1.1, 2, 10)
    table = sn.screen(sn.read_sumo(bypass(tmp_path, green=10, end=1500)), scales=scales, workers=1)
    assert table.demand.is_monotonic_increasing
    assert table.total_delay.is_monotonic_increasing
