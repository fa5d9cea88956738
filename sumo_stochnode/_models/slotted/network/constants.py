"""The constants of the default model's queues, set on the bench and on generated networks.

Those of the driving formulas, which are fitted, are in `driving/constants.py`. docs/calibration.md gives
the method. Numba builds constants into its cached kernels: delete `__pycache__` after changing one.
"""

# Lane choice.
BALANCE = 0.7  # each further vehicle on a lane lowers its appeal by the factor exp(−this)
ROOM_DOUBT = 0.02  # drivers do not know for certain which lane has room
LANE_CHANGE_LENGTH = 60.0  # metres of road on which a neighbouring lane has half the appeal of one's own
STAY_ON_SPARE, MOVE_TO_SPARE = 0.3, 0.003  # a spare lane's appeal, against a suitable one as crowded
SPARE_USE = 0.1  # a spare lane's flow over a suitable lane's, before the queues are known

# Arrivals.
DISPERSION = 0.08  # standard deviation of a link's travel time over its mean
TIMETABLE_RANDOMNESS = 0.15  # variance over mean of arrivals that keep to a timetable
QUEUED_AT_SIGNAL = 0.6  # share of a signal's vehicles taken to start from rest when lags are set
CROWDED_START = 1.6  # scales the loss of vehicles inserted at the mean speed of a lane with a queue

# Signals.
USUAL_GREEN = 25.0  # seconds; the start-up loss is corrected for the real green when a run starts
LONG_GREEN = 120.0  # seconds; stands for a queue that no signal stops
UNHINDERED_VEHICLES = 1.0  # of a green, that neither slow turners nor a short exit lane hold up
HEAD_START = 0.3  # headways, beyond the start-up loss, that the first vehicle at a red light is spared
PLACE_AT_SIGNAL, PLACE_ELSEWHERE = 2.0, 0.3  # vehicles ahead of a typical vehicle that has to queue
# Real actuated cycles vary, and more vehicles meet the long ones. Gaps that count for more than they are
# make the mean cycle longer by about as much.
GAP_STRETCH = 1.3
RANGE_STRETCH = 2.5  # a vehicle holds a delay-based signal from its call until the phase after its own
JAM_TIME = 40.0  # seconds for which a lane that is stuck at green goes on holding an actuated phase
SHORT_APPROACH = 24.0  # metres; on a shorter lane, slow starters may never reach the detector

# Giving way.
DIVERGENCE = 0.5  # of its way across, until a turning vehicle is clear of those that go another way
SHORT_SPELLS = 0.3  # how much more often than a standing driver a rolling one is as good as let through
PATIENCE = 70.0  # seconds after which a driver forces a gap, on average
# The chance that a foe who stands at its line for want of room, or of a gap, keeps a driver from going.
BLOCKED_FOE_MERGES, BLOCKED_FOE_CROSSES, WAITING_FOE = 0.5, 0.3, 0.9
# A waiting foe counts less by the first times the chance that its own foe waits too, down to the second.
CIRCLE_RELIEF, CIRCLE_REMAINDER = 3.0, 0.15
ALL_WAY_TURN = 0.23  # of the time between two crossing vehicles, what each busy foe adds to a headway

# Stops.
UNTIL_OVERTAKING = 4.0  # seconds that a driver waits behind a stop when there is another lane
STOP_REMAINDER = 0.7  # of a stop, that the first vehicle to be held up has to wait
STOP_COVER = 3.0  # a signal misses no vehicles if those ahead of a stop last this many times as long

# Halting.
STOP_LINE_GAP = 1.0  # metres that SUMO's drivers keep from a stop line
BRAKING_SHARE = 0.9  # of `driving.halting_delay`, that the erosion of stops does not already count
TOGETHER_AT_SIGNAL, TOGETHER_ELSEWHERE = 0.5, 1.8  # how far the places of a queue stand and move together
