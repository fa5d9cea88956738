"""The records that the kernels read and write. `_lanes.layout` explains queues, gates, slots and cells."""

from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from sumo_stochnode._types import FloatArray

Record: TypeAlias = Any
Records: TypeAlias = NDArray[Any]

TINY = 1e-30  # added to divisors that may be zero
NEVER = 1e18  # steps
NEGLIGIBLE = 1e-9  # vehicles
# Fields that only ever index an array are unsigned, which spares the check for a negative index.
_POINTERS = ("first_", "last_", "gate", "queue", "cell", "slot", "stream", "group", "memory")


def _record(*, reals: str = "", indices: str = "", flags: str = "") -> np.dtype[Any]:
    """A record of the fields named in the strings. Text after `#` is a comment."""
    kinds = ((flags, np.uint8), (indices, np.int32), (reals, np.float64))
    fields = [
        (name, np.uint32 if name.startswith(_POINTERS) and kind is np.int32 else kind)
        for text, kind in kinds
        for line in text.splitlines()
        for name in line.split("#")[0].split()
    ]
    return np.dtype(fields, align=True)


QUEUE = _record(
    flags="""
        is_awake exponential gives_way is_foe
        anticipates     # it is so short that the start wave has left it before its first vehicle has
    """,
    indices="""
        clock           # the steps for which it has been awake
        top             # the highest state with any mass
        limit           # standing vehicles that fill it
        storage         # the highest state: more than `limit` on a lane too short for its moving vehicles
        forward backward  # the lags
        ring ring_mask  # its part of `history`
        first_slot last_slot first_cell last_cell first_gate last_gate
        fresh_row stuck_row  # where its two rows of DQ start in `mass`
        blocking_row    # and B(room), the chance that the lags take all the room (exponential links)
        places          # standing vehicles that the road has room for
        halting         # where its distribution starts in `halting`
    """,
    reals="""
        # What the queues upstream see and send.
        full            # P(no room at the entrance)
        freeing         # the pace at which it frees space when it is full, over its own pace
        appeal          # how much drivers with a choice prefer this lane
        space taken     # the most that may enter in this step, and what has come from boxes
        asked           # what the queues upstream want to send in this step
        inflow pressed pressing  # this step's inflow, the part that was held back, and P(some is held back)
        offered claimed inserted  # vehicles that want to start here; weighted by seniority; those that do
        # On the way to the stop line.
        inside          # vehicles between the last stop line and this one
        intake          # the most that enters in a step
        late_share      # of the inflow, which takes one step more than `forward`
        keep            # of the vehicles that are due, which come later still: platoons disperse
        pending pending_pressed  # due at the stop line, and not there yet
        turn_rate       # the share of the steps in which it takes its pending vehicles
        recent joining  # running means of the arrivals, and of those that have to queue
        # At the stop line.
        rolling         # P(a vehicle reaches the empty stop line in this step)
        following       # the share of those that come straight after a vehicle that was held back
        fresh stuck     # P(DQ > 0) with a head that has not tried to leave yet, or has tried in vain
        mean            # E[DQ]
        tried_rolling tried_fresh  # P(such a head tries to leave in this step)
        green           # the share of its vehicles that have a green light
        starting        # and those whose green has begun, with the gate not yet open
        service served  # P(a vehicle leaves in this step | DQ > 0), and its sum so far
        outflow         # vehicles that have left so far
        releasing       # spaces on their way back to the entrance
        entered departed delay presence  # totals of the period
        headway         # steps between the vehicles of a queue that nothing holds
        patience        # steps for which a vehicle stands before SUMO teleports it
        randomness      # variance over mean of the arrivals
        excess          # variance that the arrivals have added beyond their due
        tail            # of P(DQ > 0): a top state with less mass is folded into the one below
        odds            # of a slot in the lags being taken (exponential links)
        # From the point queue to the road.
        wave pace       # steps for freed space, and for a free vehicle, to pass one standing vehicle
        settling erosion  # a vehicle at place x stands again settling + erosion · √x steps after one left
        braking         # steps of a stop's delay that are not spent halting
        on_lane in_junction  # standing vehicles that SUMO counts on the lane, and in the junction before it
        lent            # further ones on the lane, which the model keeps in the short lanes after it
        irregular       # how far the places of a queue stand and move together
        sampled_delay delay_in_junction delay_upstream straddling spillback  # totals over the samples
    """,
)
MOMENT = _record(reals="due due_pressed pressing outflow service served")
GATE = _record(
    reals="""
        green           # share of this step in which it is open
        extended        # until when a queue that is still moving keeps an actuated green
        approach_pace   # steps for each metre of its lane
        pace headway    # P(the head of a queue is ready to leave in a step), and its inverse
        roll            # P(a vehicle that meets no queue is ready at once)
        gap_standing gap_rolling gap_following gap_opening  # P(no foe is in the way), by what the head knows
        free_flow queue_flow  # what it passed in this step, without and after queueing
        blocked waiting red_held  # P(its head is stuck for want of room, of a gap, or of a green)
        foe_waits demanding  # P(a foe waits too), and P(its head waits and holds up those that yield to it)
        usage           # the share of its capacity that it used in this step
        stop_rate stop_time  # stops on its lane
        queued queue_hazard hazard  # as a foe: P(its queue moves), that queue's traffic, and the rest
        clear foes_standing  # P(no foe's queue was in the way) in the last step, and P(no foe at all)
        open_from open_until  # its present or last green
        leftover        # of an earlier green that ended in this step
        priority_pace yielding_pace moving_pace lost yellow_used  # as in `_lanes.gates`
        standing_window rolling_window occupancy
        patience        # P(a driver forces a gap in a step)
    """,
    indices="""
        booked looked   # the last step in which it had traffic, and in which a driver looked for a gap
        queue first_foe last_foe memory
    """,
    flags="""
        is_open         # nothing but the next lane ever holds its vehicles
        gives_way       # it has foes or stops
        is_foe is_watched  # others yield to it; that, or it gives way
        yielding must_stop aspect waits_inside
    """,
)
FOE = _record(reals="weight when_blocked when_waiting", indices="gate")
SLOT = _record(
    reals="""
        content         # its vehicles, apart from a head that is stuck
        at_red at_gap at_room  # P(the head is one of them, and stuck for that reason)
        want_rolling want_fresh want_stuck want_pressed  # P(it would leave in this step), by what it was
        dominance       # its queue's share of the traffic that enters its next lanes
        passed queued started  # totals of the period: vehicles, those that queued, those first at a red light
        stalled         # steps for which its heads have stood without room
        teleported      # total of the period
        yielding        # and the time that heads waited for a gap
        delay halting   # totals over the period's samples
    """,
    indices="gate first_option last_option",
    flags="is_busy",
)
OPTION = _record(reals="prior share part", indices="cell queue")
CELL = _record(reals="inflow", indices="first_feed last_feed")
FEED = _record(indices="slot stream")
LINK = _record(reals="spillback", indices="first_lane last_lane halting pmf")
SOURCE = _record(
    reals="rate backlog demand dropped delay", indices="next_change last_change first_entry last_entry"
)
ENTRY = _record(
    reals="demand backlog waiting offered seniority pace", indices="group first_option last_option"
)
CLOSURE = _record(reals="begin end", indices="queue")
SIGNAL = _record(
    reals="phase_end", indices="phase program last_program first_gate last_gate", flags="actuated"
)
PROGRAM = _record(reals="takeover offset cycle max_gap notice jam_decay", indices="first_phase last_phase")
PHASE = _record(reals="duration shortest longest started lasting jammed expected", indices="aspects")


class Junctions(NamedTuple):
    """What decides whether a gate is open."""

    gates: Records
    foes: Records
    memory: FloatArray  # (gates that give way, steps) ring of the foes' cumulative hazard
    signals: Records
    programs: Records
    phases: Records
    signal_gates: NDArray[np.int32]
    aspects: NDArray[np.uint8]
    watched: NDArray[np.uint8]


class Lanes(NamedTuple):
    """The queues and the ways between them."""

    queues: Records
    mass: FloatArray
    history: Records
    slots: Records
    options: Records
    cells: Records
    feeds: Records
    links: Records
    choices: NDArray[np.uint32]  # the links on which drivers choose among lanes
    closures: Records
    busy: NDArray[np.uint32]  # scratch: the queues with a vehicle at the stop line
    scratch: FloatArray


class Demand(NamedTuple):
    """Where vehicles come from, and where they turn."""

    sources: Records
    entries: Records
    change_time: FloatArray
    change_rate: FloatArray
    bin_start: FloatArray  # (bins + 1,)
    entry_share: FloatArray  # (bins, groups)
    stream_share: FloatArray  # (bins, streams + 1); the last is 1, for boxes
    end: float
    drops: bool
