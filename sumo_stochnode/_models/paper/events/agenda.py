"""A fixed set of clocks, of which the earliest is known at once: a tournament tree."""

from typing import NamedTuple

import numpy as np

from sumo_stochnode._support.jit import subkernel
from sumo_stochnode._support.types import FloatArray, IntArray


class Agenda(NamedTuple):
    """Node n of the tree holds the earlier of nodes 2n and 2n + 1. Node 1 is the root."""

    time: FloatArray
    clock: IntArray  # whose time it is


def empty_agenda(clocks: int) -> Agenda:
    leaves = 1 << max(clocks - 1, 1).bit_length()
    return Agenda(np.full(2 * leaves, np.inf), np.arange(-leaves, leaves, dtype=np.int64))


@subkernel
def set_alarm(agenda: Agenda, clock: int, time: float) -> None:
    node = len(agenda.time) // 2 + clock
    agenda.time[node] = time
    while node > 1:
        earlier = node ^ (agenda.time[node ^ 1] < agenda.time[node])
        node >>= 1
        agenda.time[node], agenda.clock[node] = agenda.time[earlier], agenda.clock[earlier]
