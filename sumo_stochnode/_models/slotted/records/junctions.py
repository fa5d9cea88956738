"""Gates, and whom they wait for."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sumo_stochnode._models.slotted.records.signals import Phase, Program, Signal
from sumo_stochnode._models.slotted.records.tables import Code, Index, Table
from sumo_stochnode._support.types import FloatArray


class Gate:
    """The way out of one queue onto one link."""

    is_open: bool  # nothing but the next lane ever holds its vehicles
    gives_way: bool  # it has foes or stops
    is_foe: bool  # others yield to it
    is_watched: bool  # that, or it gives way
    yielding: bool  # under the present aspect
    must_stop: bool
    waits_inside: bool  # a head that waits for a gap has passed the signal
    aspect: Code
    booked: int  # the last step in which it had traffic
    looked: int  # and in which a driver looked for a gap
    queue: Index
    first_foe: Index
    last_foe: Index
    memory: Index

    # The signal.
    green: float  # share of this step in which it is open
    open_from: float  # its present or last green
    open_until: float
    leftover: float  # of an earlier green that ended in this step
    extended: float  # until when a queue that is still moving keeps an actuated green
    lost: float  # at the start of a green
    yellow_used: float  # and gained after its end
    approach_pace: float  # steps for each metre of its lane

    # How fast a queue passes.
    pace: float  # P(the head of a queue is ready to leave in a step)
    headway: float  # its inverse
    priority_pace: float  # `pace` with right of way
    yielding_pace: float  # without
    moving_pace: float  # of traffic that has not queued
    roll: float  # P(a vehicle that meets no queue is ready at once)
    occupancy: float  # where drivers take turns: what each busy foe adds to the headway

    # Giving way.
    standing_window: float  # for which one foe vehicle shuts it
    rolling_window: float
    gap_standing: float  # P(no foe is in the way), by what the head knows
    gap_rolling: float
    gap_following: float
    gap_opening: float
    clear: float  # P(no foe's queue was in the way) in the last step
    foes_standing: float  # and P(no foe at all)
    patience: float  # P(a driver forces a gap in a step)
    stop_rate: float  # stops on its lane
    stop_time: float

    # As a foe.
    free_flow: float  # what it passed in this step without queueing
    queue_flow: float  # and after queueing
    blocked: float  # P(its head is stuck for want of room)
    waiting: float  # of a gap
    red_held: float  # of a green
    foe_waits: float  # P(a foe waits too)
    demanding: float  # P(its head waits and holds up those that yield to it)
    usage: float  # the share of its capacity that it used in this step
    queued: float  # P(its queue moves)
    queue_hazard: float  # that queue's traffic
    hazard: float  # and the rest


class Foe:
    """A gate that another gives way to."""

    gate: Index
    weight: float  # its window over the mean of all the foes
    when_blocked: float  # P(it is in the way, given that its head stands for want of room)
    when_waiting: float  # or of a gap


class Junctions(NamedTuple):
    """What decides whether a gate is open."""

    gates: Table[Gate]
    foes: Table[Foe]
    memory: FloatArray  # (gates that give way, steps) ring of the foes' cumulative hazard
    signals: Table[Signal]
    programs: Table[Program]
    phases: Table[Phase]
    signal_gates: NDArray[np.int32]
    aspects: NDArray[np.uint8]
    watched: NDArray[np.uint8]
