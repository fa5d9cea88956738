"""SUMO gets the variant and nothing else: what an edit does not touch stays as the user wrote it."""

import random
from collections import Counter
from xml.etree import ElementTree

import pytest

import sumo_stochnode as sn
from sumo_stochnode import edits
from sumo_stochnode.converters._write.edited_scenario import VariantWriter
from support import run_sumo, write_xml
from support.bypass import bypass

MAIN, ROUND = "in main after out", "in round out"
DEFINITIONS = f"""
<vType id="eager"/><vType id="slow" startupDelay="2" color="red"/>
<vTypeDistribution id="mix"><vType id="car" probability="0.8"/>
<vType id="lorry" vClass="truck" probability="0.2"/></vTypeDistribution>
<route id="main" edges="{MAIN}"/><route id="round" edges="{ROUND}"/>
<routeDistribution id="either" routes="main round" probabilities="1 1"/>"""
WAYS = ['route="main"', 'route="round"', 'route="either"', 'from="in" to="out"', 'from="side" to="north"']
TIMINGS = ['period="20"', 'number="17"', 'vehsPerHour="150"', 'probability="0.04"', 'period="exp(0.04)"']
PARKING = '<parkingArea id="lot" lane="out_0" startPos="50" endPos="100" roadsideCapacity="2"/>'


def driven(graph, folder):
    """SUMO's vehicles and persons for the graph, and the time that the vehicles lose."""
    config = VariantWriter().write(graph, folder).config
    routes, trips = folder / "routes.xml", folder / "trips.xml"
    options = ["--vehroute-output", routes, "--vehroute-output.last-route", "--vehroute-output.exit-times"]
    run_sumo(config, *map(str, [*options, "--vehroute-output.write-unfinished", "--tripinfo-output", trips]))
    loss = sum(float(trip.get("timeLoss")) for trip in ElementTree.parse(trips).iter("tripinfo"))
    return list(ElementTree.parse(routes).getroot()), loss


def counts(elements):
    vehicles = [each for each in elements if each.tag == "vehicle"]
    return Counter((each.get("type"), each.find("route").get("edges")) for each in vehicles)


def by(index, counted):
    return Counter(key[index] for key in counted.elements())


def random_demand(chance):
    elements = []
    for number in range(5):
        kind = f'type="{chance.choice(["eager", "slow", "mix"])}" {chance.choice(WAYS)}'
        if chance.random() < 0.7:
            timing = f'begin="{10 * number}" end="400" {chance.choice(TIMINGS)}'
            elements.append((10 * number, f'<flow id="f{number}" {kind} {timing}/>'))
        else:
            tag = "vehicle" if "route" in kind else "trip"
            times = range(number, 400, 25)
            elements += [(time, f'<{tag} id="v{number}_{time}" {kind} depart="{time}"/>') for time in times]
    return DEFINITIONS + "".join(text for _, text in sorted(elements))


@pytest.mark.parametrize("seed", range(4))
def test_edit_that_changes_next_to_nothing_gives_sumo_the_same_traffic(seed, tmp_path):
    graph = sn.read_sumo(bypass(tmp_path, random_demand(random.Random(seed)), end=600), reroute=False)
    usual, usual_loss = driven(graph, tmp_path / "base")
    edited, loss = driven(edits.scale_demand(graph, 1.0001), tmp_path / "variant")
    assert "edited0.rou.xml" in (tmp_path / "variant" / "variant.sumocfg").read_text()
    assert counts(edited) == counts(usual)
    assert loss == pytest.approx(usual_loss, rel=0.05)


def test_halving_keeps_the_share_of_each_type_and_route_in_a_file_that_alternates(tmp_path):
    kinds = [f'type="{kind}" route="{route}"' for kind in ("eager", "slow") for route in ("main", "round")]
    demand = "".join(f'<vehicle id="v{n}" depart="{4 * n}" {kinds[n % 4]}/>' for n in range(80))
    graph = sn.read_sumo(bypass(tmp_path, DEFINITIONS + demand), reroute=False)
    assert list(counts(driven(edits.scale_demand(graph, 0.5), tmp_path / "v")[0]).values()) == [10] * 4


@pytest.mark.parametrize("timing", ['period="10"', 'number="60"', 'probability="0.1"', 'period="exp(0.1)"'])
def test_flow_is_diverted_only_while_its_road_is_closed_and_later_vehicles_still_load(timing, tmp_path):
    demand = f"""<flow id="f" type="slow" route="main" begin="0" end="600" {timing}/>
    <trip id="late" type="eager" depart="50" from="side" to="north"/>"""
    graph = sn.read_sumo(bypass(tmp_path, DEFINITIONS + demand), reroute=False)
    vehicles, _ = driven(edits.close_edge(graph, "main", begin=200, end=400), tmp_path / "v")
    assert by(0, counts(vehicles)) == {
        "slow": pytest.approx(60, abs=0 if "0.1" not in timing else 18),
        "eager": 1,
    }
    diverted = [float(each.get("depart")) for each in vehicles if each.find("route").get("edges") == ROUND]
    assert 100 < min(diverted) < 220
    assert 330 < max(diverted) < 410


def test_distribution_loses_only_its_closed_route_and_keeps_its_types(tmp_path):
    demand = '<flow id="f" type="mix" route="either" begin="0" end="600" period="6"/>'
    graph = sn.read_sumo(bypass(tmp_path, DEFINITIONS + demand, scale=1.5), reroute=False)
    counted = counts(driven(edits.close_edge(graph, "main"), tmp_path / "v")[0])
    assert by(1, counted) == {ROUND: 150}
    assert by(0, counted)["lorry"] == pytest.approx(30, abs=12)


def test_persons_parking_and_the_scenarios_own_closure_outlast_an_edit(tmp_path):
    interval = '<interval begin="0" end="900"><closingLaneReroute id="main_0" disallow="all"/></interval>'
    write_xml(tmp_path / "works.xml", "additional", interval)
    additional = f"""{PARKING}<rerouter id="works" edges="in" probability="0">
    <include href="works.xml"/></rerouter>
    <flow id="f" from="in" to="out" begin="0" end="100" number="2">
    <stop parkingArea="lot" duration="900"/></flow>"""
    person = '<person id="p" depart="0"><walk edges="side"/></person>'
    graph = sn.read_sumo(bypass(tmp_path, person, additional=additional, end=600), reroute=False)
    edited = edits.close_edge(edits.scale_demand(graph, 2), "side")
    elements, _ = driven(edited, tmp_path / "v")
    assert [each.get("id") for each in elements if each.tag == "person" and each.get("arrival")] == ["p"]
    assert sum(counts(elements).values()) == 4
    assert not (tmp_path / "v" / "variant.add.xml").exists()  # which would close the lane a second time
    again = sn.read_sumo(tmp_path / "v" / "variant.sumocfg", reroute=False)
    assert again.nodes["main"]["closures"] == graph.nodes["main"]["closures"] != []
    assert again.graph["journeys"][0]["stops"][0]["place"] == "lot"


def test_journey_added_by_hand_joins_the_files_own_with_its_stops(tmp_path):
    stops = '<stop lane="main_0" startPos="20" endPos="120" speed="3"/><stop parkingArea="lot" duration="5"/>'
    demand = f'<vehicle id="v" type="slow" route="main" depart="0">{stops}</vehicle>'
    graph = sn.read_sumo(bypass(tmp_path, DEFINITIONS + demand, additional=PARKING), reroute=False)
    (journey,) = graph.graph["journeys"]
    graph.graph["journeys"] = [journey | {"departures": [0.0, 40.0, 80.0]}]
    sn.load_demand(graph)
    assert counts(driven(graph, tmp_path / "v")[0]) == {("slow", MAIN): 3}
    again = sn.read_sumo(tmp_path / "v" / "variant.sumocfg", reroute=False)
    assert [each["stops"] for each in again.graph["journeys"]] == [journey["stops"]]


def test_scale_is_left_to_sumo_and_additional_files_that_were_left_out_stay_out(tmp_path):
    extra = '<flow id="extra" from="side" to="north" begin="0" end="900" period="5"/>'
    demand = '<flow id="f" from="in" to="out" begin="0" end="300" number="20"/>'
    config = bypass(tmp_path, demand, additional=extra, **{"device.tripinfo.probability": 0.1})
    graph = sn.read_sumo(config, additional=[])
    table = sn.screen(graph, scales=[1.5], verify=1, seeds=1, workers=1, folder=tmp_path / "out")
    assert (table.sumo_total_time / table.sumo_time_per_vehicle).tolist() == pytest.approx([20, 30])
    assert not list((tmp_path / "out").rglob("*.rou.xml"))


def test_diverted_line_keeps_the_timetable_of_its_named_route(tmp_path):
    demand = f"""<route id="line" edges="{MAIN}"><stop lane="out_0" endPos="100" until="150"/></route>
    <flow id="f" route="line" begin="0" end="500" period="200"/>"""
    graph = sn.read_sumo(bypass(tmp_path, demand), reroute=False)
    vehicles, _ = driven(edits.close_edge(graph, "main", begin=190, end=300), tmp_path / "v")
    assert [each.find("route").get("edges") for each in vehicles] == [MAIN, ROUND, MAIN]
    assert all(150 < float(each.get("arrival")) - float(each.get("depart")) < 190 for each in vehicles)


def test_classes_of_one_flow_that_need_different_ways_each_get_their_own(tmp_path):
    demand = '<flow id="f" type="mix" route="main" begin="0" end="600" period="10"/>'
    graph = sn.read_sumo(bypass(tmp_path, DEFINITIONS + demand), reroute=False)
    graph.nodes["main"]["lanes"] = [lane | {"allow": ["passenger"]} for lane in graph.nodes["main"]["lanes"]]
    counted = counts(driven(edits.close_lane(graph, "main", 0), tmp_path / "v")[0])
    assert counted.total() == 60
    assert counted["car", MAIN] > 0 == counted["lorry", MAIN] < counted["lorry", ROUND]
