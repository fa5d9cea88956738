"""The default model's constants that several files share, apart from the fitted ones in `fitted.py`."""

# Chosen. Lane choice.
ROOM_DOUBT = 0.02  # drivers do not know for certain which lane has room
SPARE_USE = 0.1  # a spare lane's flow over a suitable lane's, before the queues are known

# Chosen. Signals.
QUEUED_AT_SIGNAL = 0.6  # share of a signal's vehicles taken to start from rest when lags are set
USUAL_GREEN = 25.0  # seconds; the start-up loss is corrected for the real green when a run starts
LONG_GREEN = 120.0  # seconds; stands for a queue that no signal stops
UNHINDERED_VEHICLES = 1.0  # of a green, that neither slow turners nor a short exit lane hold up
PLACE_AT_SIGNAL, PLACE_ELSEWHERE = 2.0, 0.3  # vehicles ahead of a typical vehicle that has to queue
RELIABLE = 0.7  # a detector that holds a phase less surely counts as not holding it
SHORT_APPROACH = 24.0  # metres; on a shorter lane, slow starters may never reach the detector

# Chosen. Junctions and halting.
DIVERGENCE = 0.5  # of its way across, until a turning vehicle is clear of those that go another way
BRAKING_SHARE = 0.9  # of `driving.halting_delay`, that the erosion of stops does not already count
TOGETHER_AT_SIGNAL, TOGETHER_ELSEWHERE = 0.5, 1.8  # how far the places of a queue stand and move together

# SUMO's defaults.
TIME_TO_IMPATIENCE = 180.0  # seconds
SIGHT = 5  # vehicle lengths of ordinary road that a driver plans for at the least
STOP_LINE_GAP = 1.0  # metres that drivers keep from a stop line
