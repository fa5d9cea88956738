"""The link transmission model against kinematic waves, and its node against Tampère's requirements."""

from typing import NamedTuple

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from paper.graphs import column, link, mean, network

import sumo_stochnode as sn
from sumo_stochnode._models.paper.ltm.node import cross_node, find_nodes
from sumo_stochnode._models.paper.pooled.network import lay_out
from sumo_stochnode._support.jit import kernel

quick = settings(max_examples=40)
TOLERANCE = 1e-9


class Junction(NamedTuple):
    sending: np.ndarray
    capacity: np.ndarray
    fractions: np.ndarray  # (approaches, exits)
    receiving: np.ndarray


@st.composite
def junctions(draw):
    random = np.random.default_rng(draw(st.integers(0, 10**6)))
    approaches, exits = random.integers(1, 6, 2)
    capacity = random.uniform(0.2, 2, approaches)
    fractions = random.dirichlet(np.ones(exits), approaches) * (random.random((approaches, exits)) < 0.7)
    sending = capacity * random.uniform(-0.1, 1.3, approaches).clip(0, 1)
    return Junction(sending, capacity, fractions, random.uniform(-0.1, 1, exits).clip(0))


@kernel
def _cross_all(arrays, nodes, capacity, rows):
    for node in range(len(nodes.first) - 1):
        cross_node(arrays, nodes, node, capacity, rows)


def passed(junction):
    approaches, exits = junction.fractions.shape
    links = {f"{index:02}": link(1, demand=1) for index in range(approaches + exits)}
    turns = [(f"{i:02}", f"{approaches + j:02}", p) for (i, j), p in np.ndenumerate(junction.fractions)]
    arrays = lay_out(network(links, turns)).network
    nodes = find_nodes(arrays)
    nodes.sending[:approaches], nodes.receiving[approaches:] = junction.sending, junction.receiving
    _cross_all(arrays, nodes, np.pad(junction.capacity, (0, exits)), arrays.row[arrays.service.first[:-1]])
    return nodes.passed[:approaches]


@quick
@given(junctions())
def test_node_keeps_within_demand_and_supply(junction):
    flows = passed(junction)
    assert np.all((flows >= 0) & (flows <= junction.sending))
    assert np.all(flows @ junction.fractions <= junction.receiving + TOLERANCE)


@quick
@given(junctions())
def test_approach_is_held_back_only_by_a_full_exit_of_which_it_has_its_share(junction):
    flows = passed(junction)
    full = flows @ junction.fractions >= junction.receiving - TOLERANCE
    served, uses = flows / junction.capacity, junction.fractions > 0
    for held in np.flatnonzero(flows < junction.sending - TOLERANCE):
        exits = np.flatnonzero(full & uses[held])
        assert any(served[held] >= served[uses[:, target]].max() - TOLERANCE for target in exits)


@quick
@given(junctions())
def test_flows_are_invariant_to_demand_and_supply_that_go_unused(junction):
    flows = passed(junction)
    queued = np.where(flows < junction.sending - TOLERANCE, junction.capacity, junction.sending)
    spare = flows @ junction.fractions < junction.receiving - TOLERANCE
    assert passed(junction._replace(sending=queued)) == pytest.approx(flows)
    assert passed(junction._replace(receiving=junction.receiving + 5 * spare)) == pytest.approx(flows)


@pytest.mark.parametrize(("minor_demand", "expected"), [(0.2, (0.225, 0.075)), (0.05, (0.25, 0.05))])
def test_merge_shares_by_capacity_and_hands_on_what_is_unused(minor_demand, expected):
    links = {"major": link(0.6, demand=0.5), "minor": link(0.2, demand=minor_demand), "out": link(0.3)}
    graph = network(links, [("major", "out", 1), ("minor", "out", 1)], end=1200)
    result = sn.solve(graph, "ltm", period=600)
    major, minor = (column(result, name, "left") for name in ("major", "minor"))
    assert (major[-1] / 600, minor[-1] / 600) == pytest.approx(expected)
    assert major + minor == pytest.approx(column(result, "out", "entered"))


def test_blocked_turn_holds_back_the_other_first_in_first_out():
    links = {"in": link(0.6, demand=0.5), "slow": link(0.05), "fast": link(0.6)}
    result = sn.solve(network(links, [("in", "slow", 0.2), ("in", "fast", 0.7)], end=1200), "ltm", period=600)
    assert column(result, "fast", "entered") == pytest.approx(3.5 * column(result, "slow", "entered"))
    assert column(result, "fast", "entered")[-1] == pytest.approx(600 * 0.175)
    assert column(result, "in", "arrived")[-1] == pytest.approx(600 * 0.025)


def test_traffic_below_capacity_never_queues():
    result = sn.solve(network({"a": link(0.4, demand=0.39)}), "ltm", period=300)
    assert result.totals.time_loss == pytest.approx(0, abs=1e-9)
    assert mean(result.occupancy_pmf("a")) == pytest.approx(0.39 * 15)
    assert column(result, "a", "travel_time") == pytest.approx(5)


def test_queue_reaches_the_entrance_with_the_shock_wave():
    # States (0.4 veh/s, 0.04 veh/m) and (0.1 veh/s, 0.18 veh/m) meet at the exit after 50 s.
    graph = network({"a": link(0.1, 100, demand=0.4)})
    reaches = 50 + 500 / ((0.4 - 0.1) / (0.18 - 0.04))
    result = sn.solve(graph, "ltm")
    assert column(result, "a", "spillback_probability") == pytest.approx([1 - reaches / 600], abs=1e-3)
    assert result.totals.dropped == pytest.approx(0.3 * (600 - reaches), abs=0.05)
