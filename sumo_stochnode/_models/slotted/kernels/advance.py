"""The time loop."""

from sumo_stochnode._models.slotted.kernels.arrivals import arrive
from sumo_stochnode._models.slotted.kernels.blockages import change_speed, meet_blockers, run_blocker
from sumo_stochnode._models.slotted.kernels.closure import close
from sumo_stochnode._models.slotted.kernels.entrance import admit, compare_lanes, insert
from sumo_stochnode._models.slotted.kernels.gaps import look_for_gaps, take_turns
from sumo_stochnode._models.slotted.kernels.halting import sample_link
from sumo_stochnode._models.slotted.kernels.heads import try_heads
from sumo_stochnode._models.slotted.kernels.service import serve
from sumo_stochnode._models.slotted.kernels.signals import run_signal
from sumo_stochnode._models.slotted.kernels.snapshot import snapshot_link
from sumo_stochnode._models.slotted.kernels.teleports import carry_ghosts
from sumo_stochnode._models.slotted.records.demand import Demand
from sumo_stochnode._models.slotted.records.junctions import Junctions
from sumo_stochnode._models.slotted.records.lanes import Lanes
from sumo_stochnode._models.slotted.records.tables import NEVER
from sumo_stochnode._support.jit import kernel, subkernel
from sumo_stochnode._support.types import BoolArray, FloatArray

_CLOSED_APPEAL = 1e-18  # Numerical: less than that of the most crowded open lane
_EMPTY = 1e-5  # Numerical: vehicles; a lane with fewer sleeps, and its clock stands still


@kernel
def advance(
    lanes: Lanes,
    junctions: Junctions,
    demand: Demand,
    first_step: int,
    sampled: BoolArray,
    halting: FloatArray,
    queue_pmf: FloatArray,
    occupancy_pmf: FloatArray,
) -> None:
    """Run one step for each entry of `sampled`, adding to `halting` where it is set.

    Then fill the two distributions, unless they are empty. Within each part of a step no queue reads
    what another writes, so the order of the queues does not matter.
    """
    share_bin = 0
    for now in range(first_step, first_step + len(sampled)):
        while demand.bin_start[share_bin + 1] <= now + 0.5:
            share_bin += 1
        _control(lanes, junctions, now)
        _move(lanes, junctions, now)
        for index in range(len(demand.sources)):
            insert(lanes, demand, demand.sources[index], demand.entry_share[share_bin], now)
        if lanes.ghosts[0] > 0:
            carry_ghosts(lanes, demand.stream_share[share_bin])
        _settle(lanes, demand.stream_share[share_bin])
        if sampled[now - first_step]:
            for index in range(len(lanes.links)):
                sample_link(lanes, lanes.links[index], halting)
    if len(queue_pmf):
        for index in range(len(lanes.links)):
            snapshot_link(lanes, lanes.links[index], queue_pmf, occupancy_pmf)


@subkernel
def _control(lanes: Lanes, junctions: Junctions, now: int) -> None:
    """Closed lanes, lane choice, signals, speed signs and blockages."""
    for index in range(len(lanes.choices)):
        compare_lanes(lanes, lanes.links[lanes.choices[index]])
    for index in range(len(lanes.closures)):
        closure = lanes.closures[index]
        if closure.begin <= now + 0.5 < closure.end:
            queue = lanes.queues[closure.queue]
            queue.space, queue.is_awake = min(queue.space, closure.space), True
            if closure.space == 0:
                queue.full, queue.freeing, queue.appeal = 1.0, 0.0, _CLOSED_APPEAL
    for index in range(len(junctions.control.signals)):
        run_signal(junctions, lanes, junctions.control.signals[index], now)
    for index in range(len(junctions.events.speed_changes)):
        change = junctions.events.speed_changes[index]
        if change.time < now + 0.5:
            change_speed(junctions, lanes, change)
            change.time = NEVER
    for index in range(len(junctions.events.blockers)):
        run_blocker(junctions, lanes, junctions.events.blockers[index], now)


@subkernel
def _move(lanes: Lanes, junctions: Junctions, now: int) -> None:
    """Arrivals and service. Boxes go first, so that a vehicle can take the place of one that leaves."""
    roads, busy, count = lanes.links[len(lanes.links) - 1].last_lane, lanes.busy, 0
    for index in range(len(lanes.queues)):
        queue = lanes.queues[index]
        if queue.is_awake:
            arrive(lanes, queue, now)
            if queue.top > 0 or queue.rolling > 0:
                busy[count] = index
                count += 1
                if queue.gives_way:
                    _look(junctions, queue.first_gate, queue.last_gate, now)
            else:
                queue.service = 0.0
    first_box = count
    while first_box > 0 and busy[first_box - 1] >= roads:
        first_box -= 1
    for boxes in (True, False):
        first, last = (first_box, count) if boxes else (0, first_box)
        for index in range(first, last):
            try_heads(lanes, junctions.gates, lanes.queues[busy[index]], now)
        for index in range(first, last):
            serve(lanes, junctions, lanes.queues[busy[index]], now)
        if boxes:
            _open_boxes(lanes, roads)


@subkernel
def _look(junctions: Junctions, first_gate: int, last_gate: int, now: int) -> None:
    for index in range(first_gate, last_gate):
        gate = junctions.gates[index]
        if gate.first_hold < gate.last_hold:
            meet_blockers(junctions.events, gate)
        if gate.occupancy > 0:
            take_turns(junctions, gate, now)
        elif gate.gives_way and (gate.green + gate.release > 0 or gate.waits_inside or now < gate.extended):
            look_for_gaps(junctions, gate, now)


@subkernel
def _open_boxes(lanes: Lanes, roads: int) -> None:
    """Open the boxes to their lanes, and leave the roads the space that the boxes did not take."""
    for index in range(roads, len(lanes.queues)):
        box = lanes.queues[index]
        if box.is_awake:
            close(lanes, box)
            for option in range(
                lanes.slots[box.first_slot].first_option, lanes.slots[box.last_slot - 1].last_option
            ):
                target = lanes.queues[lanes.options[option].queue]
                target.asked, target.taken = 0.0, target.inflow


@subkernel
def _settle(lanes: Lanes, shares: FloatArray) -> None:
    """Take in the step's inflow, and work out the room for the next."""
    roads = lanes.links[len(lanes.links) - 1].last_lane
    for index in range(len(lanes.queues)):
        queue = lanes.queues[index]
        if queue.is_awake or queue.asked + queue.taken + queue.offered > 0:
            admit(lanes, queue, shares)
            if index < roads:
                close(lanes, queue)
            queue.asked = 0.0
            queue.clock += 1
            queue.is_awake = queue.inside > _EMPTY or queue.top > 0 or queue.exponential
