"""The default model in single traffic situations."""

import copy

import numpy as np
import pytest

import sumo_stochnode as sn
from sumo_stochnode._demo import CONFIG
from sumo_stochnode._models.slotted import fitted
from sumo_stochnode._models.slotted.engine import Engine
from sumo_stochnode._models.slotted.start.arrays import build_arrays
from sumo_stochnode._models.slotted.start.junctions import start_junctions
from support.streets import TOWN, add_signal, last_period, signalled_street, street, way

DAWDLING = 0.5 * 2.6 / 2  # m/s that SUMO's default driver stays below the limit, on average


def test_vehicles_reach_the_end_of_a_link_after_its_travel_time():
    result = sn.solve(street((700,), [(0, 0.5), (2, 0)], end=240), period=1)
    arrived = result.edges().arrived.to_numpy()
    assert arrived.sum() == pytest.approx(1, abs=1e-4)
    assert arrived @ result.times - 1.5 == pytest.approx(700 / (TOWN - DAWDLING), rel=0.04)


def test_freed_space_takes_the_backward_lag_to_reach_the_entrance():
    graph = street((200, 150, 200), 0.4, end=400)
    graph.nodes["1"]["wave_speed"] = 5
    add_signal(graph, "1", "2", [(300, "r"), (100, "G")])
    table = sn.solve(graph, period=1).edges()
    moving = table[(table.edge == "0") & (table.begin > 300) & (table.left > 0.1)]
    assert moving.begin.min() - 300 == pytest.approx(150 / 5, abs=5)


@pytest.mark.parametrize("pieces", [(390, 10), (380, 0.2, 7, 12.8), (340, 20, 1, 1, 1, 37)])
def test_short_edges_throttle_nothing(pieces):
    whole, split = (
        last_period(sn.solve(signalled_street(0.5, lengths=(*lengths, 200)))) for lengths in ((400,), pieces)
    )
    assert split.arrived.sum() == pytest.approx(whole.arrived.sum(), rel=0.02)


def test_short_edges_delay_nobody_on_a_free_road():
    whole, split = (sn.solve(street(lengths, 0.3)).totals for lengths in ((400,), (200, 0.2, 3, 1, 195.8)))
    assert split.time_loss == pytest.approx(whole.time_loss, rel=0.15)


def test_queue_at_a_red_light_fills_the_link_and_spills_back():
    graph = add_signal(street((300, 75, 200), 0.2, end=600), "1", "2", [(600, "r")])
    table = last_period(sn.solve(graph, period=100))
    assert table.queue_mean["1"] == pytest.approx(10, abs=0.2)
    assert table.spillback_probability["1"] == pytest.approx(1, abs=0.01)
    assert table.queue_mean["0"] == pytest.approx(40, abs=1)
    assert table.entered["2"] == 0


def test_vehicles_wait_to_be_inserted_and_enter_later():
    result = sn.solve(street((200,), [(0, 1.0), (300, 0)], end=900), period=300)
    table = result.edges()
    assert table.departed[0] == pytest.approx(150, rel=0.1)  # SUMO inserts 1,800 vehicles an hour
    assert table.entry_backlog[0] == pytest.approx(300 - table.departed[0])
    assert result.totals.throughput == pytest.approx(300, abs=0.01)
    assert result.totals.entry_delay == pytest.approx(150 * 600 / 2, rel=0.15)


def fork(*, pocket=None, left_phases=((60, "r"),)):
    """A street on which one vehicle in ten turns left at a signal, from the shared lane or a pocket."""
    graph = street((300, pocket or 100, 200), 0.2, end=900)
    graph.add_node("left", length=200, speed=TOWN)
    graph["1"]["2"]["fraction"] = 0.9
    graph.add_edge("1", "left", fraction=0.1, connections=[way(1 if pocket else 0)])
    if pocket:
        graph.nodes["1"]["lanes"] = [{}, {}]
        graph["0"]["1"]["connections"].append(way(0, 1))
    return add_signal(graph, "1", "left", left_phases)


def test_blocked_left_turn_holds_back_through_traffic():
    # On average nine vehicles pass before the first that wants to turn.
    assert sn.solve(fork()).edges().set_index("edge").entered["2"] == pytest.approx(9, rel=0.05)


def test_pocket_lets_through_traffic_pass_until_it_overflows():
    table = sn.solve(fork(pocket=30)).edges().set_index("edge")
    # It holds four vehicles, and the fifth blocks the street.
    assert table.entered["2"] == pytest.approx(5 * 9, rel=0.2)


def test_delay_is_booked_to_the_turn_that_suffers_it():
    turns = sn.solve(fork(pocket=150, left_phases=((10, "G"), (50, "r")))).movements()
    delay = turns[turns.from_edge == "1"].set_index("to_edge").delay
    assert delay["left"] > 20
    assert delay["2"] < 2


def test_drivers_even_out_two_lanes_but_for_keeping_right(monkeypatch):
    graph = signalled_street(0.3)
    graph.nodes["0"]["lanes"] = [{}, {}]
    graph["0"]["1"]["connections"].append(way(1, 0, signal="S", signal_index=0))
    light = copy.deepcopy(graph)
    light.nodes["0"]["demand"] = 0.05
    lanes = sn.solve(light, period=3600).lanes().set_index("lane")
    assert lanes.left["0_0"] > 1.1 * lanes.left["0_1"]
    monkeypatch.setattr(fitted, "KEEP_RIGHT", 1.0)
    lanes = sn.solve(graph, period=3600).lanes().set_index("lane")
    assert lanes.queue_mean["0_0"] == pytest.approx(lanes.queue_mean["0_1"], rel=0.01)


def test_good_offset_saves_the_second_stop():
    def second_delay(offset):
        graph = street((300, 280, 200), 0.15)
        phases = [(27, "G"), (3, "y"), (30, "r")]
        add_signal(add_signal(graph, "0", "1", phases), "1", "2", phases, name="T", offset=offset)
        return last_period(sn.solve(graph)).delay["1"]

    assert second_delay(22) < 8
    assert second_delay(52) > 25


def test_signal_switches_to_its_next_program():
    later = {"time": 300, "phases": [{"duration": 60, "state": "r"}]}
    graph = add_signal(street((200, 200), 0.1, end=600), "0", "1", [(60, "G")], switches=[later])
    left = sn.solve(graph, period=300).edges().set_index("edge").left["0"]
    assert left.tolist() == pytest.approx([28.4, 0], abs=0.3)


def test_closed_lane_passes_nothing_until_it_opens():
    graph = street((300, 200), 0.1, end=900)
    graph.nodes["1"]["closures"] = [{"lane": 0, "begin": 300, "end": 600}]
    entered = sn.solve(graph, period=300).edges().set_index("edge").entered["1"]
    assert entered.tolist() == pytest.approx([27.7, 0, 60], abs=0.5)


def test_timetabled_demand_queues_less_than_random_demand():
    random, timetabled = (
        last_period(sn.solve(signalled_street(0.195, random_share=share))).queue_p95["0"] for share in (1, 0)
    )
    assert timetabled < 0.75 * random


def test_standstill_is_flagged_and_teleports_keep_the_street_moving():
    graph = street((300, 30, 200), 0.1)
    graph.graph["sumo"] = {"time_to_teleport": 300}
    result = sn.solve(add_signal(graph, "1", "2", [(60, "r")]))
    assert "gridlock" in result.cautions["1"]
    assert any("teleport" in warning for warning in result.warnings)
    assert last_period(result).arrived["2"] == pytest.approx(900 / 300, rel=0.05)


@pytest.mark.parametrize("end", [601, 900])
def test_vehicles_that_are_teleported_over_full_links_are_all_accounted_for(end):
    graph = street((30, 30, 30, 30, 200), 0.2, end=end)
    graph.graph["sumo"] = {"time_to_teleport": 40}
    result = sn.solve(add_signal(graph, "3", "4", [(60, "r")]), period=100)
    totals, edges = result.totals, result.edges().groupby("edge")[["entered", "left"]].sum()
    assert totals.throughput > 20  # more than the last full link's own teleports
    assert totals.throughput + totals.inside + totals.waiting == pytest.approx(totals.demand, rel=1e-9)
    assert edges.entered.to_numpy()[1:] == pytest.approx(edges.left.to_numpy()[:-1], rel=1e-9)


def test_light_traffic_earns_no_caution_and_heavy_traffic_does():
    assert not sn.solve(signalled_street(0.05)).cautions
    assert "near capacity" in sn.solve(signalled_street(0.25)).cautions["0"]


def test_step_longer_than_a_headway_earns_a_warning():
    assert not sn.solve(street((200,), 0.3)).warnings
    assert "lowers some capacities" in sn.solve(street((200,), 0.3), step=3).warnings[0]


@pytest.fixture(scope="module")
def district():
    return sn.read_sumo(CONFIG)


def test_edited_fractions_win_over_the_imported_streams(district):
    graph = copy.deepcopy(district)
    by_lanes = [
        link
        for link, streams in graph.nodes(data="streams")
        if len({str(s["lanes"]) for s in streams or ()}) > 1
    ]
    link, turns = next((link, list(graph[link])) for link in by_lanes if len(graph[link]) > 1)
    for turn, share in zip(turns, [0.7, 0.2] + [0.0] * len(turns), strict=False):
        graph[link][turn]["fraction"] = share
    table = sn.solve(graph, period=1e6).movements()
    vehicles = table[table.from_edge == link].set_index("to_edge").vehicles
    assert vehicles[turns[0]] / vehicles[turns[1]] == pytest.approx(3.5, rel=0.03)


def test_imported_district_conserves_vehicles_and_ignores_the_order_of_links(district):
    result = sn.solve(district)
    totals = result.totals
    assert totals.throughput + totals.inside + totals.waiting == pytest.approx(totals.demand, rel=1e-9)
    reversed_graph = type(district)(**district.graph)
    reversed_graph.add_nodes_from(list(district.nodes(data=True))[::-1])
    reversed_graph.add_edges_from(list(district.edges(data=True))[::-1])
    first, second = (
        r.edges().set_index(["edge", "begin"]).sort_index() for r in (result, sn.solve(reversed_graph))
    )
    assert second.time_loss.to_numpy() == pytest.approx(first.time_loss.to_numpy(), rel=1e-6, abs=1e-6)


def test_lane_whose_only_vehicle_stands_at_a_red_light_does_not_count_as_green():
    graph = add_signal(street((3, 200), [(0, 0.1), (2, 0)], end=200), "0", "1", [(200, "r")])
    prepared = build_arrays(graph, None, 200)
    junctions = start_junctions(prepared.network, graph.graph["signals"], {}, prepared.timeline.step)
    engine = Engine(prepared, junctions)
    engine.run(0, np.zeros(90, bool))
    assert engine.lanes.queues["green"][0] == pytest.approx(0, abs=1e-6)


def test_trips_that_end_on_a_link_take_no_room_from_the_junction_after_it():
    def time_loss(going_on):
        graph = signalled_street(0.1, lengths=(200, 14, 200))
        graph.edges["0", "1"].update(fraction=going_on, connections=[way(length=8, keep_clear=False)])
        return last_period(sn.solve(graph)).time_loss["0"]

    assert time_loss(0.999) == pytest.approx(time_loss(1.0), rel=0.02)
