"""A real Dask scheduler and two worker processes on loopback."""

import os
import subprocess
import sys
import time
from functools import partial

import pandas as pd
import pytest
from distributed import LocalCluster

import sumo_stochnode as sn
from sumo_stochnode import edits
from sumo_stochnode._screen.journal import Journal

WORKER = [
    "-m",
    "distributed.cli.dask_worker",
    "--nthreads",
    "1",
    "--no-nanny",
    "--no-dashboard",
    "--host",
    "127.0.0.1",
]
STATUS_PAGE = "127.0.0.1:0"  # Dask serves one even with no dashboard


@pytest.fixture
def cluster(tmp_path):
    """The scheduler, and its workers' processes."""
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)}
    with LocalCluster(
        n_workers=0, host="127.0.0.1", dashboard_address=STATUS_PAGE, scheduler_kwargs={"dashboard": False}
    ) as running:
        command = [sys.executable, *WORKER, "--dashboard-address", STATUS_PAGE, running.scheduler_address]
        workers = [subprocess.Popen(command, cwd=tmp_path, env=environment) for _ in range(2)]
        try:
            with running.get_client() as client:
                client.wait_for_workers(2, timeout=120)
            yield running, workers
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()


def test_cluster_gives_the_local_results_also_when_a_worker_is_killed(graph, cluster, tmp_path, monkeypatch):
    running, workers = cluster
    variants = {
        f"speed {speed}": partial(edits.set_speed, edge="main", speed=speed) for speed in range(5, 21)
    }
    variants |= {"closed": lambda graph: edits.close_edge(graph, "after"), "fails": lambda graph: 1 / 0}
    local = sn.screen(graph, variants, workers=1)
    pd.testing.assert_frame_equal(sn.screen(graph, variants, scheduler=running.scheduler_address), local)

    saved, save = [], Journal.save

    def save_and_kill(journal, name, outcome):
        save(journal, name, outcome)
        saved.append(name)
        if len(saved) == 3:
            assert any(task.state != "memory" for task in list(running.scheduler.tasks.values()))
            workers[0].kill()

    monkeypatch.setattr(Journal, "save", save_and_kill)
    table = sn.screen(graph, variants, scheduler=running.scheduler_address, folder=tmp_path / "out")
    assert workers[0].wait() != 0
    pd.testing.assert_frame_equal(table, local)
    assert not [name for name in running.scheduler.worker_plugins if name.startswith("stochnode")]


@pytest.mark.parametrize("lingering", [0, 2])
def test_loss_of_the_last_worker_is_told_and_ends_the_wait(
    graph, cluster, tmp_path, monkeypatch, capsys, lingering
):
    """After lingering, the workers die with finished outcomes that have not been fetched."""
    running, workers = cluster
    save = Journal.save

    def save_and_kill(journal, name, outcome):
        save(journal, name, outcome)
        time.sleep(lingering)
        for worker in workers:
            worker.kill()

    monkeypatch.setattr(Journal, "save", save_and_kill)
    monkeypatch.setattr("sumo_stochnode._screen.cluster._CHECK_SECONDS", 0.05)
    monkeypatch.setattr("sumo_stochnode._screen.cluster._PATIENCE_SECONDS", 1.5)
    scales = [1 + number / 100 for number in range(100)]
    with pytest.raises(sn.InputError, match="No worker has joined"):
        sn.screen(graph, scales=scales, scheduler=running.scheduler_address, folder=tmp_path / "out")
    assert "The last worker is gone" in capsys.readouterr().err
