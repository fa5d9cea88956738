"""Gates at which nobody waits for a gap, but all share one pace: all-way stops and zippers.

Equations 15 and 30 of docs/model.md.
"""

from sumo_stochnode._models.slotted.records.junctions import Gate, Junctions
from sumo_stochnode._models.slotted.records.queues import Queue
from sumo_stochnode._support.jit import subkernel

_FALLING_IN = 3  # Chosen, against zippers below their capacity


@subkernel
def take_turns(junctions: Junctions, gate: Gate, queue: Queue, now: int) -> None:
    """Each busy foe adds its turn to the time that a vehicle takes. A zipper with a queue breaks down."""
    busy = 0.0
    for index in range(gate.first_foe, gate.last_foe):
        other = junctions.gates[junctions.foes[index].gate]
        if other.booked == now - 1:
            busy += other.usage
    gate.headway = 1 / gate.priority_pace + busy * gate.occupancy
    if gate.flowing < 1:
        broken = min(queue.mean / gate.breaking_queue, 1.0) ** 2
        gate.headway = max(gate.headway * (gate.flowing + broken * (1 - gate.flowing)), 1.0)
        busy *= max(broken, gate.usage**_FALLING_IN)  # in light traffic, drivers fall in line on the way
    gate.pace = 1 / gate.headway
    gate.roll = max(1 - busy, gate.pace)
