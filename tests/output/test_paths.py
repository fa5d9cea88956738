"""Travel times along a path."""

from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest

import sumo_stochnode as sn
from support import crossroads, run_tool, write_scenario
from support.signals import arterial, two_phases
from support.streets import add_signal, signalled_street, street


def test_free_road_takes_its_length_over_its_speed_and_its_time_loss():
    result = sn.solve(street([200, 500, 300], 0.05))
    table = result.travel_time(["1", "2"])
    assert table.columns.tolist() == ["begin", "end", "mean", "p50", "p95"]
    assert table.end.tolist() == result.times.tolist()
    on_edges = result.edges().query("begin == 900 and edge != '0'").travel_time.sum()
    assert table["mean"].to_numpy() == pytest.approx(on_edges, rel=0.02)


def test_lone_vehicle_waits_for_the_rest_of_the_red():
    free = sn.solve(street([400, 200], 0.005)).travel_time(["0"]).iloc[1]
    own = sn.solve(signalled_street(0.005, green=27, cycle=90)).travel_time(["0"]).iloc[1]
    red = 63
    assert own["mean"] - free["mean"] == pytest.approx(red**2 / 180, abs=2)
    assert own.p50 - free.p50 == pytest.approx(red - 45, abs=3)
    assert own.p95 - free.p50 == pytest.approx(red - 4.5, abs=3)


def test_green_wave_spares_the_second_wait_and_a_bad_offset_does_not():
    def second_link(offset):
        graph = arterial([0.05, 0.05], main_flow=0.1)
        graph.graph["signals"]["s1"] = two_phases(offset=offset)
        return sn.solve(graph).travel_time(["main1"]).iloc[0]

    wave, against = second_link(19), second_link(49)
    assert wave.p50 < 23 and against.p50 > 40


def test_minor_road_has_sumos_mean_and_tail(tmp_path):
    demand = "".join(
        f'<flow id="{start}" from="{start}" to="{goal}" period="exp({rate})"/>'
        for start, goal, rate in (("SC", "CN", 0.04), ("WC", "CE", 0.1), ("EC", "CW", 0.1))
    )
    config = write_scenario(tmp_path, crossroads(tmp_path, "priority"), demand, end=28800)
    run_tool("sumo", "-c", config, "--no-step-log", "--tripinfo-output", tmp_path / "trips.xml")
    trips = ElementTree.parse(tmp_path / "trips.xml").getroot()
    seconds = [float(trip.get("duration")) for trip in trips if trip.get("id").startswith("SC")]
    own = sn.solve(sn.read_sumo(config), period=28800).travel_time(["SC", "CN"]).iloc[0]
    assert own["mean"] == pytest.approx(np.mean(seconds), rel=0.15)
    assert own.p95 == pytest.approx(np.percentile(seconds, 95), rel=0.2)


def test_growing_queue_is_followed_beyond_the_end():
    means = sn.solve(signalled_street(0.25, lengths=(2000, 100))).travel_time(["0", "1"])["mean"]
    assert np.isfinite(means).all() and (np.diff(means) > 30).all()


def test_path_that_never_gets_a_green_takes_for_ever():
    graph = add_signal(street([100, 100], 0.1, end=120), "0", "1", [(60, "r")])
    assert np.isinf(sn.solve(graph).travel_time(["0", "1"]).p50).all()


def test_dots_stand_for_the_quickest_way():
    result = sn.solve(arterial([0.05, 0.05], end=300))
    assert result.travel_time(["main0", ..., "main2"]).equals(result.travel_time(["main0", "main1", "main2"]))


@pytest.mark.parametrize(
    ("path", "message"),
    [
        ([], "at least one edge"),
        (["main0", ...], "an edge at either end"),
        ("main0", "is a list of edges"),
        (["main0", "mian1"], "Did you mean 'main1'"),
        (["main0", "main2"], "No traffic turns from edge 'main0' onto 'main2'"),
        (["main2", ..., "main0"], "No traffic leads from"),
        (["side1"], "No traffic uses edge 'side1'"),
    ],
)
def test_bad_path_is_named(path, message):
    with pytest.raises(sn.InputError, match=message):
        sn.solve(arterial([0.05, 0.0], end=60)).travel_time(path)


def test_command_writes_named_paths(tmp_path, stochnode):
    graph = arterial([0.05, 0.05])
    sn.write_graph(graph, tmp_path / "graph.json")
    command = ["run", "--graph", tmp_path / "graph.json", "-o", tmp_path / "out"]
    status, printed, _ = stochnode(*command, "--path", "east=main0,main2", "--path", "side0,out0")
    table = pd.read_csv(tmp_path / "out" / "paths.csv").set_index("path")
    assert status == 0 and "from side0 to out0" in printed
    assert table.edges["east"] == "main0 main1 main2" and table.length["east"] == 750
    assert table["mean"]["east"] == pytest.approx(
        sn.solve(graph).travel_time(["main0", ..., "main2"])["mean"][0]
    )
    for options, message in (
        (["--path", "a=main0,nowhere"], 'uses edge "nowhere"'),
        (["--path", "a="], "names no edge"),
        (["--path", "a=main0", "--path", "a=main1"], 'Two paths are named "a"'),
        (["--path", "back=main2,main0"], 'Path "back": No traffic leads'),
        (["--path", "main0", "--model", "ltm"], "--path needs"),
    ):
        status, _, errors = stochnode(*command, *options)
        assert status != 0 and message in errors


def test_screening_gives_each_variants_times_also_when_resumed(city, stochnode):
    (city / "ideas.toml").write_text('version = 1\n[variants.shut]\nclose_edge = { edge = "F_I" }')
    scenario = ["-c", "city.sumocfg", "-e", 1200, "--period", 600, "--path", "south=north_C,F_I"]
    stochnode("run", *scenario, "-o", "run")
    tables = []
    for _ in range(2):
        status, _, errors = stochnode(
            "screen", *scenario, "--scales", 1.5, "--variants", "ideas.toml", "--workers", 1, "-o", "out"
        )
        assert status == 0, errors
        tables.append(pd.read_csv("out/paths.csv"))
    means = tables[0].groupby("variant")["mean"].agg(list)
    assert means["base"] == pd.read_csv("run/paths.csv")["mean"].tolist()
    assert np.greater(means["scale 1.5"], means["base"]).all() and np.isnan(means["shut"]).all()
    assert tables[0].equals(tables[1])
