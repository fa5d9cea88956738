"""What the search finds, against brute force and theory."""

import copy
from concurrent.futures import ThreadPoolExecutor
from math import inf

import numpy as np
import pytest

import sumo_stochnode as sn
from sumo_stochnode import edits
from sumo_stochnode._optimize.descent import slopes
from sumo_stochnode._optimize.rating import RatingMethod, pays_for_its_detours, rate, rater_for
from sumo_stochnode._optimize.selection import Rules, select
from sumo_stochnode._optimize.territories import Territories, used_roads
from sumo_stochnode._optimize.trials import Trials
from sumo_stochnode._result.result import contents
from support.bypass import bypass
from support.signals import arterial, durations, two_phases

PAPER_LINK = dict(length=100, speed=10, wave_speed=5, jam_density=0.2, service_rate=0.5)


def with_signals(graph, **programs):
    edited = graph.copy()
    edited.graph["signals"] = graph.graph["signals"] | programs
    return edited


def delay(graph, **options):
    return sn.solve(graph, **options).totals.total_delay


def test_lone_junction_gets_the_best_of_all_splits():
    graph = arterial([0.08])
    best = min(delay(with_signals(graph, s0=two_phases(main, 54 - main))) for main in range(5, 50))
    plan = sn.optimize(graph)
    assert plan.before == pytest.approx(delay(graph))
    assert plan.after == pytest.approx(delay(plan.graph))
    assert plan.after == pytest.approx(best, rel=0.01)
    assert plan.after < 0.8 * plan.before


@pytest.mark.parametrize("objective", ["delay", "queue"])
@pytest.mark.parametrize("model", ["slotted", "mixture", "marginal", "ltm"])
def test_every_model_gives_the_overloaded_road_more_green(model, objective):
    graph = arterial([0.05], main_flow=0.3, end=300, **PAPER_LINK)
    plan = sn.optimize(graph, model=model, step=1.0, objective=objective)
    assert durations(plan.programs["s0"])[0] >= 0.3 / 0.5 * 60
    assert plan.after < plan.before


def test_queue_objective_is_the_mean_of_dq_over_links_and_minutes():
    graph = arterial([0.05], main_flow=0.3, end=300, **PAPER_LINK)
    result = sn.solve(graph, "mixture", step=1.0, period=60)
    queues = [result.queue_pmf(link) @ np.arange(result.queue_pmf(link).shape[1]) for link in graph]
    assert sn.optimize(graph, model="mixture", step=1.0, objective="queue").before == pytest.approx(
        np.mean(queues)
    )


def test_turning_traffic_away_is_no_gain():
    graph = arterial([0.2], main_flow=0.2, end=900, **PAPER_LINK | {"length": 20})
    graph.graph["when_full"] = "drop"
    graph.graph["signals"]["s0"] = two_phases(45, 9)
    assert durations(sn.optimize(graph, step=1.0).programs["s0"])[0] == pytest.approx(27, abs=3)


def test_offsets_make_a_green_wave():
    graph = arterial([0.15, 0.15], main_flow=0.15)
    splits, waves = sn.optimize(graph), sn.optimize(graph, offsets=True)
    assert all(each["offset"] == 0 for each in splits.programs.values())
    first, second = (waves.graph.graph["signals"][signal].get("offset", 0) for signal in ("s0", "s1"))
    assert (second - first) % 60 == pytest.approx(250 / 13.9, abs=6)
    assert waves.after < 0.9 * splits.after


def test_headroom_gives_more_green_to_the_road_that_is_near_capacity():
    graph = arterial([0.03], main_flow=0.3)
    exact, robust = (sn.optimize(graph, headroom=share, min_green=2) for share in (0, 0.3))
    busier = [delay(edits.scale_demand(plan.graph, 1.3)) for plan in (exact, robust)]
    assert busier[1] < busier[0]
    assert exact.after < robust.after


def test_only_the_chosen_signal_changes_and_the_graph_does_not():
    graph = arterial([0.05, 0.05])
    untouched = copy.deepcopy(graph.graph)
    assert list(sn.optimize(graph, ["s1"]).programs) == ["s1"]
    assert graph.graph == untouched


def test_random_starts_follow_their_seed_and_reach_the_same_optimum():
    graph = arterial([0.08, 0.12])
    first, again = (sn.optimize(graph, random_starts=2, seed=7, workers=count) for count in (1, 3))
    assert first.programs == again.programs
    assert first.after == pytest.approx(sn.optimize(graph).after, rel=0.05)


def test_poor_random_start_with_no_time_to_improve_leaves_the_present_plan():
    graph = with_signals(arterial([0.08]), s0=two_phases(38, 16))
    plan = sn.optimize(graph, random_starts=1, seed=3, time_limit=1e-9)
    assert (plan.programs, plan.solves, plan.after) == ({}, 0, plan.before)
    assert "time limit" in str(plan)


def test_plan_for_a_far_higher_demand_is_refused_if_it_is_worse_at_the_real_one():
    graph = sn.optimize(arterial([0.08])).graph
    plan = sn.optimize(graph, headroom=4)
    assert plan.programs == {}
    assert "no better plan" in str(plan)


def test_signals_that_cannot_be_optimised_are_left_alone_with_a_note():
    graph = arterial([0.05] * 3)
    graph.graph["signals"]["s0"]["type"] = "actuated"
    graph.graph["signals"]["s1"]["switches"] = [two_phases(30, 24, time=300)]
    plan = sn.optimize(graph)
    assert list(plan.programs) == ["s2"]
    assert [("actuated" in note, "WAUT" in note, note[-5:]) for note in plan.notes] == [
        (True, False, '"s0".'),
        (False, True, '"s1".'),
    ]
    assert sn.optimize(graph, fix_actuated=True).programs["s0"]["type"] == "static"


def test_actuation_that_beats_every_fixed_plan_is_not_given_up():
    graph = arterial([0.05], main_flow=0.05)
    graph.graph["signals"]["s0"] = two_phases(60, 60, type="actuated")
    for green in graph.graph["signals"]["s0"]["phases"][::2]:
        green["min_duration"] = 5
    plan = sn.optimize(graph, fix_actuated=True)
    assert plan.programs == {}
    assert "actuated signals stay" in str(plan)


@pytest.mark.parametrize(("model", "link"), [("slotted", {}), ("mixture", PAPER_LINK)])
@pytest.mark.parametrize(
    ("count", "turning", "solves", "tolerance"), [(6, 0, 12, 0.005), (12, 0.25, 16, 0.05)]
)
def test_gradient_matches_finite_differences(model, link, count, turning, solves, tolerance):
    """Few signals are tried one by one. Many share solves, which works where traffic turns off between."""
    flows = np.resize([0.05, 0.19, 0.08, 0.17, 0.03, 0.18], count).tolist()
    graph, method = arterial(flows, main_flow=0.15, end=600, **link), RatingMethod(model, 1.0, "delay", False)
    for number in range(count):
        graph.edges[f"main{number}", f"main{number + 1}"]["fraction"] = 1 - turning
        graph.nodes[f"main{number + 1}"]["demand"] = 0.15 * turning
    used = used_roads(contents(method.prepare(graph).result()).solution)
    timings, _ = select(graph, list(graph.graph["signals"]), used, Rules(False, False, 5))
    groups = Territories(graph, used, list(graph.graph["signals"])).groups(list(range(len(flows))))
    with ThreadPoolExecutor(1) as pool:
        trials = Trials(timings, rater_for(graph, method), pool, inf, lambda: None)
        found = slopes(trials, tuple(timing.present_setting() for timing in timings), groups)
    assert trials.solves == 1 + solves

    def difference(signal):
        more, less = (
            delay(with_signals(graph, **{signal: two_phases(27 - extra, 27 + extra)}), model=model, step=1.0)
            for extra in (1.5, -1.5)
        )
        return (more - less) / 3

    expected = np.array([difference(signal) for signal in graph.graph["signals"]])
    assert [slope[1] for slope in found] == pytest.approx(expected, abs=tolerance * abs(expected).max())


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        ({"signals": ["s00"]}, 'no signal "s00". The nearest is "s0"'),
        ({"signals": []}, "empty"),
        ({"objective": "speed"}, "delay, queue"),
        ({"model": "micro"}, 'no model "micro"'),
        ({"min_green": 0}, "min_green"),
        ({"time_limit": float("nan")}, "time_limit"),
        ({"headroom": -0.1}, "headroom"),
        ({"random_starts": 1.5}, "random_starts"),
        ({"seed": -1}, "seed"),
        ({"workers": 0}, "workers"),
        ({"verify": 1}, "verify"),
        ({"verify": 2}, "not read from SUMO files"),
    ],
)
def test_bad_arguments_are_named(options, complaint):
    with pytest.raises(sn.InputError, match=complaint):
        sn.optimize(arterial([0.1]), **options)


def test_road_without_signals_is_refused():
    with pytest.raises(sn.InputError, match="no traffic signal"):
        sn.optimize(arterial([]))


def test_less_delay_on_a_longer_way_is_no_gain(tmp_path):
    graph = sn.read_sumo(bypass(tmp_path, green=16), reroute=False)
    graph.nodes["round"]["length"] = 2500
    method = RatingMethod("slotted", None, "delay", reroute=True)
    present = rate(graph, {}, method)
    pushed = rate(edits.close_edge(graph, "main"), {}, method)
    plan = sn.optimize(graph)
    assert pushed.cost < present.cost
    assert not pays_for_its_detours(pushed, present)
    assert pays_for_its_detours(rate(plan.graph, {}, method), present)
    assert plan.after < present.cost


def test_plan_that_gains_only_by_detours_is_passed_over_with_a_note(tmp_path, monkeypatch):
    graph = sn.read_sumo(bypass(tmp_path, green=16), reroute=False)
    graph.nodes["round"]["length"] = 2500

    def avoiding_new_plans(graph, programs, method):
        return rate(edits.close_edge(graph, "main") if programs else graph, programs, method)

    monkeypatch.setattr("sumo_stochnode._optimize.rounds.rate", avoiding_new_plans)
    plan = sn.optimize(graph)
    assert plan.programs == {}
    assert "longer ways" in plan.notes[0]
