"""The kernels' records for signals at the start of a run."""

from collections import defaultdict
from collections.abc import Hashable
from itertools import chain

import numpy as np

from sumo_stochnode import _driving as driving
from sumo_stochnode._driving.fleet import net_accel
from sumo_stochnode._graph.programs import programs_of
from sumo_stochnode._models.prepared import Programs
from sumo_stochnode._models.slotted import fitted
from sumo_stochnode._models.slotted.network.build import Network
from sumo_stochnode._models.slotted.network.constants import RELIABLE, UNHINDERED_VEHICLES, USUAL_GREEN
from sumo_stochnode._models.slotted.network.detectors import Parted, Sensor, Traffic, parameter
from sumo_stochnode._models.slotted.network.gates import geometry_of
from sumo_stochnode._models.slotted.network.greens import controlled_gates
from sumo_stochnode._models.slotted.network.layout import NONE
from sumo_stochnode._models.slotted.network.signals import (
    STOP,
    YELLOW,
    Timing,
    has_rings,
    is_actuated,
    timings_of,
)
from sumo_stochnode._models.slotted.records.junctions import Gate
from sumo_stochnode._models.slotted.records.signals import (
    CALLS,
    HOLDS,
    IGNORED,
    Detector,
    Parting,
    Phase,
    Program,
    Signal,
    Signals,
)
from sumo_stochnode._models.slotted.records.tables import NEVER, Table, fill, ranges
from sumo_stochnode._support.arrays import columns, starts
from sumo_stochnode._support.types import Attributes, FloatArray, IntArray

# Chosen, against the bench's delay-based cases: of the range from which a vehicle calls, the part that
# spares it any wait. It brakes for the red meanwhile, and an early green may be over when it comes.
_USEFUL_NOTICE = 0.25
_SURE = 0.95  # Chosen: a hole that lets its phase go on less surely counts as ending it
_SHORTEST_PHASE = 0.01  # Numerical: steps, so that every cycle takes some time
_MOST_SLOWING = 0.1  # Numerical: the least share of a green's vehicles that a throttled gate passes
_PROTECTED = 6.0  # Chosen: seconds, the usual protected green after a permissive one


def start_signals(network: Network, programs: Programs, gates: Table[Gate], step: float) -> Signals:
    """The controllers of the gates with traffic. It also fills in those gates' fields for signals."""
    # A vehicle in a box has passed its signal.
    controlled = controlled_gates(network.layout.gate_ways[: np.count_nonzero(~network.ways.from_box)])
    traffic, gate_queue = _traffic(network), network.layout.gate_queue.tolist()
    for signal, place in network.blockers.lights:
        controlled.setdefault(signal, []).append((len(gate_queue), place))
        gate_queue.append(NONE)
    runs: list[tuple[Attributes, list[Timing], list[int]]] = []
    greens = []
    for signal, members in controlled.items():
        queues, places = [gate_queue[gate] for gate, _ in members], [place for _, place in members]
        lanes = {queue: traffic[queue] for queue in queues if queue in traffic}
        own = [
            (program, timings_of(program, places, lanes), queues) for program in programs_of(programs[signal])
        ]
        runs += own
        greens.append(_mean_greens(own[0][1]))
        if lanes:
            _note_detectors(gates, [gate for gate, _ in members], own[0], step)
    lit = np.array([gate for members in controlled.values() for gate, _ in members], np.int64)
    gates["green"][lit] = gates["release"][lit] = 0.0
    gates["stopping_pace"] = 1.0
    if (on_road := lit < len(network.layout.gate_queue)).any():
        margins = _green_margins(network, lit[on_road], np.concatenate(greens)[on_road])
        gates["lost"][lit[on_road]], gates["yellow_used"][lit[on_road]] = margins / step
        short = _green_margins(network, lit[on_road], np.full(on_road.sum(), _PROTECTED))
        gates["restart"][lit[on_road]] = np.maximum(short[0] - short[1] + margins[1], 0.0) / step
        stopping = fitted.STOPPING * driving.stop_headway(network.roads.fleet)
        gates["stopping_pace"][lit[on_road]] = step / stopping[network.layout.gate_queue[lit[on_road]]]

    timings = [(timing, queues) for _, own, queues in runs for timing in own]
    program_start = starts([len(programs_of(programs[signal])) for signal in controlled])
    tables = _programs(runs, program_start, network.begin, step)
    detectors = _detectors([timing for timing, _ in timings], step)
    return Signals(
        _signals(controlled, program_start, tables),
        tables,
        _phases([own for _, own, _ in runs], step),
        detectors,
        _partings(network, gates, detectors, step),
        lit.astype(np.int32),
        np.zeros(len(lit)),
        np.frombuffer(b"".join(timing.aspects for timing, _ in timings), np.uint8).copy(),
        np.frombuffer(b"".join(_roles(*each) for each in timings), np.uint8).copy(),
    )


def _partings(
    network: Network, gates: Table[Gate], detectors: Table[Detector], step: float
) -> Table[Parting]:
    """A hole that ends its green takes nothing from it."""
    given, queue = network.partings, network.layout.gate_queue
    gates["first_parting"][: len(queue)] = np.searchsorted(given.queue, queue)
    gates["last_parting"][: len(queue)] = np.searchsorted(given.queue, queue, side="right")
    lasts = np.ones(len(network.roads.flow))
    np.minimum.at(lasts, detectors["queue"], detectors["reached"] * (1 - detectors["gapping"]))
    loss = fitted.PARTING * given.loss * (lasts[given.queue] > _SURE) / step
    return fill(Parting, len(given.queue), beyond=given.beyond, loss=loss)


def _traffic(network: Network) -> dict[int, Traffic]:
    if not network.approaches:
        return {}
    roads, box = network.roads, network.layout.gate_box
    inside = network.mean_by_queue(np.where(box == NONE, 0.0, network.queues.storage[box]))
    headway = np.maximum(network.mean_by_queue(network.gates.headway), roads.wave_time + _SHORTEST_PHASE)
    fleet = roads.fleet
    values = (roads.length, roads.limit, fleet.length, fleet.spacing, net_accel(fleet), roads.wave_time)
    table = np.array([*values, headway, inside, fleet.step, fleet.usual_spacing, fleet.usual_share]).T
    halts = defaultdict(list)
    for halt in network.stops.halts:
        halts[halt.queue].append(halt)
    partings = defaultdict(list)
    for queue, *parted, _ in zip(*(column.tolist() for column in network.partings), strict=True):
        partings[queue].append(Parted(*parted))
    return {
        queue: Traffic._make([approach, *table[queue].tolist(), halts[queue], partings[queue]])
        for queue, approach in network.approaches.items()
    }


def _role(sensor: Sensor | None) -> int:
    if sensor is None:
        return IGNORED
    return HOLDS if sensor.reached * sensor.kept**USUAL_GREEN > RELIABLE else CALLS


def _roles(timing: Timing, queues: list[int]) -> bytes:
    return (
        bytes(_role(timing.sensors.get(queue)) for queue in queues) if timing.sensors else bytes(len(queues))
    )


def _note_detectors(
    gates: Table[Gate], members: list[int], run: tuple[Attributes, list[Timing], list[int]], step: float
) -> None:
    program, timings, queues = run
    for gate, queue in zip(members, queues, strict=True):
        sensors = [timing.sensors[queue] for timing in timings if queue in timing.sensors]
        gates["detector_lead"][gate] = max((min(each.lead, each.gap) for each in sensors), default=0.0) / step
        gates["calls"][gate] = bool(sensors) or (queue != NONE and program.get("type") == "delay_based")


def _signals(
    controlled: dict[Hashable, list[tuple[int, int]]], program_start: IntArray, programs: Table[Program]
) -> Table[Signal]:
    """Each starts a cycle or two before the run, so that the first step finds it in its phase."""
    first = program_start[:-1]
    cycle = programs["cycle"][first]
    return fill(
        Signal,
        len(first),
        program=first,
        last_program=program_start[1:] - 1,
        phase=programs["last_phase"][first] - 1,
        phase_end=programs["offset"][first] % cycle - 2 * cycle,
        barrier=-NEVER,
        **ranges("gate", starts([len(members) for members in controlled.values()])),
    )


def _programs(
    runs: list[tuple[Attributes, list[Timing], list[int]]], program_start: IntArray, begin: float, step: float
) -> Table[Program]:
    rows = [
        (
            program.get("time", 0.0),
            (program.get("offset") or 0.0) + (program["rings"]["start"] if has_rings(program) else 0.0),
            sum(timing.duration + timing.yellow + timing.red for timing in timings if timing.ring == 0),
            _USEFUL_NOTICE * parameter(program, "detectorRange")
            if program.get("type") == "delay_based"
            else 0.0,
            parameter(program, "cycleTime"),
            is_actuated(program),
            has_rings(program),
            any(timing.coordinated for timing in timings),
            not _is_set(program, "fixForceOff"),
            _is_set(program, "coordinated"),
        )
        for program, timings, _ in runs
    ]
    takeover, offset, cycle, notice, period, actuated, rings, coordinated, floats, keeps_time = columns(
        rows, 10, float
    )
    takeover = (takeover - begin) / step
    takeover[program_start[:-1]] = -NEVER
    return fill(
        Program,
        len(rows),
        takeover=takeover,
        offset=(offset - begin) / step,
        cycle=cycle / step,
        period=np.where(period > 0, period, cycle) / step,
        keeps_time=keeps_time,
        notice=notice,
        actuated=actuated,
        has_rings=rings,
        coordinated=coordinated,
        floats=floats,
        **ranges("phase", starts([len(timings) for _, timings, _ in runs])),
    )


def _is_set(program: Attributes, name: str) -> bool:
    return str((program.get("parameters") or {}).get(name)).lower() in ("true", "1", "yes", "on")


def _phases(programs: list[list[Timing]], step: float) -> Table[Phase]:
    timings = list(chain.from_iterable(programs))
    is_last, is_shared, force_off = columns(list(chain.from_iterable(map(_ring_places, programs))), 3, float)
    duration, shortest, longest, yellow, red = (
        columns([(*timing[1:4], timing.yellow, timing.red) for timing in timings], 5, float) / step
    )
    flags = {
        name: [getattr(timing, name) for timing in timings]
        for name in ("ring", "is_main", "on_call", "coordinated", "rests")
    }
    return fill(
        Phase,
        len(timings),
        scatter=fitted.RED_SCATTER,
        last_start=-NEVER,
        least=np.maximum(shortest, _SHORTEST_PHASE),
        most=np.maximum(longest, _SHORTEST_PHASE),
        earliest_end=[timing.earliest_end / step for timing in timings],
        latest_end=[timing.latest_end / step for timing in timings],
        aspects=starts([len(timing.aspects) for timing in timings])[:-1],
        duration=duration,
        shortest=np.maximum(shortest, _SHORTEST_PHASE),
        longest=np.maximum(longest, _SHORTEST_PHASE),
        expected=np.maximum(shortest, _SHORTEST_PHASE),
        interrupted=1.0,
        yellow=yellow,
        clearance=yellow + red,
        force_off=force_off / step,
        is_last=is_last,
        is_shared=is_shared,
        called=np.logical_not(flags["on_call"]),
        **flags,
        **ranges("detector", starts([len(timing.sensors) for timing in timings])),
    )


def _ring_places(timings: list[Timing]) -> list[tuple[bool, bool, float]]:
    """Whether each phase is its ring's last before a barrier and is in both rings, and its force-off."""
    clocks, rows = [0.0, 0.0], []
    for timing, after in zip(timings, [*timings[1:], None], strict=True):
        clocks[timing.ring] += timing.longest
        is_shared = any(other.ring != timing.ring and other.aspects == timing.aspects for other in timings)
        is_last = after is None or (after.ring, after.is_main) != (timing.ring, timing.is_main)
        rows.append((is_last, is_shared, clocks[timing.ring]))
        clocks[timing.ring] += timing.yellow + timing.red
    return rows


def _detectors(timings: list[Timing], step: float) -> Table[Detector]:
    rows = [(queue, *sensor) for timing in timings for queue, sensor in timing.sensors.items()]
    given = dict(zip(("queue", *Sensor._fields), columns(rows, 1 + len(Sensor._fields), float), strict=True))
    del given["lead"]
    for name in ("gap", "lag", "patience", "dwell", "gapped_at"):
        given[name] = np.minimum(given[name] / step, NEVER)
    given["gap"] *= fitted.GAP_STRETCH
    given["kept"] **= step
    return fill(Detector, len(rows), **given)


def _mean_greens(timings: list[Timing]) -> FloatArray:
    """The usual length of each gate's greens, in seconds."""
    aspects = np.frombuffer(b"".join(timing.aspects for timing in timings), np.uint8).reshape(
        len(timings), -1
    )
    lengths = np.sqrt([timing.shortest * timing.longest for timing in timings])
    if any(timing.ring for timing in timings):
        return np.asarray(np.maximum((lengths[:, None] * (aspects > STOP)).max(axis=0), 1.0))
    green = aspects > YELLOW
    onsets = (green > np.roll(green, 1, axis=0)).sum(axis=0)
    return np.asarray(np.maximum(lengths @ green / np.maximum(onsets, 1), 1.0))


def _green_margins(network: Network, gate: IntArray, green: FloatArray) -> FloatArray:
    """Seconds lost at the start of each gate's green, and used of its yellow.

    They are set so that a saturated green of the gate's real length passes as many vehicles as in SUMO.
    """
    geometry = geometry_of(network.layout, network.roads, network.ways, gate)
    headway, lost, yellow_used = driving.discharge(*geometry, green)
    vehicles = (green + yellow_used - lost) / headway
    # What slows a queue beyond that does not yet slow its first vehicles. It is known for a usual green.
    usual, first = USUAL_GREEN / headway, np.minimum(vehicles, UNHINDERED_VEHICLES)
    slowing = np.clip(
        (usual / network.gates.mixing[gate] - first) / np.maximum(usual - first, 1.0), _MOST_SLOWING, 1.0
    )
    vehicles = first + (vehicles - first) * slowing * (1 - fitted.GREEN_SLOWING)
    lost = fitted.GREEN_LOST + green + yellow_used - vehicles * network.gates.headway[gate]
    # A negative loss is made up at the green's end.
    margins = np.array([np.maximum(lost, 0.0), yellow_used - np.minimum(lost, 0.0)])
    return np.where(network.queues.exponential[network.layout.gate_queue[gate]], 0.0, margins)
