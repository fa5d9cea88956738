"""What a run leaves behind, however it ends, and what it says before it starts."""

import os
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import psutil
import pytest

import sumo_stochnode as sn
from sumo_stochnode._cli import sizing
from sumo_stochnode._result.result import Totals
from sumo_stochnode._support import progress
from sumo_stochnode._support.folders import RECORD, claimed

RUN = ("run", "-c", "city.sumocfg", "-e", "120", "-o", "out")
PLAIN = {"edgedata.xml", "queues.xml", "edges.csv", "movements.csv", RECORD}
PLAIN |= {"junctions.csv", "approaches.csv", "queues.view.xml"}


def contents(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return value


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_second_run_removes_the_first_ones_files_and_no_others(city, stochnode):
    stochnode(*RUN, "--lanes", "--report", "--xlsx")
    Path("out/notes.txt").write_text("mine")
    Path("out/results.xlsx").write_text("edited by hand")
    status, output, _ = stochnode(*RUN)
    assert status == 0 and set(contents("out")) == PLAIN | {"notes.txt", "results.xlsx"}
    assert "Removed an earlier run's" in output and "left in the folder: results.xlsx" in output


def test_earlier_output_that_is_now_an_input_stays(city, stochnode):
    stochnode(*RUN)
    assert stochnode("compare", *RUN[1:], "--edgedata", "out/edgedata.xml")[0] == 0
    assert set(contents("out")) == {
        "edgedata.xml",
        "comparison.csv",
        "disagreements.csv",
        "report.html",
        RECORD,
    }


def test_screening_takes_its_variants_for_sumo_with_it(city, stochnode):
    screen = ("screen", *RUN[1:], "--workers", 1, "--seeds", 1, "--verify", 1, "--scales")
    stochnode(*screen, 0.5)
    stochnode(*screen, 0.6)
    assert sorted(path.name for path in Path("out/sumo").iterdir()) == ["1-scale_0.6", "2-base"]
    stochnode(*RUN)
    assert set(contents("out")) == PLAIN


def test_second_run_waits_for_the_first(tmp_path, capsys):
    def second():
        with claimed(tmp_path) as results:
            results.publish({"second.csv": lambda path: path.write_text("2")})

    thread = threading.Thread(target=second)
    with claimed(tmp_path) as results:
        thread.start()
        wait_for(lambda: "Waiting for another run" in capsys.readouterr().err)
        results.publish({"first.csv": lambda path: path.write_text("1")})
    thread.join()
    assert set(contents(tmp_path)) == {"second.csv", RECORD}


@pytest.mark.parametrize("held", ["edgedata.xml", "movements.csv", "lanes.csv"])
def test_file_that_is_open_in_excel_leaves_the_earlier_run_whole(city, stochnode, monkeypatch, held):
    stochnode(*RUN, "--lanes")
    before, replace = contents("out"), Path.replace

    def as_on_windows(source, target):
        if held in (source.name, target.name):
            raise PermissionError(13, "The file is being used by another process")
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", as_on_windows)
    status, _, errors = stochnode(*RUN, "--scale", 2)
    assert status == 2 and held in errors and "close it" in errors
    assert contents("out") == before


def test_killed_writer_leaves_no_scratch_file(tmp_path):
    program = (
        "import time\nfrom sumo_stochnode._support.files import replacing\n"
        "with replacing('big.csv') as path:\n    path.write_text('half')\n    time.sleep(120)"
    )
    with subprocess.Popen([sys.executable, "-c", program], cwd=tmp_path) as process:
        wait_for(lambda: list(tmp_path.iterdir()))
        process.kill()
    wait_for(lambda: not list(tmp_path.iterdir()))


def test_killed_comparison_leaves_neither_sumo_nor_its_files(city):
    scratch = city / "scratch"
    scratch.mkdir()
    arguments = ["compare", "-c", "city.sumocfg", "--seeds", "99", "--workers", "1", "-o", "out"]
    environment = {**os.environ, "TMPDIR": str(scratch)}
    with subprocess.Popen([sys.executable, "-m", "sumo_stochnode", *arguments], env=environment) as process:
        wait_for(lambda: list(scratch.glob("stochnode-*/*/stochnode-vehicles.xml")))
        children = psutil.Process(process.pid).children()
        process.kill()
    wait_for(lambda: all(map(has_ended, children)) and not list(scratch.glob("stochnode-*")))


@pytest.mark.parametrize("stop", ["terminate", "kill"])
def test_workers_end_with_the_command(city, stop):
    scales = ",".join(str(1 + number / 1000) for number in range(900))
    arguments = ["screen", *RUN[1:], "--workers", "2", "--scales", scales]
    with subprocess.Popen([sys.executable, "-m", "sumo_stochnode", *arguments]) as process:
        wait_for(Path("out/finished.jsonl").exists)
        children = psutil.Process(process.pid).children(recursive=True)
        getattr(process, stop)()
    assert len(children) >= 2
    wait_for(lambda: all(map(has_ended, children)))
    if stop == "terminate" and sys.platform != "win32":
        assert process.returncode == 128 + signal.SIGTERM


@pytest.mark.parametrize("options", ["-e 30:00:00:00", "--period 1", "--step 0.01"])
def test_large_run_is_announced_before_any_solve(city, stochnode, monkeypatch, options):
    def interrupt(*arguments, **keywords):
        raise KeyboardInterrupt

    monkeypatch.setattr("sumo_stochnode._models.door.prepare", interrupt)
    monkeypatch.setattr(sizing, "free_memory", lambda: 1e12)
    status, _, errors = stochnode("run", "-c", "city.sumocfg", "-o", "out", *options.split())
    assert status == 130 and "This is a large run" in errors


def test_run_that_cannot_fit_is_refused(city, stochnode, monkeypatch):
    status, _, errors = stochnode(*RUN, "-e", "30:00:00:00", "--period", 0.01)
    assert status == 2 and "GB of memory" in errors
    monkeypatch.setattr(sizing, "_free_disk", lambda output: 1000)
    status, _, errors = stochnode(*RUN)
    assert status == 2 and "the disk has" in errors and not Path("out").exists()


def test_estimate_of_the_output_is_near_the_truth(city, stochnode, monkeypatch):
    sizes, estimate = [], sizing.estimate
    monkeypatch.setattr(
        sizing, "estimate", lambda *given, **named: sizes.append(estimate(*given, **named)) or sizes[0]
    )
    assert "large run" not in stochnode(*RUN, "-e", 600, "--period", 30)[2]
    assert 0.5 < sizes[0].output / sum(map(len, contents("out").values())) < 2


def test_progress_is_a_share_of_the_work(capsys, monkeypatch):
    monkeypatch.setattr(progress, "_QUIET_SECONDS", 0.01)
    monkeypatch.setattr(progress, "_LOG_SECONDS", 0.01)
    with progress.stage("Rerouting"):
        for share in (0.5, 1.0, 0.25):
            progress.report_share(share)
        wait_for(lambda: "25% of solve 2" in capsys.readouterr().err)


def test_rounding_never_shows_a_negative_zero(city):
    result = sn.solve(sn.read_sumo("city.sumocfg", end=60))
    result.totals = Totals(10, 10, -1e-12, -1e-12, 0, -1e-12, -1e-12)
    assert "0 on the road" in str(result) and "-0" not in str(result)
