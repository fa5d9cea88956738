"""The link model: a birth-death chain for UQ and another for DQ, and their mixture.

The paper only cites its link model, so this is a reconstruction. docs/paper.md gives the rates.
"""

import math
from typing import NamedTuple

import numpy as np

from sumo_stochnode._models.paper.pooled.network import PooledLinks
from sumo_stochnode._support.jit import subkernel
from sumo_stochnode._support.types import FloatArray, IntArray

UQ, DQ = 0, 1
NEGLIGIBLE = 1e-14  # Numerical: probability, or vehicles
_MOST_JUMPS = 100.0  # Numerical: births, or deaths, in one step. More would change nothing but the cost.
_REACH = 3  # Numerical: states beyond the mass whose rates are exact. Those further off are capped.
_TAIL = 1e-9  # Numerical: the chance of one jump more than uniformisation follows


class Chains(NamedTuple):
    """Both chains of every link. The first index is UQ or DQ. Each chain keeps its own flows."""

    weight: FloatArray  # (2, links) ŵ and 1 − ŵ
    mass: FloatArray  # (2, states)
    top: IntArray  # (2, links) the highest state with mass
    queue: FloatArray  # (2, links) E[DQ] = I(t − t_f) − O(t)
    taken: FloatArray  # (2, links) E[UQ] = I(t) − O(t − t_b)
    work: FloatArray  # (3, the largest ℓ + 3): a distribution, its births and its deaths, padded at both ends


def empty_chains(network: PooledLinks, uq_weight: FloatArray) -> Chains:
    shape, mass = (2, len(network.spaces)), np.zeros((2, network.first_state[-1]))
    mass[:, network.first_state[:-1]] = 1.0
    work = np.zeros((3, network.spaces.max(initial=0) + 3))
    weight = np.array([uq_weight, 1 - uq_weight])
    return Chains(weight, mass, np.zeros(shape, np.int64), np.zeros(shape), np.zeros(shape), work)


@subkernel
def share(part: float, whole: float) -> float:
    """`part / whole` as a probability."""
    return min(max(part, 0.0) / max(whole, NEGLIGIBLE), 1.0)


@subkernel
def boundaries(mass: FloatArray, top: int, chain: int, queue: float, taken: float) -> tuple[float, float]:
    """P(DQ > 0) and P(UQ < ℓ) according to one chain, with the other queue binomial given its state."""
    spaces, total = len(mass) - 1, 0.0
    if chain == UQ:
        lagged = 1 - share(queue, taken)
        for state in range(top, -1, -1):
            total = total * lagged + mass[state]
        return 1 - total, 1 - mass[spaces]
    lagged = share(taken - queue, spaces - queue)
    for state in range(top + 1):
        total = total * lagged + mass[state]
    return 1 - mass[0], 1 - total * math.pow(lagged, spaces - top)


@subkernel
def advance(
    mass: FloatArray,
    top: int,
    birth: float,
    birth_per_space: float,
    death: float,
    death_per_vehicle: float,
    work: FloatArray,
) -> int:
    """Move a distribution over 0..ℓ on by one step, by uniformisation, and return its new top state.

    State n has `birth + (ℓ − n)·birth_per_space` births a step and `death + n·death_per_vehicle` deaths.
    """
    spaces, bottom = len(mass) - 1, 0
    while mass[bottom] == 0:
        bottom += 1
    # Only the states near the mass set the rate of jumps, which therefore does not grow with ℓ.
    most_births = min(birth + (spaces - max(bottom - _REACH, 0)) * birth_per_space, _MOST_JUMPS)
    most_deaths = min(death + min(top + _REACH, spaces) * death_per_vehicle, _MOST_JUMPS)
    jumps = most_births + most_deaths
    if jumps < NEGLIGIBLE or (top == 0 and most_births < NEGLIGIBLE):
        return top
    terms = _poisson_terms(jumps)
    top = min(top + terms, spaces)
    # State n is at index n + 1, so that both of its neighbours exist.
    current, up, down = work[0], work[1], work[2]
    chance = math.exp(-jumps)
    for state in range(top + 1):
        up[state + 1] = min(birth + (spaces - state) * birth_per_space, most_births) / jumps
        down[state + 1] = min(death + state * death_per_vehicle, most_deaths) / jumps
        current[state + 1] = mass[state]
        mass[state] *= chance
    up[top + 1] = down[1] = down[top + 2] = 0.0
    for term in range(1, terms + 1):
        chance *= jumps / term
        net_below = 0.0
        for index in range(1, top + 2):
            net_above = current[index] * up[index] - current[index + 1] * down[index + 1]
            current[index] += net_below - net_above
            net_below = net_above
            mass[index - 1] += chance * current[index]
    return _tidy(mass, top)


@subkernel
def _poisson_terms(mean: float) -> int:
    """How many jumps to follow, so that the chance of more is negligible."""
    terms, chance = 1, mean * math.exp(-mean)
    while terms < mean or chance * mean > _TAIL * (terms + 1):
        terms += 1
        chance *= mean / terms
    return terms


@subkernel
def _tidy(mass: FloatArray, top: int) -> int:
    """Drop negligible mass, which would end in slow denormal numbers, and restore a sum of 1."""
    total, highest = 0.0, 0
    for state in range(top + 1):
        if mass[state] < NEGLIGIBLE:
            mass[state] = 0.0
        else:
            total += mass[state]
            highest = state
    for state in range(highest + 1):
        mass[state] /= total
    return highest


@subkernel
def thin(mass: FloatArray, top: int, keep: float, thinned: FloatArray) -> None:
    """Fill `thinned[0..top]` with the distribution of Bin(N, keep), where N follows `mass`.

    This is Horner's rule on N's generating function, at 1 − keep + keep·z.
    """
    for degree in range(top + 1):
        thinned[degree] = 0.0
        for count in range(degree, 0, -1):
            thinned[count] = thinned[count] * (1 - keep) + thinned[count - 1] * keep
        thinned[0] = thinned[0] * (1 - keep) + mass[top - degree]
