"""The constants of the default model's queues, set on the bench and on generated networks.

Those of the driving formulas, which are fitted, are in `driving/constants.py`. docs/calibration.md gives
the method. Numba builds constants into its cached kernels: delete `__pycache__` after changing one.
"""

# Lane choice.
ROOM_DOUBT = 0.02  # drivers do not know for certain which lane has room
SPARE_USE = 0.1  # a spare lane's flow over a suitable lane's, before the queues are known

# Arrivals.
QUEUED_AT_SIGNAL = 0.6  # share of a signal's vehicles taken to start from rest when lags are set

# Signals.
USUAL_GREEN = 25.0  # seconds; the start-up loss is corrected for the real green when a run starts
LONG_GREEN = 120.0  # seconds; stands for a queue that no signal stops
UNHINDERED_VEHICLES = 1.0  # of a green, that neither slow turners nor a short exit lane hold up
PLACE_AT_SIGNAL, PLACE_ELSEWHERE = 2.0, 0.3  # vehicles ahead of a typical vehicle that has to queue
SHORT_APPROACH = 24.0  # metres; on a shorter lane, slow starters may never reach the detector

# Giving way.
DIVERGENCE = 0.5  # of its way across, until a turning vehicle is clear of those that go another way
TIME_TO_IMPATIENCE = 180.0

# Halting.
STOP_LINE_GAP = 1.0  # metres that SUMO's drivers keep from a stop line
BRAKING_SHARE = 0.9  # of `driving.halting_delay`, that the erosion of stops does not already count
TOGETHER_AT_SIGNAL, TOGETHER_ELSEWHERE = 0.5, 1.8  # how far the places of a queue stand and move together

# Chosen. Blockages, in seconds.
FOOTWAY_MARGIN = 0.7  # by which a walker shuts a way longer than it takes to get past it
FOOTWAY_AT_LINE = 5.0  # by which it keeps a driver from entering the junction longer than it takes to cross
BARRIER_YELLOW = 2.0  # of a barrier's yellow, in which vehicles still pass
BOOTH_MARGIN = -0.7  # by which moving up to a booth takes longer than at a stop sign
SQUEEZING_IN = 4.0  # that a driver waits behind a stop, to get onto the next lane
PARKING_SLOWING = 0.5  # of a parker's braking and starting, that shuts the lane
STOP_SETTLING = 2.0  # that a driver takes for the last metre before a stop
