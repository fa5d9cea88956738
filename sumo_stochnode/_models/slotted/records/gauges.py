"""Instruments that watch a run without changing it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sumo_stochnode._models.slotted.records.junctions import Gate
from sumo_stochnode._models.slotted.records.tables import Index, Table
from sumo_stochnode._support.types import FloatArray

# When a gauge is read. One at a gate that is always open needs no reading.
NEVER_READ, IN_BURSTS, ALWAYS = range(3)
BURST, BURST_CYCLE = 13, 67  # Numerical: steps; primes, so that no signal's cycle falls in with them


class Gauge:
    """An endless queue at one stop line, which no other vehicle sees."""

    was_green: bool
    line: Index  # the gate at the stop line
    crossing: Index  # the gate across the foes: the same, or that of its box
    places: float  # vehicles that can wait beyond the stop line, if there is a box
    following: float  # P(the head comes straight after one that found a gap)
    starting: float  # P(it has yet to look)
    waiting: float  # P(it has looked in vain)
    behind: float  # further vehicles beyond the stop line

    # Totals of the period.
    with_priority: float  # vehicles passed
    giving_way: float
    green: float  # steps
    extension: float  # further steps of green that an endless queue would get from an actuated signal


class Gauges(NamedTuple):
    """What measures capacities and the backs of queues."""

    gauges: Table[Gauge]
    readings: NDArray[np.uint8]  # by gauge
    views: Table[Gate]  # a copy of the gates, with the gaps as the gauges see and remember them
    backs: FloatArray  # from each queue's `fresh_row` on: the samples in which it reached that many places


class Trace(NamedTuple):
    """What a vehicle meets at some queues and gates, with a row for each step."""

    queues: NDArray[np.uint32]
    start: NDArray[np.uint32]  # (queues + 1,) of their parts of `longer`
    gates: NDArray[np.uint32]
    longer: NDArray[np.float32]  # P(DQ > d) before the step's arrivals
    service: FloatArray
    entered: FloatArray  # so far
    green: FloatArray  # by gate
    unhindered: FloatArray  # P(a vehicle that meets no queue passes at once)
