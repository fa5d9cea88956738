"""The stages of a step, each for one district. Within a part no queue reads what another writes."""

from sumo_stochnode._models.slotted.kernels.arrivals import arrive
from sumo_stochnode._models.slotted.kernels.blockages import change_speed, meet_blockers, run_blocker
from sumo_stochnode._models.slotted.kernels.closure import close
from sumo_stochnode._models.slotted.kernels.entrance import admit, insert
from sumo_stochnode._models.slotted.kernels.fetching import fetch_for_moving, fetch_for_settling
from sumo_stochnode._models.slotted.kernels.free_flow import flow_through, flows_freely, is_easy
from sumo_stochnode._models.slotted.kernels.gaps import look_for_gaps
from sumo_stochnode._models.slotted.kernels.gauges import note_back, read_gauges
from sumo_stochnode._models.slotted.kernels.halting import sample_link
from sumo_stochnode._models.slotted.kernels.heads import try_heads, weigh_options
from sumo_stochnode._models.slotted.kernels.lane_choice import compare_lanes
from sumo_stochnode._models.slotted.kernels.merges import take_turns
from sumo_stochnode._models.slotted.kernels.service import serve
from sumo_stochnode._models.slotted.kernels.signals import run_signal
from sumo_stochnode._models.slotted.kernels.snapshot import snapshot_link
from sumo_stochnode._models.slotted.kernels.teleports import land_ghosts, pass_ghosts_on
from sumo_stochnode._models.slotted.kernels.turns import keep_order
from sumo_stochnode._models.slotted.records.demand import Demand
from sumo_stochnode._models.slotted.records.districts import District, Districts, Task
from sumo_stochnode._models.slotted.records.gauges import Gauges
from sumo_stochnode._models.slotted.records.junctions import Junctions
from sumo_stochnode._models.slotted.records.lanes import Lanes, Link
from sumo_stochnode._models.slotted.records.queues import Queue
from sumo_stochnode._models.slotted.records.tables import NEVER
from sumo_stochnode._support.jit import subkernel

_CLOSED_APPEAL = 1e-18  # Numerical: less than that of the most crowded open lane
_EMPTY = 1e-5  # Numerical: vehicles; a lane with fewer sleeps, and its clock stands still


@subkernel
def run_signals(lanes: Lanes, junctions: Junctions, areas: Districts, district: District, now: int) -> None:
    """Set the lights."""
    for place in range(district.first_signal, district.last_signal):
        run_signal(junctions, lanes, junctions.control.signals[areas.signals[place]], now)


@subkernel
def run_events(lanes: Lanes, junctions: Junctions, areas: Districts, visit: int, now: int) -> None:
    """Closed lanes, speed signs and blockages, of a whole region."""
    events, first_change = junctions.events, len(lanes.closures)
    first_blocker = first_change + len(events.speed_changes)
    for place in range(areas.event_start[visit], areas.event_start[visit + 1]):
        index = areas.events[place]
        if index >= first_blocker:
            run_blocker(junctions, lanes, events.blockers[index - first_blocker], now)
        elif index >= first_change:
            change = events.speed_changes[index - first_change]
            if change.time < now + 0.5:
                change_speed(junctions, lanes, change)
                change.time = NEVER
        elif lanes.closures[index].begin <= now + 0.5 < lanes.closures[index].end:
            _close_lane(lanes.queues[lanes.closures[index].queue], lanes.closures[index].space)


@subkernel
def _close_lane(queue: Queue, space: float) -> None:
    queue.space, queue.is_awake, queue.is_easy = min(queue.space, space), True, False
    if space == 0:
        queue.full, queue.freeing, queue.appeal = 1.0, 0.0, _CLOSED_APPEAL


@subkernel
def move(
    lanes: Lanes, junctions: Junctions, demand: Demand, areas: Districts, district: District, now: int
) -> None:
    """Arrivals and service. Boxes go first, so that a vehicle can take the place of one that leaves."""
    busy, count, roads, free = lanes.busy, 0, 0, len(lanes.busy)  # the free lanes fill it from its end
    for place in range(district.first_queue, district.last_queue):
        if areas.is_large:
            fetch_for_moving(lanes, junctions, areas, place)
        index = areas.queues[place]
        queue = lanes.queues[index]
        if queue.has_ghosts:
            pass_ghosts_on(lanes, queue, demand.shares)
        if not queue.is_awake:
            continue
        arrive(lanes, queue, now)
        if queue.top == 0 and queue.rolling == 0:
            queue.service = 0.0
        elif flows_freely(lanes, queue):
            free -= 1
            busy[free] = index
        else:
            busy[count] = index
            count += 1
            roads += place < district.first_box
            if queue.gives_way:
                _look(junctions, queue, now)
    for boxes in (True, False):
        first, last = (roads, count) if boxes else (0, roads)
        for index in range(first, last):
            try_heads(lanes, junctions.gates, lanes.queues[busy[index]], now)
        for index in range(first, last):
            serve(lanes, junctions, lanes.queues[busy[index]], now)
        if boxes:
            for place in range(district.first_box, district.last_queue):
                _open_box(lanes, lanes.queues[areas.queues[place]])
            for index in range(len(busy) - 1, free - 1, -1):
                flow_through(lanes, junctions, lanes.queues[busy[index]], now)


@subkernel
def gauge(
    lanes: Lanes,
    junctions: Junctions,
    gauges: Gauges,
    areas: Districts,
    district: District,
    task: Task,
    now: int,
) -> None:
    """Measure capacities after `move`, while the gates are still in the cache."""
    for place in range(district.first_queue, district.first_box):
        read_gauges(junctions, gauges, lanes.queues[areas.queues[place]], task, now)


@subkernel
def _look(junctions: Junctions, queue: Queue, now: int) -> None:
    for index in range(queue.first_gate, queue.last_gate):
        gate = junctions.gates[index]
        if gate.first_hold < gate.last_hold:
            meet_blockers(junctions.events, gate)
        if gate.occupancy > 0:
            take_turns(junctions, gate, queue, now)
        elif gate.gives_way and (gate.green + gate.release > 0 or gate.waits_inside or now < gate.extended):
            look_for_gaps(junctions, gate, now)


@subkernel
def _open_box(lanes: Lanes, box: Queue) -> None:
    """Open a box to its lane, and leave the roads the space that it did not take."""
    if box.is_awake or box.full > 0:
        close(lanes, box)
        if box.keeps_clear:
            _look_beyond(lanes, box)
        for option in range(box.first_option, box.last_option):
            target = lanes.queues[lanes.options[option].queue]
            target.asked, target.taken = 0.0, target.inflow


@subkernel
def _look_beyond(lanes: Lanes, box: Queue) -> None:
    """Nobody enters a junction that is kept clear while the lane beyond it is full: equation 32."""
    slot = lanes.slots[box.first_slot]
    beyond, freeing = weigh_options(lanes, slot.first_option, slot.last_option)
    beyond *= 1 - box.full
    if beyond > 0:
        box.freeing = (box.full * box.freeing + beyond * freeing) / (box.full + beyond)
        box.full += beyond


@subkernel
def settle(
    lanes: Lanes,
    demand: Demand,
    gauges: Gauges,
    areas: Districts,
    district: District,
    task: Task,
    now: int,
) -> None:
    """Take in the step's inflow, work out the room for the next, and measure."""
    sampled, is_last = task.sampled[now - task.first_step], now - task.first_step + 1 == len(task.sampled)
    for place in range(district.first_link, district.last_link):
        if areas.is_large:
            fetch_for_settling(lanes, gauges, areas, place, sampled)
        index = areas.links[place]
        link = lanes.links[index]
        for lane in range(link.first_lane, link.last_lane):
            land_ghosts(lanes, lanes.queues[lane])
        if index < len(demand.sources):
            insert(lanes, demand, demand.sources[index], demand.entry_share[demand.clock_bin[0]], now)
        if _is_stirring(lanes, link):
            if len(demand.orders):
                keep_order(lanes, demand, link, demand.orders[index])
            for lane in range(link.first_lane, link.last_lane):
                _settle_queue(lanes, demand, lanes.queues[lane], True)
            if link.has_choice:
                compare_lanes(lanes, link)
            if sampled:
                sample_link(lanes, link, task.halting)
        if sampled and len(gauges.gauges):
            for lane in range(link.first_lane, link.last_lane):
                if lanes.queues[lane].top > 0:
                    note_back(lanes, lanes.queues[lane], gauges.backs)
        if is_last and len(task.queue_pmf):
            snapshot_link(lanes, link, task.queue_pmf, task.occupancy_pmf)
    for place in range(district.first_box, district.last_queue):
        box = lanes.queues[areas.queues[place]]
        land_ghosts(lanes, box)
        _settle_queue(lanes, demand, box, False)


@subkernel
def _is_stirring(lanes: Lanes, link: Link) -> bool:
    stirring = False
    for lane in range(link.first_lane, link.last_lane):
        queue = lanes.queues[lane]
        stirring |= queue.is_awake or queue.asked + queue.taken + queue.offered > 0
    return stirring


@subkernel
def _settle_queue(lanes: Lanes, demand: Demand, queue: Queue, is_lane: bool) -> None:
    if queue.is_awake or queue.asked + queue.taken + queue.offered > 0:
        inflow = queue.inflow + queue.inserted
        admit(lanes, queue, demand.shares)
        if is_lane:
            close(lanes, queue)
            queue.is_easy = is_easy(queue, inflow)
        queue.asked = 0.0
        queue.clock += 1
        queue.is_awake = queue.inside > _EMPTY or queue.top > 0 or queue.exponential
