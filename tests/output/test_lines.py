"""The kernel that writes numbers agrees with Python's own formats."""

import numpy as np
import pytest

from sumo_stochnode._support.lines import Field, lines


def numbers(count):
    random = np.random.default_rng(5)
    return random.choice([-1, 1], count) * 10 ** random.uniform(-9, 7, count)


def written(fields, **options):
    return b"".join(lines(fields, "\n", **options)).decode().splitlines()


@pytest.mark.parametrize("decimals", [0, 2, 4, 6])
@pytest.mark.parametrize("largest", [999_999_999_999.0, 1e12, -1.5e300])
def test_fixed_decimals(decimals, largest):
    values = np.append(numbers(10_000), [0.0, -0.0, 9.9999999, 10.0, 100.0, largest])
    found = written([Field("x=", values, decimals)])
    assert found[:-1] == [f"x={value:z.{decimals}f}" for value in values[:-1]]
    assert float(found[-1][2:]) == pytest.approx(largest, rel=1e-15)


def test_trimmed_numbers_keep_one_decimal():
    values = np.array([12.0, 0.5, -1e-9, 1e-6, 100.25, 3.0000004])
    assert written([Field("", values, 6)], trimmed=True) == [
        "12.0",
        "0.5",
        "0.0",
        "0.000001",
        "100.25",
        "3.0",
    ]


@pytest.mark.parametrize("large", [2, 10**13])
@pytest.mark.parametrize(("sparse", "missing"), [(False, ";"), (True, "")])
def test_missing_numbers_and_texts_of_any_length(large, sparse, missing):
    names = Field("", np.array([1, 0, 1]), texts=["ä" * 100_000, "b"])
    found = written([names, Field(";", np.array([np.nan, large, -np.inf]))], sparse=sparse)
    assert found == ["b" + missing, "ä" * 100_000 + f";{large}", "b" + missing]
