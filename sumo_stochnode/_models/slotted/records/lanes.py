"""The ways between the queues."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sumo_stochnode._models.slotted.records.queues import Arrivals, Moment, Queue
from sumo_stochnode._models.slotted.records.tables import Index, Table
from sumo_stochnode._support.types import FloatArray


class Slot:
    """The vehicles of a queue that take one gate and want one group of lanes next."""

    is_busy: bool
    gate: Index
    first_option: Index
    last_option: Index
    content: float  # its vehicles, apart from a head that is stuck
    at_red: float  # P(the head is one of them, and stuck for that reason)
    at_gap: float
    at_block: float
    at_room: float
    want_rolling: float  # P(it would leave in this step), by what it was
    want_fresh: float
    want_stuck: float
    want_pressed: float
    dominance: float  # its queue's share of the traffic that enters its next lanes
    returning: float  # on a spare lane: headways that going back costs; negative if that is to the right
    halted: float  # rolling heads that found no gap in this step
    standing: float  # P(the head is one of them, and stuck), after the last step
    stood: float  # the steps for which it has been, times that chance

    # Totals of the period.
    passed: float  # vehicles
    queued: float  # those that queued
    started: float  # those that were first at a red light
    teleported: float
    yielding: float  # the time that heads waited for a gap
    delay: float  # over the samples
    halting: float


class Option:
    """A cell that the vehicles of a slot or an entry may choose."""

    is_detour: bool  # a spare lane that is reached only by way of a suitable one
    has_detour: bool  # it, or another of the same slot or entry
    cell: Index
    queue: Index
    over: Index  # the lane that they come onto, if they have to change from it
    burden: float  # the share of a place that each takes there; else 0
    prior: float  # its appeal on an empty road
    share: float  # of those who choose in this step
    part: float  # its share of the queue's traffic


class Cell:
    """The way into one queue for the vehicles of one group."""

    queue: Index
    first_feed: Index
    last_feed: Index
    inflow: float
    ghosts: float  # teleported vehicles that look for room here
    passing: float  # and those that have found none, and go on in the next step


class Feed:
    """The share of a cell's inflow that goes to one slot."""

    slot: Index
    stream: Index


class Link:
    """The lanes of one link."""

    has_choice: bool  # drivers choose among them
    first_lane: Index
    last_lane: Index
    halting: int  # where its distributions start
    pmf: int
    balance: float  # each further vehicle on a lane lowers its appeal by the factor exp(−this)
    avoiding: float  # and one that is held up by a driver who waits for a gap counts as so many more
    spillback: float


class Closure:
    """A lane that takes in fewer vehicles for a while, or none."""

    queue: Index
    begin: float
    end: float
    space: float


class Lanes(NamedTuple):
    """The queues and the ways between them."""

    queues: Table[Queue]
    mass: FloatArray
    coming: Table[Arrivals]
    past: Table[Moment]
    slots: Table[Slot]
    options: Table[Option]
    cells: Table[Cell]
    feeds: Table[Feed]
    links: Table[Link]
    closures: Table[Closure]
    busy: NDArray[np.uint32]  # scratch: the queues with a vehicle at the stop line
    scratch: FloatArray
