"""The statistics that `Result` derives."""

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import sumo_stochnode as sn
from sumo_stochnode._result.measures import Distributions
from sumo_stochnode._result.regrouping import regrouped
from sumo_stochnode._result.result import contents
from sumo_stochnode._result.statistics import means, quantiles


def bottleneck(first="in", second="out"):
    graph = nx.DiGraph(begin=100, end=700)
    link = dict(length=50, speed=10, wave_speed=5, jam_density=0.2)
    graph.add_node(first, **link, service_rate=0.5, demand=0.3)
    graph.add_node(second, **link, service_rate=0.1)
    graph.add_node("unused", **link)
    graph.add_edge(first, second, fraction=1.0)
    return graph


@given(st.lists(st.lists(st.integers(0, 20), min_size=1, max_size=8).filter(any), min_size=1, max_size=6))
def test_means_and_percentiles_are_those_of_the_samples(histograms):
    start = np.cumsum([0, *map(len, histograms)])
    distributions = Distributions(
        start, np.array([[n / sum(counts) for counts in histograms for n in counts]])
    )
    samples = [np.repeat(np.arange(len(counts)), counts) for counts in histograms]
    assert means(distributions)[0] == pytest.approx([sample.mean() for sample in samples])
    expected = [np.sort(sample)[-(-95 * len(sample) // 100) - 1] for sample in samples]
    assert quantiles(distributions, 0.95)[0].tolist() == expected


def test_tables_distributions_and_totals_tell_one_story(demo_result):
    edges, totals = demo_result.edges(), demo_result.totals
    pmfs = demo_result.halting_pmf("E_F")
    assert edges[edges.edge == "E_F"].queue_mean.to_numpy() == pytest.approx(pmfs @ np.arange(pmfs.shape[1]))
    assert totals.time_loss == pytest.approx(edges.time_loss.sum())
    assert totals.total_delay == pytest.approx(edges.time_loss.sum() + edges.entry_delay.sum())
    assert totals.demand == pytest.approx(totals.throughput + totals.inside + totals.waiting, rel=1e-4)
    turning = demo_result.movements().groupby("from_edge").vehicles.sum()
    assert turning.to_numpy() == pytest.approx(edges.groupby("edge").left.sum()[turning.index], rel=1e-4)
    by_lane = demo_result.lanes().groupby("edge").time_loss.sum()
    assert by_lane["E_F"] == pytest.approx(edges[edges.edge == "E_F"].time_loss.sum(), rel=1e-4)


def test_demo_spills_back_in_the_rush_only(demo_result):
    spillback = demo_result.edges().query("edge == 'E_F'").set_index("begin").spillback_probability
    assert spillback[1800] > 0.2
    assert spillback[0] < 0.02


def test_unused_edge_shows_free_flow_and_the_last_period_is_cut():
    edges = sn.solve(bottleneck(), period=250).edges()
    unused = edges[edges.edge == "unused"]
    assert unused[["begin", "end"]].to_numpy().tolist() == [[100, 350], [350, 600], [600, 700]]
    assert unused.travel_time.tolist() == pytest.approx([5, 5, 5])
    assert not unused[["flow", "delay", "queue_p95"]].to_numpy().any()
    assert not edges.isna().to_numpy().any()


def test_editing_the_graph_or_a_table_leaves_the_result_alone():
    graph = bottleneck()
    result, expected = sn.solve(graph), sn.solve(graph).edges()
    graph.nodes["in"]["length"] = 500
    table = result.edges()
    table.loc[:, "time_loss"] = 0.0
    result.halting_pmf("in")[:] = 0
    assert result.edges().equals(expected)


def test_links_may_be_any_networkx_nodes():
    result = sn.solve(bottleneck((0, 1), 7))
    assert set(result.edges().edge) == {(0, 1), 7, "unused"}
    with pytest.raises(sn.InputError, match=r"no link '7'. Did you mean 7"):
        result.queue_pmf("7")


def test_summary_names_the_blocked_entry_and_the_warnings():
    graph = bottleneck("in\x1b[2J")
    graph.graph["warnings"] = ["2 rerouters are ignored."]
    summary = repr(sn.solve(graph))
    assert "Demand         180 vehicles" in summary
    assert "Demand that could not enter\n  in\\x1b[2J" in summary
    assert "Warning: 2 rerouters are ignored." in summary


def test_short_periods_sum_to_long_ones():
    fine, coarse = (sn.solve(bottleneck(), "ltm", period=period) for period in (100, 300))
    summed = sn.Result(
        bottleneck(), regrouped(contents(fine).solution, contents(fine).bounds, contents(coarse).bounds)
    )
    for table in (sn.Result.edges, sn.Result.movements):
        kept = table(summed).select_dtypes("number")  # the junction analysis is not summed
        assert {"flow", "delay", "queue_mean"} < set(kept)
        assert kept.to_numpy() == pytest.approx(table(coarse)[kept.columns].to_numpy())
