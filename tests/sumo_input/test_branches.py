"""Actuated programs with several `next` phases become stages on call."""

from sumo_stochnode.converters._read.branches import stages_on_call


def green(state):
    return {"duration": 20.0, "state": state, "min_duration": 5.0, "max_duration": 40.0}


def fixed(state, duration=3.0):
    return {"duration": duration, "state": state}


def summary(rings):
    keys = ("state", "main", "recall", "min_duration", "yellow", "red")
    return [tuple(phase[key] for key in keys) for phase in rings["phases"] if phase["ring"] == 0]


def test_a_green_that_lists_itself_first_rests_and_the_others_are_on_call():
    phases = [
        green("Grr"),
        fixed("yrr"),
        green("rGr"),
        fixed("ryr"),
        fixed("rrr", 2),
        green("rrG"),
        fixed("rry"),
    ]
    cycle, rings = stages_on_call(phases, [[0, 1], [2, 5], [3], [4], [5, 0], [6], [0]])
    assert cycle == phases
    assert summary(rings) == [
        ("rGr", False, "", 5, 3, 2),
        ("rrG", False, "", 5, 3, 0),
        ("Grr", True, "min", 5, 3, 0),
    ]


def test_a_fixed_green_on_a_branch_is_in_the_cycle():
    phases = [green("Grr"), fixed("yrr"), green("rGr"), fixed("ryr"), fixed("rrG", 8), fixed("rry")]
    cycle, rings = stages_on_call(phases, [[1], [2], [3], [0, 4], [5], [0]])
    assert cycle == phases
    assert summary(rings)[:2] == [("rGr", False, "min", 5, 3, 0), ("rrG", False, "", 8, 3, 0)]


def test_a_program_that_runs_every_stage_unasked_keeps_its_order():
    phases = [green("Gr"), fixed("yr"), green("rG"), fixed("ry")]
    assert stages_on_call(phases, [[1, 0], [2], [3], [0]]) is None
