"""What makes a run quick must not change its answer."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import sumolib

import sumo_stochnode as sn
from sumo_stochnode._demo import CONFIG
from sumo_stochnode._models.door import prepare
from sumo_stochnode._models.prepared import Detail
from sumo_stochnode._models.slotted import engine, run
from sumo_stochnode._models.slotted.network.nearness import rank_by_nearness
from sumo_stochnode._models.slotted.start import districts, gauges, regions
from sumo_stochnode._models.slotted.start.arrays import build_arrays
from support import run_tool, write_scenario


def generated(folder, layout):
    """A network from netgenerate, and its edges."""
    net = folder / "net.net.xml"
    run_tool("netgenerate", *layout.split(), "-o", net)
    return net, [edge.getID() for edge in sumolib.net.readNet(str(net)).getEdges()]


@pytest.fixture(scope="module")
def town(tmp_path_factory):
    """Actuated signals, minor roads and several lanes, so full that vehicles are teleported."""
    folder = tmp_path_factory.mktemp("town")
    layout = "--rand --rand.iterations 40 --seed 2 --random-lanenumber -L 2 --tls.guess"
    net, edges = generated(folder, f"{layout} --tls.default-type actuated")
    chance = np.random.default_rng(1)
    flows = "".join(
        f'<flow id="{number}" from="{start}" to="{end}" begin="{number}" period="exp(0.06)"/>'
        for number, (start, end) in enumerate(chance.choice(edges, (60, 2)))
    )
    return write_scenario(folder, net, flows, end=900, time_to_teleport=60, ignore_route_errors=True)


@pytest.fixture(scope="module")
def eventful_town(tmp_path_factory):
    """Short blocks with crossings, bus stops, a speed sign, and lanes that close for a while."""
    folder = tmp_path_factory.mktemp("eventful")
    layout = "--grid --grid.number 6 --grid.length 50 -L 2 --sidewalks.guess --crossings.guess"
    net, edges = generated(folder, f"{layout} --tls.set B1,C3,D3,E4")
    chance, demand = np.random.default_rng(1), ""
    for number, (start, end, stop) in enumerate(chance.choice(edges, (30, 3))):
        trip = f'from="{start}" to="{end}"'
        demand += f'<flow id="car{number}" {trip} period="exp(0.08)"/>'
        demand += f'<personFlow id="walker{number}" period="20"><walk {trip}/></personFlow>'
        demand += f'<flow id="bus{number}" {trip} period="200"><stop lane="{stop}_1" duration="20"/></flow>'
    events = """
        <variableSpeedSign id="sign" lanes="C2C3_1 C2C3_2"><step time="100" speed="3"/></variableSpeedSign>
        <rerouter id="works" edges="B2C2">
            <interval begin="50" end="400"><closingLaneReroute id="C2D2_2" disallow="all"/></interval>
        </rerouter>"""
    return write_scenario(folder, net, demand, additional=events, time_to_teleport=60)


def find_districts(config, threads=1):
    graph = sn.read_sumo(config, reroute=False)
    arrays = build_arrays(graph, None, 300)
    junctions = run.junctions_for(arrays, graph.graph["signals"], {})
    return districts.find_districts(arrays, junctions, threads)


def tables(config):
    result = sn.solve(sn.read_sumo(config), period=300)
    return result.edges(), result.movements(), result.lanes()


@pytest.mark.parametrize("threads", [2, 5])
def test_any_number_of_threads_gives_the_same_figures(town, monkeypatch, threads):
    monkeypatch.setattr(districts, "QUEUES_PER_THREAD", 10)
    monkeypatch.setenv("NUMBA_NUM_THREADS", "1")
    alone = tables(town)
    monkeypatch.setenv("NUMBA_NUM_THREADS", str(threads))
    assert len(find_districts(town, run.thread_count())[1].order) == threads
    for one, other in zip(alone, tables(town), strict=True):
        pd.testing.assert_frame_equal(one, other, check_exact=True)


def test_small_districts_and_fetching_ahead_change_no_figure(town, monkeypatch):
    usual = tables(town)
    monkeypatch.setattr(districts, "LARGE", 0)
    monkeypatch.setattr(districts, "_CACHED_QUEUES", 5)
    found = find_districts(town)[1]
    assert found.is_large and len(found.districts) > 10
    for one, other in zip(usual, tables(town), strict=True):
        pd.testing.assert_frame_equal(one, other, check_exact=True)


@pytest.mark.parametrize("scenario", ["town", "eventful_town"])
@pytest.mark.parametrize("queues", [3, 20])
def test_regions_that_run_ahead_of_each_other_change_no_figure(request, monkeypatch, scenario, queues):
    config = request.getfixturevalue(scenario)
    usual = tables(config)
    monkeypatch.setattr(regions, "REGION_QUEUES", queues)
    monkeypatch.setattr(regions, "SWEEP", 4)
    found = find_districts(config)[0]
    assert len(set(found.junctions[1])) > 2 and len(set(found.signals[0])) > 1
    assert scenario == "town" or (len(found.events[0]) > 50 and len(set(found.events[0])) > 2)
    for one, other in zip(usual, tables(config), strict=True):
        pd.testing.assert_frame_equal(one, other, check_exact=True)


def test_regions_of_a_grid_keep_their_size_as_they_creep(tmp_path, monkeypatch):
    net = generated(tmp_path, "--grid --grid.number 24 --no-turnarounds")[0]
    graph = sn.read_sumo(write_scenario(tmp_path, net, '<trip id="t" depart="0" from="A0A1" to="A0A1"/>'))
    for link, data in graph.nodes.items():
        data["demand"] = [[0, 0.001]]
        data.pop("streams", None)
        for turn in graph[link].values():
            turn["fraction"] = 0.25
    monkeypatch.setattr(regions, "REGION_QUEUES", 130)
    monkeypatch.setattr(regions, "SWEEP", 3)
    arrays = build_arrays(graph, None, 60)
    found = districts.find_districts(arrays, run.junctions_for(arrays, {}, {}), 1)[0]
    sizes = np.bincount(found.links[-1], minlength=found.number) / len(graph) * found.number
    assert found.number > 15 and np.median(sizes) > 0.8 and sizes.max() < 3


def test_most_turns_of_a_shuffled_grid_stay_within_a_stretch_of_the_order():
    streets = nx.line_graph(nx.grid_2d_graph(40, 40).to_directed())
    number = dict(zip(streets, np.random.default_rng(1).permutation(len(streets)).tolist(), strict=True))
    source, target = np.array([(number[one], number[other]) for one, other in streets.edges]).T
    rank = rank_by_nearness(source, target, len(streets) + 1)  # the last link stands alone
    assert set(rank) == set(range(40 * 40 + 1))
    assert np.mean(np.abs(rank[source] - rank[target]) <= 24) > 0.7


def test_gauges_read_in_bursts_give_nearly_the_same_capacities(town, monkeypatch):
    graph = sn.edits.scale_demand(sn.read_sumo(town), 0.2)
    quick = sn.solve(graph).movements().capacity
    monkeypatch.setattr(gauges, "_FEW_FOES", 0.0)
    error = (quick / sn.solve(graph).movements().capacity - 1).abs()
    assert error.max() < 0.05 and 0 < error.mean() < 0.005


def test_free_lanes_pass_what_they_would_by_the_long_way(monkeypatch):
    graph = sn.read_sumo(CONFIG)
    quick = sn.solve(graph).edges()
    monkeypatch.setattr(engine, "_free_paces", lambda arrays, junctions: 0.0)
    slow = sn.solve(graph).edges()
    for column in ("left", "time_loss"):
        assert 0 < np.abs(quick[column] - slow[column]).sum() < 0.005 * slow[column].sum()


def test_junctions_gauged_in_the_first_run_are_those_of_a_second():
    prepared = prepare(sn.read_sumo(CONFIG))
    first, second = prepared.result(Detail.JUNCTIONS), prepared.result()
    pd.testing.assert_frame_equal(first.movements(), second.movements(), check_exact=True)
