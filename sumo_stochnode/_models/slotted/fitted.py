"""The default model's constants that are fitted to the corpus.

`python -m benchmarks.corpus fit` writes them. docs/calibration.md has the method and the errors.
"""

# Fitted. Signals that answer to traffic, in seconds.
GAP_STRETCH = 1.06  # factor on a detector's gap: moving vehicles come in bunches
LOOP_LAG = -0.363  # by which an actuated phase outlasts its gap
LOOP_START = 0.61  # until a vehicle that waits before a junction follows the one beyond it
HOLE_LEEWAY = 1.09  # by which that vehicle is quicker than one from rest, at a loop beyond the junction
PRESENCE_LAG = 0.199  # by which a NEMA phase outlasts its extension
DELAY_BASED_LAG = 1.69  # by which a delay-based phase outlasts its queue
DELAYED_SHARE = 0.38  # of the time for which it sees a moving vehicle, that this holds the phase
DELAYED_AFTER_JUNCTION = 0.352  # and more where it sees the whole lane
EVENNESS = 0.359  # how regularly vehicles that were held up on the way pass a detector
RED_SCATTER = 1.54  # factor on the variance of a phase's length: long ones follow one another
GREEN_LOST = -0.403  # at the start of any green, beyond what `_driving` finds for a lone queue
PARTING = 1.15  # factor on the green that a queue loses where a junction parts it
GREEN_SLOWING = -0.00116  # share by which a long queue is slower than that

# Fitted. The windows in which a foe shuts a gate, beyond what `_driving` finds for a lone conflict.
WINDOW_ROLLING = 1.31  # factor on the time that a rolling driver needs before a foe
WINDOW_MARGIN = 0.434  # seconds more for every foe
WINDOW_AT_SIGNAL = -1.5  # under a signal
NOTICE_AT_LINE = 2.2  # seconds before a line at which it might have halted, that a foe makes itself known
WARY_WAIT = 0.528  # of its mean wait, that a halted driver has behind it when its chance comes
WARY_WAIT_AT_STOP = 0.269  # the same at a stop sign, where none follows another through a gap
HALTING = 0.323  # the share of the rolling drivers without a gap who come to a halt, and so mind far foes
HALTED_START = 0.776  # factor on the time that a halted driver takes to the line, which it needs as well
FAR_FOR_ALL = 0.394  # the share of a far window that holds for the drivers behind too
RUN_UP = 12.3  # metres over which a foe has sped up when it crosses a line at which it may have halted

# Fitted. Giving way.
SHORT_SPELLS = 0.0898  # how much more often than a standing driver a rolling one is as good as let through
LEAST_OPENING = 0.312  # of one over the window: the least chance that a shut gate opens, given a gap
BUNCHING = -0.0237  # how far random foes keep apart, as those of a timetable do fully
PLATOONING = 0.0  # how far foes that have come through other junctions keep together instead
REGULARITY = 0.802  # how far foes that left by a timetable still count as keeping to it
HALTED_FOE = 0.314  # of its window, that a foe still shuts if it has to halt on the way
QUEUE_GAPS = 0.788  # how readily the gaps between the foes of a moving queue open and shut
QUEUE_AFTER = 1.42  # factor on the time after a foe, for the last of a queue
QUEUE_DENSITY = 0.577  # how far the vehicles of a moving queue close up
ENDLESS_QUEUE = 1.69  # how often a foe's queue that never clears interrupts a run of drivers
WAITING_FOE = 0.932  # P(a foe that waits for a gap keeps a driver from going)
WAITING_FOE_AT_SIGNAL = 0.655  # the same under a signal
LET_THROUGH = 0.327  # how surely a driver gets through once one of the opposing lane halts for it
BLOCKED_FOE_MERGES = 0.625  # the same for one that waits for room on the same lane
BLOCKED_FOE_CROSSES = 0.379  # or on another
CIRCLE_RELIEF = 3.13  # a waiting foe counts less by this times the chance that its own foe waits too
CIRCLE_REMAINDER = 0.518  # down to this
DEADLOCK = 8.39  # seconds more for each vehicle where drivers wait for one another in a full circle
DEADLOCK_POWER = 1.1  # of P(the next driver is there), which gives P(the circle is full)
ALL_WAY_TURN = 0.23  # of the time between two crossing vehicles, what each busy foe adds to a headway
STOPPING = 0.975  # factor on the headway at a stop sign or an all-way stop

# Fitted. Lanes.
BALANCE = 1.06  # each further vehicle on a lane lowers its appeal by the factor exp(−this)
DISPERSION = 0.202  # standard deviation of a link's travel time over its mean
BEHIND_SLOWER = 0.778  # how far a headway rises to its lane's mean, where others turn more slowly
BEHIND_QUICKER = 0.296  # and how far it falls to it
CLOSING_UP = 0.918  # how far a rolling vehicle waits for the rest of the headway of the one before
CUTTING_IN = 0.0452  # share by which a queue is slower if all its vehicles have to change into it
CLEARING = 1.13  # factor on what a short lane before a minor link adds to a headway
TIMETABLE_RANDOMNESS = 0.359  # variance over mean of a timetable once it has crossed a junction
LANE_CHANGE_LENGTH = 45.1  # metres of road on which a neighbouring lane has half the appeal of one's own
CHANGING = 0.674  # the appeal of a neighbouring lane on a long road
KEEP_RIGHT = 0.66  # the appeal of a lane against the next one towards the kerb
OVERFLOW = 0.303  # of the next lane, that the drivers who have to leave it fill with their queue
AVOIDING = 9.03  # moving vehicles that one counts as, if it queues behind a driver who waits for a gap
WEAVING = 0.752  # of a headway, that a driver takes of the lane that it leaves, on a long road
WEAVING_SHORT = 1.18  # and more on a short one
ZIPPER_FLOWING = 0.892  # factor on its headway while a zipper has no queue
ZIPPER_QUEUE = 4.26  # vehicles at which a zipper has broken down

# Fitted. Losses of those with the right of way.
BEHIND_TURNER = 2.09  # seconds behind a vehicle that slows for a turn, in which others slow as much
BEHIND_TURNER_GROWTH = 0.996  # and more for each second that it loses
CUT_IN_BEFORE = 0.346  # scales the loss before a junction for a vehicle that joins from a minor road
CUT_IN_AFTER = 0.151  # and beyond it
CROSSED = 1.94  # seconds lost for one that crosses, times the seconds in which that happens
INSERTED_AHEAD = 3.67  # scales the loss for a vehicle that is inserted on the next lane
LANE_CHANGE_WAIT = 11.2  # seconds lost in a lane change, times the seconds of a neighbour that prevent it
WEAVING_WAIT = 4.56  # the same for a neighbour that changes the other way, on a road of any length
RESTARTING = 0.694  # factor on the loss of starting again where there is no signal
LOOKING = 1.03  # factor on the loss of slowing down for a minor link
HEAD_START = 0.131  # headways, beyond the start-up loss, that the first vehicle at a red light is spared
CROWDED_START = 1.78  # scales the loss of vehicles inserted at the mean speed of a lane with a queue

# Fitted. Blockages, in seconds.
FOOTWAY_MARGIN = 0.889  # by which a walker shuts a way longer than it takes to get past it
FOOTWAY_AT_LINE = 2.93  # by which it keeps a driver from entering the junction longer than it takes to cross
BARRIER_YELLOW = 4.53  # of a barrier's yellow, in which vehicles still pass
BOOTH_MARGIN = -0.537  # by which moving up to a booth takes longer than at a stop sign
SQUEEZING_IN = 2.76  # that a driver waits behind a stop, to get onto the next lane
PARKING_SLOWING = 0.565  # of a parker's braking and starting, that shuts the lane
STOP_AHEAD = 1.54  # how fast the queue beyond a stop makes up for its blockage
STOP_SETTLING = 1.49  # that a driver takes for the last metre before a stop
