"""The default model's constants that are fitted to the corpus.

`python -m benchmarks.corpus fit` writes them. docs/calibration.md has the method and the errors.
"""

# Fitted. Signals that answer to traffic, in seconds.
GAP_STRETCH = 1.03  # factor on a detector's gap: moving vehicles come in bunches
LOOP_LAG = 0.465  # by which an actuated phase outlasts its gap
LOOP_START = 0.558  # until a vehicle that waits before a junction follows the one beyond it
PRESENCE_LAG = 0.482  # by which a NEMA phase outlasts its extension
DELAY_BASED_LAG = 1.81  # by which a delay-based phase outlasts its queue
DELAYED_SHARE = 0.336  # of the time for which it sees a moving vehicle, that this holds the phase
DELAYED_AFTER_JUNCTION = 0.541  # and more where it sees the whole lane
GREEN_LOST = 0.108  # at the start of any green, beyond what `_driving` finds for a lone queue
GREEN_SLOWING = -0.00327  # share by which a long queue is slower than that

# Fitted. The windows in which a foe shuts a gate, beyond what `_driving` finds for a lone conflict.
WINDOW_STANDING = 1.02  # factor on the time that a halted driver needs before a foe
WINDOW_ROLLING = 0.958  # and a rolling one
WINDOW_MARGIN = -0.136  # seconds more for every foe
WINDOW_MERGING = 0.68  # for one that drives onto the same lane
WINDOW_MINOR_FOE = -0.57  # for one that has to give way itself
WINDOW_SLOWING_FOE = 0.974  # for each second that it brakes for its turn
WINDOW_AT_SIGNAL = 0.0672  # under a signal
WINDOW_INSIDE = 0.669  # where the driver waits inside the junction
FOLLOW_UP = 1.03  # factor on the headway of a queue that must give way

# Fitted. Giving way.
SHORT_SPELLS = 0.254  # how much more often than a standing driver a rolling one is as good as let through
LEAST_OPENING = 0.21  # of one over the window: the least chance that a shut gate opens, given a gap
BUNCHING = -0.00731  # how far random foes keep apart, as those of a timetable do fully
REGULARITY = 0.515  # how far foes that left by a timetable still count as keeping to it
HALTED_FOE = 0.594  # of its window, that a foe still shuts if it has to halt on the way
QUEUE_DENSITY = 0.741  # how far the vehicles of a moving queue close up
ENDLESS_QUEUE = 1.42  # how often a foe's queue that never clears interrupts a run of drivers
PATIENCE = 87.5  # seconds after which a driver forces a gap, on average
WAITING_FOE = 0.812  # P(a foe that waits for a gap keeps a driver from going)
BLOCKED_FOE_MERGES = 0.543  # the same for one that waits for room on the same lane
BLOCKED_FOE_CROSSES = 0.225  # or on another
CIRCLE_RELIEF = 1.89  # a waiting foe counts less by this times the chance that its own foe waits too
CIRCLE_REMAINDER = 0.349  # down to this
ALL_WAY_TURN = 0.219  # of the time between two crossing vehicles, what each busy foe adds to a headway
STOPPING = 0.973  # factor on the headway at a stop sign or an all-way stop

# Fitted. Lanes.
BALANCE = 0.859  # each further vehicle on a lane lowers its appeal by the factor exp(−this)
DISPERSION = 0.158  # standard deviation of a link's travel time over its mean
CLEARING = 1.22  # factor on what a short lane before a minor link adds to a headway
TIMETABLE_RANDOMNESS = 0.1  # variance over mean of arrivals that keep to a timetable
LANE_CHANGE_LENGTH = 58.7  # metres of road on which a neighbouring lane has half the appeal of one's own
STAY_ON_SPARE = (
    0.545  # the appeal of a spare lane that a driver comes onto, against a suitable one as crowded
)
MOVE_TO_SPARE = 0.00736  # and of one that it would have to change to
MOST_TO_SPARE = 0.1  # the most that it gets, against the other lanes, however crowded they are

# Fitted. Losses of those with the right of way.
BEHIND_TURNER = 1.45  # seconds behind a vehicle that slows for a turn, in which others slow as much
BEHIND_TURNER_GROWTH = 0.718  # and more for each second that it loses
CUT_IN_BEFORE = 0.415  # scales the loss before a junction for a vehicle that joins from a minor road
CUT_IN_AFTER = 0.378  # and beyond it
CROSSED = 1.09  # seconds lost for one that crosses, times the seconds in which that happens
INSERTED_AHEAD = 1.77  # scales the loss for a vehicle that is inserted on the next lane
LANE_CHANGE_WAIT = 4.96  # seconds lost in a lane change, times the seconds of a neighbour that prevent it
RESTARTING = 0.939  # factor on the loss of starting again where there is no signal
LOOKING = 1.03  # factor on the loss of slowing down for a minor link
HEAD_START = 0.273  # headways, beyond the start-up loss, that the first vehicle at a red light is spared
CROWDED_START = 1.3  # scales the loss of vehicles inserted at the mean speed of a lane with a queue
