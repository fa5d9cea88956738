"""The command, and its plans in the real SUMO."""

import shlex
from xml.etree import ElementTree

import pytest
from lxml import etree

import sumo_stochnode as sn
from sumo_stochnode import edits
from sumo_stochnode._optimize.plan import Verification
from sumo_stochnode._optimize.summary import describe_verification
from support import run_tool, sumo_home, write_xml
from support.signals import durations, lopsided_junction


def phases_in(path):
    return [
        (float(phase.get("duration")), phase.get("state")) for phase in ElementTree.parse(path).iter("phase")
    ]


def test_sumo_confirms_more_green_for_the_busy_road(tmp_path, stochnode):
    config, path = lopsided_junction(tmp_path), tmp_path / "plan.add.xml"
    status, out, err = stochnode("optimize", "-c", config, "-o", path, "--verify", 3)
    assert status == 0
    assert all(
        words in out for words in ("42->", "Predicted delay", "95% confidence", "SUMO confirms the gain")
    )
    assert "Round 1" in err
    etree.XMLSchema(file=str(sumo_home() / "data/xsd/additional_file.xsd")).assertValid(etree.parse(path))
    graph = sn.read_sumo(config, reroute=False)
    assert sn.solve(edits.load_plan(graph, path)).totals.total_delay < sn.solve(graph).totals.total_delay / 2


def test_printed_command_runs_the_plan_with_the_additional_files_of_the_scenario(tmp_path, stochnode):
    recorder = '<timedEvent type="SaveTLSSwitchStates" source="C" dest="states.xml"/>'
    config = lopsided_junction(tmp_path / "my town", additional=recorder, begin=100, step_length=0.5)
    path = tmp_path / "new plans" / "plan.add.xml"
    _, out, _ = stochnode("optimize", "-c", config, "-o", path, "--random-starts", 1, "--offsets")
    run_tool(*shlex.split(out.splitlines()[-1]))

    _, *switches = ElementTree.parse(config.parent / "states.xml").iter("tlsState")
    offset, phases = float(ElementTree.parse(path).find("tlLogic").get("offset")), phases_in(path)
    assert sum(duration for duration, _ in phases) == 90
    assert len(switches) > 8
    for switch in switches:
        number = int(switch.get("phase"))
        assert switch.get("state") == phases[number][1]
        assert (float(switch.get("time")) - offset) % 90 == sum(duration for duration, _ in phases[:number])


def test_plan_for_traffic_that_sumo_does_not_have_is_found_out(tmp_path):
    graph = sn.read_sumo(lopsided_junction(tmp_path), reroute=False)
    mistaken = edits.scale_demand(edits.scale_demand(graph, 0.1, origins=["WC"]), 9, origins=["NC"])
    plan = sn.optimize(mistaken, verify=3)
    assert plan.after < plan.before
    assert not plan.verification.confirmed
    assert "does NOT confirm the gain: the new plan is worse" in str(plan)


def test_gain_within_the_noise_is_not_confirmed():
    text = describe_verification(Verification(50, 49, gain=1, margin=2, seeds=5, teleports=(0, 0)))
    assert "from -1.0 to 3.0 s" in text
    assert "does NOT confirm" in text


def test_plan_loads_on_top_of_an_earlier_plan(tmp_path, stochnode):
    config, first, second = lopsided_junction(tmp_path), tmp_path / "1.add.xml", tmp_path / "2.add.xml"
    stochnode("optimize", "-c", config, "-o", first, "--min-green", 30)
    stochnode("optimize", "-c", config, "-a", first, "-o", second)
    assert min(phases_in(second)[::2]) < min(phases_in(first)[::2])
    run_tool("sumo", "-c", config, "-a", f"{first},{second}", "-e", 10)


def test_actuated_junction_is_left_alone_unless_it_is_to_be_fixed(tmp_path, stochnode):
    config = lopsided_junction(tmp_path, options=["--tls.default-type", "actuated", "--tls.max-dur", 8])
    path = tmp_path / "plan.add.xml"
    status, out, _ = stochnode("optimize", "-c", config, "-o", path, "--verify", 2)
    assert (status, phases_in(path)) == (0, [])
    assert "Left alone, as actuated" in out
    run_tool("sumo", "-c", config, "-a", path, "-e", 10)

    _, out, _ = stochnode("optimize", "-c", config, "-o", path, "--fix-actuated")
    assert "(was actuated)" in out
    assert ElementTree.parse(path).find("tlLogic").get("type") == "static"
    run_tool("sumo", "-c", config, "-a", path, "-e", 10)


def test_crossings_from_netconvert_keep_their_walk_and_clearance_times(tmp_path):
    options = ["--sidewalks.guess", "--crossings.guess", "--default.lanenumber", 3]
    graph = sn.read_sumo(lopsided_junction(tmp_path, options=options), reroute=False)
    old, new = graph.graph["signals"]["C"], sn.optimize(graph).programs["C"]
    shortest_crossing = min(crossing["length"] for crossing in graph.graph["crossings"]["C"])
    assert shortest_crossing == pytest.approx(6 * 3.2)
    walking = ["G" in phase["state"][-4:] for phase in old["phases"]]
    for number, (before, after) in enumerate(zip(durations(old), durations(new), strict=True)):
        if walking[number]:
            assert after >= shortest_crossing / 1.2
        elif walking[number - 1]:
            assert after == before
    assert durations(new) != durations(old)


def test_green_whose_limits_equal_its_duration_is_not_cut(tmp_path):
    greens = '<phase duration="30" minDur="30" maxDur="30" state="GGgrrrGGgrrr"/>'
    greens += '<phase duration="30" state="rrrGGgrrrGGg"/>'
    logic = f'<tlLogic id="C" type="static" programID="own">{greens}</tlLogic>'
    assert sn.optimize(sn.read_sumo(lopsided_junction(tmp_path, additional=logic))).programs == {}


def test_signal_under_a_waut_is_left_alone_though_it_does_not_switch_in_the_window(tmp_path):
    waut = '<WAUT id="w" refTime="0" startProg="0"><wautSwitch time="10" to="0"/></WAUT>'
    config = lopsided_junction(
        tmp_path, additional=waut + '<wautJunction wautID="w" junctionID="C"/>', begin=50
    )
    plan = sn.optimize(sn.read_sumo(config))
    assert plan.programs == {}
    assert "WAUT" in plan.notes[0]


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        (["-o", "net.net.xml"], "one of the inputs"),
        (["-o", "."], "this is a folder"),
        (["-o", "a,b.xml"], "comma"),
        (["-o", "old.xml", "--signals", "C,X"], 'no signal "X"'),
        (["-o", "old.xml", "--verify", "1"], "from 2"),
        (["-o", "old.xml", "--headroom", "nan"], "headroom"),
    ],
)
def test_refusal_names_the_cause_and_spoils_no_file(tmp_path, monkeypatch, stochnode, arguments, complaint):
    config = lopsided_junction(tmp_path)
    write_xml(tmp_path / "old.xml", "additional", "")
    files = {path: path.read_bytes() for path in tmp_path.iterdir()}
    monkeypatch.chdir(tmp_path)
    status, _, err = stochnode("optimize", "-c", config, *arguments)
    assert status == 2
    assert complaint in err
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == files


def test_sumo_does_not_confirm_less_delay_in_longer_trips():
    check = Verification(50, 40, gain=10, margin=2, seeds=5, teleports=(0, 0))
    assert check.confirmed
    check.travel_times = (120.0, 135.0)
    assert not check.confirmed
    assert "trips go longer ways" in describe_verification(check)
