"""Noting what a vehicle would meet in each step, for the queues and gates of some paths."""

from sumo_stochnode._models.slotted.kernels.arrivals import rows_of
from sumo_stochnode._models.slotted.records.gauges import Trace
from sumo_stochnode._models.slotted.records.junctions import Gate
from sumo_stochnode._models.slotted.records.lanes import Lanes
from sumo_stochnode._models.slotted.records.tables import Table
from sumo_stochnode._support.jit import kernel, subkernel

_EMPTY = 1e-3  # Numerical: a lane that is less likely to hold a vehicle says nothing of its service


@kernel
def note_step(lanes: Lanes, gates: Table[Gate], trace: Trace, now: int) -> None:
    """Fill row `now`, and the next row of `longer`."""
    for column in range(len(trace.queues)):
        queue = lanes.queues[trace.queues[column]]
        _note_lengths(lanes, trace, column, now + 1)
        service = queue.service
        if trace.longer[now, trace.start[column]] < _EMPTY:
            service = 0.0
            for index in range(queue.first_gate, queue.last_gate):
                gate = gates[index]
                service = max(service, gate.green * min(gate.pace, gate.gap_opening))
        trace.service[now, column] = service
        trace.entered[now + 1, column] = queue.entered + queue.departed
    for column in range(len(trace.gates)):
        gate = gates[trace.gates[column]]
        trace.green[now, column] = gate.green
        ready = gate.pace if gate.must_stop else gate.roll
        trace.unhindered[now, column] = gate.green * ready * gate.gap_rolling * gate.unblocked


@subkernel
def _note_lengths(lanes: Lanes, trace: Trace, column: int, row: int) -> None:
    queue = lanes.queues[trace.queues[column]]
    fresh, stuck = rows_of(lanes, queue)
    longer = 0.0
    for d in range(queue.top, 0, -1):
        longer += fresh[d] + stuck[d]
        trace.longer[row, trace.start[column] + d - 1] = longer
