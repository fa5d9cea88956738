"""What is not modelled gets one warning for each kind, with a count, and is an error in strict mode."""

import re

import pytest

import sumo_stochnode as sn
from support import write_scenario
from support.counts import departed

CAR = '<trip id="car" depart="50" from="in" to="out"/>'


def twice(template):
    return template.format(1) + template.format(2)


CASES = {
    "Calibrators": (
        CAR,
        {
            "additional": twice(
                '<calibrator id="{}" edge="AB" pos="0">'
                '<flow begin="0" end="9" vehsPerHour="900"/></calibrator>'
            )
        },
        2,
    ),
    "Vaporizers": (CAR, {"additional": '<vaporizer id="AB" begin="0" end="9"/>'}, 1),
    "Boarding": (
        CAR + '<personFlow id="p" begin="60" number="7"><ride from="AB" to="BD"/></personFlow>',
        {},
        7,
    ),
    "Containers": (CAR + twice('<container id="{}" depart="60"><tranship edges="AB"/></container>'), {}, 2),
    "speedFactor": (CAR.replace("/>", ' speedFactor="0.5" arrivalLane="current"/>'), {}, 1),
    "lcStrategic": (twice('<vType id="{}" lcStrategic="0"/>') + CAR, {}, 2),
    "IDMM borrows": ('<vType id="t" carFollowModel="IDMM"/>' + CAR, {}, 1),
    "unknown option from-a-newer-sumo": (CAR, {"from_a_newer_sumo": 1}, 1),
    "parking.maneuver": (CAR, {"parking.maneuver": "yes"}, 1),
    "device.friction.probability": (CAR, {"device.friction.probability": 1}, 1),
    "unknown attribute departlane": (CAR.replace("/>", ' departlane="0"/>'), {}, 1),
    "has.bluelight.device": (
        CAR.replace("/>", '><param key="has.bluelight.device" value="1"/></trip>'),
        {},
        1,
    ),
    "element stpo": (CAR.replace("/>", '><stpo edge="AB"/></trip>'), {}, 1),
    "rerouter in a route file": ('<rerouter id="r" edges="in"/>' + CAR, {}, 1),
    "departLane": (
        CAR + '<trip id="t" depart="60" from="AC" departLane="3"/>',
        {"ignore_route_errors": 1},
        1,
    ),
    "timeThreshold": (CAR, {"additional": '<rerouter id="r" edges="AB" timeThreshold="9"/>'}, 1),
    "load-state": (CAR, {"load_state": "state.xml"}, 1),
    "max-depart-delay": (CAR, {"max_depart_delay": 0}, 1),
    "out of order": (
        CAR + '<flow id="f" begin="0" number="12" from="AC"/><trip id="t" depart="9" from="AC"/>',
        {},
        13,
    ),
    "wait for a trigger": (CAR + twice('<trip id="{}" depart="triggered" from="AC"/>'), {}, 2),
    "does not read": (CAR + twice('<vehicel id="{}" depart="60"/>'), {}, 2),
    "no valid route": (
        CAR + twice('<trip id="{}" depart="60" from="out" to="in"/>'),
        {"ignore_route_errors": True},
        2,
    ),
    "wait for a passenger": (CAR.replace("/>", '><stop edge="AB" triggered="person"/></trip>'), {}, 1),
    "jump": (
        '<vehicle id="v" depart="0"><route edges="in out"/><stop edge="in" duration="1" jump="9"/></vehicle>',
        {},
        1,
    ),
}


@pytest.mark.parametrize("kind", CASES)
def test_one_counted_warning_that_strict_makes_an_error(town, tmp_path, kind):
    routes, options, count = CASES[kind]
    config = write_scenario(tmp_path, town, routes, **options)
    graph = sn.read_sumo(config)
    (warning,) = graph.graph["warnings"]
    assert re.search(rf"{kind}.*: {count}\b.*, line \d", warning)
    assert departed(graph) == {"in": 1}
    with pytest.raises(sn.InputError, match=kind):
        sn.read_sumo(config, strict=True)


def test_detectors_and_drawings_pass_in_strict_mode(town, tmp_path):
    additional = '<inductionLoop id="d" lane="AB_0" pos="9" file="NUL"/><poi id="p" x="0" y="0"/>'
    config = write_scenario(
        tmp_path, town, CAR, additional=additional, tripinfo_output="t.xml", mesosim=False
    )
    assert sn.read_sumo(config, strict=True).graph["warnings"] == []
