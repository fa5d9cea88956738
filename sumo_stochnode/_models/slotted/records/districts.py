"""The parts of a network that threads work on side by side, and what one call of the time loop is to do."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sumo_stochnode._models.slotted.records.tables import Index, Table
from sumo_stochnode._support.types import BoolArray, FloatArray, IntArray

# The counters of a task. Each has a cache line to itself, and those of the districts' claims come last.
SPACING = 16
OPEN_STAGE, FINISHED, CLAIMS = (SPACING * place for place in range(3))


class District:
    """Whole junctions, with the links that lead into them."""

    first_link: Index
    last_link: Index
    first_queue: Index
    first_box: Index
    last_queue: Index
    first_signal: Index
    last_signal: Index


class Districts(NamedTuple):
    """The members of each district are in rising order, so sums come out the same however many there are."""

    districts: Table[District]
    links: NDArray[np.uint32]
    queues: NDArray[np.uint32]
    order: NDArray[np.uint32]  # (threads, districts) in which each thread looks for work
    is_large: bool  # the network does not stay in the cache from one step to the next


class Task(NamedTuple):
    """Some steps in a row, and where their distributions go."""

    first_step: int
    sampled: BoolArray  # one entry for each step; where it is set, the step adds to `halting`
    halting: FloatArray
    queue_pmf: FloatArray  # filled after the last step, unless it is empty
    occupancy_pmf: FloatArray
    counters: IntArray
