"""The time loop."""

from sumo_stochnode._jit import kernel, subkernel
from sumo_stochnode._models.slotted.kernels.arrivals import arrive
from sumo_stochnode._models.slotted.kernels.closure import close
from sumo_stochnode._models.slotted.kernels.entrance import admit, compare_lanes, insert
from sumo_stochnode._models.slotted.kernels.gaps import look_for_gaps, take_turns
from sumo_stochnode._models.slotted.kernels.halting import sample_link
from sumo_stochnode._models.slotted.kernels.heads import try_heads
from sumo_stochnode._models.slotted.kernels.records import Demand, Junctions, Lanes
from sumo_stochnode._models.slotted.kernels.service import serve
from sumo_stochnode._models.slotted.kernels.signals import run_signal
from sumo_stochnode._models.slotted.kernels.snapshot import snapshot_link
from sumo_stochnode._types import BoolArray, FloatArray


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
    share_bin, roads = 0, lanes.links[len(lanes.links) - 1].last_lane
    for now in range(first_step, first_step + len(sampled)):
        while demand.bin_start[share_bin + 1] <= now + 0.5:
            share_bin += 1
        _control(lanes, junctions, now)
        # Boxes go first, so that a vehicle can take the place of one that leaves in the same step.
        for first, last in ((roads + 0, len(lanes.queues)), (0, roads + 0)):
            _move(lanes, junctions, first, last, now)
            if first == roads:
                _after_boxes(lanes, roads, now)
        for index in range(len(demand.sources)):
            insert(lanes, demand, demand.sources[index], demand.entry_share[share_bin], now)
        for index in range(len(lanes.queues)):
            admit(lanes, lanes.queues[index], demand.stream_share[share_bin], now)
            if index < roads:
                close(lanes, lanes.queues[index], now)
        for index in range(len(lanes.links)):
            if lanes.links[index].has_choice:
                compare_lanes(lanes, lanes.links[index])
            if sampled[now - first_step]:
                sample_link(lanes, lanes.links[index], halting, now)
    if len(queue_pmf):
        for index in range(len(lanes.links)):
            snapshot_link(lanes, lanes.links[index], queue_pmf, occupancy_pmf)


@subkernel
def _control(lanes: Lanes, junctions: Junctions, now: int) -> None:
    for index in range(len(lanes.closures)):
        closure = lanes.closures[index]
        if closure.begin <= now + 0.5 < closure.end:
            queue = lanes.queues[closure.queue]
            queue.full, queue.freeing, queue.space = 1.0, 0.0, 0.0
    for index in range(len(junctions.signals)):
        run_signal(junctions, lanes.queues, junctions.signals[index], now)
    for index in range(len(junctions.yielders)):
        gate = junctions.gates[junctions.yielders[index]]
        if gate.occupancy > 0:
            take_turns(junctions, gate)
        else:
            look_for_gaps(junctions, gate, now)


@subkernel
def _move(lanes: Lanes, junctions: Junctions, first: int, last: int, now: int) -> None:
    for index in range(first, last):
        arrive(lanes, lanes.queues[index], now)
        try_heads(lanes, junctions.gates, lanes.queues[index], now)
    for index in range(first, last):
        serve(lanes, junctions.gates, lanes.queues[index], now)


@subkernel
def _after_boxes(lanes: Lanes, roads: int, now: int) -> None:
    """Open the boxes to their lanes, and leave the roads the space that the boxes did not take."""
    for index in range(roads, len(lanes.queues)):
        box = lanes.queues[index]
        close(lanes, box, now)
        for slot in range(box.first_slot, box.last_slot):
            for option in range(lanes.slots[slot].first_option, lanes.slots[slot].last_option):
                target = lanes.queues[lanes.options[option].queue]
                target.asked, target.taken = 0.0, target.inflow
