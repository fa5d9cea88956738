"""Every form of demand gives the counts that the real SUMO gives."""

import math
import tracemalloc
from collections import Counter
from xml.etree import ElementTree

import numpy as np
import pytest

import sumo_stochnode as sn
from sumo_stochnode._graph.profiles import totals
from sumo_stochnode._routing.scaling import scaled_as_sumo
from support import build_net, run_sumo, write_scenario, write_xml
from support.counts import departed, expected_counts

SHORT = 'edges="in AB BD out"'
LONG = 'edges="in AC CD out"'
ACROSS = 'from="in" to="out"'
TEN = 'begin="0" end="100" number="10"'
BUS_STOP = '<busStop id="halt" lane="CD_0" startPos="20" endPos="40"/>'
ZONES = """<taz id="west"><tazSource id="in" weight="9"/><tazSource id="AB" weight="0"/></taz>
           <taz id="east" edges="out"/>"""


def case(name, routes, **options):
    return pytest.param(routes, options, id=name)


def driven(edges):
    return {edge: count for edge, row in edges.items() if (count := row["departed"] + row["entered"])}


@pytest.mark.parametrize(
    ("routes", "options"),
    [
        case("embedded route", f'<vehicle id="v" depart="3"><route {LONG}/></vehicle>'),
        case("named route", f'<route id="r" {LONG}/><vehicle id="v" depart="3" route="r"/>'),
        case("repeat", '<route id="r" edges="AB BD back" repeat="2"/><vehicle id="v" depart="0" route="r"/>'),
        case("trip", f'<trip id="t" depart="0" {ACROSS}/>'),
        case("via", f'<flow id="f" {TEN} {ACROSS} via="CD"/>'),
        case("via round the loop", f'<trip id="t" depart="0" {ACROSS} via="back AC"/>'),
        case("stop as a waypoint", f'<trip id="t" depart="0" {ACROSS}><stop edge="AC" duration="5"/></trip>'),
        case("stop with a speed", f'<trip id="t" depart="0" {ACROSS}><stop edge="AC" speed="5"/></trip>'),
        case(
            "stops alone",
            '<trip id="t" depart="0"><stop lane="in_0" duration="1"/>'
            '<stop busStop="halt" until="60"/></trip>',
            additional=BUS_STOP,
        ),
        case("from alone", f'<flow id="f" {TEN} from="AC"/>'),
        case("from is to", '<trip id="t" depart="0" from="AB" to="AB"/>'),
        case("arrival behind", '<trip id="t" depart="0" from="AB" to="AB" departPos="50" arrivalPos="10"/>'),
        case("zones ignore weights", f'<flow id="f" {TEN} fromTaz="west" toTaz="east"/>', additional=ZONES),
        case(
            "edges beat zones",
            f'<flow id="f" {TEN} from="AC" to="CD" fromTaz="west" toTaz="east"/>',
            additional=ZONES,
        ),
        case("junctions", f'<flow id="f" {TEN} fromJunction="S" toJunction="D"/>', junction_taz=True),
        case(
            "via junctions",
            f'<flow id="f" {TEN} fromJunction="A" toJunction="T" viaJunctions="C"/>',
            junction_taz=True,
        ),
        case("junctions as zones", f'<flow id="f" {TEN} fromTaz="C" toTaz="B"/>', junction_taz=True),
        case("coordinates", '<trip id="t" depart="0" fromXY="-50,-9" toXY="250,5" viaXY="45,-80"/>'),
        case("departEdge", f'<flow id="f" {TEN} departEdge="1" arrivalEdge="2"><route {LONG}/></flow>'),
        case("departEdge of a trip", f'<flow id="f" {TEN} {ACROSS} departEdge="2"/>'),
        case("period", f'<flow id="f" begin="5" end="100" period="7" {ACROSS}/>'),
        case("period that divides", f'<flow id="f" begin="0" end="98" period="7" {ACROSS}/>'),
        case("vehsPerHour", f'<flow id="f" begin="0" end="100" vehsPerHour="500" {ACROSS}/>'),
        case("perHour", f'<flow id="f" begin="0" end="100" perHour="360" {ACROSS}/>'),
        case("all at once", f'<flow id="f" begin="9" end="9" number="6" {ACROSS}/>'),
        case("number 0", f'<flow id="e" end="9" number="0" from="AC"/><flow id="f" {TEN} {ACROSS}/>'),
        case("period and number", f'<flow id="f" begin="0" period="4" number="13" {ACROSS}/>'),
        case("probability and number", f'<flow id="f" begin="0" probability="0.3" number="13" {ACROSS}/>'),
        case(
            "interval",
            f"""<interval begin="10" end="60"><flow id="a" period="10" {ACROSS}/>
                <flow id="b" period="10" number="50" from="AC"/><flow id="c" end="90" period="9" from="CD"/>
                </interval>""",
        ),
        case(
            "clock times",
            f'<flow id="f" begin="1:00:00:10" end="24:01:30.5" period="0:0:8" {ACROSS}/>',
            begin="24:00:00",
            end="1:00:10:00",
        ),
        case(
            "depart at begin",
            f'<trip id="t" depart="begin" {ACROSS}/>'
            '<flow id="f" begin="begin" end="150" period="9" from="AC"/>',
            begin=100,
        ),
        case(
            "window",
            f"""<flow id="f" begin="0" end="150" period="7" {ACROSS}/><trip id="early" depart="99" from="AC"/>
                <trip id="on_time" depart="100" from="CD"/><trip id="late" depart="600" from="AC"/>""",
            begin=100,
        ),
        case(
            "unsorted",
            f"""<trip id="a" depart="50" {ACROSS}/><trip id="b" depart="20" from="AC"/>
                <flow id="c" {TEN} from="CD"/><trip id="d" depart="50" from="back"/>""",
        ),
        case(
            "unsorted with route-steps 0",
            f'<trip id="a" depart="50" {ACROSS}/><trip id="b" depart="20" from="AC"/>',
            route_steps=0,
        ),
        case(
            "unsorted in an additional file",
            "",
            additional=f'<trip id="a" depart="50" {ACROSS}/><trip id="b" depart="20" from="AC"/>',
        ),
        case(
            "public transport out of order",
            f'<trip id="a" depart="50" line="7" {ACROSS}/><trip id="b" depart="20" from="AC"/>',
        ),
        case(
            "a person counts in the order",
            f"""<trip id="a" depart="0" {ACROSS}/><person id="p" depart="50"><walk edges="back"/></person>
                <trip id="b" depart="20" from="AC"/>""",
        ),
        case("scale", f'<flow id="f" {TEN} {ACROSS}/><trip id="t" depart="1" from="AC"/>', scale=2),
        case(
            "scale and type scale",
            f'<vType id="x" scale="2"/><flow id="f" type="x" begin="0" end="100" period="20" {ACROSS}/>',
            scale=1.4,
        ),
        case(
            "calibrator flows",
            f'<trip id="t" depart="0" {ACROSS}/>',
            additional='<calibrator id="c" edge="back" pos="9">'
            '<flow begin="0" end="99" speed="5"/></calibrator>',
        ),
        case("own car", f'<person id="p" depart="0"><personTrip {ACROSS} modes="car"/></person>'),
        case(
            "triggered by a passenger",
            f"""<vehicle id="v" depart="triggered" departPos="20"><route {LONG}/></vehicle>
                <vehicle id="never" depart="triggered"><route edges="back"/></vehicle>
                <person id="p" depart="30" departPos="20"><ride {ACROSS} lines="v"/></person>""",
        ),
        case(
            "rerouting device",
            f'<flow id="f" {TEN}><route {LONG}/></flow>',
            **{"device.rerouting.probability": 1},
        ),
        case("no end", f'<flow id="f" {TEN} {ACROSS}/>', end=None),
    ],
)
def test_counts_on_each_edge_are_sumos(town, tmp_path, routes, options):
    config = write_scenario(tmp_path, town, routes, **options)
    assert expected_counts(sn.read_sumo(config)) == pytest.approx(driven(run_sumo(config)))


@pytest.mark.parametrize(
    ("routes", "options"),
    [
        case("number alone fills the window", f'<flow id="f" number="20" {ACROSS}/>', begin=100, end=300),
        case("no begin or end", f'<flow id="f" period="7" {ACROSS}/>', begin=100, end=300),
        case(
            "flow outlasts the window", f'<flow id="f" begin="0" end="1000" number="50" {ACROSS}/>', end=300
        ),
        case("a day without any end", '<flow id="f" begin="50" period="9000" from="in"/>', end=None),
    ],
)
def test_flows_take_their_times_from_the_window(town, tmp_path, routes, options):
    config = write_scenario(tmp_path, town, routes, **options)
    assert departed(sn.read_sumo(config)) == pytest.approx({"in": run_sumo(config)["in"]["departed"]})


MANY = 'begin="0" end="4000" period="5"'
BOTH = f'<route id="s" {SHORT} probability="9"/><route id="l" {LONG}/>'


@pytest.mark.parametrize(
    ("routes", "options"),
    [
        case("probability", f'<flow id="f" end="4000" probability="0.2" {ACROSS}/>', step_length=0.5),
        case("exp is a rate", f'<flow id="f" end="4000" period="exp(0.2)" {ACROSS}/>'),
        case("scaled exp", f'<flow id="f" end="4000" period="exp(0.1)" {ACROSS}/>', scale=2),
        case(
            "child routes",
            f'<routeDistribution id="d">{BOTH}</routeDistribution><flow id="f" {MANY} route="d"/>',
        ),
        case(
            "embedded distribution",
            f'<flow id="f" {MANY}><routeDistribution last="1">'
            f'<route {SHORT} probability="3"/><route {LONG}/></routeDistribution></flow>',
        ),
        case(
            "refId ignores the route's probability",
            f"""{BOTH}<routeDistribution id="d"><route refId="s"/><route refId="l" probability="3"/>
                </routeDistribution><flow id="f" {MANY} route="d"/>""",
        ),
        case(
            "routes attribute",
            f'{BOTH}<routeDistribution id="d" routes="s l" probabilities="1 4"/>'
            f'<flow id="f" {MANY} route="d"/>',
        ),
        case(
            "routes without probabilities",
            f'{BOTH}<routeDistribution id="d" routes="s l"/><flow id="f" {MANY} route="d"/>',
        ),
        case("random departEdge", f'<flow id="f" {MANY} departEdge="random"><route {LONG}/></flow>'),
        case(
            "random arrivalEdge",
            f'<flow id="f" {MANY} departEdge="1" arrivalEdge="random"><route {LONG}/></flow>',
        ),
    ],
)
def test_random_demand_is_sumos_within_sampling_error(town, tmp_path, routes, options):
    config = write_scenario(tmp_path, town, routes, end=4300, **options)
    expected, observed = (
        expected_counts(sn.read_sumo(config, reroute=False), at=2000),
        driven(run_sumo(config)),
    )
    assert expected.keys() == observed.keys()
    for edge, count in expected.items():
        assert abs(observed[edge] - count) < 3.5 * math.sqrt(count), edge


def flows(*timings):
    return "".join(f'<flow id="f{number}" from="in" {timing}/>' for number, timing in enumerate(timings))


SMALL_FLOWS = flows(
    *(f'begin="{10 * step}" end="{100 + 10 * step}" number="{1 + step % 3}"' for step in range(12)),
    'begin="200" end="300" period="40"',
    'begin="200" number="3" period="40"',
    'begin="400" end="400" number="3"',
)


@pytest.mark.parametrize(("scale", "begin"), [(0.4, 0), (1.01, 0), (1.5, 0), (2.3, 0), (1.5, 75)])
def test_even_flows_are_scaled_as_in_sumo_when_read_and_afterwards(town, tmp_path, scale, begin):
    config = write_scenario(tmp_path, town, SMALL_FLOWS, begin=begin)
    read, later = sn.read_sumo(config, scale=scale), scaled_as_sumo(sn.read_sumo(config), scale)
    assert departed(read) == pytest.approx({"in": run_sumo(config, "--scale", scale)["in"]["departed"]})
    times = np.arange(begin, 601.0, 20)
    assert totals(later.nodes["in"]["demand"], times) == pytest.approx(
        totals(read.nodes["in"]["demand"], times)
    )


def test_a_flow_by_probability_keeps_its_number_for_the_window(town, tmp_path):
    config = write_scenario(
        tmp_path, town, flows('begin="0" number="30" probability="0.2"'), begin=300, end=900
    )
    assert departed(sn.read_sumo(config)) == pytest.approx({"in": run_sumo(config)["in"]["departed"]})


@pytest.mark.parametrize("scale", [3, 0.5])
@pytest.mark.parametrize("timing", ['period="20"', 'period="exp(0.05)"', 'probability="0.05"', None])
def test_a_member_of_a_distribution_is_scaled_as_in_sumo(town, tmp_path, scale, timing):
    members = f'<vType id="x" length="4" scale="{scale}"/><vType id="y"/>'
    types = f'<vTypeDistribution id="d">{members}</vTypeDistribution>'
    trips = "".join(
        f'<trip id="{number}" type="d" depart="{20 * number}" from="in"/>' for number in range(600)
    )
    routes = flows(f'type="d" end="12000" {timing}') if timing else trips
    config = write_scenario(tmp_path, town, types + routes, end=12100)
    run_sumo(config, "--tripinfo-output", tmp_path / "trips.xml")
    drawn = Counter(trip.get("vType") for trip in ElementTree.parse(tmp_path / "trips.xml").iter("tripinfo"))
    graph = sn.read_sumo(config, reroute=False)
    ours = {name: share * departed(graph)["in"] for name, share in graph.nodes["in"]["vehicles"].items()}
    assert ours == pytest.approx(drawn, rel=0.2)


ZONED = 'fromTaz="z" toTaz="y"'


@pytest.mark.parametrize(
    ("routes", "options"),
    [
        case("reroute", f'<route id="r" {LONG}/><flow id="f" {TEN} route="r" reroute="true"/>'),
        case("edges before zones", f'<flow id="f" {TEN} {ACROSS} {ZONED}/>'),
        case("with-taz", f'<flow id="f" {TEN} {ACROSS} {ZONED}/>', with_taz=True),
        case("with-taz and no device", f'<flow id="f" {TEN} {ZONED}><route {LONG}/></flow>', with_taz=True),
        case(
            "with-taz and a device",
            f'<flow id="f" {TEN} {ZONED} reroute="1"><route {LONG}/></flow>',
            with_taz=True,
        ),
        case(
            "a deterministic device",
            f'<flow id="f" {TEN}><route {LONG}/></flow>',
            **{"device.rerouting.deterministic": 1},
        ),
        case(
            "a type's device beats a vehicle's chance",
            '<vType id="t"><param key="has.rerouting.device" value="true"/></vType>'
            f'<flow id="f" type="t" {TEN}><route {LONG}/>'
            '<param key="device.rerouting.probability" value="0"/></flow>',
        ),
        case("to alone", f'<flow id="f" {TEN} to="CD"/>'),
        case("a negative repeat", f'<flow id="f" {TEN}><route {LONG} repeat="-1"/></flow>'),
        case("a gap in milliseconds", '<flow id="f" begin="0" end="360" vehsPerHour="130" from="in"/>'),
        case(
            "a stop's index",
            f'<flow id="f" {TEN} {ACROSS}><stop edge="CD" duration="1"/>'
            '<stop edge="AC" duration="1" index="0"/></flow>',
        ),
        case(
            "a stop that fits",
            f'<flow id="f" {TEN}><route {LONG}/><stop edge="CD" duration="1"/>'
            '<stop edge="AC" duration="1" index="fit"/></flow>',
        ),
        case("zones alone", f'<flow id="f" {TEN} {ZONED}/>'),
    ],
)
def test_devices_zones_and_rarer_forms_give_sumos_counts(town, tmp_path, routes, options):
    net = tmp_path / "zoned.net.xml"
    net.write_text(
        town.read_text().replace("</net>", '<taz id="z" edges="AB"/><taz id="y" edges="CD"/></net>')
    )
    config = write_scenario(tmp_path, net, routes, **options)
    assert expected_counts(sn.read_sumo(config, strict=True)) == pytest.approx(driven(run_sumo(config)))


@pytest.mark.parametrize("penalty", [0, 100])
def test_trips_weigh_yielding_by_the_scenarios_penalty(tmp_path, penalty):
    nodes = {"S": (-100, 0), "A": (0, 0), "B": (100, 40), "C": (100, -150), "D": (200, 0), "T": (300, 0)}
    edges = {
        name: (*name, {"priority": 1 if "B" in name else 2}) for name in ("SA", "AB", "BD", "AC", "CD", "DT")
    }
    routes = f'<flow id="f" {TEN} from="SA" to="DT"/>'
    config = write_scenario(
        tmp_path, build_net(tmp_path, nodes, edges), routes, **{"weights.minor-penalty": penalty}
    )
    counts = expected_counts(sn.read_sumo(config, strict=True, reroute=False))
    assert counts == pytest.approx(driven(run_sumo(config)))
    assert ("AC" in counts) == bool(penalty)


def test_includes_nest_relative_to_the_including_file(town, tmp_path):
    write_xml(tmp_path / "a/b/inner.xml", "routes", f'<route id="r" {LONG}/>')
    write_xml(
        tmp_path / "a/outer.xml", "routes", f'<include href="b/inner.xml"/><flow id="f" {TEN} route="r"/>'
    )
    config = write_scenario(
        tmp_path, town, f'<include href="a/outer.xml"/><trip id="t" depart="5" {ACROSS}/>'
    )
    graph = sn.read_sumo(config, reroute=False)
    assert expected_counts(graph) == pytest.approx(driven(run_sumo(config)))
    assert str(tmp_path / "a/b/inner.xml") in graph.graph["sumo"]["inputs"]


def test_later_route_file_defines_a_type_for_the_late_vehicles_of_an_earlier_one(town, tmp_path):
    write_xml(tmp_path / "types.xml", "routes", '<vType id="van" length="7"/>')
    trips = "".join(
        f'<trip id="{time}" depart="{time}" type="{kind}" {ACROSS}/>'
        for time, kind in ((0, "DEFAULT_VEHTYPE"), (300, "DEFAULT_VEHTYPE"), (400, "van"))
    )
    config = write_scenario(tmp_path, town, trips, route_files="demand.rou.xml, types.xml")
    assert expected_counts(sn.read_sumo(config)) == pytest.approx(driven(run_sumo(config)))


def test_longitude_and_latitude_find_sumos_edges(tmp_path):
    nodes = {f"n{index}": (13.5 + 0.0004 * index, 52.4 + 0.0002 * index) for index in range(7)}
    edges = {f"e{index}": (f"n{index}", f"n{index + 1}") for index in range(6)}
    net = build_net(tmp_path, nodes, edges, options=["--proj.utm"])
    trip = '<trip id="t" depart="0" fromLonLat="13.50044,52.40022" toLonLat="13.50196,52.40098"/>'
    config = write_scenario(tmp_path, net, trip)
    assert (
        expected_counts(sn.read_sumo(config)) == driven(run_sumo(config)) == {f"e{n}": 1 for n in range(1, 5)}
    )


def test_without_an_end_the_window_outlasts_sumos_last_arrival(town, tmp_path):
    routes = f'<trip id="t" depart="70" {ACROSS}><stop edge="AC" until="900"/></trip>'
    config = write_scenario(tmp_path, town, routes, end=-1)
    end = sn.read_sumo(config).graph["end"]
    assert end < 1500
    assert run_sumo(config, "--end", end)["out"]["arrived"] == 1


def test_like_vehicles_share_one_journey_with_their_exact_times(read):
    vehicles = "".join(
        f'<vehicle id="{time}" depart="{time}"><route {LONG}/></vehicle>' for time in (1.5, 8, 9)
    )
    (journey,) = read(vehicles + f'<flow id="f" begin="20" end="50" number="3"><route {LONG}/></flow>').graph[
        "journeys"
    ]
    assert journey["departures"] == [1.5, 8, 9, 20, 30, 40]


def test_vehicles_stream_through_in_little_memory(read):
    count = 20_000
    routes = "\n".join(
        f'<vehicle id="{number}" depart="{number / 50}"><route {LONG}/></vehicle>' for number in range(count)
    )
    read(f'<trip id="t" depart="0" {ACROSS}/>')  # so that imports and kernels are not counted
    tracemalloc.start()
    try:
        graph = read(routes)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert departed(graph) == pytest.approx({"in": count})
    assert peak < 800 * count  # their elements, if kept, take twice as much


def test_many_vehicles_on_a_wide_distribution_become_rates_with_the_same_total(read):
    routes = "".join(f'<route edges="AB BD back" repeat="{laps}"/>' for laps in range(40))
    graph = read(
        f'<flow id="f" number="3000"><routeDistribution>{routes}</routeDistribution></flow>', end=590
    )
    assert not any("departures" in journey for journey in graph.graph["journeys"])
    assert departed(graph) == pytest.approx({"AB": 3000})


def test_a_flow_of_a_billion_vehicles_is_a_rate(read):
    graph = read(f'<flow id="f" begin="0" end="500" number="1000000000" {ACROSS}/>')
    assert graph.graph["journeys"][0]["rate"] == [[0, pytest.approx(2e6)], [500, 0]]
    assert departed(graph) == pytest.approx({"in": 1e9})


def test_only_random_flows_count_as_random(read):
    graph = read('<flow id="a" period="10" from="in"/><flow id="b" period="exp(0.3)" from="in"/>')
    assert graph.nodes["in"]["random_share"] == pytest.approx(0.75)


@pytest.mark.parametrize(
    "routes",
    [
        '<flow id="f" begin="50" end="300" period="100">'
        f'<route {LONG}/><stop busStop="halt" until="120"/></flow>',
        f"""<route id="r" {LONG}><stop busStop="halt" until="70"/></route>
            <flow id="f" route="r" begin="50" end="300" period="100"/>""",
        f'<vehicle id="v" depart="50"><route {LONG}><stop busStop="halt" until="170"/></route></vehicle>',
        """<route id="r" edges="AC CD back" repeat="2" cycleTime="110">
           <stop busStop="halt" until="60"/></route>
           <vehicle id="v" route="r" depart="20"/>""",
    ],
    ids=["flow", "named route", "embedded route", "repeated route"],
)
def test_buses_leave_their_stop_when_sumos_do(town, tmp_path, routes):
    config = write_scenario(tmp_path, town, routes, additional=BUS_STOP)
    run_sumo(config, "--stop-output", tmp_path / "stops.xml")
    observed = [
        (float(row.get("ended")), round(float(row.get("pos"))))
        for row in ElementTree.parse(tmp_path / "stops.xml").iter("stopinfo")
    ]
    stops = [stop for journey in sn.read_sumo(config).graph["journeys"] for stop in journey["stops"]]
    assert [(stop["until"], stop["position"]) for stop in stops] == observed


def test_stops_on_the_lane_and_off_it(read):
    stops = """<stop lane="AC_0" endPos="-10" duration="0:01:00"/>
               <stop edge="AC" duration="5" parking="true"/>
               <stop parkingArea="lot" duration="7"/>"""
    lot = '<parkingArea id="lot" lane="CD_0" endPos="30" roadsideCapacity="2"/>'
    graph = read(f'<trip id="t" depart="0" {ACROSS}>{stops}</trip>', additional=lot)
    length = graph.nodes["AC"]["length"]
    assert [tuple(stop.values()) for stop in graph.graph["journeys"][0]["stops"]] == [
        ("AC", 0, length - 10, 60, False),
        ("AC", 0, length, 5, True),
        ("CD", 0, 30, 7, True, "lot", 2),
    ]


def test_insertion_follows_the_vehicle_and_then_the_configuration(read):
    graph = read(
        '<trip id="t" depart="0" from="in" departPos="30" departLane="0"/>', **{"default.departspeed": 0}
    )
    entry = graph.nodes["in"]["entry"]
    assert (entry["position"], entry["speed"], entry["lanes"]) == (30, 0, {"0": 1})
