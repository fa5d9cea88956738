"""The kernels' records for gates, foes and signals at the start of a run."""

import numpy as np

from sumo_stochnode import _driving as driving
from sumo_stochnode._models.prepared import Capacities, Programs
from sumo_stochnode._models.slotted.network.build import Network
from sumo_stochnode._models.slotted.network.constants import (
    BLOCKED_FOE_CROSSES,
    BLOCKED_FOE_MERGES,
    JAM_TIME,
    PATIENCE,
    STOP_COVER,
    UNHINDERED_VEHICLES,
    USUAL_GREEN,
    WAITING_FOE,
)
from sumo_stochnode._models.slotted.network.gates import geometry_of
from sumo_stochnode._models.slotted.network.layout import NONE
from sumo_stochnode._models.slotted.network.signals import (
    Signals,
    controlled_gates,
    mean_greens,
    tabulate_signals,
)
from sumo_stochnode._models.slotted.records.junctions import Foe, Gate, Junctions
from sumo_stochnode._models.slotted.records.signals import Phase, Program, Signal
from sumo_stochnode._models.slotted.records.tables import (
    NEVER,
    Table,
    fill,
    ranges,
    ranges_by,
)
from sumo_stochnode._support.types import BoolArray, FloatArray


def start_junctions(network: Network, programs: Programs, capacities: Capacities, step: float) -> Junctions:
    """The junctions under these signal programs and factors on capacity."""
    conflicts = network.gates.conflicts
    gates = _gates(network, _capacity_factors(network, capacities), step)
    yielders = np.flatnonzero(gates["gives_way"])
    gates["memory"][yielders] = np.arange(len(yielders))
    longest_window = gates["standing_window"].max(initial=0)
    window = conflicts.gaps.standing_before + conflicts.gaps.standing_after
    foes = fill(
        Foe,
        len(window),
        gate=conflicts.foe,
        weight=window / network.gates.standing_window[conflicts.gate],
        when_blocked=np.where(conflicts.merges, BLOCKED_FOE_MERGES, BLOCKED_FOE_CROSSES),
        when_waiting=~network.ways.signalled[conflicts.gate] * WAITING_FOE,
    )

    # A vehicle in a box has passed its signal.
    stop_lines = int(np.count_nonzero(~network.ways.from_box))
    signals = tabulate_signals(
        programs, controlled_gates(network.layout.gate_ways[:stop_lines]), network.approaches
    )
    gates["green"][signals.gates] = 0.0
    if len(signals.gates):
        gates["lost"][signals.gates], gates["yellow_used"][signals.gates] = (
            _green_margins(network, signals) / step
        )
    return Junctions(
        gates,
        foes,
        np.zeros((len(yielders), 2 ** int(np.log2(longest_window + 3) + 1))),
        *_signals(signals, network.begin, step),
        signals.gates.astype(np.int32),
        signals.aspects,
        signals.watched,
    )


def _capacity_factors(network: Network, capacities: Capacities) -> FloatArray:
    """By gate. A factor shortens the headways and the gaps that drivers need alike."""
    turning = network.turning
    by_turn = np.ones(len(turning.turns) + 1)  # the last is for the vehicles that exit
    if capacities:
        ends = zip(turning.source.tolist(), turning.target.tolist(), strict=True)
        by_turn[:-1] = [
            capacities.get((turning.ids[source], turning.ids[target]), 1.0) for source, target in ends
        ]
    return by_turn[network.layout.gate_turn]


def _gates(network: Network, factor: FloatArray, step: float) -> Table[Gate]:
    layout, given, ways = network.layout, network.gates, network.ways
    count = len(given.headway)
    service_rate = network.roads.service_rate[layout.gate_queue]
    exponential = ~np.isnan(service_rate)
    priority, yielding, moving = (
        np.clip(np.where(exponential, service_rate, 1 / headway) * step * factor, 1e-12, 1.0)
        for headway in (given.headway, given.follow_up, given.moving_headway)
    )
    gives_way, is_foe = network.giving_way(), np.bincount(given.conflicts.foe, minlength=count) > 0
    stops, queue = network.stops, layout.gate_queue
    # The vehicles between a stop and a signal keep its green in use for a while.
    covered = ways.signalled * stops.ahead[queue] / network.roads.fleet.spacing[queue] * given.headway
    felt = np.maximum(1 - covered / (STOP_COVER * stops.blockage[queue] + 1e-9), 0.0)
    return fill(
        Gate,
        count,
        queue=layout.gate_queue,
        green=1.0,
        extended=-NEVER,
        approach_pace=1 / (network.roads.limit[queue] * step),
        open_from=-NEVER,
        open_until=-NEVER,
        pace=yielding,
        priority_pace=priority,
        yielding_pace=yielding,
        moving_pace=np.where(exponential | ways.from_box, 1.0, moving),
        roll=np.where(exponential, priority, 1.0),
        stop_rate=stops.rate[queue] * felt * step,
        stop_time=np.maximum(stops.blockage[queue] / step, 1.0),
        standing_window=np.maximum(given.standing_window / (step * factor), 0.5),
        rolling_window=np.maximum(
            np.minimum(given.rolling_window, given.standing_window) / (step * factor), 0.5
        ),
        patience=np.where(exponential, 0.0, step / PATIENCE),
        occupancy=given.occupancy / (step * factor),
        yielding=True,
        must_stop=given.must_stop,
        is_open=~(ways.signalled & ~ways.from_box) & ~gives_way & (layout.gate_box == NONE),
        gives_way=gives_way,
        is_watched=gives_way | is_foe,
        booked=-2,
        looked=-2,
        headway=1 / yielding,
        waits_inside=_head_is_past_the_line(network),
        is_foe=is_foe,
        **dict.fromkeys(
            ("gap_standing", "gap_rolling", "gap_following", "gap_opening", "clear", "foes_standing"), 1.0
        ),
        **ranges_by("foe", given.conflicts.gate, count),
    )


def _green_margins(network: Network, signals: Signals) -> FloatArray:
    """Seconds lost at the start of each gate's green, and used of its yellow.

    They are set so that a saturated green of the gate's real length passes as many vehicles as in SUMO.
    """
    gate, green = signals.gates, mean_greens(signals)
    fleet, limit, speed, length, exit_limit = geometry_of(network.layout, network.roads, network.ways)
    headway, lost, yellow_used = driving.discharge(
        driving.take(fleet, gate), limit[gate], speed[gate], length[gate], exit_limit[gate], green
    )
    vehicles = (green + yellow_used - lost) / headway
    # What slows a queue beyond that does not yet slow its first vehicles. It is known for a usual green.
    usual, first = USUAL_GREEN / headway, np.minimum(vehicles, UNHINDERED_VEHICLES)
    slowing = np.clip((usual / network.gates.mixing[gate] - first) / np.maximum(usual - first, 1.0), 0.1, 1.0)
    vehicles = first + (vehicles - first) * slowing
    lost = green + yellow_used - vehicles * network.gates.headway[gate]
    # A negative loss is made up at the green's end.
    margins = np.array([np.maximum(lost, 0.0), yellow_used - np.minimum(lost, 0.0)])
    return np.where(network.queues.exponential[network.layout.gate_queue[gate]], 0.0, margins)


def _head_is_past_the_line(network: Network) -> BoolArray:
    """By gate: whether a vehicle that waits behind a full box, if any, has its front in the junction."""
    box, spacing = network.layout.gate_box, network.roads.fleet.spacing[network.layout.gate_queue]
    return network.ways.wait_at > np.where(box == NONE, 0, network.queues.storage[box]) * spacing


def _signals(
    signals: Signals, begin: float, step: float
) -> tuple[Table[Signal], Table[Program], Table[Phase]]:
    """Each signal starts a cycle or two before the run, so that the first step finds it in its phase."""
    first_phase, first_program = signals.phase_start[:-1], signals.program_start[:-1]
    count = len(first_program)
    cycle = np.add.reduceat(signals.duration, first_phase) / step if count else np.zeros(0)
    offset = (signals.offset - begin) / step
    varies = np.cumsum(np.append(0, signals.shortest < signals.longest))[
        signals.phase_start[signals.program_start]
    ]
    return (
        fill(
            Signal,
            count,
            program=first_program,
            last_program=signals.program_start[1:] - 1,
            phase=signals.phase_start[first_program + 1] - 1,
            phase_end=(offset % cycle - 2 * cycle)[first_program],
            actuated=np.diff(varies) > 0,
            **ranges("gate", signals.gate_start),
        ),
        fill(
            Program,
            len(cycle),
            takeover=np.maximum((signals.takeover - begin) / step, -NEVER),
            offset=offset,
            cycle=cycle,
            max_gap=signals.max_gap / step,
            notice=signals.notice,
            jam_decay=np.exp(-step / JAM_TIME),
            **ranges("phase", signals.phase_start),
        ),
        fill(
            Phase,
            len(signals.duration),
            duration=signals.duration / step,
            shortest=signals.shortest / step,
            longest=signals.longest / step,
            expected=np.maximum(signals.shortest / step, 1e-2),
            aspects=signals.aspect_start[:-1],
        ),
    )
