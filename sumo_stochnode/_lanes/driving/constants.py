"""Every constant of the driving formulas."""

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
MINOR_TIME_GAP = 1.0  # seconds that a yielding driver keeps clear of a foe
MINOR_VISIBILITY = 4.5  # metres before the line from which a yielding driver sees the foes
