"""What Python hands to a kernel arrives as it was, and so does the answer."""

import math
from typing import NamedTuple

import numpy as np
import pytest

from sumo_stochnode._support.jit import bind, kernel

RECORD = np.dtype([("is_open", np.uint8), ("share", np.float32), ("flow", np.float64)], align=True)


class Parts(NamedTuple):
    table: np.ndarray
    limits: tuple


@kernel
def weighted(parts, grid, negate):
    total = parts.limits[0] + parts.limits[1]
    for row in range(grid.shape[0]):
        for column in range(grid.shape[1]):
            record = parts.table[row]
            total += (column + 1) * grid[row, column] * (record.flow if record.is_open else record.share)
    return -total if negate else total


@kernel
def divided(number, divisor):
    if divisor == 0:
        raise ValueError
    return number // divisor, number % divisor


@kernel
def draw(random, values):
    for index in range(len(values)):
        values[index] = random.standard_exponential() + random.random()


@kernel
def gamma(value):
    return math.gamma(value)


@pytest.mark.parametrize(
    "view", [lambda grid: grid, np.transpose, lambda grid: grid[::-1, 1::2], lambda grid: grid[:0]]
)
@pytest.mark.parametrize("negate", [False, np.True_])
def test_records_tuples_and_views_arrive_whole(view, negate):
    table = np.array([(row % 2, 0.25 * row, row - 1.5) for row in range(4)], RECORD).view(np.recarray)
    arguments = Parts(table, (np.int32(-7), 0.125)), view(np.arange(16.0).reshape(4, 4)), negate
    assert weighted(*arguments) == weighted.py_func(*arguments)
    assert bind(weighted, *arguments[:2])(negate) == weighted.py_func(*arguments)


def test_a_bound_kernel_keeps_its_arguments_alive():
    call = bind(weighted, Parts(np.zeros(1, RECORD), (1, 0.0)), np.ones((1, 100_000)))
    others = [np.full((1, 100_000), np.nan) for _ in range(3)]
    assert call(False) == 1 and np.isnan(others).all()


def test_a_kernel_returns_several_integers_or_fails_aloud():
    assert divided(-(2**40) - 1, 2) == (-(2**39) - 1, 1)
    with pytest.raises(RuntimeError, match="kernel has failed"):
        divided(1, 0)
    with pytest.raises(TypeError, match="cannot take a list"):
        divided([1], 2)


def test_a_generator_gives_the_numbers_that_it_gives_in_python():
    compiled, interpreted = np.zeros((2, 50))
    draw(np.random.default_rng(3), compiled)
    draw.py_func(np.random.default_rng(3), interpreted)
    assert compiled == pytest.approx(interpreted)


def test_a_function_that_only_numba_supplies_is_linked():
    assert gamma(5.0) == pytest.approx(24)


@kernel
def digits_of_range(start, stop, step):
    digits = 0
    for number in range(start, stop, step):
        digits = 10 * digits + number
    for number in range(start, stop):
        digits = 10 * digits + number
    for number in range(start):
        digits = 10 * digits + number
    return digits


@pytest.mark.parametrize("bounds", [(1, 8, 3), (5, -1, -2), (3, 3, 1), (4, 2, 1), (2, 4, -1), (-2, 1, 2)])
def test_a_loop_counts_as_in_python(bounds):
    assert digits_of_range(*bounds) == digits_of_range.py_func(*bounds)


@kernel
def written_twice(first, second, values, same_values):
    first[0].flow, values[0] = 1.0, 1.0
    second[0].flow, same_values[0] = 2.0, 4.0
    return first[0].flow + values[0]


def test_a_write_shows_in_every_view_of_the_same_memory():
    table, values = np.zeros(2, RECORD), np.zeros(4)
    assert written_twice(table, table[:1], values, values[::2]) == 6
