"""Every constant of the driving formulas.

The fitted groups are least-squares fits to synthetic SUMO cases, and
`python -m benchmarks.bench.calibration --fit` writes them. A comment that starts with "and" continues
the line before. docs/calibration.md has the method and the errors.
"""

# SUMO's own values.
DEFAULT_CAR = {
    "vclass": "passenger",
    "length": 5.0,
    "width": 1.8,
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
MINOR_VISIBILITY = 4.5  # metres before the line from which a yielding driver sees the foes
LANE_WIDTH = 3.2  # metres
LATERAL_GAP = 0.6  # metres that a car keeps from a vehicle beside it, minGapLat
SELF_PACED = ("bicycle", "scooter", "pedestrian", "wheelchair")  # classes with a desiredMaxSpeed

# Derived from IDM's equilibrium for a tau of 1 to 2 s; tests/driving/test_formulas.py holds them to it.
IDM_EASED = 0.17  # (speed / desired speed) to the power of delta, at which the flow is greatest
IDM_KEEPING = 0.8  # loss in lighter traffic, over that of equation D13 through the loss at capacity

# Numerical: guards, and closed forms that stand for the normal distribution.
SHORTEST_TIME_GAP = 0.2  # seconds; no trait takes a wave time or a time gap below it
SHORTEST_GREEN = 0.1  # seconds
LEAST_SPEED_DEV = 1e-3
RAREST_TYPE = 1e-6  # a type with a smaller share is not there
NORMAL_SLOPE = 0.851  # Φ(z) is within 0.01 of (1 + tanh(this · z)) / 2
CUT_NORMAL_POWER = 0.78  # a standard normal that is capped at z has a deviation within 0.03 of Φ(z) to this

# Chosen: the least, the usual and the greatest value of each feature of a driver, as the experiments draw it.
FEATURE_RANGES = {
    "tau": (0.5, 1.0, 2.0),
    "min_gap": (1.0, 2.5, 3.0),
    "step": (0.1, 0.5, 1.0),
    "rate": (1.0, 2.0, 10.0),  # 1 / step
    "inertia": (0.28, 0.4, 1.25),  # 1 / accel
    "delta": (2.0, 4.0, 6.0),
    "cc2": (2.0, 8.0, 12.0),
    "security": (0.1, 0.5, 1.0),
    "estimation": (0.1, 0.5, 1.0),
}
ASSERTIVE_RANGE = (0.5, 5.0)  # the same for lcAssertive

# Chosen: limits of the formulas, and stand-ins for what the caller does not say.
BRISK_ENOUGH = 0.8  # of the briskest type's speed; a type that wants less is averaged apart
FULLEST_LOAD = 0.85  # share of a lane that moving vehicles and their gaps take; a queue delays any more
FULLEST_USE = 0.98  # the same as a share of its capacity
FULLEST_MERGE = 0.9  # load beyond which a merge has a standing queue, and no steady state within an hour
LEAST_CAPACITY_DROP = 0.05  # of the moving headway, that a queue adds at a merge into one lane in town
MOTORWAY_SPEED = 30.0  # m/s; the unit of speed where a fit raises it to a power
BREAKDOWN_WIDTH = 0.03  # of the free capacity; this far above it, a bottleneck is broken down 88% of the time
TYPICAL_PLACE = 0.4  # share of a green's vehicles ahead of the one whose headway stands for all
LINGERING_PLACES = 3  # vehicles on a short lane beyond which its length prolongs the looking no further
WIDEST_SPEED_SPREAD = 0.3  # beyond it the formulas, which are linear in the spread, would overshoot
SHORTEST_WINDOW = 0.5  # seconds; keeps the fitted margins from cancelling a very short crossing
USUAL_GREEN = 25.0  # seconds
USUAL_RUN_UP = 25.0  # seconds that traffic has driven undisturbed before an edge
LONGEST_RUN_UP = 1500.0  # metres; the experiments reach no further
MERGED_WITHIN = 20.0  # seconds before its end at which a lane that ends carries little traffic
USUAL_EXIT_LENGTH = 100.0  # metres
PLATOON_REACH = 300.0  # metres after which a platoon from a queue is ordinary traffic

# Chosen, from the jams of benchmarks/bench/calibration/merging.py.
ENDING_LANE_FILLED = 0.55  # share of a lane that ends on which a queue stands
RAMP_LANE_TIMID = 0.6  # power of lcAssertive by which that shrinks on a ramp's lane
MERGING_AHEAD = 5.0  # seconds of free driving before a lane's end at which the queue's head is
STALLING_ACCEL, STALLING_WIDTH = 1.45, 0.2  # m/s²: the `accel` below which a zipper stalls, give or take
MOST_BEYOND_HEAD = 0.7  # share of the edge that lies beyond it at most

# Fitted by benchmarks/bench/calibration/cruising.py: open road.
CRUISE_CATCH_UP = 1.454  # slower drivers caught up with, for each vehicle ahead and unit of speed spread
CRUISE_DISSOLVING = 0.29  # platoons that overtaking breaks up in a second, on a wide and empty road
CRUISE_BUNCHED = 0.934  # drivers who follow another from the start, for each unit of load
CRUISE_OVERTAKING = 2.943  # relief that further lanes give
CRUISE_OVERTAKING_FADE = 3.04  # power of the unused capacity by which it fades
CRUISE_HELD = 0.808  # speed lost behind others, in speed spreads for each e-fold of platoon size
CRUISE_HELD_DAWDLE = 0.261  # the same in units of dawdling
CRUISE_WEAVING = 0.045  # loss from lane changes at full load, for each m/s of speed spread
CRUISE_WEAVING_POWER = 1.214  # of the load, by which it grows

# Fitted by benchmarks/bench/calibration/slow.py: slow vehicles among faster ones.
SLOW_PACE = 0.953  # speed of a platoon behind them, over their own
SLOW_PLATOON = 0.706  # road that such a platoon takes up, over that at its safe gaps
SLOW_PASSING = 0.093  # chance a second to get past by each further lane, if that is empty
SLOW_PASSING_LOAD = 2.854  # its decay with the load
SLOW_PASSING_PACE = -1.432  # and its power of the slow speed over the fast
SLOW_SQUEEZING = 4.332  # chance a second to get past within a lane that is wide enough

# Fitted by benchmarks/bench/calibration/passing.py: single vehicles at a junction.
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

# Fitted by benchmarks/bench/calibration/signal.py: a queue that starts.
QUEUE_WAVE_SIGMA = 0.751  # steps of the start wave beyond `tau`, for each unit of sigma²
QUEUE_WAVE_DAWDLE = 0.478  # further multiples of the time that it takes to brake away the dawdling
QUEUE_ACCEL = 0.956  # acceleration of the queue over `accel`
QUEUE_ACCEL_SIGMA = 0.75  # its decay with sigma
QUEUE_ACCEL_SPREAD = 0.155  # with the differences between types
QUEUE_ROAD_SPREAD = 1.456  # speed spreads by which a platoon is slower than the mean driver
QUEUE_ROAD_DAWDLE = 1.143  # multiples of the dawdling by which it is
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

# Fitted by benchmarks/corpus/meetings.py: the window in which one foe keeps one driver from going.
MEET_CROSSING = 1.083  # share of the time for its own crossing that a driver needs before a foe
MEET_RUN_UP = 0.299  # metres over which a standing driver expects to speed up before the line
MEET_MARGIN = 0.346  # seconds more; SUMO's jmTimegapMinor is 1
MEET_SLOWING = 0.186  # and more for each second that the foe brakes before the junction
MEET_MINOR_FOE = 0.2  # or if it slows to look
MEET_MINOR_FOE_IDM = 1.35  # and does so under IDM
MEET_MINOR_SPEED = 7.061  # m/s at which such a foe enters
MEET_MERGE = 1.786  # seconds behind a foe that has reached the lane which both drive onto
MEET_MERGE_OWN = 0.774  # less this share of the driver's own time to the middle of its way
MEET_CROSS = 0.748  # of the time until a crossing foe's back is past the middle of its way
MEET_CROSS_INSIDE = 0.402  # and of the driver's own, if it waits inside, right at the foe's way
MEET_BESIDE = 1.247  # seconds less for a foe that drives onto the next lane
MEET_FOE_INSIDE = 0.081  # seconds more for each metre before the foe's own waiting point
MEET_WARINESS = 0.927  # of the braking that a halted driver expects of a foe, what it counts on

# Fitted by benchmarks/bench/calibration/yielding.py: queues that give way.
GAP_FOLLOW_LOOKING = 0.621  # weight of the looking speed in the pace of a queue on a minor link
GAP_FOLLOW_TURN = 0.394  # weight of the turn's speed
GAP_FOLLOW_BASE = 0.083  # seconds added to its headway
GAP_STOP_MOVING = 0.58  # time to move up to a stop line, over that of accelerating for one spacing
GAP_STOP_BASE = 2.204  # steps for halting
GAP_STOP_SIGMA = 3.04  # and more for each unit of sigma, which makes the last metre slow

# Fitted by benchmarks/bench/calibration/entering.py: insertion, and the densest moving traffic.
MOVING_SPREAD = 1.589  # speed spreads by which it is slower than the mean driver
MOVING_SLOWING = 1.596  # multiples of the dawdling by which it is
MOVING_DAWDLE = 0.496  # headway beyond `tau`, in times that it takes to brake away the dawdling
MOVING_SIGMA = 0.328  # and in steps for each unit of sigma
ENTRY_STEADY = 0.114  # steps that insertion at the lane's mean speed adds to that headway
ENTRY_EXACTING = 0.364  # steps that insertion at a given speed adds
ENTRY_EXACTING_SPREAD = 0.588  # and times that it takes to brake by one speed spread
ENTRY_STANDING = 0.956  # headway from rest, over the time to accelerate for one spacing
ENTRY_STANDING_STEP = 0.433  # and steps more
ENTRY_EAGER = 0.651  # headway at the highest safe speed, over that same time
ENTRY_EAGER_STEP = 0.399  # and steps more

# Fitted by benchmarks/bench/calibration/choosing.py: insertion on several lanes.
CHOICE_BLOCKING = 0.031  # share that each further lane adds to the headway, at motorway speed
CHOICE_SPEED_POWER = 0.991  # and its power of the speed

# Fitted by benchmarks/bench/calibration/merging.py: merges.
MERGE_RESTART = 0.116  # a congested merge's headway beyond the wave time, for each spacing / accel
MERGE_BASE = 0.128  # seconds more
MERGE_TIMID = 0.392  # power of lcAssertive by which its excess over the moving headway shrinks
MERGE_SHARED = 0.508  # and power of the lanes that go on
MERGE_FRAGILE = 2.294  # share of a queue's further headway that a wide merge has even in free flow
MERGE_BYPASS = 0.114  # share by which a standing vehicle lengthens a congested merge's, shared by the lanes
MERGE_ZIPPER = 0.274  # seconds more at a zipper
MERGE_STALLED = 1.067  # headway of a zipper that stalls, over the time to accelerate for one spacing
MERGE_ALLWAY = 0.551  # headway at an all-way stop over that of one stop sign
ZIPPER_SPEED = 20.0  # Chosen: below this limit, drivers take their turns with less braking

# Fitted by benchmarks/bench/calibration/halting.py: halting in a queue.
HALT_BASE = 0.197  # seconds of a blockage in which even the first vehicle is still rolling
HALT_EROSION = 3.719  # further seconds for each square root of the place in the queue, at a sigma of 1
HALT_EROSION_SHORT_STEP = 3.512  # and more for each second by which the step is shorter than 1 s

# Fitted by benchmarks/bench/calibration/clearing.py: a short lane before a minor link.
CLEAR_START = 0.699  # seconds from one batch having left to the next one starting
CLEAR_CROSSING = 0.243  # share of the time to accelerate across the junction and the lane that a batch takes
CLEAR_CROSSING_LATER = 0.35  # and more where no minor link at the lane's end has slowed the traffic anyway
CLEAR_LOOKING = 1.314  # further seconds where the minor link is at the lane's end
CLEAR_LINGERING = 0.123  # and then more for each metre of the lane
CLEAR_NEXT = 0.199  # share of the next junction that must be crossed too, where no vehicle fits on the lane
CLEAR_FITTING = 0.675  # vehicles of a batch for each further one that fits
CLEAR_SLIPPING = 0.165  # and for each spacing of the junction: they enter while the lane is still empty

# Fitted by benchmarks/bench/calibration/parting.py: a junction that is kept clear, shortly before a signal.
PART_START = 0.606  # seconds of the hole that it leaves in the queue
PART_WAY = 0.524  # and the share of the further time that the first vehicle behind it needs
PART_CATCHING_UP = 0.157  # seconds that this one makes up for each vehicle ahead of it
PART_MOST = 4.85  # seconds of the hole at most, for each of those
PART_FIRST = 1.044  # beyond this many: on a lane too short for one, the first stands in the junction
