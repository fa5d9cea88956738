"""The whole model against SUMO on roads whose traffic depends on who drives there."""

import numpy as np
import pytest

import sumo_stochnode as sn
from benchmarks.bench.layouts import on_ramp, road
from benchmarks.bench.runs import Scenario
from benchmarks.bench.site import Site

END = 1200
AT_SPEED = {"departSpeed": "max", "departLane": "best"}
BICYCLE = {"vClass": "bicycle"}


def both(site, edges, folder, *, step=1.0, seeds=1, end=END):
    """The vehicles that leave the last edge and the loss on all, each as (model, SUMO)."""
    scenario, ids = Scenario([site], folder, end=end, step=step), [site.id(edge) for edge in edges.split()]
    model = sn.solve(sn.read_sumo(scenario.config), period=end).edges().set_index("edge").loc[ids]
    runs = [scenario.edge_data(period=end, seed=seed).set_index("edge").loc[ids] for seed in range(seeds)]
    sumo = sum(runs) / seeds
    passed = [(side.left + side.arrived).iloc[-1] for side in (model, sumo)]
    return np.array(passed), np.array([model.time_loss.sum(), sumo.timeLoss.sum()])


def error(pair):
    return abs(pair[0] / pair[1] - 1)


@pytest.mark.parametrize(
    ("driver", "step"),
    [
        ({"carFollowModel": "W99", "cc1": 1.6, "cc2": 6}, 0.5),
        ({"carFollowModel": "Wiedemann", "security": 0.6}, 0.5),
        ({"carFollowModel": "ACC", "tau": 1.3}, 0.25),
        ({"carFollowModel": "CACC", "tau": 0.7}, 0.1),
        ({"carFollowModel": "EIDM", "tau": 1.3}, 0.25),
        ({"startupDelay": 1.3}, 0.5),
        ({"actionStepLength": 0.8}, 0.2),
    ],
    ids=lambda value: "-".join(map(str, value.values())) if isinstance(value, dict) else None,
)
def test_a_saturated_signal_passes_as_many_of_each_kind_of_driver(driver, step, tmp_path):
    site = Site("s")
    road(site, [("in", 300, 13.89, 1), ("out", 100, 13.89, 1)], {"in": "traffic_light"})
    site.signal("in", [("in", "out", 0, 0)], [(25, "G"), (3, "y"), (42, "r")])
    site.vehicles([(1, driver)])
    site.flow("in out", 1300, regular=True, **AT_SPEED)
    passed, _ = both(site, "in out", tmp_path, step=step, end=700)
    assert error(passed) < 0.12


def street_with_bicycles(lanes, *, cycle_lane=False):
    site = Site("s")
    road(site, [(name, 150, 13.89, lanes) for name in "abcd"])
    for name in "abcd" * cycle_lane:
        site.add(site.find("edg", name), "lane", index=0, allow="bicycle")
        site.add(site.find("edg", name), "lane", index=1, disallow="bicycle")
    site.vehicles([(1, {})])
    site.vehicles([(1, BICYCLE)], "bicycles")
    site.flow("a b c d", 400, **AT_SPEED)
    site.flow("a b c d", 80, vehicles="bicycles", **AT_SPEED)
    return site


@pytest.mark.parametrize(("lanes", "cycle_lane"), [(1, False), (2, False), (2, True)])
def test_bicycles_hold_cars_up_unless_there_is_another_lane(lanes, cycle_lane, tmp_path):
    _, loss = both(street_with_bicycles(lanes, cycle_lane=cycle_lane), "b c d", tmp_path, seeds=4)
    assert error(loss) < 0.3


def test_cars_are_free_again_where_the_bicycles_turn_off(tmp_path):
    site = Site("s")
    road(site, [("shared", 500, 13.89, 1), ("on", 500, 13.89, 1)])
    site.node("park", 520, -100)
    site.edge("path", "shared", "park")
    site.vehicles([(1, {})])
    site.vehicles([(1, BICYCLE)], "bicycles")
    site.flow("shared on", 400, **AT_SPEED)
    site.flow("shared path", 100, vehicles="bicycles", **AT_SPEED)
    _, loss = both(site, "on", tmp_path, seeds=2)
    assert error(loss) < 0.5  # behind the bicycles they would lose ten times as much


@pytest.mark.parametrize("demand", [2050, 2700])
def test_a_lane_drop_passes_its_traffic_before_and_after_it_breaks_down(demand, tmp_path):
    site = Site("s")
    road(site, [("far", 400, 30.0, 2), ("near", 400, 30.0, 2), ("after", 300, 30.0, 1)])
    site.vehicles([(1, {})])
    site.flow("far near after", demand, regular=True, departSpeed="max", departLane="free")
    passed, loss = both(site, "far near after", tmp_path, seeds=2, end=600)
    assert error(passed) < 0.08
    assert error(loss) < 0.4


@pytest.mark.parametrize("regular", [True, False])
def test_insertion_at_the_highest_safe_speed_collapses_only_under_random_demand(regular, tmp_path):
    site = Site("s")
    road(site, [("in", 300, 30.0, 1)])
    site.vehicles([(1, {})])
    site.flow("in", 2050, regular=regular, **AT_SPEED)
    passed, loss = both(site, "in", tmp_path, seeds=2)
    assert error(passed) < 0.07
    model, sumo = loss / passed
    assert model == pytest.approx(sumo, abs=1.5)  # entering at a crawl costs about 4 s


def test_the_best_lanes_for_insertion_are_those_that_lead_furthest(tmp_path):
    site = Site("s")
    road(site, [("a", 300, 27.78, 3), ("b", 900, 27.78, 3), ("c", 200, 27.78, 2)])
    site.vehicles([(1, {})])
    site.flow("a b c", 5400, regular=True, departSpeed="desired", departLane="best")
    passed, _ = both(site, "a", tmp_path, end=600)
    assert error(passed) < 0.08


def test_the_queue_of_an_on_ramp_stands_before_its_lane(tmp_path):
    site = Site("s")
    on_ramp(site, limit=27.78, lanes=2, merge_length=300)
    site.vehicles([(1, {})])
    entry = {"regular": True, "departSpeed": "avg", "departLane": "free"}
    site.flow("before merge after", 4300, **entry)
    site.flow("ramp merge after", 700, **entry)
    _, loss = both(site, "merge", tmp_path, end=600, seeds=3)
    assert error(loss) < 0.3


def test_drivers_at_a_red_light_take_a_lane_that_they_leave_later(tmp_path):
    site = Site("s")
    edges = [("feed", 100, 22.22, 1), ("in", 250, 22.22, 2), ("on", 200, 22.22, 2), ("out", 100, 22.22, 1)]
    road(site, edges, {"in": "traffic_light"})
    site.signal("in", [("in", "on", 0, 0), ("in", "on", 1, 1)], [(25, "GG"), (3, "yy"), (42, "rr")])
    site.vehicles([(1, {})])
    site.flow("feed in on out", 800, **AT_SPEED)
    _, loss = both(site, "in", tmp_path, seeds=4)
    assert error(loss) < 0.3
