"""Signals, their programs, phases and detectors."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sumo_stochnode._models.slotted.records.tables import Code, Index, Table

# The stages of a phase within one cycle of a controller.
WAITING, RUNNING, RESTING, CLEARING, OVER = range(5)


class Signal:
    """One controller."""

    phase: int  # of a fixed-time program
    program: int
    last_program: int
    first_gate: int
    last_gate: int
    phase_end: float  # of a fixed-time program
    barrier: float  # when the present cycle began
    anchor: float  # and when it would have at the maximum greens (coordinated)
    rest: float  # mean time for which this cycle rests; negative until that is known
    rest_end: float


class Program:
    """A cycle of phases, and the time from which it runs."""

    actuated: bool
    has_rings: bool
    coordinated: bool
    floats: bool  # a phase may not use the time that those before it have left
    keeps_time: bool  # its clock starts at the offset, and not with its first phase
    first_phase: int
    last_phase: int
    takeover: float
    offset: float
    cycle: float
    period: float  # of its clock
    notice: float  # metres of its way that a call at a delay-based signal saves a vehicle


class Phase:
    """One state of a program. A fixed-time program needs only `aspects` and `duration`."""

    stage: Code
    ring: Code
    is_main: bool
    is_last: bool  # of its ring, before a barrier
    is_shared: bool  # both rings run it
    on_call: bool
    coordinated: bool
    rests: bool
    aspects: int  # where its aspects start
    first_detector: Index
    last_detector: Index
    duration: float
    shortest: float
    longest: float
    least: float  # those two, before a window narrows them
    most: float
    earliest_end: float  # its window, on the program's clock; negative if it has none
    latest_end: float
    yellow: float
    clearance: float  # yellow and red
    force_off: float  # after the signal's anchor (coordinated)

    # Its place in the present cycle, given that it runs.
    start: float
    end: float
    stretch: float  # the part of it in which it waits for the other ring
    chance: float  # P(it runs)
    called: float  # P(a vehicle waits for it)
    interrupted: float  # P(any other phase runs before it is back)
    expected: float  # its mean length, as far as that can be told by now
    owed: float  # its mean lengths so far, less the lengths that it has been given
    variance: float  # of its length, as last measured
    scatter: float  # factor on it
    run: float  # mean time for which moving vehicles hold it, as last seen
    bias: float  # by which it is longer in the cycle that the average vehicle meets
    last_start: float  # in the cycle before

    # The chance that it would still be green, followed from its start.
    watched_from: float
    watched_until: float
    given: float  # the `expected` with which it ended
    lasting: float
    queued: float  # the part of `lasting` that a queue holds
    extension: float  # the sum of `lasting` beyond the minimum
    extension_square: float
    pinned: float  # the part of `lasting` that a vehicle holds whose own way is red in this phase
    red_seen: float  # the most that P(such a vehicle is first on its lane) has been


class Detector:
    """One lane's detector, for one phase. `network.detectors.Sensor` explains the fields."""

    queue: Index
    unseen: int
    gap: float
    lag: float
    reached: float
    kept: float
    patience: float
    sees_red: bool
    covered: float
    dwell: float
    beyond: Index
    gapping: float
    gapped_at: float
    gaps: float  # P(a hole in the queue will end the present green)
    served: float  # its queue's, when the present green began
    alive: float  # P(the present green was not cut short for want of `reached`)


class Parting:
    """A junction that parts the queue of a signalled lane."""

    beyond: Index  # the queue that starts at it
    loss: float  # of a green that finds that queue full


class Signals(NamedTuple):
    """The controllers."""

    signals: Table[Signal]
    programs: Table[Program]
    phases: Table[Phase]
    detectors: Table[Detector]
    partings: Table[Parting]
    gates: NDArray[np.int32]
    rest_waits: NDArray[np.float64]  # by place in `gates`: of a vehicle whose call ends a rest
    aspects: NDArray[np.uint8]  # of each phase, one for each of its signal's gates
    roles: NDArray[np.uint8]  # likewise: what the gate's lane can do for the phase


# A lane may call a phase, and its queue may also hold it for as long as it moves.
IGNORED, CALLS, HOLDS = range(3)
