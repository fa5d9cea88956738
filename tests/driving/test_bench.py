"""The default model against SUMO on a few cases of the bench, each at a moderate load and overloaded."""

import pytest

from benchmarks.bench.cases import CASES
from benchmarks.bench.comparison import compare, errors

LOADS = {
    "signal-timetable": (510, 1000),
    "short-exit": (400, 800),
    "left-shared": (200, 800),
    "actuated-unwatched": (300, 600),
    "minor-crossing": (250,),
    "right-before-left": (250, 550),
    "roundabout-two-lanes-large": (650,),
    "motorway": (1800,),
}
# Two SUMO runs leave about a third of each limit as noise.
LIMITS = {
    "flow": 0.08,
    "time_loss": 0.25,
    "waiting_time": 0.25,
    "queue_p95": 0.35,
    "spillback_probability": 0.1,
}


@pytest.mark.parametrize("name", LOADS)
def test_model_follows_sumo(name, tmp_path):
    table = compare(CASES[name]._replace(loads=LOADS[name]), tmp_path, seeds=2)
    found = errors(table)
    assert {measure: found[measure] for measure, limit in LIMITS.items() if not found[measure] < limit} == {}


def test_drivers_who_give_way_in_a_circle_do_not_lock(tmp_path):
    total = compare(CASES["right-before-left-turns"]._replace(loads=(240,)), tmp_path, seeds=2).sum()
    assert total["flow", "model"] == pytest.approx(total["flow", "sumo"], rel=LIMITS["flow"])
    assert total["time_loss", "model"] == pytest.approx(total["time_loss", "sumo"], rel=0.5)
