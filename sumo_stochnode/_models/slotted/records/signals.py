"""Signals, their programs and their phases."""

from sumo_stochnode._models.slotted.records.tables import Index


class Signal:
    """One controller."""

    actuated: bool
    phase: int
    program: int
    last_program: Index
    first_gate: Index
    last_gate: Index
    phase_end: float


class Program:
    """A cycle of phases, and the time from which it runs."""

    first_phase: Index
    last_phase: Index
    takeover: float
    offset: float
    cycle: float
    max_gap: float
    notice: float
    jam_decay: float


class Phase:
    """One state of a program."""

    aspects: int
    duration: float
    shortest: float
    longest: float
    started: float
    lasting: float
    jammed: float
    expected: float
