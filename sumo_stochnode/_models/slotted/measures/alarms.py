"""What a run has to warn of: standstills, teleports, and a step that is too long."""

import numpy as np

from sumo_stochnode._models.slotted.records.tables import NEVER
from sumo_stochnode._models.slotted.run import Tallies
from sumo_stochnode._models.slotted.start.arrays import Arrays, shortest_headway
from sumo_stochnode._support.arrays import column_sums, distinct
from sumo_stochnode._support.types import IntArray
from sumo_stochnode._support.wording import count_of

_STANDSTILL = 150.0  # Chosen: mean seconds that a vehicle spends at the head of its queue
_SOME_TELEPORTS = 0.5  # Chosen: expected vehicles, from which one is likely


def find_warnings(arrays: Arrays, tallies: Tallies) -> tuple[str, ...]:
    warnings = []
    if locked := len(locked_links(arrays, tallies)):
        warnings.append(f"Traffic comes to a standstill on {count_of(locked, 'edge')}.")
    if (teleported := tallies.slots["teleported"].sum()) >= _SOME_TELEPORTS:
        warnings.append(
            f"Vehicles that stand for so long that SUMO would teleport them: about {teleported:.0f}."
        )
    if arrays.timeline.step > 1.01 * shortest_headway(arrays.network):
        warnings.append(
            f"A step of {arrays.timeline.step:.3g} s lowers some capacities: a lane passes at most one "
            "vehicle a step."
        )
    return tuple(warnings)


def locked_links(arrays: Arrays, tallies: Tallies) -> IntArray:
    """Those of the network on which a queue comes to a standstill that SUMO would have too.

    Where SUMO teleports, that is one that ends in teleports. A wait behind a stop or a barrier is none.
    """
    network, layout = arrays.network, arrays.network.layout
    does_teleport = (arrays.lanes.queues["patience"] < NEVER).any()
    if does_teleport and tallies.slots["teleported"].sum() < _SOME_TELEPORTS:
        return np.zeros(0, np.int64)
    seconds = tallies.steps * arrays.timeline.step
    passed = column_sums(layout.gate_queue[layout.slot_gate], tallies.slots["passed"], len(layout.queue_link))
    stalled = (tallies.queues["delay"] / tallies.steps > 0.5) & (seconds > _STANDSTILL * passed)
    stalled[:, layout.gate_queue[network.blocked()]] = False
    # A short period may fall within one red light, so a standstill must last for several.
    rows = np.arange(1, len(stalled) + 1)[:, None]
    longest = (rows - np.maximum.accumulate(np.where(stalled, 0, rows), axis=0)).max(axis=0)
    return distinct(layout.queue_link[longest * seconds.max() > _STANDSTILL])
