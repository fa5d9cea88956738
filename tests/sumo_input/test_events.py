"""Rerouters, speed signs, stopping places and rail crossings, against the real SUMO."""

from collections import Counter
from xml.etree import ElementTree

import pytest

import sumo_stochnode as sn
from sumo_stochnode._routing.demand import count_vehicles
from support import build_net, road, run_sumo, write_scenario, write_xml

SHORT = '<route id="short" edges="in AB BD out"/><route id="long" edges="in AC CD out"/>'
FLOW = '<flow id="f" route="short" end="600" period="5"/>'


def rerouter(body, attributes='edges="in"', times='begin="100" end="400"'):
    return f'<rerouter id="r" {attributes}><interval {times}>{body}</interval></rerouter>'


def our_routes(graph):
    routes = Counter()
    for journey in graph.graph["journeys"]:
        routes[" ".join(journey["route"])] += count_vehicles(graph, [journey])
    return routes


def sumos_routes(config):
    file = config.parent / "routes.xml"
    run_sumo(config, "--vehroute-output", file, "--vehroute-output.last-route")
    return Counter(route.get("edges") for route in ElementTree.parse(file).iter("route"))


CLOSED = '<closingReroute id="BD"/>'
TYPED = '<vType id="a"/><vType id="b"/>' + "".join(
    f'<flow id="{name}" type="{name}" route="short" end="600" period="10"/>' for name in "ab"
)
REROUTERS = {
    "soft closing": (FLOW, rerouter(CLOSED)),
    "told too late": (FLOW, rerouter(CLOSED, 'edges="AB"')),
    "told on a later edge too": (FLOW, rerouter(CLOSED, 'edges="in AB"')),
    "off": (FLOW, rerouter(CLOSED, 'edges="in" off="true"')),
    "one of two like types": (TYPED, rerouter(CLOSED, 'edges="in" vTypes="b"')),
    "closed to others": (FLOW, rerouter('<closingReroute id="BD" disallow="truck"/>')),
    "hard closing": (FLOW, rerouter('<closingReroute id="BD" disallow="all"/>')),
    "trips plan round a closed lane": (
        '<flow id="f" from="in" to="out" end="600" period="5"/>',
        rerouter('<closingLaneReroute id="BD_0"/>', times='begin="0" end="900"'),
    ),
    "closed destination": (FLOW, rerouter('<closingReroute id="out"/>')),
    "destination in place of a closed one": (
        FLOW,
        rerouter('<closingReroute id="out"/><destProbReroute id="CD"/>'),
    ),
    "new destination": (FLOW, rerouter('<destProbReroute id="CD"/>')),
    "end here": (FLOW, rerouter('<destProbReroute id="terminateRoute"/>', 'edges="AB"')),
    "new route": (FLOW, rerouter('<routeProbReroute id="long"/>')),
}


@pytest.mark.parametrize("case", REROUTERS)
def test_rerouters_give_the_routes_that_sumo_drives(town, tmp_path, case):
    routes, additional = REROUTERS[case]
    config = write_scenario(
        tmp_path, town, routes, additional=SHORT + additional, end=900, ignore_route_errors=True
    )
    graph = sn.read_sumo(config, strict=True)
    assert our_routes(graph) == pytest.approx(sumos_routes(config), abs=1.5)


def test_rerouters_draw_with_their_probabilities(town, tmp_path):
    goals = '<destProbReroute id="CD" probability="3"/><destProbReroute id="keepDestination"/>'
    file = write_xml(tmp_path / "parts/times.xml", "intervals", f"<interval>{goals}</interval>")
    additional = f'<rerouter id="r" edges="in" probability="0.6"><include href="{file}"/></rerouter>'
    flow = '<flow id="f" route="short" end="4000" period="5"/>'
    config = write_scenario(tmp_path, town, flow, additional=SHORT + additional, end=4200)
    ours = our_routes(sn.read_sumo(config))
    assert ours == pytest.approx({"in AC CD": 360, "in AB BD out": 440})
    assert ours == pytest.approx(sumos_routes(config), abs=45)


def test_a_hard_closing_blocks_those_who_cannot_go_round(read):
    closing = '<closingReroute id="BD" disallow="all"/>'
    graph = read(FLOW, additional=SHORT + rerouter(closing, 'edges="AB"'))
    closure = {"lane": 0, "begin": 100, "end": 400, "scenario": True, "diverted": False}
    assert graph.nodes["BD"]["closures"] == [closure]
    assert "closures" not in read(FLOW, additional=SHORT + rerouter(CLOSED)).nodes["BD"]


def test_rerouters_keep_vehicles_circling(town, tmp_path):
    additional = rerouter('<destProbReroute id="back"/>', 'edges="AB"', "") + rerouter(
        '<destProbReroute id="AB"/>', 'edges="back"', ""
    ).replace('"r"', '"s"')
    config = write_scenario(
        tmp_path, town, '<trip id="t" depart="0" from="in" to="AB"/>', additional=additional
    )
    (journey,) = sn.read_sumo(config).graph["journeys"]
    assert journey["route"].count("back") == pytest.approx(run_sumo(config)["back"]["entered"], rel=0.35)


@pytest.mark.parametrize("in_file", [False, True])
def test_speed_signs_set_the_limits_that_sumo_drives_at(tmp_path, in_file):
    steps = '<step time="0" speed="5"/><step time="300" speed="-1"/><step time="500" speed="8"/>'
    write_xml(tmp_path / "steps.xml", "vss", steps)
    inner = 'file="steps.xml">' if in_file else f">{steps}"
    config = write_scenario(
        tmp_path,
        road(tmp_path),
        '<vType id="t" sigma="0" speedDev="0"/><flow id="f" type="t" from="e1" end="200" period="20"/>',
        additional=f'<variableSpeedSign id="s" lanes="e1_0" {inner}</variableSpeedSign>',
        begin=60,
    )
    limits = sn.read_sumo(config, strict=True).nodes["e1"]["speed_limits"]
    assert [tuple(limit.values()) for limit in limits] == [(0, 60, 300, 5), (0, 500, 600, 8)]
    assert run_sumo(config)["e1"]["speed"] == pytest.approx(limits[0]["speed"], abs=0.1)


@pytest.mark.parametrize(
    "place",
    [
        '<busStop id="p" lane="AC_0" startPos="100" endPos="124"/>',
        '<busStop id="p" lane="AC_0" startPos="100" endPos="126"/>',
        '<parkingArea id="p" lane="AC_0" startPos="100" endPos="140"/>',
        '<parkingArea id="p" lane="AC_0" startPos="100" endPos="140" roadsideCapacity="3" onRoad="true"/>',
        '<parkingArea id="p" lane="AC_0" roadsideCapacity="2"><space x="0" y="9"/></parkingArea>',
        '<parkingArea id="p" lane="AC_0"><space x="0" y="9"/><space x="9" y="9"/></parkingArea>',
    ],
)
def test_a_place_has_as_many_spaces_as_in_sumo(town, tmp_path, place):
    flow = f'<flow id="f" from="in" to="out" end="200" period="20"><stop {place[1:].split()[0]}="p"/></flow>'
    config = write_scenario(tmp_path, town, flow, additional=place, end=280)
    run_sumo(config, "--stop-output", tmp_path / "stops.xml", "--stop-output.write-unfinished")
    (stop,) = sn.read_sumo(config, strict=True).graph["journeys"][0]["stops"]
    rows = ElementTree.parse(tmp_path / "stops.xml").findall("stopinfo")
    assert stop["spaces"] == sum(float(row.get("started")) > 0 for row in rows)
    assert stop["parking"] == (rows[0].get("parking") == "1" and "onRoad" not in place)
    assert (stop["place"], stop["duration"]) == ("p", 280)


def test_parking_areas_of_a_rerouter_stand_in_for_each_other(read):
    areas = {"p": ("AB_0", 2), "q": ("BD_0", 3), "r": ("CD_0", 4)}
    additional = "".join(
        f'<parkingArea id="{name}" lane="{lane}" roadsideCapacity="{size}"/>'
        for name, (lane, size) in areas.items()
    )
    additional += rerouter("".join(f'<parkingAreaReroute id="{name}"/>' for name in areas))
    trip = '<trip id="t" depart="0" from="in"><stop parkingArea="p" duration="9"/></trip>'
    (stop,) = read(trip, additional=additional).graph["journeys"][0]["stops"]
    assert (stop["spaces"], stop["alternatives"]) == (2, 7)


@pytest.mark.parametrize(
    "stop",
    [
        'x="50" y="-77" duration="30"',
        'edge="AC" endPos="50" duration="30" onDemand="true"',
        'edge="AC" startPos="20" endPos="90" speed="4"',
    ],
)
def test_stops_are_where_sumo_makes_them(town, tmp_path, stop):
    config = write_scenario(
        tmp_path, town, f'<trip id="t" depart="0" from="in" to="out"><stop {stop}/></trip>'
    )
    edges = run_sumo(config)
    (journey,) = sn.read_sumo(config, strict=True).graph["journeys"]
    assert set(journey["route"]) == edges.keys()
    halted = edges["AC"]["sampledSeconds"] > 40
    assert [each["duration"] for each in journey.get("stops", ()) if "speed" not in each] == [30] * halted
    if halted:
        run_sumo(config, "--stop-output", tmp_path / "stops.xml")
        position = float(ElementTree.parse(tmp_path / "stops.xml").find("stopinfo").get("pos"))
        assert journey["stops"][0]["position"] == pytest.approx(position, abs=0.5)
    elif "speed" in stop:
        assert [(each["start"], each["position"], each["speed"]) for each in journey["stops"]] == [
            (20, 90, 4)
        ]


def test_a_rail_crossing_gives_the_road_a_barrier(tmp_path):
    nodes = {
        "C": (0, 0, {"type": "rail_crossing"}),
        "W": (-200, 0),
        "E": (200, 0),
        "N": (0, 200),
        "S": (0, -200),
    }
    rail, street = {"allow": "rail"}, {"allow": "passenger"}
    edges = {"w": ("W", "C", street), "e": ("C", "E", street), "n": ("N", "C", rail), "s": ("C", "S", rail)}
    routes = '<trip id="t" type="DEFAULT_RAILTYPE" depart="0" from="n" to="s"/>'
    routes += '<flow id="f" from="w" to="e" end="100" period="4"/>'
    timing = '<tlLogic id="C" programID="0"><param key="opening-delay" value="60"/></tlLogic>'
    config = write_scenario(tmp_path, build_net(tmp_path, nodes, edges), routes, additional=timing)
    graph = sn.read_sumo(config, strict=True)
    barrier = graph.edges["w", "e"]["connections"][0]["barrier"]
    assert ["n", "s"] in barrier["tracks"]
    assert (barrier["opening_delay"], barrier["time_gap"]) == (60, 15)
    assert "barrier" not in graph.edges["n", "s"]["connections"][0]
    assert run_sumo(config)["w"]["waitingTime"] > 300
    barrier["tracks"] = [["n", "nowhere"]]
    with pytest.raises(sn.GraphError, match="barrier: tracks names"):
        sn.validate(graph)
