"""Bad input gets one message with the file, the line or id, and the cause."""

import gzip
import math
import tracemalloc

import pytest

import sumo_stochnode as sn
from support import run_tool, write_scenario, write_xml

CAR = '<trip id="car" depart="0" from="in" to="out"/>'

# The real SUMO stops at each of these too.
FATAL_DEMAND = {
    '<trip id="t" depart="0" from="in" to="E12"/>': (
        'trip "t" uses edge "E12", which .*net.net.xml does not have'
    ),
    '<vehicle id="v" depart="0"><route edges="in E12"/></vehicle>': 'vehicle "v" uses edge "E12"',
    '<trip id="t" depart="0" type="van" from="in"/>': 'type "van", which is not defined',
    '<vehicle id="v" depart="0" route="r"/><route id="r" edges="in"/>': (
        'route "r", which is not defined before'
    ),
    '<vehicle id="v" depart="0"><route edges="in out"/></vehicle>': (
        '"in" to edge "out", which are not connected'
    ),
    '<route id="r" edges="in AB" repeat="1"/><vehicle id="v" depart="0" route="r"/>': "not connected",
    '<trip id="t" depart="0" from="out" to="in"/>': 'trip "t" has no route.*ignore-route-errors',
    '<trip id="t" depart="0" fromJunction="S" toJunction="T"/>': "junction-taz",
    '<trip id="t" depart="0" fromTaz="x" toTaz="y"/>': '"x", which is neither a zone',
    '<trip id="t" depart="0" fromXY="9000,0" to="out"/>': "no lane for passenger within 100 m",
    '<vehicle id="v" depart="0"/>': "needs a route",
    '<trip id="t" from="in"/>': 'lacks the attribute "depart"',
    '<trip id="t" depart="-5" from="in"/>': 'depart="-5", which must be at least 0',
    '<trip id="t" depart="7:30" from="in"/>': "H:M:S",
    '<trip id="t" depart="0" from="in" departLane="3"/>': "lane 3",
    '<trip id="t" depart="0" from="in" departSpeed="fast"/>': "one of random, max",
    '<vehicle id="v" depart="0" departEdge="2"><route edges="in AB"/></vehicle>': "at most 1",
    '<vehicle id="v" depart="0"><route edges="in"/><stop edge="AB" duration="9"/></vehicle>': (
        "not ahead on its route"
    ),
    '<trip id="t" depart="0" from="in"><stop busStop="b" duration="9"/></trip>': 'busStop "b"',
    CAR + CAR: "id of an earlier vehicle",
    '<flow id="f" from="in" probability="1.5"/>': "at most 1",
    '<flow id="f" from="in" vehsPerHour="0"/>': "above 0",
    '<flow id="f" from="in" number="-3"/>': "at least 0",
    '<flow id="f" from="in"/>': "needs one of number",
    '<flow id="f" from="in" period="2" vehsPerHour="9"/>': "both period and vehsPerHour",
    '<flow id="f" from="in" period="2" number="9" end="99"/>': "Keep two",
    '<flow id="f" from="in" period="2" begin="50" end="9"/>': "before it begins",
    '<vType id="x" length="-1"/>': 'vType "x" has length="-1"',
    '<vType id="x"/><vType id="x"/>': "defined twice",
    '<vType id="x" carFollowModel="Kraus"/>': '"Kraus"',
}


@pytest.mark.parametrize("routes", FATAL_DEMAND)
def test_demand_that_stops_sumo_is_refused_with_its_line(town, tmp_path, routes):
    config = write_scenario(tmp_path, town, routes)
    with pytest.raises(sn.InputError, match=rf"demand\.rou\.xml, line 2: .*{FATAL_DEMAND[routes]}"):
        sn.read_sumo(config)
    assert run_tool("sumo", "-c", config, check=False).returncode


@pytest.mark.parametrize("value", ["nan", "inf", "1e999", "1,5", ""])
@pytest.mark.parametrize(
    "template",
    [
        '<flow id="f" from="in" period="{}"/>',
        '<flow id="f" from="in" period="exp({})"/>',
        '<vType id="x" tau="{}"/>',
    ],
)
def test_numbers_must_be_finite(read, template, value):
    with pytest.raises(sn.InputError, match=r"line 2: .* must be a finite"):
        read(template.format(value))


def phase(state="G" * 12, duration=9, name="x", extra=""):
    return (
        f'<tlLogic id="C" type="static" programID="{name}">'
        f'<phase duration="{duration}" state="{state}" {extra}/></tlLogic>'
    )


@pytest.mark.parametrize(
    ("additional", "cause"),
    [
        (phase(name="0"), 'defines program "0" again'),
        (phase("GGr"), "3 letters, but the signal has 12 links"),
        (phase(duration=0), "above 0"),
        (phase().replace('"C"', '"Z"'), "does not have"),
        ('<tlLogic id="C" programID="x" offset="5"/>', "has no phases"),
        ('<WAUT id="w" startProg="x"/><wautJunction wautID="w" junctionID="C"/>', 'program "x"'),
    ],
)
def test_signal_program_that_stops_sumo_is_refused(crossing, tmp_path, additional, cause):
    config = write_scenario(tmp_path, crossing, '<trip id="t" depart="0" from="WC"/>', additional=additional)
    with pytest.raises(sn.InputError, match=rf"extra\.add\.xml, line 2: .*{cause}"):
        sn.read_sumo(config)
    assert run_tool("sumo", "-c", config, check=False).returncode


@pytest.mark.parametrize(
    ("additional", "cause"),
    [(phase("X" * 12), "a row of the letters"), (phase(extra='next="4"'), "phase numbers from 0 to 0")],
)
def test_signal_program_with_no_meaning_is_refused(crossing, tmp_path, additional, cause):
    config = write_scenario(tmp_path, crossing, '<trip id="t" depart="0" from="WC"/>', additional=additional)
    with pytest.raises(sn.InputError, match=rf'line 2: phase of tlLogic "C" .*{cause}'):
        sn.read_sumo(config)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"route_files": None, "route_file": "x"}, r'unknown option route-file \(is "route-files" meant'),
        ({"e": 5}, "sets the option end again, after line 5"),
        (
            {"net_file": "lost.net.xml"},
            'line 2: net-file names the file "lost.net.xml", but there is no such',
        ),
        ({"net_file": None}, "one network is needed"),
        ({"scale": -1}, "at least 0"),
        ({"begin": 700}, "must be after the begin"),
        ({"begin": 100}, "no demand in the time window from 100 s to 600 s.*between 0 s and 0 s"),
        ({"end": "40:00:00:00"}, "limit of 31 days"),
    ],
)
def test_bad_configuration(read, options, cause):
    with pytest.raises(sn.InputError, match=rf"scenario\.sumocfg.*{cause}"):
        read(CAR, **options)


@pytest.mark.parametrize("argument", [{"scale": math.nan}, {"begin": -1}, {"end": "noon"}, {"net": 7}])
def test_bad_argument_is_named(town, tmp_path, argument):
    with pytest.raises(sn.InputError, match=f"^{next(iter(argument))} must be"):
        sn.read_sumo(write_scenario(tmp_path, town, CAR), **argument)


def test_files_in_each_others_places(town, tmp_path):
    config, routes = write_scenario(tmp_path, town, CAR), tmp_path / "demand.rou.xml"
    for arguments, cause in [
        ({"net": routes, "routes": routes}, r"demand\.rou\.xml, line 1: this is not a SUMO network"),
        ({"net": town, "routes": town}, "this is a network, not a route"),
        ({"net": town, "routes": config}, "this is a configuration, not a route"),
        ({"config": town}, "this is a network, not a SUMO configuration"),
        ({"net": tmp_path}, "cannot be read"),
        ({"net": tmp_path / "lost.xml"}, r"lost\.xml: there is no such file"),
    ]:
        with pytest.raises(sn.InputError, match=cause):
            sn.read_sumo(**arguments)


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda data: data[: len(data) // 2], r"line \d+: the file is cut short"),
        (lambda data: gzip.compress(data)[:-99], "gzip data is damaged or cut short"),
        (lambda data: b"", "empty"),
        (lambda data: data.replace(b"</edge>", b"</egde>"), r"line \d+: .*mismatched tag"),
        (lambda data: data.replace(b"UTF-8", b"klingon"), '"klingon" is unknown'),
        (
            lambda data: data.replace(b'index="0"', b'index="0" width="-0.5"'),
            r'line \d+: lane .* width="-0.5"',
        ),
        (lambda data: data.replace(b'speed="13.89"', b'speed="-1"'), r'line \d+: lane ".*" has speed="-1"'),
    ],
)
def test_damaged_network(town, tmp_path, damage, cause):
    (tmp_path / "bad.xml").write_bytes(damage(town.read_bytes()))
    with pytest.raises(sn.InputError, match=rf"bad\.xml.*{cause}"):
        sn.read_sumo(write_scenario(tmp_path, tmp_path / "bad.xml", CAR))


def test_include_cycle(read, tmp_path):
    write_xml(tmp_path / "other.xml", "routes", '<include href="demand.rou.xml"/>')
    with pytest.raises(
        sn.InputError, match=r"other\.xml, line 2: .*demand\.rou\.xml -> other\.xml -> demand"
    ):
        read('<include href="other.xml"/>')


def test_includes_that_multiply_meet_a_limit(read, tmp_path):
    for level in range(12):
        write_xml(
            tmp_path / f"{level}.xml", "routes", f'<include href="{level + 1}.xml"/>' * 9 * (level < 11)
        )
    with pytest.raises(sn.InputError, match="limit of 10000 files"):
        read('<include href="0.xml"/>')


def test_include_is_a_file_name_and_never_an_address(read):
    with pytest.raises(sn.InputError, match="no such file"):
        read('<include href="https://example.invalid/routes.xml"/>')


PAST_A_LIMIT = {
    "entities": (
        b'<!DOCTYPE r [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;">]><routes><vType id="&b;"/></routes>',
        "entities",
    ),
    "outside entity": (b'<!DOCTYPE r SYSTEM "other.dtd"><routes/>', "entities"),
    "nesting": (b"<routes>" + b"<a>" * 100_000, "nested deeper than the limit"),
    "repeat": (b'<routes><route id="r" edges="AB BD back" repeat="2000000000"/></routes>', "repeat .* limit"),
    "horizon": (
        b'<routes><flow id="f" from="in" period="9" number="1000000000"/></routes>',
        "limit of 31 days",
    ),
    "packing": (
        gzip.compress(b"<routes>") + gzip.compress(b" " * 2**20) * 4000,
        "unpacks to more than the limit",
    ),
    "children": (b"<routes><vehicle>" + b"<a/>" * 300_000, "limit"),
}


@pytest.mark.parametrize("name", PAST_A_LIMIT)
def test_limits_are_met_in_little_memory(town, tmp_path, name):
    data, cause = PAST_A_LIMIT[name]
    (tmp_path / "big.xml").write_bytes(data)
    sn.read_sumo(write_scenario(tmp_path, town, CAR))  # so that imports and kernels are not counted
    tracemalloc.start()
    try:
        with pytest.raises(sn.InputError, match=rf"big\.xml.*{cause}"):
            sn.read_sumo(net=town, routes=tmp_path / "big.xml")
        assert tracemalloc.get_traced_memory()[1] < 100e6
    finally:
        tracemalloc.stop()
