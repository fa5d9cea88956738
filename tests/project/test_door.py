"""Prepare once, change, run: each change gives what solving the changed graph would."""

import pytest

import sumo_stochnode as sn
from sumo_stochnode._models.door import prepare
from sumo_stochnode._models.prepared import with_programs
from support.signals import arterial, two_phases
from support.streets import signalled_street


@pytest.mark.parametrize("model", ["slotted", "ltm"])
def test_other_signals_give_the_result_of_the_edited_graph_and_leave_the_first_alone(model):
    graph, programs = arterial([0.1]), {"s0": two_phases(12, 42)}
    prepared = prepare(graph, model)
    changed = prepared.with_signals(programs)
    assert changed.result().totals == sn.solve(with_programs(graph, programs), model).totals
    assert prepared.result().totals == sn.solve(graph, model).totals
    assert changed.totals().delay.sum() > 1.5 * prepared.totals().delay.sum()


def test_other_traffic_keeps_the_other_changes():
    programs, busier = {"s0": two_phases(37, 17)}, arterial([0.1], main_flow=0.25)
    changed = prepare(arterial([0.1])).with_signals(programs).with_traffic(busier)
    assert changed.result().totals == sn.solve(with_programs(busier, programs)).totals


@pytest.mark.parametrize("factor", [0.5, 0.8])
def test_a_factor_on_a_movement_scales_what_it_passes_and_keeps_the_step(factor):
    prepared = prepare(signalled_street(0.6))
    usual, changed = prepared.result(), prepared.with_capacities({("0", "1"): factor}).result()
    assert changed.totals.throughput == pytest.approx(factor * usual.totals.throughput, rel=0.03)
    assert changed.step == usual.step


def test_a_model_without_movements_refuses_their_capacities():
    with pytest.raises(sn.InputError, match="no capacity for each movement"):
        prepare(signalled_street(0.1), "ltm").with_capacities({("0", "1"): 0.5}).result()
