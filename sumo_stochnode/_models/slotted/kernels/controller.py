"""Signals that answer to the traffic: actuated, delay-based and NEMA.

A controller runs through the mean course of its cycle. Each gate sees that course as its own vehicles would:
a queue that still moves keeps its green, a call is answered, and a red varies in length.
"""

import math

from sumo_stochnode._models.slotted.kernels.actuation import begin_watch, read_calls, share_behind, watch
from sumo_stochnode._models.slotted.kernels.lights import light_uncertain, note_partings, show
from sumo_stochnode._models.slotted.kernels.resting import answer_calls, rest
from sumo_stochnode._models.slotted.kernels.schedule import longest_green, plan_rings, plan_sequence
from sumo_stochnode._models.slotted.network.constants import RELIABLE
from sumo_stochnode._models.slotted.network.signals import RED, STOP, YELLOW
from sumo_stochnode._models.slotted.records.junctions import Gate, Junctions
from sumo_stochnode._models.slotted.records.lanes import Lanes
from sumo_stochnode._models.slotted.records.signals import (
    CLEARING,
    HOLDS,
    IGNORED,
    OVER,
    RESTING,
    RUNNING,
    WAITING,
    Phase,
    Program,
    Signal,
    Signals,
)
from sumo_stochnode._models.slotted.records.tables import NEVER
from sumo_stochnode._support.jit import subkernel


@subkernel
def run_controller(junctions: Junctions, lanes: Lanes, signal: Signal, now: int) -> None:
    """Read the detectors, take the phases through the stages that fall into this step, and set the lights."""
    control = junctions.control
    program = control.programs[signal.program]
    if signal.barrier <= -NEVER:
        _switch_on(control, signal, program, max(program.takeover, 0.0))
    for number in range(program.first_phase, program.last_phase):
        if control.phases[number].lasting > 0:
            watch(control, lanes, control.phases[number], now)
    while True:
        end = (
            plan_rings(control, signal, program)
            if program.has_rings
            else plan_sequence(control, signal, program, now)
        )
        number, time = _next_change(control, program)
        if end < min(now + 1, time) and _is_served(control, program):
            _let_run_on(junctions, signal)
            _next_cycle(control, signal, program, end)
        elif number >= 0 and time < now + 1:
            _change(junctions, lanes, signal, number, time, now)
        else:
            break
    for index in range(signal.first_gate, signal.last_gate):
        gate = junctions.gates[control.gates[index]]
        if gate.ended_by >= 0:
            gate.open_until = control.phases[gate.ended_by].end + _overrun(
                gate, control.phases[gate.ended_by]
            )
        light_uncertain(gate, now)
        if now < signal.rest_end and gate.calls and gate.aspect <= STOP:
            answer_calls(gate, signal, program, control.rest_waits[index], now)


@subkernel
def _switch_on(control: Signals, signal: Signal, program: Program, time: float) -> None:
    """A coordinated controller starts within its cycle. Any other starts with a phase at `time`."""
    start = program.offset + math.floor((time - program.offset) / program.cycle) * program.cycle
    signal.anchor = start - program.cycle
    _next_cycle(control, signal, program, start if program.coordinated else time)
    if program.coordinated:
        return
    for number in range(program.first_phase, program.last_phase):
        phase = control.phases[number]
        start += phase.duration
        if (not phase.is_main) if program.has_rings else start <= time:
            phase.stage, phase.start, phase.end, phase.chance = OVER, time, time, 0.0


@subkernel
def _is_served(control: Signals, program: Program) -> bool:
    """Whether the cycle may end. A phase on call takes only its share of the time, and may outlast it."""
    for number in range(program.first_phase, program.last_phase):
        phase = control.phases[number]
        if phase.stage == WAITING or (phase.stage != OVER and not phase.on_call):
            return False
    return True


@subkernel
def _let_run_on(junctions: Junctions, signal: Signal) -> None:
    """The gates of a phase that outlasts its cycle keep their green for as long as is planned."""
    control = junctions.control
    for index in range(signal.first_gate, signal.last_gate):
        gate = junctions.gates[control.gates[index]]
        if (
            gate.ended_by >= 0
            and control.phases[gate.ended_by].stage <= RESTING
            and control.phases[gate.ended_by].on_call
        ):
            phase = control.phases[gate.ended_by]
            gate.open_until, gate.aspect, gate.ended_by = phase.end + _overrun(gate, phase), YELLOW, -1


@subkernel
def _next_cycle(control: Signals, signal: Signal, program: Program, time: float) -> None:
    for number in range(program.first_phase, program.last_phase):
        phase = control.phases[number]
        phase.stage = WAITING
        if phase.on_call and signal.rest < 0:  # else the rest has found its calls
            phase.called = 0.0
    signal.barrier, signal.rest = time, -1.0
    signal.anchor += program.cycle


@subkernel
def _next_change(control: Signals, program: Program) -> tuple[int, float]:
    """The phase that moves on next, and when; −1 once the cycle is over."""
    first, earliest = -1, NEVER
    for number in range(program.first_phase, program.last_phase):
        phase = control.phases[number]
        time = phase.start if phase.stage == WAITING else phase.end + phase.yellow * (phase.stage == CLEARING)
        if phase.stage != OVER and time < earliest:
            first, earliest = number, time
    return first, earliest


@subkernel
def _change(junctions: Junctions, lanes: Lanes, signal: Signal, number: int, time: float, now: int) -> None:
    """Take a phase to its next stage."""
    control = junctions.control
    program, phase = control.programs[signal.program], control.phases[number]
    phase.stage += 1
    if phase.stage == RUNNING:
        if phase.on_call:
            phase.called = max(phase.called, 1 - read_calls(control, lanes, phase)[0])
        if phase.shortest < phase.longest and not phase.coordinated:
            begin_watch(control, lanes, phase, time, longest_green(signal, program, phase))
            watch(control, lanes, phase, now)
        if phase.rests and not program.has_rings:  # no blur stands for the variance here: equation S9
            phase.bias = phase.variance / phase.scatter / max(time - phase.last_start, 1.0)
        phase.last_start = time
    elif phase.stage == RESTING:
        # What it could not be given of its due, within its limits, is forgotten.
        phase.owed = 0.0
        if phase.rests:
            rest(junctions, lanes, signal, number, now)
        return
    elif phase.stage == CLEARING:
        for index in range(phase.first_detector, phase.last_detector):
            _note_cover(junctions, lanes, control.detectors[index].queue, control.detectors[index].unseen)
    if program.has_rings or phase.stage == RUNNING:
        for place in range(signal.last_gate - signal.first_gate):
            gate = junctions.gates[control.gates[signal.first_gate + place]]
            note_partings(control, lanes, gate)
            _relight(control, signal, gate, number, place, max(time, program.takeover), now)
    if phase.stage == RUNNING and phase.lasting > 0:
        _note_holes(junctions, lanes, phase)


@subkernel
def _note_holes(junctions: Junctions, lanes: Lanes, phase: Phase) -> None:
    """A queue that is likely to gap out keeps its green only until then."""
    for number in range(phase.first_detector, phase.last_detector):
        detector = junctions.control.detectors[number]
        if detector.gaps > 1 - RELIABLE:
            queue = lanes.queues[detector.queue]
            for index in range(queue.first_gate, queue.last_gate):
                gate = junctions.gates[index]
                gate.extended = min(gate.extended, phase.watched_from + detector.gapped_at)


@subkernel
def _note_cover(junctions: Junctions, lanes: Lanes, number: int, unseen: int) -> None:
    queue = lanes.queues[number]
    for index in range(queue.first_gate, queue.last_gate):
        junctions.gates[index].covers = share_behind(lanes, queue, unseen)


@subkernel
def _relight(
    control: Signals, signal: Signal, gate: Gate, number: int, place: int, time: float, now: int
) -> None:
    """Show a gate what the running phases give it, and note how its green will end."""
    program, phase = control.programs[signal.program], control.phases[number]
    if program.has_rings:
        aspect, chance, ending = _aspect_of_rings(control, program, place)
    else:
        after = control.phases[number + 1 if number + 1 < program.last_phase else program.first_phase]
        aspect, chance = control.aspects[phase.aspects + place], 1.0
        ending = number if control.aspects[after.aspects + place] <= YELLOW else -1
    if aspect > YELLOW:
        if gate.aspect > YELLOW:
            gate.open_until, gate.blur = NEVER, 0.0
        show(gate, aspect, time, now)
        gate.green_chance, gate.ended_by = chance, ending
        if ending >= 0:
            gate.blur = _blur(control, program, control.phases[ending], place)
        if phase.stage == RUNNING and phase.lasting > 0 and control.roles[phase.aspects + place] == HOLDS:
            gate.extended, gate.covers = phase.watched_until, 0.0
    elif gate.ended_by >= 0:
        last = control.phases[gate.ended_by]
        gate.open_until = time + (_overrun(gate, last) if aspect == YELLOW else 0.0)
        gate.red_chance = last.interrupted
        gate.aspect, gate.ended_by = aspect, -1
    elif gate.aspect > YELLOW:
        show(gate, aspect, time, now)
    else:
        gate.aspect = aspect


@subkernel
def _aspect_of_rings(control: Signals, program: Program, place: int) -> tuple[int, float, int]:
    """The running phases' best aspect, the chance that a vehicle sees it, and the one that ends the green."""
    best, chance, ending, clearing, stops = RED, 0.0, -1, False, False
    for number in range(program.first_phase, program.last_phase):
        phase = control.phases[number]
        aspect = control.aspects[phase.aspects + place]
        stops = stops or aspect == STOP
        clearing = clearing or (phase.stage == CLEARING and aspect > STOP)
        if RUNNING <= phase.stage <= RESTING and aspect > STOP:
            best = max(best, aspect)
            chance = max(chance, 1.0 if control.roles[phase.aspects + place] != IGNORED else phase.chance)
            if ending < 0 or phase.end > control.phases[ending].end:
                ending = number
    if stops:  # a turn on red
        return max(best, STOP), 1.0, -1
    return (best, chance, ending) if ending >= 0 else (YELLOW if clearing else RED, 1.0, -1)


@subkernel
def _overrun(gate: Gate, phase: Phase) -> float:
    """A phase that a gap has ended is followed by that gap, in which nobody is stopped."""
    gapped = phase.shortest < phase.longest and not phase.coordinated and phase.expected < phase.longest - 1
    return max(gate.yellow_used, gate.detector_lead * gapped)


@subkernel
def _blur(control: Signals, program: Program, phase: Phase, place: int) -> float:
    """Half the width of an even distribution that has the variance of the gate's red."""
    if phase.coordinated or phase.rests:
        return 0.0
    variance = 0.0
    for number in range(program.first_phase, program.last_phase):
        other = control.phases[number]
        if (
            other.ring == phase.ring
            and control.aspects[other.aspects + place] <= STOP
            and not other.coordinated
        ):
            variance += other.chance * other.variance
    return min(math.sqrt(3 * variance), max(phase.expected - 2, 0.0))
