"""Signals: which share of a step each gate is open."""

import math

from sumo_stochnode._models.slotted.kernels.actuation import answer_calls, watch_traffic
from sumo_stochnode._models.slotted.network.signals import PRIORITY, RED, STOP, YELLOW
from sumo_stochnode._models.slotted.records.junctions import Gate, Junctions
from sumo_stochnode._models.slotted.records.queues import Queue
from sumo_stochnode._models.slotted.records.signals import Program, Signal
from sumo_stochnode._models.slotted.records.tables import (
    NEVER,
    Table,
)
from sumo_stochnode._support.jit import subkernel


@subkernel
def run_signal(junctions: Junctions, queues: Table[Queue], signal: Signal, now: int) -> None:
    """Start the phases that fall into this step, and set the green share of the signal's gates."""
    if signal.actuated:
        watch_traffic(junctions, queues, signal, now)
    while True:
        takeover = (
            junctions.programs[signal.program + 1].takeover if signal.program < signal.last_program else NEVER
        )
        if not (signal.phase_end < now + 1 or takeover < now + 1):
            break
        if takeover <= signal.phase_end:
            signal.program += 1
            rewind(signal, junctions.programs[signal.program], takeover)
        _start_next_phase(junctions, signal, now)
    for index in range(signal.first_gate, signal.last_gate):
        gate = junctions.gates[junctions.signal_gates[index]]
        gate.green = min(_overlap(gate, now) + gate.leftover, 1.0)
        gate.leftover = 0.0
    if signal.actuated and junctions.programs[signal.program].notice > 0:
        answer_calls(junctions, queues, signal)


@subkernel
def rewind(signal: Signal, program: Program, time: float) -> None:
    """Put the signal at the last start of the program's cycle before `time`."""
    signal.phase = program.last_phase - 1
    signal.phase_end = program.offset + math.floor((time - program.offset) / program.cycle) * program.cycle


@subkernel
def _overlap(gate: Gate, now: int) -> float:
    return float(max(min(gate.open_until, now + 1.0) - max(gate.open_from, float(now)), 0.0))


@subkernel
def _start_next_phase(junctions: Junctions, signal: Signal, now: int) -> None:
    program, start = junctions.programs[signal.program], signal.phase_end
    signal.phase = signal.phase + 1 if signal.phase + 1 < program.last_phase else program.first_phase
    phase = junctions.phases[signal.phase]
    varies = phase.shortest < phase.longest and start + phase.longest > 0
    if varies:
        phase.duration = min(phase.expected, phase.longest)
        phase.started, phase.lasting, phase.jammed, phase.expected = start, 1.0, 0.0, phase.shortest
    signal.phase_end = start + phase.duration
    if signal.phase_end <= program.takeover:  # a phase from before the switch to this program
        return
    for index in range(signal.last_gate - signal.first_gate):
        gate = junctions.gates[junctions.signal_gates[signal.first_gate + index]]
        aspect = junctions.aspects[phase.aspects + index]
        _show(gate, aspect, max(start, program.takeover), now)
        if varies and aspect > YELLOW and junctions.watched[phase.aspects + index]:
            gate.extended = start + phase.longest


@subkernel
def _show(gate: Gate, aspect: int, time: float, now: int) -> None:
    """A green opens the gate after the start-up loss, and it stays open for part of the yellow."""
    if aspect > YELLOW:
        gate.yielding, gate.must_stop = aspect != PRIORITY, aspect == STOP
        gate.pace = gate.yielding_pace if gate.yielding else gate.priority_pace
        gate.headway = 1 / gate.pace
        if gate.aspect <= YELLOW:
            if gate.open_until < time + gate.lost:
                gate.leftover += _overlap(gate, now)
                gate.open_from = time + gate.lost
            gate.open_until = NEVER
    elif gate.aspect > YELLOW or aspect == RED:
        gate.open_until = min(gate.open_until, time + (gate.yellow_used if aspect == YELLOW else 0.0))
    gate.aspect = aspect
