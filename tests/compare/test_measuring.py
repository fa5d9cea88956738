"""Nothing in a scenario, or in where it lies, may change what we measure of SUMO."""

import shutil
import sys

import pandas as pd
import pytest

import sumo_stochnode as sn
from sumo_stochnode._support import wording
from sumo_stochnode.converters._sumo import runner, stand_ins
from sumo_stochnode.converters._sumo.probes import probe_runs
from sumo_stochnode.converters._sumo.runner import scenario_of
from support import binary, road, run_tool, sumo_home, write_scenario, write_xml

FLOW = '<flow id="f" type="car" from="e0" to="e1" period="6">{}</flow>'
DEMAND = '<vType id="car">{}</vType>' + FLOW
PLAIN = DEMAND.format("", "")
EDGES = {"e0": 0, "e1": 1}


@pytest.fixture(scope="module")
def net(tmp_path_factory):
    return road(tmp_path_factory.mktemp("road"), signal=(27, 3, 30))


def probe(config, period=300, **reading):
    scenario = scenario_of(sn.read_sumo(config, reroute=False, **reading))
    return probe_runs(scenario, EDGES, seeds=1, period=period, workers=1, progress=False)[0]


def measured(config, **reading):
    run = probe(config, **reading)
    return run.totals, run.snapshots, run.observed.values["timeLoss"].tolist()


@pytest.fixture(scope="module")
def plain(net):
    totals, snapshots, losses = measured(write_scenario(net.parent, net, PLAIN, end=300))
    assert totals.vehicles == 50 and any(halting for _, halting in snapshots)
    return totals, snapshots, losses


def param(key, value):
    return f'<param key="{key}" value="{value}"/>'


def test_options_about_recording_change_nothing(tmp_path, net, plain):
    options = {
        "device.tripinfo.probability": 0.1,
        "device.tripinfo.deterministic": "true",
        "device.fcd.knownveh": "f.0",
        "device.fcd.probability": 0.2,
        "device.fcd.period": 100,
        "fcd-output.filter-edges.input-file": "none.txt",
        "output.format": "csv",
        "output-prefix": "TIME",
        "human-readable-time": "true",
        "precision": 0,
        "verbose": "true",
    }
    assert measured(write_scenario(tmp_path, net, PLAIN, end=300, **options)) == plain


@pytest.mark.parametrize(
    "demand",
    [
        DEMAND.format(param("has.fcd.device", "false"), param("has.tripinfo.device", "false")),
        DEMAND.format(param("device.fcd.probability", 0.3) + param("device.tripinfo.probability", 0), ""),
    ],
)
def test_params_do_not_take_the_measuring_devices_away(tmp_path, net, plain, demand):
    assert measured(write_scenario(tmp_path, net, demand, end=300)) == plain


def test_included_files_are_followed_and_their_outputs_stay_untouched(tmp_path, net, plain):
    loop = '<inductionLoop id="loop" lane="e0_0" pos="5" file="loop.xml"/>'
    types = f'<vType id="car">{param("has.fcd.device", "false")}</vType>'
    write_xml(tmp_path / "parts" / "types.xml", "additional", types + loop)
    include = '<include href="parts/types.xml"/>'
    assert measured(write_scenario(tmp_path, net, FLOW.format(""), additional=include, end=300)) == plain
    assert [path.name for path in (tmp_path / "parts").iterdir()] == ["types.xml"]


def test_additional_files_that_were_left_out_stay_out(tmp_path, net, plain):
    red = '<tlLogic id="n1" programID="red" type="static"><phase duration="99" state="r"/></tlLogic>'
    config = write_scenario(tmp_path, net, PLAIN, additional=red, end=300)
    assert measured(config, additional=[]) == plain


def test_validation_stays_switched_off(tmp_path, net, plain):
    config = write_scenario(
        tmp_path, net, PLAIN.replace("<flow", '<flow fleet="7"'), end=300, xml_validation="never"
    )
    schema = (
        '<routes xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" '
        'xsi:noNamespaceSchemaLocation="http://sumo.dlr.de/xsd/routes_file.xsd">'
    )
    routes = tmp_path / "demand.rou.xml"
    routes.write_text(routes.read_text().replace("<routes>", schema))
    assert measured(config) == plain


def test_commas_in_the_scenarios_and_the_temporary_folder(tmp_path, net, plain, monkeypatch, stochnode):
    folder = tmp_path / "Köln, 50%20 rush"
    write_xml(folder / "weights.xml", "meandata", "")
    config = write_scenario(folder, shutil.copy(net, folder), PLAIN, end=300, weight_files="weights.xml")
    monkeypatch.setattr("tempfile.tempdir", str(folder))
    assert measured(config) == plain
    monkeypatch.chdir(folder)
    (folder / "v.toml").write_text('[variants.wide]\nset_lanes = { edge = "e1", count = 2 }')
    options = ("--variants", "v.toml", "--verify", 1, "--seeds", 1, "--workers", 1)
    assert stochnode("screen", "-c", config, *options, "-o", "out")[0] == 0
    for variant in (folder / "out" / "sumo").iterdir():
        run_tool("sumo", "-c", "variant.sumocfg", cwd=variant)


def test_sumo_gets_no_path_that_is_too_long_or_crosses_drives(tmp_path, net, plain, monkeypatch):
    folder = tmp_path.joinpath(*["deep" * 20] * 3)
    folder.mkdir(parents=True)
    loop = '<inductionLoop id="loop" lane="e0_0" pos="5" file="loop.xml"/>'
    config = write_scenario(folder, shutil.copy(net, folder), PLAIN, additional=loop, end=300)
    calls, call = [], runner._Batch._call
    monkeypatch.setattr(runner._Batch, "_call", lambda *given: calls.append(given[1]) or call(*given))
    assert measured(config) == plain
    assert max(map(len, calls[0])) < stand_ins.LONGEST_PATH and not any("../.." in word for word in calls[0])


def test_printed_command_has_the_quotes_of_the_shell(monkeypatch):
    words = ["sumo", "-c", r"C:\My Documents\a.sumocfg", "-a", r"C:\R&D\a.xml,C:\b.xml", "-n", r"D:\n.xml"]
    monkeypatch.setattr(sys, "platform", "win32")
    line = wording.command_line(words)
    assert line == r'sumo -c "C:\My Documents\a.sumocfg" -a "C:\R&D\a.xml,C:\b.xml" -n D:\n.xml'


@pytest.mark.parametrize("step", [1, 0.7])
def test_halting_vehicles_are_those_that_traci_counts(tmp_path, net, step, monkeypatch):
    area = '<parkingArea id="P" lane="e0_0" startPos="120" endPos="180" roadsideCapacity="5"/>'
    stops = ('parkingArea="P"', 'lane="e1_0" endPos="90" parking="true"', 'lane="e1_0" endPos="150"')
    demand = PLAIN + "".join(
        f'<flow id="{number}" from="e0" to="e1" period="45"><stop {stop} duration="20"/></flow>'
        for number, stop in enumerate(stops)
    )
    config = write_scenario(tmp_path, net, demand, additional=area, end=280, step_length=step)
    snapshots = probe(config, period=70).snapshots
    monkeypatch.syspath_prepend(sumo_home() / "tools")
    import traci

    traci.start([binary("sumo"), "-c", str(config), "--seed", "1", "--no-step-log"])
    try:
        expected = []
        for time, _ in snapshots:
            traci.simulationStep(round(time + step, 3))
            expected.append([traci.edge.getLastStepHaltingNumber(edge) for edge in EDGES])
    finally:
        traci.close()
    assert len(snapshots) > 250
    assert [[halting[0], halting[1]] for _, halting in snapshots] == expected


@pytest.mark.skipif(sys.platform == "win32", reason="the stand-in for an old SUMO is a shell script")
@pytest.mark.parametrize(
    ("version", "status", "message"),
    [
        ("1.13.0", 2, "oldest that works is 1.14"),
        ("1.18.0", 0, "SUMO 1.18.0 inserts vehicles at a standstill"),
    ],
)
def test_old_sumo_is_named(tmp_path, net, stochnode, monkeypatch, version, status, message):
    old = tmp_path / "sumo"
    old.write_text(
        f'#!/bin/sh\n[ "$1" = --version ] && echo "Eclipse SUMO sumo Version {version}" && exit\n'
        f'exec "{binary("sumo")}" "$@"\n'
    )
    old.chmod(0o755)
    monkeypatch.setenv("SUMO_BINARY", str(old))
    config = write_scenario(tmp_path, net, PLAIN, end=120)
    for command in (("compare",), ("screen", "--scales", 2, "--verify", 1)):
        done = stochnode(*command, "-c", config, "--seeds", 1, "-o", tmp_path / "out")
        assert done[0] == status and message in done[1] + done[2]


def compared(config, name, *options, kind="edgeData", attributes=""):
    output = f'<{kind} id="all" file="{name}" period="100" {attributes}/>'
    run_tool("sumo", "-c", config, "-a", write_xml(config.with_name("p.xml"), "additional", output), *options)
    return sn.compare(sn.read_sumo(config, reroute=False), edgedata=config.with_name(name))


def test_flow_is_not_compared_without_the_arrivals(tmp_path, net):
    config = write_scenario(tmp_path, net, PLAIN, end=300)
    comparison = compared(config, "run.xml", attributes='writeAttributes="left timeLoss"')
    assert comparison.edges().flow_sumo.isna().all() and comparison.edges().time_loss_sumo.sum() > 0
    assert "Not compared, because the edgeData lacks it: arrived, for the flow." in comparison.warnings
    assert f"sumo {comparison.sumo_version}\n" in run_tool("sumo", "--version").stdout


@pytest.mark.parametrize(
    ("name", "kind", "attributes", "options"),
    [
        ("run.csv", "edgeData", "", ()),
        ("run.csv.gz", "laneData", 'excludeEmpty="true"', ("--output.column-header", "plain", "-H")),
        ("run.csv", "edgeData", 'excludeEmpty="true"', ("--output.column-separator", ",")),
        ("run.parquet", "laneData", "", ()),
        ("run.parquet", "edgeData", 'excludeEmpty="true"', ("--output.column-header", "auto")),
    ],
)
def test_csv_and_parquet_read_like_xml(tmp_path, net, name, kind, attributes, options):
    late = PLAIN.replace("period", 'begin="110" end="150" period')  # empty intervals before and after
    config = write_scenario(tmp_path, net, late, end=400)
    table = compared(config, name, *options, kind=kind, attributes=attributes).edges()
    expected = compared(config, "run.xml", kind=kind, attributes=attributes).edges()
    pd.testing.assert_frame_equal(table, expected, atol=0.02)
