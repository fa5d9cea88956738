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
    """Whole junctions with the queues that lead into them, and the signals and links nearby."""

    first_link: Index
    last_link: Index
    first_queue: Index
    first_box: Index
    last_queue: Index
    first_signal: Index
    last_signal: Index


class Districts(NamedTuple):
    """Equally many for each visit, which is one step of one region.

    The members of each are in rising order, so sums come out the same however many there are.
    """

    districts: Table[District]
    links: NDArray[np.uint32]
    queues: NDArray[np.uint32]
    signals: NDArray[np.uint32]
    events: NDArray[np.uint32]  # numbered through the closures, the speed changes and the blockers
    event_start: IntArray  # by visit
    order: NDArray[np.uint32]  # (threads, districts of a visit) in which each thread looks for work
    is_large: bool  # the network does not stay in the cache from one step to the next


class Task(NamedTuple):
    """Some steps in a row, and where their distributions go."""

    first_step: int
    sampled: BoolArray  # one entry for each step; where it is set, the step adds to `halting`
    halting: FloatArray
    queue_pmf: FloatArray  # filled after the last step, unless it is empty
    occupancy_pmf: FloatArray
    visits: IntArray  # in the order in which they are due
    steps: IntArray  # and the step of each
    counters: IntArray
