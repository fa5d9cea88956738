"""The mixture's full distributions, which only the results need."""

from typing import NamedTuple

from sumo_stochnode._models.paper.mixture.chains import DQ, UQ, Chains, share, thin
from sumo_stochnode._support.jit import kernel, subkernel
from sumo_stochnode._support.types import FloatArray, IntArray


class Pending(NamedTuple):
    """Sums over the steps of the UQ chain that are not yet turned into a distribution of DQ."""

    seconds: FloatArray  # (states,) weighted time at each UQ
    queue: FloatArray  # (links,) of E[DQ]
    taken: FloatArray  # (links,) of E[UQ]


@subkernel
def pool_queue(
    chains: Chains, pending: Pending, link: int, first: int, step: float, seconds: FloatArray, settle: bool
) -> None:
    """Add one step to the link's time at each DQ. Its states start at `first`.

    Deriving DQ from the UQ chain costs ℓ², so that waits until `settle`, which is due every ℓ steps.
    """
    for state in range(first, first + chains.top[DQ, link] + 1):
        seconds[state - first] += step * chains.weight[DQ, link] * chains.mass[DQ, state]
    if chains.weight[UQ, link] == 0:
        return
    for state in range(first, first + chains.top[UQ, link] + 1):
        pending.seconds[state] += step * chains.weight[UQ, link] * chains.mass[UQ, state]
    pending.queue[link] += chains.queue[UQ, link]
    pending.taken[link] += chains.taken[UQ, link]
    if settle:
        occupancy, thinned = pending.seconds[first:], chains.work[0]
        thin(occupancy, len(seconds) - 1, share(pending.queue[link], pending.taken[link]), thinned)
        for state in range(len(seconds)):
            seconds[state] += thinned[state]
            occupancy[state] = 0.0
        pending.queue[link] = pending.taken[link] = 0.0


@kernel
def mix(chains: Chains, first_state: IntArray, queue: FloatArray, occupancy: FloatArray) -> None:
    """Add the mixture's distributions of DQ and UQ to `queue` and `occupancy`, which are (states,)."""
    turned, thinned = chains.work[1], chains.work[0]
    for link in range(len(first_state) - 1):
        first, last = first_state[link], first_state[link + 1] - 1
        spaces, top = last - first, chains.top[UQ, link]
        # In the UQ chain, each taken space holds a queued vehicle with one chance.
        thin(chains.mass[UQ, first:], top, share(chains.queue[UQ, link], chains.taken[UQ, link]), thinned)
        for state in range(top + 1):
            queue[first + state] += chains.weight[UQ, link] * thinned[state]
            occupancy[first + state] += chains.weight[UQ, link] * chains.mass[UQ, first + state]
        # In the DQ chain, each space outside the queue is free with one chance.
        for state in range(spaces + 1):
            turned[state] = chains.mass[DQ, last - state]
        lagged = share(chains.taken[DQ, link] - chains.queue[DQ, link], spaces - chains.queue[DQ, link])
        thin(turned, spaces, 1 - lagged, thinned)
        for state in range(spaces + 1):
            queue[first + state] += chains.weight[DQ, link] * chains.mass[DQ, first + state]
            occupancy[last - state] += chains.weight[DQ, link] * thinned[state]
