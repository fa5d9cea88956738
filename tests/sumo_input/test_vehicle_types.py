"""Vehicle types have the values, and distributions the shares, that the real SUMO gives them."""

from collections import Counter
from statistics import fmean, stdev
from xml.etree import ElementTree

import pytest

import sumo_stochnode as sn
from sumo_stochnode.converters._read.vehicle_classes import DEFAULTS
from support import binary, run_sumo, sumo_home, write_scenario

GETTERS = {
    "length": "getLength",
    "width": "getWidth",
    "min_gap": "getMinGap",
    "accel": "getAccel",
    "decel": "getDecel",
    "sigma": "getImperfection",
    "tau": "getTau",
    "speed_dev": "getSpeedDeviation",
}


def only_type(read, definition):
    (record,) = (
        read(f'{definition}<trip id="t" type="x" depart="0" from="in"/>').graph["vehicle_types"].values()
    )
    return record


def test_defaults_of_every_class_are_sumos(town, tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(sumo_home() / "tools")
    import traci

    types = "".join(f'<vType id="{name}" vClass="{name}"/>' for name in DEFAULTS)
    trips = "".join(f'<trip id="{name}" type="{name}" depart="500" from="in"/>' for name in DEFAULTS)
    config = write_scenario(tmp_path, town, trips, additional=types)
    ours = sn.read_sumo(config).graph["vehicle_types"]
    assert ours.keys() == DEFAULTS.keys()
    traci.start([binary("sumo"), "-c", str(config)])
    try:
        for name, record in ours.items():
            theirs = {key: getattr(traci.vehicletype, getter)(name) for key, getter in GETTERS.items()}
            assert {key: record[key] for key in GETTERS} == pytest.approx(theirs), name
            assert DEFAULTS[name].max_speed == pytest.approx(traci.vehicletype.getMaxSpeed(name)), name
    finally:
        traci.close()


@pytest.mark.parametrize(
    "speeds", ["", 'maxSpeed="10"', 'desiredMaxSpeed="8"', 'maxSpeed="4" desiredMaxSpeed="8"']
)
def test_cyclists_ride_at_sumos_speed(town, tmp_path, speeds):
    routes = (
        f'<vType id="x" vClass="bicycle" sigma="0" speedDev="0" {speeds}/>'
        '<trip id="t" type="x" depart="0" from="back"/>'
    )
    config = write_scenario(tmp_path, town, routes)
    speed = sn.read_sumo(config).graph["vehicle_types"]["x"]["max_speed"]
    assert speed == pytest.approx(run_sumo(config)["back"]["speed"], abs=0.05)


TYPES = '<vType id="a" length="4" probability="3"/><vType id="b" vClass="truck"/>'


@pytest.mark.parametrize(
    "definition",
    [
        f'<vTypeDistribution id="x">{TYPES}</vTypeDistribution>',
        f'{TYPES}<vTypeDistribution id="x" vTypes="a b"/>',
        f'{TYPES}<vTypeDistribution id="x" vTypes="a b" probabilities="1 4"/>',
        (
            f'{TYPES}<vType id="c" length="9"/><vTypeDistribution id="y" vTypes="a b"/>'
            '<vTypeDistribution id="x" vTypes="y c"/>'
        ),
    ],
    ids=["children", "own probabilities", "overriding probabilities", "nested"],
)
def test_distribution_has_sumos_shares(town, tmp_path, definition):
    config = write_scenario(
        tmp_path, town, f'{definition}<flow id="f" type="x" number="800" from="in"/>', end=4000
    )
    run_sumo(config, "--tripinfo-output", tmp_path / "trips.xml")
    drawn = Counter(trip.get("vType") for trip in ElementTree.parse(tmp_path / "trips.xml").iter("tripinfo"))
    shares = {name: count / drawn.total() for name, count in drawn.items()}
    assert sn.read_sumo(config).nodes["in"]["vehicles"] == pytest.approx(shares, abs=0.05)


def test_distribution_may_replace_the_default_type(read):
    graph = read(
        f'<vTypeDistribution id="DEFAULT_VEHTYPE">{TYPES}'
        '</vTypeDistribution><trip id="t" depart="0" from="in"/>'
    )
    assert graph.nodes["in"]["vehicles"] == pytest.approx({"a": 0.75, "b": 0.25})


def test_types_that_differ_only_in_looks_are_merged(read):
    types = '<vType id="red" color="red"/><vType id="blue" color="blue"/><vType id="unused" length="9"/>'
    graph = read(
        types + "".join(f'<trip id="{name}" type="{name}" depart="0" from="in"/>' for name in ("red", "blue"))
    )
    assert list(graph.graph["vehicle_types"]) == ["red"]
    assert len(graph.graph["journeys"]) == 1


def test_speed_factor_as_a_distribution(read):
    record = only_type(read, '<vType id="x" speedFactor="normc(1.2,0.05,0.2,2)"/>')
    assert (record["speed_factor"], record["speed_dev"]) == (1.2, 0.05)


def test_car_following_as_a_nested_element(read):
    record = only_type(read, '<vType id="x" accel="1"><carFollowing-IDM tau="1.4"/></vType>')
    assert (record["car_following"], record["tau"], record["accel"]) == ("IDM", 1.4, 1)


def test_parameters_of_the_driver_are_kept_by_sumos_names(read):
    record = only_type(read, '<vType id="x" lcAssertive="2"><carFollowing-IDM delta="3"/></vType>')
    assert record["parameters"] == {"lcAssertive": 2, "delta": 3}


DERIVED = {
    "heir": 'refId="lorry" accel="0.5"',
    "other class": 'refId="lorry" vClass="bus"',
    "W99": 'carFollowModel="W99" cc1="0.9" tau="2"',
    "ACC": 'carFollowModel="ACC"',
    "near the bound": 'speedFactor="1.9"',
    "wide": 'speedDev="0.6"',
    "one argument": 'speedFactor="norm(1.2)"',
    "three arguments": 'speedFactor="normc(1,0.3,0.9)"',
    "narrow bounds": 'speedFactor="normc(1,0.3,0.9,1.1)"',
}


def test_derived_types_and_drawn_speed_factors_are_sumos(town, tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(sumo_home() / "tools")
    import traci

    names = {name: name.replace(" ", "_") for name in DERIVED}
    types = '<vType id="lorry" vClass="truck" length="16" tau="2"/><route id="r" edges="in"/>'
    types += "".join(f'<vType id="{names[name]}" {text}/>' for name, text in DERIVED.items())
    trips = "".join(f'<trip id="{name}" type="{name}" depart="500" from="in"/>' for name in names.values())
    config = write_scenario(tmp_path, town, trips, additional=types)
    ours = sn.read_sumo(config).graph["vehicle_types"]
    traci.start([binary("sumo"), "-c", str(config)])
    try:
        for name in names.values():
            theirs = {
                key: max(0, getattr(traci.vehicletype, getter)(name)) for key, getter in GETTERS.items()
            }
            factors = []
            for number in range(300):
                traci.vehicle.add(f"{name}.{number}", "r", name)
                factors.append(traci.vehicle.getSpeedFactor(f"{name}.{number}"))
            deviation = theirs["speed_dev"] = pytest.approx(stdev(factors), rel=0.12)
            theirs["speed_factor"] = pytest.approx(fmean(factors), abs=deviation.expected / 5 + 1e-9)
            assert {key: ours[name][key] for key in theirs} == theirs, name
    finally:
        traci.close()
