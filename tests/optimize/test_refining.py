"""SUMO in the loop, on a junction that the model misjudges."""

import pytest

import sumo_stochnode as sn
from sumo_stochnode._optimize.refinement import SEEDS
from sumo_stochnode._optimize.search import Near
from sumo_stochnode._optimize.timing import Setting, timing_of
from support import crossroads, write_scenario
from support.signals import arterial, durations, lopsided_junction, two_phases

FLOWS = """<vType id="slow" tau="3"/>
<flow id="west" from="WC" to="CE" end="600" period="7"/>
<flow id="north" type="slow" from="NC" to="CS" end="600" period="7.5"/>"""


def test_refining_gives_green_back_to_drivers_whom_the_model_took_for_quick(tmp_path):
    graph = sn.read_sumo(write_scenario(tmp_path, crossroads(tmp_path), FLOWS))
    graph.graph["vehicle_types"]["slow"]["tau"] = 1.0
    blind, refined = sn.optimize(graph, workers=1), sn.optimize(graph, refine=2, verify=3, workers=1)
    west = [durations(plan.programs["C"])[0] if plan.programs else 42 for plan in (blind, refined)]
    assert west[1] < 42 <= west[0] and refined.verification.after < 0.9 * refined.verification.before
    assert "(chosen)" in refined.notes[-1] and refined.after < refined.before


def test_the_command_verifies_with_seeds_that_the_search_has_not_used(tmp_path, stochnode):
    config = lopsided_junction(tmp_path)
    status, out, err = stochnode("optimize", "-c", config, "-o", tmp_path / "plan.add.xml", "--refine", 1)
    assert status == 0 and "over 5 seeds" in out and "SUMO confirms the gain" in out
    assert "Plan 1 in SUMO" in err and "Plan 2" not in err and min(SEEDS) > 5


def test_near_bounds_greens_and_offsets_round_the_cycle():
    timing = timing_of("s", two_phases(), [{0: 5.0}, {2: 5.0}], 1.0)
    near = Near((Setting((22, 22), 58),), 4.0)
    inside, outside = (
        [Setting((26, 18), 58), Setting((22, 22), 2)],
        [Setting((27, 17), 58), Setting((22, 22), 3)],
    )
    assert [near.holds(timing, 0, setting) for setting in inside + outside] == [True, True, False, False]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"refine": -1}, "refine"),
        ({"refine": 1, "model": "ltm"}, "slotted"),
        ({"refine": 1, "objective": "queue"}, "delay"),
        ({"refine": 1}, "not read from SUMO"),
    ],
)
def test_what_cannot_be_refined_is_refused_before_the_search(options, message):
    with pytest.raises(sn.InputError, match=message):
        sn.optimize(arterial([0.1]), **options)
