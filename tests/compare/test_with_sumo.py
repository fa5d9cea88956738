"""`compare` and the runner, with the real SUMO."""

import sys

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import sumo_stochnode as sn
from sumo_stochnode.converters._sumo.runner import scenario_of
from sumo_stochnode.converters._sumo.trip_totals import measure_trips
from support import road, run_sumo, run_tool, write_scenario, write_xml

FLOW = '<flow id="f" from="e0" to="e1" period="exp(0.15)"/>'


def signal(folder, flow=FLOW, **options):
    return write_scenario(folder, road(folder, signal=(27, 3, 30)), flow, **options)


def simulate(config, name, *options, period=600):
    probe = f'<edgeData id="probe" file="{name}" period="{period}" excludeEmpty="true"/>'
    run_tool(
        "sumo", "-c", config, "-a", write_xml(config.with_name("probe.xml"), "additional", probe), *options
    )
    return config.with_name(name)


def tree(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_mean_and_interval_are_those_of_the_same_seeds_run_by_hand(tmp_path):
    config = signal(tmp_path, random="true")
    comparison = sn.compare(sn.read_sumo(config), seeds=4)
    losses = [run_sumo(config, "--random", "false", seed=seed)["e0"]["timeLoss"] for seed in (1, 2, 3, 4)]
    row = comparison.edges().set_index("edge").loc["e0"]
    interval = stats.t.interval(0.95, 3, np.mean(losses), stats.sem(losses))
    assert (row.time_loss_ci_low, row.time_loss_ci_high) == pytest.approx(interval, rel=1e-3)
    assert row.time_loss_difference == pytest.approx(row.time_loss_model - np.mean(losses), abs=0.1)
    model, sumo = comparison.halting_pmfs("e0")
    assert sumo.sum() == pytest.approx(1) and sumo[0, 0] > 0.3  # the moments with no queue count too
    assert sumo[0] @ np.arange(sumo.shape[1]) == pytest.approx(row.waiting_time_sumo / 600, rel=0.1)
    assert row.queue_distance == pytest.approx(np.abs(model - sumo).sum() / 2)
    assert comparison.disagreements().empty


def test_users_files_and_outputs_stay_untouched(tmp_path, stochnode):
    folder = tmp_path / "my scenario"
    detectors = (
        '<inductionLoop id="relative" lane="e0_0" pos="5" file="results/loop.xml"/>'
        f'<edgeData id="absolute" file="{folder}/results/edges.xml"/>'
    )
    outputs = dict(tripinfo_output="results/trips.xml", log="log.txt", output_suffix="_mine")
    config = signal(folder, additional=detectors, **outputs, **{"device.rerouting.output": "speeds.xml"})
    (folder / "results").mkdir()
    run_tool("sumo", "-c", config)
    before = tree(folder)
    status, output, errors = stochnode("compare", "-c", config, "--seeds", 2, "-o", tmp_path / "out")
    assert status == 0 and "against 2 SUMO runs" in output and "2/2" in errors
    assert tree(folder) == before
    assert len(pd.read_csv(tmp_path / "out" / "comparison.csv")) == 2


@pytest.mark.parametrize("teleports", [-1, 120])
def test_parked_vehicle_ranks_before_the_longer_queue_behind_it(tmp_path, teleports):
    net = road(tmp_path, (500, 400, 60, 800))
    config = write_scenario(tmp_path, net, '<flow id="f" from="e0" to="e3" period="6"/>', end=1200)
    parked = (
        '<trip id="p" depart="100" from="e2" to="e2"><stop lane="e2_0" endPos="50" duration="9999"/></trip>'
    )
    routes = f"{tmp_path / 'demand.rou.xml'},{write_xml(tmp_path / 'parked.xml', 'routes', parked)}"
    run = simulate(config, "run.xml", "-r", routes, "--time-to-teleport", teleports)
    ranked = sn.compare(sn.read_sumo(config), edgedata=run).disagreements().set_index("edge")
    assert ranked.index[0] == "e2"
    assert ranked.time_loss_sumo["e1"] > ranked.time_loss_sumo["e2"]
    assert ("teleports" in ranked.evidence["e2"]) == (teleports > 0)
    assert "follows from e2" in ranked.evidence["e1"] and "follows from e2" in ranked.evidence["e3"]
    assert "SUMO never inserted" in ranked.evidence["e0"]
    assert ranked.likely_cause["e2"] == ranked.likely_cause["e1"] == "simulation"


def test_lane_closed_in_a_district_ranks_first(city):
    parked = (
        '<trip id="p" depart="0" from="H_I" to="H_I"><stop lane="H_I_0" endPos="60" duration="9999"/></trip>'
    )
    write_xml("parked.xml", "routes", parked)
    options = ("-r", "city.rou.xml,parked.xml", "-e", 900)
    runs = [
        simulate(city / "city.sumocfg", f"{seed}.xml", *options, "--seed", seed, period=300)
        for seed in (1, 2)
    ]
    assert sn.compare(sn.read_sumo("city.sumocfg", end=900), edgedata=runs).disagreements().edge[0] == "H_I"


def test_traffic_that_takes_another_route_is_named_as_such(city):
    routes = (city / "city.rou.xml").read_text().replace("east_F F_E E_D D_west", "east_F F_C C_B B_A A_park")
    (city / "other.xml").write_text(routes)
    run = simulate(city / "city.sumocfg", "run.xml", "-r", "other.xml", "-e", 900, period=900)
    evidence = (
        sn.compare(sn.read_sumo("city.sumocfg", end=900), edgedata=run)
        .disagreements()
        .set_index("edge")
        .evidence
    )
    assert "different routes" in evidence["F_E"]
    assert "different routes" not in evidence["E_D"]


def test_lanedata_with_internal_lanes_reads_like_edgedata(tmp_path):
    probes = (
        '<edgeData id="edges" file="edges.xml" period="200"/>'
        '<laneData id="lanes" file="lanes.xml.gz" period="200" withInternal="true" excludeEmpty="true"/>'
    )
    net = road(tmp_path, signal=(27, 3, 30), numLanes=2)
    config = write_scenario(tmp_path, net, FLOW, additional=probes, human_readable_time="true")
    run_tool("sumo", "-c", config)
    edges, lanes = (
        sn.compare(sn.read_sumo(config), edgedata=tmp_path / name).edges()
        for name in ("edges.xml", "lanes.xml.gz")
    )
    pd.testing.assert_frame_equal(edges.filter(like="_sumo"), lanes.filter(like="_sumo"), rtol=0.02)


def test_runs_without_an_end_stop_at_different_times_and_still_compare(tmp_path):
    config = signal(tmp_path, FLOW.replace("/>", ' end="500"/>'), end=None)
    runs = [simulate(config, f"{seed}.xml", "--seed", seed, period=60) for seed in (1, 2, 3, 4)]
    assert len({run.read_text().rpartition("<interval")[2][:40] for run in runs}) > 1
    assert sn.compare(sn.read_sumo(config), edgedata=runs).scores.flow_error < 0.4


def test_delay_counts_the_vehicles_that_never_get_in(tmp_path):
    scenario = scenario_of(sn.read_sumo(signal(tmp_path, '<flow id="f" from="e0" to="e1" period="1"/>')))
    (heavy,), (light,) = measure_trips([scenario, scenario._replace(scale=0.1)], [1])
    assert (heavy.vehicles, light.vehicles, light.never_inserted) == (600, 60, 0)
    assert heavy.never_inserted > 400 and heavy.entry_delay > heavy.never_inserted**2 / 2
    assert heavy.total_delay == heavy.time_loss + heavy.entry_delay


def test_failed_run_shows_sumos_own_message(tmp_path, stochnode):
    config = signal(
        tmp_path, additional='<inductionLoop id="loop" lane="nowhere_0" pos="5" file="loop.xml"/>'
    )
    status, _, errors = stochnode("compare", "-c", config, "--seeds", 3, "-o", tmp_path / "out")
    assert status == 2 and "SUMO failed with seed" in errors and "nowhere_0" in errors
    assert not (tmp_path / "out").exists()


def test_missing_sumo_says_how_to_get_it(city, stochnode, monkeypatch):
    for variable in ("SUMO_HOME", "SUMO_BINARY", "PATH"):
        monkeypatch.setenv(variable, "")
    monkeypatch.setitem(sys.modules, "sumo", None)
    status, _, errors = stochnode("compare", "-c", "city.sumocfg", "--seeds", 1, "-o", "out")
    assert status == 2 and "pip install eclipse-sumo" in errors
