"""The mean course of a controller's cycle, from what is known of its phases by now. Equation S5."""

import math

from sumo_stochnode._models.slotted.records.signals import (
    RUNNING,
    WAITING,
    Phase,
    Program,
    Signal,
    Signals,
)
from sumo_stochnode._models.slotted.records.tables import NEGLIGIBLE, NEVER, TINY
from sumo_stochnode._support.jit import subkernel

# Derived: E[max] of two normal times exceeds the larger mean by close to this · σ · exp(−that · gap / σ).
_MAXIMUM_AT_TIE, _MAXIMUM_DECAY = 0.4, 1.45
_ROUNDING = 1e-6  # Numerical: steps, so that a phase that starts with the clock does not start just before it


@subkernel
def plan_sequence(control: Signals, signal: Signal, program: Program, now: int) -> float:
    """Set the start and end of the phases to come, one after the other. Returns the cycle's end."""
    time = signal.barrier
    for number in range(program.first_phase, program.last_phase):
        phase = control.phases[number]
        if phase.stage == WAITING:
            phase.start = time
            if max(phase.earliest_end, phase.latest_end) >= 0:
                _fit_window(phase, program.offset if program.keeps_time else signal.barrier, program.period)
        if phase.stage <= RUNNING:
            phase.end = phase.start + _length(phase, phase.longest)
        if phase.stage == RUNNING:  # an end in the past would take time from the next phases
            phase.end = max(phase.end, min(now, phase.start + phase.longest))
        time, phase.chance = phase.end, 1.0
    return time


@subkernel
def _fit_window(phase: Phase, zero: float, period: float) -> None:
    """Narrow a phase's limits, so that it ends within its window of the program's clock: equation S10."""
    clock = (phase.start - zero + _ROUNDING) % period
    earliest, latest = phase.earliest_end, phase.latest_end
    wraps, is_late = 0 <= latest < earliest, latest < clock + phase.least - 2 * _ROUNDING
    if phase.last_start + _ROUNDING >= phase.start - clock + _ROUNDING / 2 or (is_late and latest > earliest):
        earliest += period  # it has had this turn of the clock, or has missed it
    elif wraps and not is_late:
        earliest -= period
    waited = min(earliest - clock, phase.most) if phase.earliest_end >= 0 else 0.0
    phase.shortest, phase.longest = max(phase.least, waited), phase.most
    if latest >= 0:
        then = clock + phase.shortest
        left = period - then + latest if wraps and then < period else max(latest - then % period, 0.0)
        phase.longest = min(phase.shortest + left, phase.most)


@subkernel
def plan_rings(control: Signals, signal: Signal, program: Program) -> float:
    """The same for two rings that cross two barriers together. A phase takes its share of the time."""
    middle = program.first_phase
    while not control.phases[middle].is_main:
        middle += 1
    barrier, variance, none_runs = _plan_side(
        control, signal, program, program.first_phase, middle, signal.barrier
    )
    end = _plan_side(control, signal, program, middle, program.last_phase, barrier)[0]
    for number in range(middle, program.last_phase):
        phase, before = control.phases[number], control.phases[number - 1]
        if (phase.coordinated or phase.rests) and phase.stage == WAITING:
            leads = before.is_main and before.ring == phase.ring
            spread = variance + (_variance(before) if leads else 0.0)
            _return_early(signal, phase, spread, 1 - none_runs * (1 - before.chance if leads else 1.0))
    return end


@subkernel
def _plan_side(
    control: Signals, signal: Signal, program: Program, first: int, last: int, begin: float
) -> tuple[float, float, float]:
    """Returns the next barrier's time, its variance, and P(no phase runs before it)."""
    end, variance, none_runs = begin, 0.0, 1.0
    none_last = 1.0  # the rings' last phases run together
    for number in range(first, last):
        phase = control.phases[number]
        if not (phase.is_shared and phase.ring):
            none_last *= 1 - phase.called if phase.is_last else 1.0
            none_runs *= 1 - phase.called
    time, own_variance, ring_end, ring_variance, shared = begin, 0.0, begin, 0.0, False
    for number in range(first, last):
        phase = control.phases[number]
        if phase.stage == WAITING:
            phase.start = time
        if phase.stage <= RUNNING:
            phase.chance = 1 - none_last if phase.is_last and phase.on_call else phase.called
            phase.end, phase.stretch = (
                phase.start + _length(phase, longest_green(signal, program, phase)),
                0.0,
            )
            if phase.coordinated:
                phase.end = max(signal.anchor + phase.force_off, phase.start + phase.shortest)
        time = phase.start + phase.chance * (phase.end - phase.stretch - phase.start + phase.clearance)
        own_variance += _variance(phase)
        if phase.is_last:
            if phase.ring:
                scatter = 0.0 if shared and phase.is_shared else math.sqrt(ring_variance + own_variance)
                excess = scatter * math.exp(-_MAXIMUM_DECAY * abs(time - ring_end) / (scatter + TINY))
                end, variance = max(time, ring_end), max(own_variance, ring_variance)
                if not (phase.is_main and program.coordinated):
                    end += _MAXIMUM_AT_TIE * excess * _own_share(phase)
            ring_end, ring_variance, shared = time, own_variance, phase.is_shared
            time, own_variance = begin, 0.0
    for number in range(first, last):  # a ring that is ready first stays green
        phase = control.phases[number]
        if phase.is_last and phase.stage <= RUNNING and not phase.coordinated:
            ready = phase.start + phase.chance * (phase.end - phase.start + phase.clearance)
            phase.stretch = min(
                (end - ready) / (phase.chance + NEGLIGIBLE), end - ready + phase.longest - phase.shortest
            )
            phase.end += phase.stretch
    return end, variance, none_runs


@subkernel
def _own_share(phase: Phase) -> float:
    """The part of a last phase's variance that is not the skipping which both rings share."""
    return (phase.chance * phase.variance + TINY) / (_variance(phase) + TINY)


@subkernel
def _return_early(signal: Signal, phase: Phase, variance: float, chance: float) -> None:
    """The main road sees a red of length E[R²] / E[R] with the chance E[R]² / E[R²]: equation S7."""
    others = phase.start - signal.barrier
    mean = others + chance * phase.clearance
    square = variance + others**2 + 2 * phase.clearance * others + chance * phase.clearance**2
    phase.interrupted = min(mean**2 / (square + TINY), 1.0)
    latest = signal.anchor + phase.force_off - phase.longest if phase.coordinated else NEVER
    phase.start = max(min(signal.barrier - phase.clearance + square / (mean + TINY), latest), phase.start)


@subkernel
def longest_green(signal: Signal, program: Program, phase: Phase) -> float:
    """The maximum, or under coordination the time to the phase's force-off."""
    if not program.coordinated:
        return phase.longest
    available = signal.anchor + phase.force_off - phase.start
    return max(min(available, phase.longest) if program.floats else available, phase.shortest)


@subkernel
def _length(phase: Phase, longest: float) -> float:
    return min(max(phase.expected + phase.owed + phase.bias, phase.shortest), longest)


@subkernel
def _variance(phase: Phase) -> float:
    """Of the time that a phase takes from its ring."""
    length = phase.end - phase.start + phase.clearance
    return phase.chance * (phase.variance + (1 - phase.chance) * length**2)
