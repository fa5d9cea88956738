"""Gates, and whom they wait for."""

from typing import NamedTuple

from sumo_stochnode._models.slotted.records.blockers import Events
from sumo_stochnode._models.slotted.records.signals import Signals
from sumo_stochnode._models.slotted.records.tables import Code, Index, Table
from sumo_stochnode._support.types import FloatArray


class Gate:
    """The way out of one queue onto one link."""

    is_open: bool  # nothing but the next lane ever holds its vehicles
    gives_way: bool  # it has foes
    is_foe: bool  # others yield to it
    is_watched: bool  # that, or it gives way
    yielding: bool  # under the present aspect
    must_stop: bool
    waits_inside: bool  # a head that waits for a gap has passed the signal
    has_box: bool
    is_unsure: bool  # `green` is a chance, and not a share of the step
    calls: bool  # its vehicles end a rest
    leaks: bool  # its vehicles can get past a blockage
    aspect: Code
    ended_by: int  # the phase with which its present green ends, or −1
    booked: int  # the last step in which it had traffic
    looked: int  # and in which a driver looked for a gap
    queue: Index
    first_foe: Index
    last_foe: Index
    memory: Index
    first_hold: Index
    last_hold: Index
    first_parting: Index
    last_parting: Index

    # The signal.
    green: float  # P(it is open to a vehicle that comes in this step)
    release: float  # P(it opens to a head that stands at red)
    closing: float  # P(it closes on a head that waits at green)
    open_from: float  # its present or last green
    open_until: float
    leftover: float  # of an earlier green that ended in this step
    blur: float  # the green's end is spread over this long to either side, as the red's length varies
    green_chance: float  # P(this green happens)
    red_chance: float  # P(the red after it happens)
    extended: float  # until when a queue that is still moving keeps an actuated green
    is_spent: bool  # that queue has had its longest green, and gets none of the blurred end
    covers: float  # P(the queue behind a stuck head stands on the detector, and so keeps it too)
    lost: float  # at the start of a green
    restart: float  # and where a green turns protected, by a queue that has stood behind a waiting driver
    parted: float  # and more of this green, as junctions part its queue
    yellow_used: float  # and gained after its end
    detector_lead: float  # for which nobody comes after a gap has ended the green
    approach_pace: float  # steps for each metre of its lane

    # How fast a queue passes.
    pace: float  # P(the head of a queue is ready to leave in a step)
    headway: float  # its inverse
    priority_pace: float  # `pace` with right of way
    yielding_pace: float  # without
    stopping_pace: float  # the most where a signal makes each driver halt first
    moving_pace: float  # of traffic that has not queued
    closing_up: float  # times the arrivals: P(such a vehicle has to hold back for the one before)
    roll: float  # P(a vehicle that meets no queue is ready at once)
    occupancy: float  # where drivers take turns: what each busy foe adds to the headway
    flowing: float  # at a zipper: the factor on its headways while it has no queue; else 1
    breaking_queue: float  # the vehicles from which that gain is gone
    let_through: float  # vehicles a step that halt for its waiting head, and so stop its foes behind them
    deadlock: float  # the time that a circle of waiting drivers takes to come undone

    # Giving way.
    standing_window: float  # for which one foe vehicle shuts it
    rolling_window: float
    gap_standing: float  # P(no foe is in the way), by what the head knows
    gap_rolling: float
    gap_following: float
    gap_opening: float
    clear: float  # P(no foe's queue was in the way) in the last step
    lingering: float  # the share of a rise in that chance which comes only in later steps
    foes_standing: float  # and P(no foe at all)
    patience: float  # P(a driver forces a gap in a step)
    regularity: float  # how far its own vehicles keep to a timetable

    # Blockages.
    unblocked: float  # P(none is in the way)
    unblocked_following: float  # and none has begun since the last vehicle left
    unblocking: float  # P(a head that one holds can go)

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
    halted: float  # rolling vehicles that got stuck at it in this step, and not for a red light
    recent: float  # the free traffic of the last few steps


class Foe:
    """A gate that another gives way to."""

    gate: Index
    weight: float  # its window over the mean of all the foes
    far: float  # what a halted driver adds to that window, in steps
    when_blocked: float  # P(it is in the way, given that its head stands for want of room)
    when_waiting: float  # or of a gap
    endless: float  # how often its queue, if that never clears, interrupts a run of drivers
    followed: float  # for each of its vehicles, those of its lane that would halt for a driver at the gate
    ends_lane: bool  # the next foe is of another lane
    in_circle: bool  # whether it gives way in turn, in a circle that comes back to the gate


class Habits(NamedTuple):
    """The fitted constants that kernels read. `fitted` explains them."""

    short_spells: float
    halting: float
    queue_gaps: float
    circle_relief: float
    circle_remainder: float
    halted_foe: float
    queue_density: float
    least_opening: float
    deadlock_power: float


class Junctions(NamedTuple):
    """What decides whether a gate is open."""

    gates: Table[Gate]
    foes: Table[Foe]
    memory: FloatArray  # (gates that give way, steps) ring of the foes' cumulative hazard
    control: Signals
    events: Events
    habits: Habits
