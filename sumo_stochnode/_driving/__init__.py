"""How SUMO's vehicles drive, as closed formulas of vehicle type and geometry.

Every function takes arrays with one entry for each lane or connection. A `limit` or a `turn_speed`
is a lane's speed limit, before the drivers' speed factor. docs/driving.md has the equations.
"""

from sumo_stochnode._driving.clearing import clearing_headway
from sumo_stochnode._driving.cruising import Cruise, cruise_loss
from sumo_stochnode._driving.entry import Insertion, departures_of, insertion, lane_choice_factor
from sumo_stochnode._driving.fleet import Fleet, desired_speed, take
from sumo_stochnode._driving.following import (
    Discharge,
    bus_stop_time,
    creeping_wave,
    discharge,
    moving_headway,
    wave_time,
)
from sumo_stochnode._driving.halting import halt_erosion
from sumo_stochnode._driving.losses import (
    Loss,
    Restart,
    halting_delay,
    passing_loss,
    restart_losses,
)
from sumo_stochnode._driving.merging import (
    bypass_headway,
    ending_lane_use,
    merge_delay,
    merge_headway,
    queue_share,
    zipper_headway,
)
from sumo_stochnode._driving.mixing import Types, fleet_of
from sumo_stochnode._driving.parting import parting_loss
from sumo_stochnode._driving.yielding import (
    Gaps,
    Way,
    allway_stop_time,
    far_window,
    follow_up,
    gap_acceptance,
    stop_headway,
)

__all__ = [
    "Cruise",
    "Discharge",
    "Fleet",
    "Gaps",
    "Insertion",
    "Loss",
    "Restart",
    "Types",
    "Way",
    "allway_stop_time",
    "bus_stop_time",
    "bypass_headway",
    "clearing_headway",
    "creeping_wave",
    "cruise_loss",
    "departures_of",
    "desired_speed",
    "discharge",
    "ending_lane_use",
    "far_window",
    "fleet_of",
    "follow_up",
    "gap_acceptance",
    "halt_erosion",
    "halting_delay",
    "insertion",
    "lane_choice_factor",
    "merge_delay",
    "merge_headway",
    "moving_headway",
    "parting_loss",
    "passing_loss",
    "queue_share",
    "restart_losses",
    "stop_headway",
    "take",
    "wave_time",
    "zipper_headway",
]
