"""The kernels' records for gates, foes and signals at the start of a run."""

from collections.abc import Hashable

import numpy as np

from sumo_stochnode._lanes.layout import NONE
from sumo_stochnode._lanes.network import Network
from sumo_stochnode._lanes.signals import Signals, controlled_gates, tabulate_signals
from sumo_stochnode._lanes.tables import starts_by
from sumo_stochnode._models.slotted.kernels import records
from sumo_stochnode._models.slotted.kernels.records import Junctions, Records
from sumo_stochnode._models.slotted.state import fill, ranges
from sumo_stochnode._types import Attributes, BoolArray

_LONG_AGO = -1e18


def start_junctions(network: Network, programs: dict[Hashable, Attributes], step: float) -> Junctions:
    """The junctions under these signal programs."""
    conflicts = network.gates.conflicts
    gates = _gates(network, step)
    yielders = np.unique(conflicts.gate)
    gates["memory"][yielders] = np.arange(len(yielders))
    longest_window = max(gates["standing_window"].max(initial=0), gates["rolling_window"].max(initial=0))
    weight = conflicts.window / network.gates.standing_window[conflicts.gate]

    # A vehicle in a box has passed its signal.
    stop_lines = int(np.count_nonzero(~network.ways.from_box))
    signals = tabulate_signals(programs, controlled_gates(network.layout.gate_ways[:stop_lines]))
    gates["green"][signals.gates] = 0.0
    return Junctions(
        gates,
        fill(records.FOE, len(weight), gate=conflicts.foe, merges=conflicts.merges, weight=weight),
        yielders.astype(np.int32),
        np.zeros((len(yielders), 2 ** int(np.log2(longest_window + 2) + 1))),
        *_signals(signals, network.begin, step),
        signals.gates.astype(np.int32),
        signals.aspects,
    )


def _gates(network: Network, step: float) -> Records:
    layout, given, ways = network.layout, network.gates, network.ways
    count = len(given.headway)
    service_rate = network.roads.service_rate[layout.gate_queue]
    exponential = ~np.isnan(service_rate)
    priority, yielding, moving = (
        np.clip(np.where(exponential, service_rate, 1 / headway) * step, 1e-12, 1.0)
        for headway in (given.headway, given.follow_up, given.moving_headway)
    )
    # A negative start-up loss is made up at the green's end.
    lost = ~exponential * given.lost / step
    return fill(
        records.GATE,
        count,
        queue=layout.gate_queue,
        green=1.0,
        extended=_LONG_AGO,
        open_from=_LONG_AGO,
        open_until=_LONG_AGO,
        pace=priority,
        priority_pace=priority,
        yielding_pace=yielding,
        moving_pace=np.where(exponential | ways.from_box, 1.0, moving),
        roll=np.where(exponential, priority, 1.0),
        lost=np.maximum(lost, 0.0),
        yellow_used=~exponential * given.yellow_used / step - np.minimum(lost, 0.0),
        standing_window=np.maximum(given.standing_window / step, 0.5),
        rolling_window=np.maximum(given.rolling_window / step, 0.5),
        patience=np.where(exponential, 0.0, step / 70.0),
        occupancy=given.occupancy / step,
        yielding=layout.gate_box == NONE,
        must_stop=given.must_stop,
        signalled=ways.signalled,
        waits_inside=_head_is_past_the_line(network),
        is_foe=np.bincount(given.conflicts.foe, minlength=count) > 0,
        **dict.fromkeys(("gap_standing", "gap_rolling", "gap_following", "gap_opening", "clear"), 1.0),
        **ranges("foe", starts_by(given.conflicts.gate, count)),
    )


def _head_is_past_the_line(network: Network) -> BoolArray:
    """By gate: whether a vehicle that waits behind a full box, if any, has its front in the junction."""
    box, spacing = network.layout.gate_box, network.roads.fleet.spacing[network.layout.gate_queue]
    return network.ways.wait_at > np.where(box == NONE, 0, network.queues.storage[box]) * spacing


def _signals(signals: Signals, begin: float, step: float) -> tuple[Records, Records, Records]:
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
            records.SIGNAL,
            count,
            program=first_program,
            last_program=signals.program_start[1:] - 1,
            phase=signals.phase_start[first_program + 1] - 1,
            phase_end=(offset % cycle - 2 * cycle)[first_program],
            actuated=np.diff(varies) > 0,
            **ranges("gate", signals.gate_start),
        ),
        fill(
            records.PROGRAM,
            len(cycle),
            takeover=np.maximum((signals.takeover - begin) / step, _LONG_AGO),
            offset=offset,
            cycle=cycle,
            max_gap=signals.max_gap / step,
            **ranges("phase", signals.phase_start),
        ),
        fill(
            records.PHASE,
            len(signals.duration),
            duration=signals.duration / step,
            shortest=signals.shortest / step,
            longest=signals.longest / step,
            expected=np.maximum(signals.shortest / step, 1e-2),
            aspects=signals.aspect_start[:-1],
        ),
    )
