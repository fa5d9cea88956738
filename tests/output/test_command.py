"""The `stochnode` command, as a user meets it."""

import subprocess
import sys
import time
from pathlib import Path

import pandas as pd
import pytest

import sumo_stochnode as sn
from sumo_stochnode._cli import COMMANDS
from sumo_stochnode._cli.compiling import announcing_compilation
from sumo_stochnode._support import progress
from sumo_stochnode._support.jit import kernel
from sumo_stochnode.converters._write import edgedata as _edgedata
from support import write_xml

SHORT_RUN = ("run", "-c", "city.sumocfg", "-e", "300")


def contents(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir() if path.is_file()}


def libraries_imported_by(*arguments):
    command = [sys.executable, "-X", "importtime", "-m", "sumo_stochnode", *arguments]
    log = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    return {line.rpartition("|")[2].strip().partition(".")[0] for line in log.splitlines()}


def test_demo_prints_its_spillback_and_writes_a_report(tmp_path, stochnode):
    status, output, _ = stochnode("demo", "-o", tmp_path)
    assert status == 0
    assert "Worst edges" in output and "E_F" in output
    assert set(contents(tmp_path)) == {
        "edgedata.xml",
        "queues.xml",
        "edges.csv",
        "movements.csv",
        "junctions.csv",
        "approaches.csv",
        "queues.view.xml",
        "report.html",
        ".stochnode.json",
    }


def test_files_match_the_pandas_tables(city, stochnode):
    stochnode(
        "run",
        "-c",
        "city.sumocfg",
        "-e",
        "0:20:00",
        "--scale",
        1.1,
        "--period",
        600,
        "-o",
        "out",
        "--lanes",
        "--xlsx",
    )
    result = sn.solve(sn.read_sumo("city.sumocfg", end=1200, scale=1.1), period=600)
    for name in ("edges", "movements", "lanes"):
        for table in (
            pd.read_csv(f"out/{name}.csv", keep_default_na=False),
            pd.read_excel("out/results.xlsx", name, keep_default_na=False),
        ):
            pd.testing.assert_frame_equal(table, getattr(result, name)(), check_dtype=False, atol=1e-6)


def test_configuration_separate_files_and_saved_graph_give_the_same_files(city, stochnode):
    stochnode(*SHORT_RUN, "-o", "config")
    stochnode("run", "-n", "city.net.xml", "-r", "city.rou.xml", "-e", 300, "-o", "separate")
    stochnode("convert", *SHORT_RUN[1:], "-o", "graph.json")
    stochnode("run", "--graph", "graph.json", "-o", "graph")
    assert contents("config") == contents("separate") == contents("graph")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("run -o out", "Name a scenario"),
        ("run -c missing.sumocfg -o out", "missing.sumocfg"),
        ("run -n city.rou.xml -r city.rou.xml -o out", "city.rou.xml"),
        ("run --graph city.net.xml -o out", "city.net.xml"),
        ("run --graph graph.json --scale 2 -o out", "holds its whole scenario"),
        ("run -c city.sumocfg --period nan -o out", "--period"),
        ("run -c city.sumocfg --scale -1 -o out", "--scale"),
        ("run -c city.sumocfg -o city.net.xml", "is not a folder"),
        ("run -c city.sumocfg -e 60 --model ltm --lanes -o out", "does not tell lanes apart"),
        ("convert -c city.sumocfg -o city.rou.xml", "one of the inputs"),
        ("convert -c city.sumocfg -o .", "this is a folder"),
    ],
)
def test_bad_input_gets_a_message_and_changes_nothing(city, stochnode, arguments, message):
    before = contents(city)
    status, _, errors = stochnode(*arguments.split())
    assert status == 2
    assert message in errors
    assert contents(city) == before and not (city / "out").exists()


def test_strict_stops_at_what_is_not_modelled(city, stochnode):
    calibrator = '<calibrator id="c" edge="E_F" pos="0"><flow begin="0" end="60" speed="5"/></calibrator>'
    arguments = [*SHORT_RUN, "-a", write_xml("calibrator.xml", "additional", calibrator), "-o", "out"]
    status, _, errors = stochnode(*arguments, "--strict")
    assert status == 2 and not (city / "out").exists()
    status, output, _ = stochnode(*arguments)
    assert status == 0 and f"Warning: {errors.splitlines()[-1].strip()}" in output


def test_full_disk_leaves_the_earlier_results_whole(city, stochnode, monkeypatch):
    stochnode(*SHORT_RUN, "-o", "out")
    before = contents("out")

    def fail_halfway(result, path):
        path.write_text("<data")
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(_edgedata, "dump_queues", fail_halfway)
    status, _, errors = stochnode(*SHORT_RUN, "--scale", 2, "-o", "out")
    assert status == 2 and "No space left" in errors
    assert contents("out") == before


def test_input_named_like_an_output_is_kept(city, stochnode):
    (city / "city.rou.xml").rename("queues.xml")
    before = contents(city)
    status, _, errors = stochnode(*SHORT_RUN, "-r", "queues.xml", "-o", ".")
    assert status == 2 and "one of the inputs" in errors
    assert contents(city) == before


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_explains_itself(stochnode, command):
    status, output, _ = stochnode(command, "--help")
    assert status == 0 and "--output" in output


def test_help_and_a_plain_run_import_only_what_they_need(city):
    slow = {"pandas", "matplotlib", "jinja2", "openpyxl", "tqdm"}
    assert not libraries_imported_by("--help") & {*slow, "numpy", "numba", "networkx", "scipy", "sumolib"}
    libraries_imported_by(*SHORT_RUN, "-o", "first")  # which may have to compile
    assert libraries_imported_by(*SHORT_RUN, "-o", "out") & {*slow, "numba", "scipy", "numpy"} == {"numpy"}


def test_compiling_is_announced_once_and_only_when_it_happens(capsys, monkeypatch, tmp_path):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    double = kernel(lambda value: 2 * value)
    for announcements in (1, 0):
        with announcing_compilation():
            double(1), double(1.0)
        assert capsys.readouterr().err.count("Compiling") == announcements


def test_only_lasting_work_shows_progress(capsys, monkeypatch):
    monkeypatch.setattr(progress, "_QUIET_SECONDS", 60)
    with progress.stage("Quick"):
        pass
    monkeypatch.setattr(progress, "_QUIET_SECONDS", 0)
    shown, deadline = "", time.monotonic() + 30
    with progress.stage("Slow"):
        while "\n" not in shown and time.monotonic() < deadline:
            time.sleep(0.05)
            shown += capsys.readouterr().err
    assert shown.startswith("Slow ...")
