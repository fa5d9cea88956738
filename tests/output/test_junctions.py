"""Capacity, delay and level of service, against theory and against SUMO."""

import pickle

import numpy as np
import pytest

import sumo_stochnode as sn
from sumo_stochnode._result.junctions.service import levels_of_service
from support import build_net, crossroads, road, run_sumo, write_scenario
from support.signals import arterial
from support.streets import add_signal, signalled_street, street, way


def last(table):
    return table[table.end == table.end.max()]


def flows(**routes):
    """From `NAME=("edge edge", vehicles an hour)`."""
    return "".join(
        f'<flow id="{name}" period="exp({per_hour / 3600})"><route edges="{edges}"/></flow>'
        for name, (edges, per_hour) in routes.items()
    )


@pytest.mark.parametrize(
    ("kind", "turn", "foes"),
    [
        ("traffic_light", "WC CE", "NC CS"),
        ("traffic_light", "WC CN", "EC CW"),
        ("priority", "SC CN", "WC CE"),
    ],
    ids=["protected", "permitted left", "minor crossing"],
)
def test_capacity_at_light_demand_is_what_sumo_passes_when_overloaded(tmp_path, kind, turn, foes):
    net, source = crossroads(tmp_path, kind), turn.split()[0]

    def scenario(per_hour):
        return write_scenario(tmp_path, net, flows(own=(turn, per_hour), foes=(foes, 300)), end=5400)

    passed = run_sumo(scenario(1500), "--max-depart-delay", 10)[source]["left"] / 1.5
    turns = sn.solve(sn.read_sumo(scenario(50))).movements().query("flow > 0 and from_edge == @source")
    assert turns.capacity.mean() == pytest.approx(passed, rel=0.15)
    assert turns.saturation.mean() == pytest.approx(50 / passed, rel=0.15)


def test_overloaded_turn_has_its_whole_demand_and_level_f():
    (turn,) = last(sn.solve(signalled_street(0.3)).movements()).itertuples()
    assert turn.demand == pytest.approx(1080, rel=0.01)
    assert turn.capacity == pytest.approx(turn.flow, rel=0.02)
    assert turn.saturation == pytest.approx(1080 / turn.flow, rel=0.03) and turn.level_of_service == "F"


def test_light_signal_has_the_uniform_delay_and_stops_those_who_meet_red():
    (junction,) = last(sn.solve(signalled_street(0.01, green=27, cycle=90)).junctions()).itertuples()
    red = 90 - 27
    assert junction.stop_share == pytest.approx(red / 90, abs=0.04)
    assert red**2 / 180 < junction.control_delay < red**2 / 180 + 6  # braking and starting come on top
    assert (junction.junction, junction.control, junction.level_of_service) == ("S", "signal", "C")


def test_free_road_has_no_control_delay_however_long():
    (turn,) = last(sn.solve(street([3000, 100], 0.1)).movements()).itertuples()
    assert turn.delay > 3 and turn.control_delay < 0.1


def test_turns_share_their_lane():
    graph = signalled_street(0.1)
    alone = last(sn.solve(graph).movements()).capacity.sum()
    graph.add_node("right", length=200, speed=13.89)
    graph.add_edge("0", "right", fraction=0.25, connections=[way(signal="S", signal_index=0)])
    graph["0"]["1"]["fraction"] = 0.75
    result = sn.solve(graph)
    assert last(result.movements()).capacity.tolist() == pytest.approx([0.75 * alone, 0.25 * alone], rel=0.01)
    assert last(result.junctions("lane")).capacity.tolist() == pytest.approx([alone], rel=0.01)


def test_cutting_an_approach_into_short_edges_changes_little():
    whole, cut = (
        last(sn.solve(signalled_street(0.18, lengths=lengths)).junctions("approach")).iloc[-1]
        for lengths in ((400, 200), (360, 25, 3, 12, 200))
    )
    assert cut.upstream_edges == "2 1 0"
    assert cut.control_delay == pytest.approx(whole.control_delay, rel=0.15)
    assert cut.back_of_queue_p95_m == pytest.approx(whole.back_of_queue_p95_m, rel=0.25)
    assert cut.stop_share == pytest.approx(whole.stop_share, abs=0.15)
    result = sn.solve(signalled_street(0.18, lengths=(360, 25, 3, 12, 200)))
    assert last(result.junctions()).query("control == 'none'").control_delay.max() < 2  # not counted twice
    assert result.junctions("lane").storage_m.max() == 400


def test_back_of_a_regular_queue_follows_the_shock_waves():
    """Arrivals at q join until the start wave meets them: N = q r / (1 − q / s), a place of 7.5 m each."""
    (lane,) = last(
        sn.solve(signalled_street(0.15, green=57, cycle=120, random_share=0)).junctions("lane")
    ).itertuples()
    assert lane.back_of_queue_p95_m == pytest.approx(7.5 * 0.15 * 63 / (1 - 0.15 / 0.5), rel=0.2)


def test_joined_signal_is_one_junction():
    graph = street([300, 20, 200], 0.1)
    for number, node in enumerate("ab"):
        graph.nodes[str(number)]["junction"] = node
        add_signal(graph, str(number), str(number + 1), [(20, "Gr"), (20, "GG"), (20, "rr")], index=number)
    result = sn.solve(graph)
    (junction,) = last(result.junctions()).itertuples()
    assert (junction.junction, junction.nodes) == ("S", "a b")
    assert junction.demand == pytest.approx(360, rel=0.01)
    assert junction.control_delay > (60 - 20) ** 2 / 120  # the wait at the second stop line counts
    assert last(result.junctions("approach")).edge.tolist() == ["0"]


def test_roundabout_is_one_junction(tmp_path):
    nodes = {"a": (0, -15), "b": (13, 8), "c": (-13, 8), "A": (0, -200), "B": (170, 100), "C": (-170, 100)}
    edges = {ends: tuple(ends) for ends in ("ab", "bc", "ca", "Aa", "Bb", "Cc", "aA", "bB", "cC")}
    for ends, bend in (("ab", "13,-8"), ("bc", "0,15"), ("ca", "-13,-8")):  # round, so netconvert sees it
        start, end = ("{},{}".format(*nodes[node]) for node in ends)
        edges[ends] += ({"shape": f"{start} {bend} {end}"},)
    net = build_net(tmp_path, nodes, edges)
    demand = flows(one=("Aa ab bc cC", 400), other=("Bb bc ca aA", 200))
    result = sn.solve(sn.read_sumo(write_scenario(tmp_path, net, demand, end=1800)))
    (junction,) = last(result.junctions()).itertuples()
    assert (junction.control, junction.nodes) == ("roundabout", "a b c")
    assert junction.demand == pytest.approx(600, rel=0.01)
    capacity = last(result.junctions("approach")).set_index("edge").capacity
    assert capacity["Bb"] < 0.8 * capacity["Aa"]  # only Bb has traffic to give way to


def test_lane_drop_has_the_capacity_of_one_lane(tmp_path):
    nodes = {"a": (0, 0), "b": (400, 0), "c": (600, 0)}
    net = build_net(tmp_path, nodes, {"ab": ("a", "b", {"numLanes": 2}), "bc": ("b", "c")})
    result = sn.solve(sn.read_sumo(write_scenario(tmp_path, net, flows(own=("ab bc", 60)))))
    assert 1600 < result.movements().capacity.item() < 2000


@pytest.mark.parametrize(
    ("signalled", "delays"), [(True, [10, 20, 35, 55, 80]), (False, [10, 15, 25, 35, 50])]
)
def test_levels_change_just_above_the_manuals_thresholds(signalled, delays):
    at, above = (levels_of_service(np.add(delays, more), signalled, False) for more in (0, 0.01))
    assert ("".join(at), "".join(above)) == ("ABCDE", "BCDEF")


def test_turn_without_green_or_traffic_keeps_the_tables_finite():
    graph = add_signal(street([100, 100], 0.1, end=300), "0", "1", [(60, "r")])
    graph.add_node("unused", length=50, speed=10)
    graph.add_edge("0", "unused")
    turns = sn.solve(graph).movements()
    assert np.isfinite(turns.select_dtypes("number")).all(axis=None)
    assert turns.level_of_service.tolist() == ["F", ""] and turns.capacity.max() < 1e-3


def test_graph_without_traffic_has_no_junctions():
    result = sn.solve(street([100, 100], 0.0, end=60))
    assert [len(result.junctions(by)) for by in ("junction", "approach", "lane")] == [0, 0, 0]


def test_later_edits_and_pickling_change_nothing(tmp_path):
    config = write_scenario(tmp_path, road(tmp_path, signal=(27, 3, 30)), flows(own=("e0 e1", 500)))
    graph = sn.read_sumo(config)
    untouched, result = sn.solve(sn.read_sumo(config)), sn.solve(graph)
    graph.graph["signals"]["n1"]["phases"][0]["duration"] = 5
    graph["e0"]["e1"]["connections"][0].clear()
    graph.nodes["e0"].clear()
    graph.remove_node("e1")
    for own in (pickle.loads(pickle.dumps(result)), result):
        assert own.junctions().equals(untouched.junctions())
        assert own.travel_time(["e0", "e1"]).equals(untouched.travel_time(["e0", "e1"]))


def test_models_without_lanes_say_so():
    result = sn.solve(arterial([0.1], end=60), "ltm")
    for ask in (result.junctions, lambda: result.travel_time(["main0"])):
        with pytest.raises(sn.InputError, match='"ltm" has no junction analysis'):
            ask()
    with pytest.raises(sn.InputError, match="Choose one of: junction, approach, lane"):
        sn.solve(arterial([0.1], end=60)).junctions("arm")
