"""Signals: the program that is running, and the phases of a fixed-time one."""

import math

from sumo_stochnode._models.slotted.kernels.controller import run_controller
from sumo_stochnode._models.slotted.kernels.lights import light_fixed, note_partings, show
from sumo_stochnode._models.slotted.records.junctions import Junctions
from sumo_stochnode._models.slotted.records.lanes import Lanes
from sumo_stochnode._models.slotted.records.signals import Signal
from sumo_stochnode._models.slotted.records.tables import NEVER
from sumo_stochnode._support.jit import subkernel


@subkernel
def run_signal(junctions: Junctions, lanes: Lanes, signal: Signal, now: int) -> None:
    """Start the phases that fall into this step, and set the lights of the signal's gates."""
    control = junctions.control
    while True:
        program = control.programs[signal.program]
        takeover = (
            control.programs[signal.program + 1].takeover if signal.program < signal.last_program else NEVER
        )
        if not program.actuated and signal.phase_end < min(now + 1, takeover):
            _start_next_phase(junctions, lanes, signal, now)
        elif takeover < now + 1:
            _switch_program(junctions, signal, takeover)
        else:
            break
    if program.actuated:
        run_controller(junctions, lanes, signal, now)
    else:
        for index in range(signal.first_gate, signal.last_gate):
            light_fixed(junctions.gates[control.gates[index]], now)


@subkernel
def _switch_program(junctions: Junctions, signal: Signal, time: float) -> None:
    """Put the signal at the last start of the next program's cycle before `time`."""
    signal.program += 1
    program = junctions.control.programs[signal.program]
    signal.phase, signal.barrier = program.last_phase - 1, -NEVER
    signal.phase_end = program.offset + math.floor((time - program.offset) / program.cycle) * program.cycle


@subkernel
def _start_next_phase(junctions: Junctions, lanes: Lanes, signal: Signal, now: int) -> None:
    control = junctions.control
    program, start = control.programs[signal.program], signal.phase_end
    signal.phase = signal.phase + 1 if signal.phase + 1 < program.last_phase else program.first_phase
    phase = control.phases[signal.phase]
    signal.phase_end = start + phase.duration
    if signal.phase_end > program.takeover:  # else it is from before the switch to this program
        for index in range(signal.last_gate - signal.first_gate):
            gate = junctions.gates[control.gates[signal.first_gate + index]]
            note_partings(control, lanes, gate)
            show(gate, control.aspects[phase.aspects + index], max(start, program.takeover), now)
