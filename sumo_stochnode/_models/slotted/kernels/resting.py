"""A green that goes on until a vehicle waits for another. Equation S8."""

import math

from sumo_stochnode._models.slotted.kernels.actuation import read_calls
from sumo_stochnode._models.slotted.network.signals import STOP, YELLOW
from sumo_stochnode._models.slotted.records.junctions import Gate, Junctions
from sumo_stochnode._models.slotted.records.lanes import Lanes
from sumo_stochnode._models.slotted.records.signals import Program, Signal, Signals
from sumo_stochnode._models.slotted.records.tables import NEGLIGIBLE
from sumo_stochnode._support.jit import subkernel

_LONGEST_REST = 60.0  # Numerical: steps, after which a cycle that nobody calls for runs all the same


@subkernel
def rest(junctions: Junctions, lanes: Lanes, signal: Signal, number: int, now: int) -> None:
    """Lengthen a phase by P(no call) · ((1 − exp(−q W)) / q + X), for calls at the rate q within W."""
    program, phase = junctions.control.programs[signal.program], junctions.control.phases[number]
    if not program.has_rings:
        signal.rest = _rest_for_vehicles(junctions, lanes, signal, number)
    elif signal.rest < 0:
        signal.rest = _rest_for_phases(junctions, lanes, signal, number)
    phase.end += max(signal.rest - phase.stretch, 0.0)
    phase.stretch = max(phase.stretch - signal.rest, 0.0)
    signal.rest_end = phase.end


@subkernel
def _rest_for_vehicles(junctions: Junctions, lanes: Lanes, signal: Signal, number: int) -> float:
    """A delay-based signal is called by any vehicle within its range on a lane that has a red light."""
    control = junctions.control
    program, phase = control.programs[signal.program], control.phases[number]
    none_calls, flow, last_queue = 1.0, NEGLIGIBLE, -1
    for index in range(signal.first_gate, signal.last_gate):
        gate = junctions.gates[control.gates[index]]
        if not gate.calls or gate.aspect > STOP:
            continue
        control.rest_waits[index] = phase.run + _time_to_green(
            control, program, number, index - signal.first_gate
        )
        if gate.queue != last_queue:
            queue, last_queue = lanes.queues[gate.queue], int(gate.queue)
            coming = (queue.inside - queue.mean) * min(
                program.notice * gate.approach_pace / queue.forward, 1.0
            )
            none_calls *= max(1 - queue.fresh - queue.stuck, 0.0) * math.exp(-coming)
            flow += queue.usual_flow
    left = max(phase.start + phase.longest - phase.end, 0.0)
    return min(_mean_rest(none_calls, flow, left) + none_calls * phase.run, left)


@subkernel
def _time_to_green(control: Signals, program: Program, number: int, place: int) -> float:
    """From the end of a phase, through all those between, as none is skipped."""
    count, wait = program.last_phase - program.first_phase, 0.0
    for ahead in range(1, count):
        phase = control.phases[program.first_phase + (number - program.first_phase + ahead) % count]
        if control.aspects[phase.aspects + place] > STOP:
            break
        wait += phase.expected
    return wait


@subkernel
def _rest_for_phases(junctions: Junctions, lanes: Lanes, signal: Signal, number: int) -> float:
    """A NEMA controller is called by its other phases. This also sets the chance that each of them is."""
    control = junctions.control
    program = control.programs[signal.program]
    none_calls, flow, window = 1.0, NEGLIGIBLE, 0.0 if program.coordinated else _LONGEST_REST
    for index in range(program.first_phase, program.last_phase):
        phase = control.phases[index]
        if not (phase.rests or phase.coordinated or (phase.is_shared and phase.ring)):
            none_waits, own_flow = read_calls(control, lanes, phase)
            none_calls *= none_waits if phase.on_call else 0.0
            flow += own_flow
            if program.coordinated and not phase.is_main:
                window = max(window, phase.force_off - phase.shortest)
    resting = control.phases[number]
    run = min(resting.run, resting.longest)
    mean = _mean_rest(none_calls, flow, window) + none_calls * run
    for index in range(program.first_phase, program.last_phase):
        phase = control.phases[index]
        if phase.on_call:
            none_waits, own_flow = read_calls(control, lanes, phase)
            phase.called = min(1 - none_waits + mean * own_flow, 1.0)
    control.rest_waits[signal.first_gate : signal.last_gate] = resting.clearance + run
    return mean


@subkernel
def _mean_rest(none_calls: float, flow: float, window: float) -> float:
    return none_calls * -math.expm1(-flow * window) / flow


@subkernel
def answer_calls(gate: Gate, signal: Signal, program: Program, change: float, now: int) -> None:
    """A vehicle that comes during a rest ends it, and waits only for the `change` to its phase."""
    wait = change + gate.lost - program.notice * gate.approach_pace
    share = min(signal.rest_end - now, 1.0)
    gate.release = max(gate.release, share * gate.headway / max(wait, gate.headway))
    gate.extended = max(gate.extended, signal.rest_end)
    if gate.aspect <= YELLOW:
        gate.green = max(gate.green, share * min(max(-wait, 0.0), 1.0))
