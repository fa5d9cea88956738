"""How SUMO's vehicles drive, as closed formulas of vehicle type and geometry.

Every function takes arrays with one entry for each lane or connection. A `limit` or a `turn_speed`
is a lane's speed limit, before the drivers' speed factor. docs/calibration.md gives the method.
"""

from sumo_stochnode._driving.clearing import clearing_headway
from sumo_stochnode._driving.entry import Insertion, departures_of, insertion
from sumo_stochnode._driving.fleet import Fleet, desired_speed, fleet_of, take
from sumo_stochnode._driving.following import (
    Discharge,
    bus_stop_time,
    discharge,
    merge_delay,
    merge_headway,
    moving_headway,
    wave_time,
)
from sumo_stochnode._driving.losses import (
    Loss,
    cruise_loss,
    halt_erosion,
    halting_delay,
    passing_loss,
    restart_loss,
)
from sumo_stochnode._driving.yielding import (
    Gaps,
    allway_stop_time,
    gap_acceptance,
    stop_headway,
    zipper_headway,
)

__all__ = [
    "Discharge",
    "Fleet",
    "Gaps",
    "Insertion",
    "Loss",
    "allway_stop_time",
    "bus_stop_time",
    "clearing_headway",
    "cruise_loss",
    "departures_of",
    "desired_speed",
    "discharge",
    "fleet_of",
    "gap_acceptance",
    "halt_erosion",
    "halting_delay",
    "insertion",
    "merge_delay",
    "merge_headway",
    "moving_headway",
    "passing_loss",
    "restart_loss",
    "stop_headway",
    "take",
    "wave_time",
    "zipper_headway",
]
