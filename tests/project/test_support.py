"""The quick stand-ins for NumPy's functions, and the helper threads."""

import threading

import numpy as np
import pytest

from sumo_stochnode._graph.profile_arrays import flatten, tabulate
from sumo_stochnode._graph.profiles import values_at
from sumo_stochnode._support.arrays import distinct, row_sums
from sumo_stochnode._support.threads import threaded_map


@pytest.mark.parametrize("size", [0, 1, 200])
@pytest.mark.parametrize("kind", [int, float])
def test_distinct_values_are_numpys(size, kind):
    values = np.random.default_rng(size).integers(-20, 20, size).astype(kind)
    np.testing.assert_array_equal(distinct(values), np.unique(values), strict=True)


def test_rows_are_summed_by_owner():
    sums = row_sums(np.array([2, 0, 2]), np.array([[1.0, 2.0], [3.0, 4.0], [5.0, 6.0]]), 4)
    assert sums.tolist() == [[3, 4], [0, 0], [6, 8], [0, 0]]


def test_table_of_profiles_holds_the_value_of_each_at_each_time():
    profiles, times = [0.5, [[10, 1.0], [20, 2.0], [21, 3.0]], [[0, 4.0], [99, 5.0]]], np.arange(0.0, 40, 5)
    expected = [values_at(profile, times, hold_first=True) for profile in profiles]
    np.testing.assert_array_equal(tabulate(flatten(profiles, 0.0), times).T, expected)


def test_parts_run_side_by_side_and_come_back_in_order():
    everyone = threading.Barrier(3, timeout=60)

    def doubled(part):
        everyone.wait()
        return 2 * part

    assert threaded_map(doubled, [3, 1, 2]) == [6, 2, 4]


def test_a_helpers_error_reaches_the_caller_and_leaves_the_threads_usable():
    with pytest.raises(ZeroDivisionError):
        threaded_map(lambda part: 1 / part, [1, 0])
    assert threaded_map(lambda part: 1 / part, [1, 2]) == [1, 0.5]
