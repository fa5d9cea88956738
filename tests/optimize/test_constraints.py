"""What a plan has to keep."""

from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import chisquare

import sumo_stochnode as sn
from sumo_stochnode._optimize.greens import Heads, shortest_greens
from sumo_stochnode._optimize.timing import timing_of
from support.signals import arterial, durations, program, two_phases

TWO_ROADS = Heads(frozenset({0, 1}), {})


def starved(signal_program, **options):
    """The plan for a junction whose side street has no traffic, and so deserves no green."""
    graph = arterial([0.0], end=400)
    graph.graph["signals"]["s0"] = signal_program
    graph.graph["crossings"] = {"s0": options.pop("crossings", [])}
    return durations(sn.optimize(graph, **options).graph.graph["signals"]["s0"])


def test_empty_side_street_keeps_its_minimum_green():
    assert starved(two_phases()) == [49, 3, 5, 3]
    assert starved(two_phases(), min_green=12) == [42, 3, 12, 3]


def test_min_dur_outranks_the_default_minimum():
    assert starved(program((27, "Gr"), (3, "yr"), (27, "rG", 18), (3, "ry"))) == [36, 3, 18, 3]


def test_green_that_is_written_in_pieces_has_one_minimum():
    phases = (27, "Gr"), (3, "yr"), (3, "rG"), (3, "rG"), (4, "rG", 2), (3, "ry")
    assert starved(program(*phases)) == [32, 3, 2, 1, 2, 3]


def test_yellow_all_red_and_red_yellow_are_kept():
    phases = (20, "Gr"), (7, "yr"), (8, "rr"), (6, "ru"), (20, "rG"), (7, "ry"), (9, "rr")
    assert starved(program(*phases)) == [35, 7, 8, 6, 5, 7, 9]


def test_phase_for_pedestrians_alone_is_kept():
    phases = (27, "Grr"), (3, "yrr"), (20, "rGr"), (3, "ryr"), (25, "rrG"), (8, "rrr")
    assert starved(program(*phases)) == [42, 3, 5, 3, 25, 8]


def test_pedestrians_beside_a_green_keep_the_time_to_cross_and_to_clear():
    phases = (27, "Grr"), (3, "yrr"), (30, "rGG"), (8, "rGr"), (3, "ryr")
    assert starved(program(*phases), crossings=[{"signal_index": 2, "length": 18}]) == [42, 3, 15, 8, 3]


def test_crossing_of_unknown_length_gets_more_than_a_vehicle_minimum():
    assert starved(program((27, "Grr"), (3, "yrr"), (30, "rGG"), (3, "ryr"))) == [47, 3, 10, 3]


def test_red_clearance_is_kept_while_another_stream_stays_green():
    phases = program((30, "GrG"), (3, "yrG"), (2, "rrG"), (20, "rGG"), (3, "ryy"))["phases"]
    assert shortest_greens(phases, Heads(frozenset({0, 1, 2}), {}), 5) == [{0: 5}, {3: 5}]


def test_green_that_is_already_below_the_minimum_is_not_cut_further():
    assert shortest_greens(two_phases(50, 4)["phases"], TWO_ROADS, 5) == [{0: 5}, {2: 4}]


@given(
    phases=st.lists(
        st.tuples(
            st.integers(10, 600).map(lambda tenths: tenths / 10), st.sampled_from(["Gr", "rG", "yr", "rr"])
        ),
        min_size=1,
        max_size=9,
    ),
    tick=st.sampled_from([0.1, 0.25, 1.0, 2.0]),
    seed=st.integers(0, 99),
)
def test_any_setting_keeps_the_cycle_and_the_minima_in_whole_steps(phases, tick, seed):
    present = program(*phases)
    stages = shortest_greens(present["phases"], TWO_ROADS, 5)
    timing = timing_of("s", present, stages, tick)
    shortest = {number: least for stage in stages for number, least in stage.items()}
    for setting in timing.present_setting(), timing.random_setting(np.random.default_rng(seed), offsets=True):
        new = timing.program(setting)
        assert sum(durations(new)) == pytest.approx(sum(durations(present)))
        assert 0 <= new["offset"] < timing.cycle
        for number, (old, now) in enumerate(zip(durations(present), durations(new), strict=True)):
            assert now >= shortest[number] - 1e-6 if number in shortest else now == old
        steps = np.array(durations(new))[list(shortest)] / tick
        assert not timing.spare or np.count_nonzero(abs(steps - steps.round()) > 1e-4) <= 1


def test_random_plans_are_uniform_over_the_feasible_ones():
    present = program((6, "Gr"), (3, "yr"), (6, "rG"), (3, "ry"), (7, "GG"), (3, "yy"))
    timing = timing_of("s", present, shortest_greens(present["phases"], TWO_ROADS, 5), 1.0)
    generator = np.random.default_rng(1)
    counts = Counter(timing.random_setting(generator, offsets=False) for _ in range(3000))
    assert len(counts) == 15  # ways to share 4 s among 3 stages
    assert chisquare(list(counts.values())).pvalue > 0.01
