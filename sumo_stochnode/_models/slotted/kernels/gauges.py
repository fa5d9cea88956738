"""Reading the gauges after a step: equations J1 and J5 of docs/junctions.md."""

from sumo_stochnode._models.slotted.kernels.arrivals import rows_of
from sumo_stochnode._models.slotted.kernels.blockages import meet_blockers
from sumo_stochnode._models.slotted.kernels.gaps import look_for_gaps
from sumo_stochnode._models.slotted.kernels.halting import look_back
from sumo_stochnode._models.slotted.network.signals import YELLOW
from sumo_stochnode._models.slotted.records.districts import Task
from sumo_stochnode._models.slotted.records.gauges import ALWAYS, BURST, BURST_CYCLE, IN_BURSTS, Gauge, Gauges
from sumo_stochnode._models.slotted.records.junctions import Gate, Junctions
from sumo_stochnode._models.slotted.records.lanes import Lanes
from sumo_stochnode._models.slotted.records.queues import Queue
from sumo_stochnode._models.slotted.records.tables import TINY
from sumo_stochnode._support.jit import subkernel
from sumo_stochnode._support.types import FloatArray


@subkernel
def read_gauges(junctions: Junctions, gauges: Gauges, queue: Queue, task: Task, now: int) -> None:
    """Serve a lane's endless queues for this step, once its junction's traffic has moved."""
    least = IN_BURSTS if (now - task.first_step) % BURST_CYCLE < BURST else ALWAYS
    for index in range(queue.first_gate, queue.last_gate):
        if gauges.readings[index] >= least:
            _read(junctions, gauges, gauges.gauges[index], now)


@subkernel
def _read(junctions: Junctions, gauges: Gauges, gauge: Gauge, now: int) -> None:
    line, crossing = junctions.gates[gauge.line], junctions.gates[gauge.crossing]
    if crossing.gives_way or crossing.first_hold < crossing.last_hold:
        passed = _pass_obstacles(junctions, gauge, gauges.views[gauge.crossing], now)
    else:
        passed = line.green * line.pace
    if line.yielding:
        gauge.giving_way += passed
    else:
        gauge.with_priority += passed
    gauge.green += line.green
    if gauge.was_green and line.aspect <= YELLOW:
        gauge.extension += max(line.extended - now - 0.5, 0.0)
    gauge.was_green = line.aspect > YELLOW


@subkernel
def _pass_obstacles(junctions: Junctions, gauge: Gauge, view: Gate, now: int) -> float:
    line, crossing = junctions.gates[gauge.line], junctions.gates[gauge.crossing]
    view.yielding, view.pace, view.headway = crossing.yielding, crossing.pace, crossing.headway
    if view.first_hold < view.last_hold:
        meet_blockers(junctions.events, view)
    if view.gives_way and view.occupancy == 0:
        passed = _pass_gaps(gauge, line, view)
        view.waiting, view.booked = gauge.waiting, now
        look_for_gaps(junctions, view, now + 1)
    else:
        passed = line.green * (view.priority_pace if view.occupancy > 0 else line.pace)
    return passed * view.unblocked


@subkernel
def _pass_gaps(gauge: Gauge, line: Gate, view: Gate) -> float:
    """The vehicles that cross the foes in this step. Those beyond the stop line still do at red."""
    has_box = gauge.crossing != gauge.line
    green = 1.0 if has_box else line.green
    if not (has_box or line.waits_inside):
        gauge.starting += gauge.waiting * line.closing
        gauge.waiting *= 1 - line.closing
    following, starting = gauge.following * view.pace, gauge.starting * view.pace * green
    passed = following * green * view.gap_following + starting * view.gap_standing
    passed += gauge.waiting * min(view.gap_opening, view.pace)
    gauge.waiting += following * green + starting - passed
    gauge.starting += following * (1 - green) - starting
    gauge.following -= following
    if not has_box:
        gauge.following += passed
        return passed
    vacant = max(1 - gauge.following - gauge.starting - gauge.waiting, 0.0)
    gauge.behind = min(gauge.behind + line.green * line.pace, gauge.places - 1 + vacant)
    moved = min(gauge.behind, vacant)
    gauge.behind -= moved
    gauge.following += min(moved, passed)
    gauge.starting += max(moved - passed, 0.0)
    return passed


@subkernel
def note_back(lanes: Lanes, queue: Queue, backs: FloatArray) -> None:
    """A point queue of d reaches back to the place that holds its last vehicle, while any of them halts."""
    fresh, stuck = rows_of(lanes, queue)
    place, held, gain, halted = 0, 0.0, 1.0, 0.0
    braking = 0.0 if queue.exponential else min(queue.joining * queue.braking / (queue.mean + TINY), 1.0)
    for d in range(1, queue.top + 1):
        while held < d and place < queue.storage:
            gain, standing = (1.0, 1.0) if queue.exponential else look_back(lanes, queue, place)[:2]
            place += 1
            held += gain
            halted += standing
        reach = max(place - max(held - d, 0.0) / gain, float(d)) * (1 - braking)
        backs[queue.fresh_row + int(reach + 0.5)] += (fresh[d] + stuck[d]) * min(halted, 1.0)
