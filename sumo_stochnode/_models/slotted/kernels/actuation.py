"""Signals that answer to the traffic.

A phase runs for its mean length, which is the sum over time of the chance that it would still be green,
as found in the cycle before. A watched queue that is still moving at that end keeps its green.
"""

import math

from sumo_stochnode._models.slotted.network.constants import GAP_STRETCH, RANGE_STRETCH
from sumo_stochnode._models.slotted.network.signals import YELLOW
from sumo_stochnode._models.slotted.records.junctions import Junctions
from sumo_stochnode._models.slotted.records.queues import Queue
from sumo_stochnode._models.slotted.records.signals import Phase, Signal
from sumo_stochnode._models.slotted.records.tables import (
    Table,
)
from sumo_stochnode._support.jit import subkernel


@subkernel
def watch_traffic(junctions: Junctions, queues: Table[Queue], signal: Signal, now: int) -> None:
    """Add this step to the mean length of each varying phase that may still be green.

    A phase lasts while a watched lane has a queue or, unless it is delay-based, while vehicles follow
    within the largest gap.
    """
    program = junctions.programs[signal.program]
    for number in range(program.first_phase, program.last_phase):
        phase = junctions.phases[number]
        age = now - phase.started
        if phase.lasting < 1e-3 or age >= phase.longest or age + 1 <= phase.shortest:
            continue
        moving, jammed, arrivals = _read_detectors(junctions, queues, signal, phase)
        # Once the mean end has passed, red hides which heads a green would have held as well.
        phase.jammed = jammed if number == signal.phase else phase.jammed * program.jam_decay
        queued = min(1 - (1 - moving) * (1 - phase.jammed), phase.lasting)
        followed = (1 - math.exp(-arrivals * program.max_gap * GAP_STRETCH)) ** (1 / program.max_gap)
        phase.lasting = queued + (phase.lasting - queued) * (0.0 if program.notice > 0 else followed)
        phase.expected += phase.lasting * min(age + 1 - phase.shortest, 1.0)


@subkernel
def _read_detectors(
    junctions: Junctions, queues: Table[Queue], signal: Signal, phase: Phase
) -> tuple[float, float, float]:
    """Over the watched lanes: P(one has a moving queue), P(one has a stuck queue), and the arrivals."""
    none_moving, none_stuck, arrivals, last_queue = 1.0, 1.0, 0.0, -1
    for index in range(signal.last_gate - signal.first_gate):
        gate = junctions.gates[junctions.signal_gates[signal.first_gate + index]]
        if junctions.watched[phase.aspects + index] and gate.queue != last_queue:
            queue, last_queue = queues[gate.queue], gate.queue
            none_moving *= 1 - queue.fresh
            none_stuck *= 1 - queue.stuck
            arrivals += max(queue.recent, 0.0)
    return 1 - none_moving, 1 - none_stuck, arrivals


@subkernel
def answer_calls(junctions: Junctions, queues: Table[Queue], signal: Signal) -> None:
    """A delay-based signal turns green in time for a vehicle if no other is within its range."""
    notice, in_range, last_queue = junctions.programs[signal.program].notice, 0.0, -1
    for index in range(signal.first_gate, signal.last_gate):
        gate = junctions.gates[junctions.signal_gates[index]]
        if gate.aspect > YELLOW and gate.queue != last_queue:
            queue, last_queue = queues[gate.queue], gate.queue
            in_range += max(queue.recent, 0.0) * notice * gate.approach_pace + queue.mean
    idle = math.exp(-in_range * RANGE_STRETCH) if last_queue >= 0 else 0.0
    for index in range(signal.first_gate, signal.last_gate):
        gate = junctions.gates[junctions.signal_gates[index]]
        gate.green += (1 - gate.green) * idle
