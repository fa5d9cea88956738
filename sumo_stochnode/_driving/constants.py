"""Every constant of the driving formulas.

The groups that name an experiment are least-squares fits to synthetic SUMO cases, and
`python -m benchmarks.bench.calibration --fit` writes them. A comment that starts with "and" continues
the line before. docs/calibration.md has the method and the errors.
"""

# SUMO's own values.
DEFAULT_CAR = {
    "length": 5.0,
    "min_gap": 2.5,
    "max_speed": 55.56,
    "accel": 2.6,
    "decel": 4.5,
    "sigma": 0.5,
    "tau": 1.0,
    "speed_factor": 1.0,
    "speed_dev": 0.1,
    "car_following": "Krauss",
}
MINOR_STOP_DISTANCE = 0.1  # metres before the line at which a yielding driver halts
MINOR_VISIBILITY = 4.5  # metres before the line from which a yielding driver sees the foes

# Choices that stand in for what the caller does not say.
SLOW_TYPE_SPEED = 28.0  # m/s; a type with a lower top speed is averaged apart
WIDEST_SPEED_SPREAD = 0.3  # beyond it the formulas, which are linear in the spread, would overshoot
SHORTEST_WINDOW = 0.5  # seconds; keeps the fitted margins from cancelling a very short crossing
FULLEST_MERGE = 0.9  # load beyond which a merge has a standing queue, and no steady state within an hour
USUAL_GREEN = 25.0  # seconds
USUAL_RUN_UP = 25.0  # seconds that traffic has driven undisturbed before an edge
USUAL_PATH_LENGTH = 15.0  # metres across a junction
USUAL_APPROACH = 80.0  # metres of a foe's last edge
USUAL_EXIT_LENGTH = 100.0  # metres
PLATOON_REACH = 300.0  # metres after which a platoon from a queue is ordinary traffic

# Open road. Experiment: cruising.
CRUISE_CATCH_UP = 0.678  # slower drivers caught up with, for each vehicle ahead and unit of speed spread
CRUISE_CATCH_UP_DAWDLE = 1.038  # the same for each unit of dawdling
CRUISE_BUNCHED = 1.248  # drivers who follow another from the start, for each unit of load
CRUISE_OVERTAKING = 6.202  # relief that further lanes give
CRUISE_OVERTAKING_FADE = 1.408  # power of the unused capacity by which it fades
CRUISE_HELD = 0.952  # speed lost behind others, in speed spreads for each e-fold of platoon size
CRUISE_HELD_DAWDLE = 0.102  # the same in units of dawdling
CRUISE_HELD_IDM = 0.14  # share of it that IDM, which keeps its distance anyway, does without
CRUISE_IDM = 0.134  # IDM's loss for each unit of load
CRUISE_WEAVING = 0.068  # loss from lane changes, for each unit of load and m/s of speed spread

# Single vehicles at a junction. Experiment: passing.
PASSING_BRAKING = 1.087  # loss in braking, over that of braking evenly at `decel`
PASSING_BRAKING_IDM = -0.442  # and more under IDM
PASSING_EARLY_IDM = 3.917  # seconds that IDM loses by easing off early, for a full stop
PASSING_LOOK = 1.052  # speed when the foes come into sight, over that from which one can just stop
PASSING_LOOK_IDM = 0.357  # less under IDM
PASSING_LOOK_STEP = 0.178  # less this many steps of braking
PASSING_LOOK_DAWDLE = 0.909  # less this much dawdling
PASSING_RUN_UP = 1.028  # share of the visibility that is left for speeding up again
PASSING_HESITATION = -0.248  # further seconds lost in looking
PASSING_STOP = 1.24  # further seconds lost at a stop sign
PASSING_STOP_IDM = 0.402  # and more under IDM
PASSING_LEAVING_IDM = 0.169  # share of the gain in speed inside the junction that IDM misses
PASSING_EXIT = 0.989  # loss in speeding up, over that of accelerating evenly
PASSING_EXIT_IDM = -0.624  # and more under IDM
PASSING_EXIT_EASING_IDM = 0.232  # IDM's slow approach to the desired speed
PASSING_EXIT_STEP = 0.08  # further steps lost, for a start from rest
PASSING_EXIT_DISTANCE = 0.584  # distance over which that loss fades, over that of accelerating evenly

# A queue that starts. Experiment: signal.
QUEUE_WAVE_SIGMA = 0.751  # steps of the start wave beyond `tau`, for each unit of sigma²
QUEUE_WAVE_DAWDLE = 0.478  # further multiples of the time that it takes to brake away the dawdling
QUEUE_WAVE_IDM = 0.119  # further seconds under IDM
QUEUE_WAVE_IDM_INERTIA = 0.497  # and further seconds for each unit of 1 / accel
QUEUE_ACCEL = 0.956  # acceleration of the queue over `accel`
QUEUE_ACCEL_SIGMA = 0.75  # its decay with sigma
QUEUE_ACCEL_SPREAD = 0.155  # with the differences between types
QUEUE_ACCEL_IDM = 0.248  # and under IDM
QUEUE_ROAD_SPREAD = 1.456  # speed spreads by which a platoon is slower than the mean driver
QUEUE_ROAD_DAWDLE = 1.143  # multiples of the dawdling by which it is
QUEUE_ROAD_IDM = 0.055  # share by which it is under IDM
QUEUE_EXIT_RELIEF = 0.103  # a lower limit after the junction binds this much less
QUEUE_TURN_SPREAD = 0.62  # speed spreads by which a platoon is slower in a turn
QUEUE_TURN_DAWDLE = 1.673  # and multiples of the dawdling
QUEUE_TURN_SHORT = 0.144  # gain in a turn that is short against the spacing
QUEUE_HEAD_START = 0.598  # seconds that the first vehicle gains on the ideal wave
RESTART_FOLLOWER_PLACE = 0.702  # the place in the queue at which half of a follower's loss is reached
RESTART_SLUGGISH = -0.163  # further share of time that followers take to speed up
RESTART_RUN_UP = 1.276  # metres of accelerating for each metre that a vehicle stood behind the line
RESTART_HELD = 0.64  # speed lost in the platoon, in speed spreads
RESTART_HELD_IDM = 0.095  # and as a share under IDM
RESTART_THINNING = 1.328  # power of turn speed over exit speed by which that loss shrinks

# Giving way. Experiment: yielding.
GAP_CROSSING = 1.098  # share of the time for its own crossing that a driver needs before a foe
GAP_SIGHT = 0.637  # share of a rolling driver's advantage that a queue has under a clear view
GAP_MARGIN = 0.458  # seconds more; SUMO's jmTimegapMinor is 1
GAP_MARGIN_STOP = -0.647  # from a stop sign
GAP_MARGIN_DAWDLE = 0.787  # for each m/s of dawdling
GAP_MINOR_FOE_SPEED = 5.762  # m/s at which a foe on a minor link crosses
GAP_MINOR_FOE_IDM = 0.544  # share by which it is slower under IDM
GAP_MERGE = 0.733  # seconds more behind a foe that drives onto the same lane
GAP_HORIZON = 0.261  # seconds for which a foe is known, beyond its time on its last edge
GAP_LOOKAHEAD = 8.107  # and more if it comes from an earlier edge
GAP_FAR_REACH = 9.524  # over how many of its braking times a fast foe holds up a halted driver who merges
GAP_FAR_SHARE = 0.134  # the share of that time which counts, since heads of a queue often still roll
GAP_FAR_SHARE_STOP = 0.644  # and more at a stop sign, where none does
GAP_FOLLOW_LOOKING = 0.621  # weight of the looking speed in the pace of a queue on a minor link
GAP_FOLLOW_TURN = 0.394  # weight of the turn's speed
GAP_FOLLOW_BASE = 0.083  # seconds added to its headway
GAP_STOP_MOVING = 0.58  # time to move up to a stop line, over that of accelerating for one spacing
GAP_STOP_BASE = 2.204  # steps for halting
GAP_STOP_SIGMA = 3.04  # and more for each unit of sigma, which makes the last metre slow

# Insertion from a backlog, and the densest traffic that keeps moving. Experiment: entering.
MOVING_SPREAD = 1.589  # speed spreads by which it is slower than the mean driver
MOVING_SLOWING = 1.596  # multiples of the dawdling by which it is
MOVING_DAWDLE = 0.496  # headway beyond `tau`, in times that it takes to brake away the dawdling
MOVING_SIGMA = 0.328  # and in steps for each unit of sigma
MOVING_IDM = 0.449  # and in seconds under IDM
ENTRY_STEADY = 0.114  # steps that insertion at the lane's mean speed adds to that headway
ENTRY_EXACTING = 0.364  # steps that insertion at a given speed adds
ENTRY_EXACTING_SPREAD = 0.588  # and times that it takes to brake by one speed spread
ENTRY_STANDING = 0.956  # headway from rest, over the time to accelerate for one spacing
ENTRY_STANDING_STEP = 0.433  # and steps more
ENTRY_EAGER = 0.651  # headway at the highest safe speed, over that same time
ENTRY_EAGER_STEP = 0.399  # and steps more

# Congested merges. Experiment: merging.
MERGE_SPEED = 9.024  # m/s at which a queue that accelerates at 1 m/s² leaves the merge
MERGE_ACCEL_POWER = 0.935  # and how that speed grows with the acceleration
MERGE_YIELDING = 0.159  # seconds that letting others in adds to the headway, shared by the lanes
MERGE_BASE = 0.121  # seconds more, whatever the lanes
MERGE_SIGMA = -0.354  # and for each unit of sigma
MERGE_DISTURBANCE = 0.052  # the same where the speed limit binds
MERGE_ZIPPER = 0.178  # seconds more at a zipper
MERGE_ALLWAY = 0.523  # headway at an all-way stop over that of one stop sign

# Halting in a queue. Experiment: halting.
HALT_BASE = 0.197  # seconds of a blockage in which even the first vehicle is still rolling
HALT_BASE_IDM = 3.67  # and more under IDM
HALT_EROSION = 3.719  # further seconds for each square root of the place in the queue, at a sigma of 1
HALT_EROSION_SHORT_STEP = 3.512  # and more for each second by which the step is shorter than 1 s
HALT_EROSION_IDM = 1.42  # the same seconds under IDM

# A short lane before a minor link. Experiment: clearing.
CLEAR_START = 0.699  # seconds from one batch having left to the next one starting
CLEAR_CROSSING = 0.243  # share of the time to accelerate across the junction and the lane that a batch takes
CLEAR_CROSSING_LATER = 0.35  # and more where no minor link at the lane's end has slowed the traffic anyway
CLEAR_LOOKING = 1.314  # further seconds where the minor link is at the lane's end
CLEAR_LINGERING = 0.123  # and then more for each metre of the lane
CLEAR_NEXT = 0.199  # share of the next junction that must be crossed too, where no vehicle fits on the lane
CLEAR_FITTING = 0.675  # vehicles of a batch for each further one that fits
CLEAR_SLIPPING = 0.165  # and for each spacing of the junction: they enter while the lane is still empty
