"""Keeping the junction clear: how a short lane beyond it throttles a queue although nothing stands there.

A driver who is slowing for a minor link counts as about to stop, even far from that link. While the last
vehicle on the next lane does so, others enter the junction only if all ahead of them, in the junction
too, would fit on that lane. So the queue passes in batches, and starts from rest for each.
"""

import numpy as np

from sumo_stochnode._driving import constants as fit
from sumo_stochnode._driving.fleet import Fleet
from sumo_stochnode._driving.following import queue_accel
from sumo_stochnode._support.types import FloatArray


def clearing_headway(
    fleet: Fleet,
    turn_length: FloatArray,
    exit_length: FloatArray,
    next_length: FloatArray,
    at_end: FloatArray,
) -> FloatArray:
    """The least headway into a lane of `exit_length`, which ends at a junction of `next_length` metres.

    Equation D22 of docs/driving.md. For the share `at_end` of the vehicles the minor link is at that
    junction, and for the rest beyond it.
    """
    fitting, later = np.floor(exit_length / fleet.spacing), 1 - at_end
    # Where not even one fits, the vehicles in the next junction count against the space beyond it.
    way = turn_length + exit_length + fleet.length + fit.CLEAR_NEXT * next_length * later * (fitting < 1)
    crossing = (fit.CLEAR_CROSSING + fit.CLEAR_CROSSING_LATER * later) * np.sqrt(2 * way / queue_accel(fleet))
    looking = at_end * (
        fit.CLEAR_LOOKING
        + fit.CLEAR_LINGERING * np.minimum(exit_length, fit.LINGERING_PLACES * fleet.spacing)
    )
    cycle = fit.CLEAR_START + crossing + looking
    batch = (
        1
        + fit.CLEAR_FITTING * np.maximum(fitting - 1, 0)
        + fit.CLEAR_SLIPPING * turn_length / fleet.spacing / np.maximum(fitting, 1)
    )
    headway: FloatArray = cycle / batch
    return headway
