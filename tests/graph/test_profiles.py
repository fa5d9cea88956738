"""Arithmetic on profiles."""

import numpy as np
import pytest

from sumo_stochnode._graph import profiles

PEAK = [(10, 1.0), (20, 3.0), (25, 0.0)]


def test_demand_is_zero_and_a_fraction_held_before_the_first_pair():
    times = np.array([0, 10, 22, 99])
    assert profiles.values_at(PEAK, times).tolist() == [0, 1, 3, 0]
    assert profiles.values_at(PEAK, times, hold_first=True).tolist() == [1, 1, 3, 0]


def test_totals_cut_through_pairs():
    assert profiles.totals(PEAK, np.array([0, 15, 21, 100.0])) == pytest.approx([5, 8, 12])
    assert profiles.total(0.5, 100, 110) == 5


def test_sum_of_a_number_and_pairs():
    assert profiles.summed([PEAK, 0.5], begin=15) == [[15, 1.5], [20, 3.5], [25, 0.5]]
    assert profiles.summed([[(0, 1), (5, 0)], [(5, 1)]], begin=0) == 1
