"""Signal programs as arrays, for the gates that carry traffic."""

from collections.abc import Hashable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sumo_stochnode._graph.programs import programs_of
from sumo_stochnode._models.slotted.network.detectors import Approach, is_watched, parameter
from sumo_stochnode._support.arrays import columns, starts
from sumo_stochnode._support.types import Attributes, FloatArray, IntArray

RED, YELLOW, STOP, GIVE_WAY, PRIORITY = range(5)
_ASPECTS = bytes.maketrans(
    b"ruyYsgoGO", bytes([RED] * 2 + [YELLOW] * 2 + [STOP] + [GIVE_WAY] * 2 + [PRIORITY] * 2)
)


class Signals(NamedTuple):
    """Each signal runs its programs in turn, and each program repeats its phases."""

    ids: list[Hashable]
    gate_start: IntArray  # (signals + 1,) into `gates`
    gates: IntArray
    program_start: IntArray  # (signals + 1,)
    takeover: FloatArray  # (programs,) the time from which a program runs
    offset: FloatArray
    max_gap: FloatArray  # seconds without a vehicle that end a phase of varying length
    notice: FloatArray  # metres from which a delay-based program sees a vehicle come; 0 for the others
    phase_start: IntArray  # (programs + 1,)
    duration: FloatArray  # (phases,)
    shortest: FloatArray
    longest: FloatArray
    aspect_start: IntArray  # (phases + 1,)
    aspects: NDArray[np.uint8]  # of each phase, one for each of its signal's gates
    watched: NDArray[np.uint8]  # likewise: whether the gate's lane can prolong the phase


def controlled_gates(gate_ways: list[list[Attributes]]) -> dict[Hashable, list[tuple[int, int]]]:
    """Each signal's gates, with their places in its states."""
    controlled: dict[Hashable, list[tuple[int, int]]] = {}
    for gate, ways in enumerate(gate_ways):
        if (signal := ways[0].get("signal")) is not None:
            controlled.setdefault(signal, []).append((gate, ways[0]["signal_index"]))
    return controlled


def is_actuated(program: Attributes) -> bool:
    """Whether the length of any phase follows the traffic."""
    return any(low < high for _, low, high in (_limits(program, phase) for phase in program["phases"]))


def tabulate_signals(
    programs: dict[Hashable, Attributes],
    controlled: dict[Hashable, list[tuple[int, int]]],
    approaches: dict[int, Approach],
) -> Signals:
    """The arrays for the graph's `signals`."""
    program_counts, program_rows, phase_counts, phase_rows, aspects, watched = [], [], [], [], [], []
    for signal, gates in controlled.items():
        own = programs_of(programs[signal])
        lanes = [approaches.get(gate) for gate, _ in gates]
        program_counts.append(len(own))
        for number, program in enumerate(own):
            takeover = program["time"] if number else -np.inf
            notice = parameter(program, "detectorRange") * (program.get("type") == "delay_based")
            program_rows.append(
                (takeover, program.get("offset") or 0.0, parameter(program, "max-gap"), notice)
            )
            phase_counts.append(len(program["phases"]))
            for phase in program["phases"]:
                phase_rows.append(_limits(program, phase))
                state = phase["state"].encode().translate(_ASPECTS)
                aspects.append(bytes([state[index] for _, index in gates]))
                watched.append(_watched(program, phase, lanes))
    takeovers, offsets, max_gaps, notices = columns(program_rows, 4, float)
    duration, shortest, longest = columns(phase_rows, 3, float)
    return Signals(
        list(controlled),
        starts([len(gates) for gates in controlled.values()]),
        np.array([gate for gates in controlled.values() for gate, _ in gates], np.int64),
        starts(program_counts),
        takeovers,
        offsets,
        max_gaps,
        notices,
        starts(phase_counts),
        duration,
        shortest,
        longest,
        starts([len(row) for row in aspects]),
        np.frombuffer(b"".join(aspects), np.uint8).copy(),
        np.frombuffer(b"".join(watched), np.uint8).copy(),
    )


def mean_greens(signals: Signals) -> FloatArray:
    """The mean length of the greens of each of `signals.gates`, under its signal's first program."""
    greens = []
    for signal, program in enumerate(signals.program_start[:-1].tolist()):
        first, last = signals.phase_start[program : program + 2]
        gates = signals.gate_start[signal + 1] - signals.gate_start[signal]
        green = (
            signals.aspects[signals.aspect_start[first] : signals.aspect_start[last]].reshape(-1, gates)
            > YELLOW
        )
        shortest, longest = signals.shortest[first:last], signals.longest[first:last]
        onsets = (green[1:] > green[:-1]).sum(axis=0) + (green[0] > green[-1])
        greens.append(np.sqrt(shortest * longest) @ green / np.maximum(onsets, 1))
    lengths: FloatArray = np.concatenate(greens)
    return np.maximum(lengths, 1.0)


def _limits(program: Attributes, phase: Attributes) -> tuple[float, float, float]:
    """A phase's nominal, shortest and longest duration."""
    duration: float = phase["duration"]
    if program.get("type") in (None, "static"):
        return duration, duration, duration
    shortest: float = phase.get("min_duration", duration)
    longest: float = phase.get("max_duration", duration)
    return duration, shortest, max(longest, shortest)


def _watched(program: Attributes, phase: Attributes, approaches: list[Approach | None]) -> bytes:
    """For each gate, whether its lane can prolong the phase."""
    _, shortest, longest = _limits(program, phase)
    if shortest == longest:
        return bytes(len(approaches))
    return bytes(lane is not None and is_watched(lane, program, phase["state"]) for lane in approaches)
