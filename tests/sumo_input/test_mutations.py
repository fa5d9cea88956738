"""However valid files are damaged, the outcome is a valid graph or our own error."""

import os
import random
import re

import pytest

import sumo_stochnode as sn
from support import crossroads, write_scenario

ROUNDS = int(os.environ.get("MUTATION_ROUNDS", 100))  # for each file

DEMAND = """
<vTypeDistribution id="mix">
<vType id="car" length="4" minGap="2" sigma="0.4" speedFactor="normc(1,0.1,0.2,2)" probability="3" scale="1"/>
<vType id="lorry" vClass="truck" maxSpeed="20" accel="1" decel="4" tau="1.2" carFollowModel="IDM"/>
</vTypeDistribution>
<route id="ahead" edges="WC CE" repeat="0" cycleTime="9"/>
<routeDistribution id="either" routes="ahead" probabilities="2">
<route edges="WC CN" probability="1"/>
</routeDistribution>
<flow id="a" type="mix" route="either" begin="0" end="200" period="exp(0.1)" departLane="best"/>
<interval begin="0" end="0:02:00">
<flow id="b" fromTaz="south" toTaz="north" vehsPerHour="300" departSpeed="5" departPos="9"/>
<flow id="c" fromJunction="E" toJunction="W" number="9" arrivalPos="-5"/>
</interval>
<vehicle id="d" depart="5" departEdge="0" arrivalEdge="1">
<route edges="NC CS"/>
<stop busStop="halt" duration="9" until="70" parking="false"/>
</vehicle>
<trip id="e" depart="9" fromXY="-99,-2" via="WC" to="CS">
<stop lane="CS_1" endPos="50" duration="5"/>
</trip>
<person id="p" depart="20">
<personTrip from="WC" to="CE" modes="car"/>
</person>
<vType id="heir" refId="car" startupDelay="1" impatience="off"/>
<flow id="g" type="heir" begin="20" end="90" period="9" from="WC" to="CE">
<stop parkingArea="lot" duration="9" index="0"/>
<stop x="90" y="-2" startPos="9" endPos="50" speed="3"/>
</flow>
<personFlow id="q" begin="30" end="90" number="4" departPos="150" speedFactor="1">
<walk edges="WC CN" arrivalPos="9" speed="1"/>
<walk busStop="halt" duration="50"/>
<stop busStop="halt" until="99"/>
<ride to="CS" lines="d" depart="99"/>
</personFlow>
"""
ADDITIONAL = f"""
<busStop id="halt" lane="NC_1" startPos="9" endPos="30"/>
<parkingArea id="lot" lane="WC_1" startPos="9" endPos="30" roadsideCapacity="2"/>
<route id="right" edges="EC CN"/>
<variableSpeedSign id="sign" lanes="WC_1">
<step time="9" speed="5"/>
</variableSpeedSign>
<rerouter id="r" edges="WC EC" probability="0.5" vTypes="mix DEFAULT_VEHTYPE">
<interval begin="9" end="50">
<closingReroute id="CN" disallow="truck"/>
<destProbReroute id="CS" probability="1"/>
</interval>
<interval begin="50" end="99">
<closingLaneReroute id="CE_1" allow="bus"/>
<routeProbReroute id="right" probability="1"/>
</interval>
<interval begin="99">
<parkingAreaReroute id="lot"/>
</interval>
</rerouter>
<taz id="south" edges="SC"/>
<taz id="north">
<tazSink id="CN" weight="1"/>
</taz>
<tlLogic id="C" programID="1" type="actuated" offset="4">
<param key="max-gap" value="3"/>
<phase duration="20" minDur="5" maxDur="40" state="{"GGgrrr" * 2}rrrr" next="1"/>
<phase duration="20" state="{"rrrGGg" * 2}rrrr"/>
</tlLogic>
<tlLogic id="C" programID="2" type="NEMA" offset="0">
<param key="ring1" value="2,4"/>
<param key="ring2" value="2,4"/>
<param key="barrierPhases" value="4,4"/>
<param key="barrier2Phases" value="2,2"/>
<phase duration="99" name="2" minDur="5" maxDur="20" yellow="3" red="2" state="{"GGgrrr" * 2}rrrr"/>
<phase duration="99" name="4" minDur="5" maxDur="20" yellow="3" red="2" state="{"rrrGGg" * 2}rrrr"/>
</tlLogic>
<WAUT id="w" startProg="1" refTime="0" period="200">
<wautSwitch time="60" to="2"/>
<wautSwitch time="90" to="off"/>
</WAUT>
<wautJunction wautID="w" junctionID="C"/>
"""
TURNS = """
<interval begin="0" end="100">
<edgeRelation from="WC" to="CE" count="30" exiting="2"/>
<edgeRelation from="WC" to="CN" probability="4"/>
</interval>
<sink edges="CS"/>
"""
ODD_VALUES = (
    "",
    " ",
    "0",
    "-1",
    "1",
    "7",
    "0.5",
    "1e-320",
    "1e14",
    "1e300",
    "nan",
    "inf",
    "x",
    "é",
    "1:2",
    "1,2",
    "random",
    "begin",
    "off",
    "all",
    "triggered",
    ":C_0_0",
    "%00",
    "²",
)
VALUE = re.compile(r'(?<==")[^"]*(?=")')


def mutated(text, chance):
    """The text with one value, attribute, line or byte changed."""
    values, lines = list(VALUE.finditer(text)), text.splitlines(keepends=True)
    value, line, byte = chance.choice(values), chance.randrange(len(lines)), chance.randrange(len(text))
    before, after = text[: value.start()], text[value.end() :]
    return chance.choice(
        [
            *[before + chance.choice(ODD_VALUES) + after] * 5,
            *[before + chance.choice(values)[0] + after] * 2,
            *[before.rpartition(" ")[0] + after[1:]] * 2,
            "".join(lines[:line] + lines[line + 1 :]),
            "".join([*lines[:line], chance.choice(lines), *lines[line:]]),
            text[:byte] + chr(chance.randrange(256)) + text[byte + 1 :],
            text[:byte],
        ]
    )


@pytest.fixture(scope="module")
def net_text(tmp_path_factory):
    net = crossroads(tmp_path_factory.mktemp("net"), options=["--sidewalks.guess", "--crossings.guess"])
    return re.sub(r"<!--.*?-->", "", net.read_text(), flags=re.DOTALL)


@pytest.mark.parametrize(
    "name", ["net.xml", "demand.rou.xml", "extra.add.xml", "scenario.sumocfg", "turns.xml"]
)
def test_mutated_file_gives_a_result_or_our_own_error(net_text, tmp_path, name):
    (tmp_path / "net.xml").write_text(net_text)
    (tmp_path / "turns.xml").write_text(f"<data>{TURNS}</data>")
    options = {
        "junction_taz": True,
        "scale": 1,
        "step_length": 1,
        "route_steps": 200,
        "time_to_teleport": 300,
    }
    options["turn_ratio_files"] = name if name == "turns.xml" else None
    config = write_scenario(tmp_path, tmp_path / "net.xml", DEMAND, additional=ADDITIONAL, end=300, **options)
    sn.read_sumo(config)
    original, chance, accepted = (tmp_path / name).read_text(), random.Random(name), 0
    for _ in range(ROUNDS):
        (tmp_path / name).write_text(mutated(original, chance), encoding="utf-8")
        try:
            graph = sn.read_sumo(config, reroute=False)
        except sn.InputError as error:
            assert str(tmp_path) in str(error), "the message names no file"
            continue
        sn.validate(graph)
        accepted += 1
    assert 0 < accepted < ROUNDS
