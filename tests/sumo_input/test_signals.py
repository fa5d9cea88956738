"""Signal programs show, second by second, what they show in the real SUMO."""

from xml.etree import ElementTree

import pytest

import sumo_stochnode as sn
from support import crossroads, run_sumo, write_scenario
from support.counts import signal_state

ONE_CAR = '<trip id="t" depart="begin" from="WC" to="CE"/>'
RECORDER = '<timedEvent type="SaveTLSStates" source="C" dest="states.xml"/>'
STATES = ("GGgrrrGGgrrr", "yyyrrryyyrrr", "rrrGGgrrrGGg", "rrryyyrrryyy")


def logic(name, durations=(20, 3, 11, 4), *, offset=0, kind="static", extras=("",) * 4):
    phases = "".join(
        f'<phase duration="{duration}" state="{state}" {extra}/>'
        for duration, state, extra in zip(durations, STATES, extras, strict=True)
    )
    return f'<tlLogic id="C" programID="{name}" type="{kind}" offset="{offset}">{phases}</tlLogic>'


def waut(switches, attributes='refTime="0"'):
    steps = "".join(f'<wautSwitch time="{time}" to="{name}"/>' for time, name in switches)
    programs = logic("a") + logic("b", (7, 3, 30, 3), offset=5)
    return (
        f'{programs}<WAUT id="w" startProg="a" {attributes}>'
        f'{steps}</WAUT><wautJunction wautID="w" junctionID="C"/>'
    )


def sumo_states(config):
    run_sumo(config)
    rows = ElementTree.parse(config.parent / "states.xml").iter("tlsState")
    return {float(row.get("time")): row.get("state") for row in rows}


PROGRAMS = {
    "the network's own": "",
    "last loaded": logic("z") + logic("a", (9, 3, 9, 3)),
    "offset": logic("a", offset=13),
    "negative offset": logic("a", offset=-50),
    "offset at begin": logic("a", offset="begin"),
    "clock times": logic("a", ("0:00:20", 3, "0:01:00", 3), offset="0:01:01"),
    "offset alone": '<tlLogic id="C" programID="0" offset="17"/>',
    "offset alone activates nothing": logic("a") + '<tlLogic id="C" programID="0" offset="17"/>',
    "next skips phases": logic("a", offset=96, extras=("", 'next="3"', "", "")),
    "next reorders phases": logic("a", offset=9, extras=('next="3"', 'next="0"', 'next="1"', 'next="2"')),
    "static ignores minDur": logic("a", extras=('minDur="5" maxDur="50"', "", "", "")),
    "actuated with no range": logic("a", kind="actuated", offset="begin"),
    "WAUT": waut([(170, "b"), (290, "0")]),
    "WAUT with refTime": waut([(70, "b")], 'refTime="100"'),
    "WAUT that switched before begin": waut([(20, "0"), (50, "b"), (300, "a")]),
    "WAUT with a period": waut([(30, "b"), (110, "a")], 'refTime="0" period="120"'),
    "WAUT whose first period is over": waut([(30, "b"), (80, "a")], 'refTime="0" period="120"'),
    "program loaded after the wautJunction": waut([(50, "b"), (250, "a")]) + logic("c", (9, 3, 9, 3)),
    "WAUT that switches off": waut([(200, "off"), (300, "b")]),
}


@pytest.mark.parametrize("additional", PROGRAMS.values(), ids=PROGRAMS)
def test_states_are_sumos_in_every_second(crossing, tmp_path, additional):
    config = write_scenario(tmp_path, crossing, ONE_CAR, additional=additional + RECORDER, begin=100, end=400)
    program, observed = sn.read_sumo(config).graph["signals"]["C"], sumo_states(config)
    assert len(observed) == 300
    assert {time: signal_state(program, time) for time in observed} == observed


def test_a_lane_may_name_its_own_loop_or_none(crossing, tmp_path):
    params = '<param key="WC_0" value="loop"/><param key="EC_0" value="NO_DETECTOR"/></tlLogic>'
    program = logic("a", kind="actuated", extras=('minDur="6" maxDur="40"', "", "", ""))
    additional = '<inductionLoop id="loop" lane="WC_0" pos="-35" file="NUL"/>'
    additional += program.replace("</tlLogic>", params)
    config = write_scenario(tmp_path, crossing, ONE_CAR, additional=additional, end=60)
    assert run_sumo(config)
    signal = sn.read_sumo(config, strict=True).graph["signals"]["C"]
    assert (signal["detectors"], signal["parameters"]["EC_0"]) == ({"WC_0": 35}, "NO_DETECTOR")


def test_program_in_a_route_file_is_ignored_with_a_warning(crossing, tmp_path):
    config = write_scenario(tmp_path, crossing, logic("a") + ONE_CAR, additional=RECORDER, end=99)
    graph, observed = sn.read_sumo(config), sumo_states(config)
    assert {time: signal_state(graph.graph["signals"]["C"], time) for time in observed} == observed
    assert "route files" in graph.graph["warnings"][0]


def test_actuated_greens_fall_to_min_duration_with_no_traffic(crossing, tmp_path):
    program = logic("a", kind="actuated", extras=('minDur="6" maxDur="40"', "", 'minDur="8"', ""))
    config = write_scenario(
        tmp_path, crossing, '<trip id="t" depart="0" from="CE"/>', additional=program + RECORDER, end=210
    )
    phases, observed = (
        sn.read_sumo(config).graph["signals"]["C"]["phases"],
        list(sumo_states(config).values()),
    )
    assert [10 * phase.get("min_duration", phase["duration"]) for phase in phases] == [
        observed.count(state) for state in STATES
    ]
    assert phases[0]["max_duration"] == 40


@pytest.mark.parametrize(
    "options", [{"additional": '<tlLogic id="C" programID="off" type="static"/>'}, {"tls.all-off": True}]
)
def test_a_dark_signal_leaves_the_main_road_its_priority(crossing, tmp_path, options):
    flows = '<flow id="a" period="4" from="WC" to="CE"/><flow id="b" period="20" from="SC" to="CN"/>'
    config = write_scenario(tmp_path, crossing, flows, **options)
    graph, edges = sn.read_sumo(config), run_sumo(config)
    (main,), (side,) = graph["WC"]["CE"]["connections"], graph["SC"]["CN"]["connections"]
    assert graph.graph["signals"] == {}
    assert (main["state"], side["state"], "signal" in side) == ("M", "m", False)
    assert ["WC", 0, "CE", 0] in side["yields_to"]
    assert edges["WC"]["waitingTime"] == 0 < edges["SC"]["waitingTime"]


def nema(offset, **parameters):
    """Eight phases on a crossroads with one left-turn lane on each arm."""
    greens = {
        1: (7,),
        2: (12, 13, 14),
        3: (3,),
        4: (8, 9, 10),
        5: (15,),
        6: (4, 5, 6),
        7: (11,),
        8: (0, 1, 2),
    }
    longest = {1: 10, 2: 30, 3: 8, 4: 22, 5: 15, 6: 25, 7: 12, 8: 18}
    phases = "".join(
        f'<phase duration="99" name="{name}" minDur="5" '
        f'maxDur="{longest[name]}" vehext="2" yellow="3" red="2" '
        f'state="{"".join("G" if index in indices else "r" for index in range(16))}"/>'
        for name, indices in greens.items()
    )
    parameters = {
        "ring1": "1,2,3,4",
        "ring2": "5,6,7,8",
        "barrierPhases": "4,8",
        "barrier2Phases": "2,6",
        "total-cycle-length": 90,
        "maxRecall": "1,2,3,4,5,6,7,8",
        **parameters,
    }
    settings = "".join(f'<param key="{key}" value="{value}"/>' for key, value in parameters.items())
    return f'<tlLogic id="C" programID="rings" type="NEMA" offset="{offset}">{settings}{phases}</tlLogic>'


@pytest.fixture(scope="module")
def wide_crossing(tmp_path_factory):
    return crossroads(tmp_path_factory.mktemp("wide"), numLanes=2)


@pytest.mark.parametrize("controller", ["TS2", "Type 170"])
def test_coordinated_nema_rings_keep_sumos_greens_and_offset(wide_crossing, tmp_path, controller):
    program = nema(20, controllerType=controller, **{"coordinate-mode": "true"})
    config = write_scenario(tmp_path, wide_crossing, ONE_CAR, additional=program + RECORDER, end=540)
    program, observed = sn.read_sumo(config).graph["signals"]["C"], sumo_states(config)
    settled = range(360, 540)
    assert [signal_state(program, time) for time in settled] == [observed[time] for time in settled]


def test_free_nema_rings_at_their_maximum_give_sumos_green_times(wide_crossing, tmp_path):
    config = write_scenario(tmp_path, wide_crossing, ONE_CAR, additional=nema(0) + RECORDER, end=540)
    program, observed = sn.read_sumo(config).graph["signals"]["C"], sumo_states(config)
    settled = range(360, 540)
    assert sorted(signal_state(program, time) for time in settled) == sorted(
        observed[time] for time in settled
    )


def test_free_nema_greens_can_shrink_but_clearances_cannot(wide_crossing, tmp_path):
    graph = sn.read_sumo(write_scenario(tmp_path, wide_crossing, ONE_CAR, additional=nema(0, maxRecall="")))
    phases = graph.graph["signals"]["C"]["phases"]
    assert sum(phase["duration"] for phase in phases) == 90
    assert all(("min_duration" in phase) == (phase["state"].count("G") in (2, 4, 6)) for phase in phases)
    assert not graph.graph["warnings"]
