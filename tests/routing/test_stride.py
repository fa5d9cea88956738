"""The share of the trips that a round of rerouting moves, on two roads whose answer is known."""

import numpy as np
import pytest

from sumo_stochnode._assignment.stride import Stride


@pytest.mark.parametrize("answer", [1.2, 2.0, 3.5])
def test_second_round_reaches_the_balance_of_a_linear_answer(answer):
    """Each vehicle too many on the first road makes `answer` others want to leave it."""
    stride, balance, present = Stride(), np.array([600.0, 400.0]), np.array([700.0, 300.0])
    for _ in range(2):
        wanted = balance - answer * (present - balance)
        present = present + stride.toward(present, wanted) * (wanted - present)
    assert present == pytest.approx(balance)
