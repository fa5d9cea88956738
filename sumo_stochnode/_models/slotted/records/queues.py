"""A queue, and what it remembers of each step."""

from sumo_stochnode._models.slotted.records.tables import Index, Single


class Queue:
    """A lane that traffic uses, or a box."""

    is_awake: bool  # it has vehicles; asleep, its clock stands still
    exponential: bool  # it is a link of the paper's
    gives_way: bool  # one of its gates does
    is_foe: bool  # one of its gates is
    anticipates: bool  # it is so short that the start wave has left it before its first vehicle has
    keeps_clear: bool  # it is a box that nobody enters without room beyond it
    is_easy: bool  # it takes in what comes, unasked
    has_ghosts: bool  # one of its cells holds teleported vehicles
    clock: int  # the steps for which it has been awake
    top: int  # the highest state with any mass
    limit: int  # standing vehicles that fill it
    whole_limit: int  # the same when no blockage keeps the queue from a part of the lane
    storage: int  # the highest state: more than `limit` on a lane too short for its moving vehicles
    forward: int  # the forward lag
    backward: int  # the backward lag
    whole_backward: int  # the same while no blockage shortens the lane
    coming: Index  # where its ring starts in `coming`
    coming_mask: Index  # that ring's length, less one
    past: Index  # the same in `past`
    past_mask: Index
    first_slot: Index
    last_slot: Index
    first_option: Index  # of all its slots
    last_option: Index
    first_cell: Index
    last_cell: Index
    first_gate: Index
    last_gate: Index
    fresh_row: Index  # where its two rows of DQ start in `mass`
    stuck_row: Index
    blocking_row: Index  # and B(room), the chance that the lags take all the room (exponential links)
    places: int  # standing vehicles that the road has room for
    halting: int  # where its distribution starts in `halting`

    # What the queues upstream see and send.
    full: float  # P(no room at the entrance)
    freeing: float  # the pace at which it frees space when it is full, over its own pace
    was_full: float  # the most that P(a queue upstream) can be owed to this lane
    appeal: float  # how much drivers with a choice prefer this lane
    emptiness: float  # the part of that which is owed to its having fewer vehicles
    space: float  # the most that may enter in this step
    taken: float  # what has come from boxes
    asked: float  # what the queues upstream want to send in this step
    inflow: float  # of this step
    pressed: float  # the part of it that was held back
    pressing: float  # P(some is held back)
    passing_over: float  # the space that those who changed from it to another lane took in this step
    weaving: float  # its running mean
    offered: float  # vehicles that want to start here
    claimed: float  # weighted by seniority
    inserted: float  # those that do

    # On the way to the stop line.
    inside: float  # vehicles between the last stop line and this one
    intake: float  # the most that enters in a step
    late_share: float  # of the inflow, which takes one step more than `forward`
    keep: float  # of the vehicles that are due, which come later still: platoons disperse
    pending: float  # due at the stop line, and not there yet
    pending_pressed: float  # the pressed ones of those
    turn_rate: float  # the share of the steps in which it takes its pending vehicles
    recent: float  # running mean of the arrivals
    usual_flow: float  # their mean over the run, as foreseen
    joining: float  # and of those that have to queue

    # At the stop line.
    free_pace: float  # the most that passes without a queue; 0 unless its gates are always open
    rolling: float  # P(a vehicle reaches the empty stop line in this step)
    following: float  # the share of those that come straight after a vehicle that was held back
    fresh: float  # P(DQ > 0, with a head that has not tried to leave yet)
    stuck: float  # P(DQ > 0, with one that has tried in vain)
    at_red: float  # the part of `stuck` that stands at a red light
    at_block: float  # or behind a blockage
    at_gap: float  # or waits for a gap, or for a place in its box
    held_up: float  # running mean of the queue that is owed to that, or to a red turn
    seeming: float  # the vehicles that it seems to have, to a driver who chooses a lane
    mean: float  # E[DQ]
    tried_rolling: float  # P(such a head tries to leave in this step)
    tried_fresh: float
    green: float  # the share of its vehicles that have a green light
    starting: float  # and those whose green has begun, with the gate not yet open
    service: float  # P(a vehicle leaves in this step, given DQ > 0)
    served: float  # its sum so far
    freed: float  # the sum so far of P(a stuck head leaves)
    outflow: float  # vehicles that have left so far
    releasing: float  # spaces on their way back to the entrance
    slowed: float  # the share of their usual pace that a speed sign leaves its gates
    to_left: float  # `Slot.returning` of its mean vehicle, for each side
    to_right: float
    zipping: float  # the share by which those who return, to it or from it, lengthen its headways
    headway: float  # between the vehicles of a queue that nothing holds
    patience: float  # for which a vehicle stands before SUMO teleports it
    randomness: float  # variance over mean of the arrivals
    excess: float  # variance that the arrivals have added beyond their due
    tail: float  # of P(DQ > 0): a top state with less mass is folded into the one below
    odds: float  # of a place in the lags being taken (exponential links)

    # Totals of the period.
    entered: float
    departed: float
    delay: float  # the sum of E[DQ]
    presence: float  # and of `inside`

    # From the point queue to the road.
    wave: float  # for freed space to pass one standing vehicle
    pace: float  # for a free vehicle to do so
    settling: float  # a vehicle at place x stands again settling + erosion · √x after one has left
    erosion: float
    braking: float  # the part of a stop's delay that is not spent halting
    on_lane: float  # standing vehicles that SUMO counts on the lane
    in_junction: float  # and in the junction before it
    lent: float  # further ones on the lane, which the model keeps in the short lanes after it
    irregular: float  # how far the places of a queue stand and move together
    creeping: float  # P(its queue meets nothing ahead but bottlenecks with a steady pace)

    # Totals over the period's samples.
    sampled_delay: float
    delay_in_junction: float
    delay_upstream: float
    straddling: float
    spillback: float


class Arrivals:
    """What reaches a queue's stop line in one step. It is written ahead, into a ring."""

    due: float
    due_pressed: Single
    pressing: Single


class Moment:
    """One step of a queue's service. It is read back, from a ring."""

    outflow: float
    served: float
    freed: float
    service: Single
    stalled: Single  # P(the head is stuck, given DQ > 0)
