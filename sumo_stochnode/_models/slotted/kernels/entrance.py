"""Enter: insertion, and dealing the vehicles that enter a lane out to their turns.

Equation 20 of docs/model.md.
"""

from sumo_stochnode._models.slotted.kernels.arrivals import arrivals_of
from sumo_stochnode._models.slotted.kernels.heads import weigh_options
from sumo_stochnode._models.slotted.records.demand import Demand, Entry, Source
from sumo_stochnode._models.slotted.records.lanes import Lanes
from sumo_stochnode._models.slotted.records.queues import Queue
from sumo_stochnode._models.slotted.records.tables import NEGLIGIBLE, TINY
from sumo_stochnode._support.jit import subkernel
from sumo_stochnode._support.types import FloatArray

_LASTING_BACKLOG = 5.0  # Chosen: vehicles; from here on each is inserted as soon as it fits
# Chosen: a group's claim grows with this power of its backlog, as a share of its demand in thousandths.
_SENIORITY_POWER, _SENIORITY_SCALE = 6, 1e3


@subkernel
def insert(lanes: Lanes, demand: Demand, source: Source, shares: FloatArray, now: int) -> None:
    """Give a link's demand the space that the traffic from upstream has left."""
    wanting = _demand_of_step(demand, source, now)
    if wanting == 0 and source.backlog <= NEGLIGIBLE:
        return
    source.demand += wanting
    source.backlog = 0.0
    for index in range(source.first_entry, source.last_entry):
        entry = demand.entries[index]
        entry.waiting = entry.backlog
        entry.backlog += wanting * shares[entry.group]
        entry.demand += wanting * shares[entry.group]
        entry.offered = 0.0
        if entry.backlog > NEGLIGIBLE:
            blocked = weigh_options(lanes, entry.first_option, entry.last_option)[0]
            entry.offered = min(entry.backlog * (1 - blocked), entry.bound * _pace(entry))
            # SUMO tries the oldest first, so the group that is furthest behind its demand has the best claim.
            behind = min(entry.waiting, 1.0) * entry.waiting / (entry.demand + 1)
            entry.seniority = 1 + (_SENIORITY_SCALE * behind) ** _SENIORITY_POWER
            for place in range(entry.first_option, entry.last_option):
                option = lanes.options[place]
                queue = lanes.queues[option.queue]
                queue.offered += min(entry.offered * option.share, 1.0)
                queue.claimed += min(entry.offered * option.share, 1.0) * entry.seniority
    for index in range(source.first_entry, source.last_entry):
        entry = demand.entries[index]
        if entry.offered > 0:
            _insert_group(lanes, entry)
        if demand.drops:
            source.dropped += entry.backlog
            entry.backlog = 0.0
        source.backlog += entry.backlog
    source.delay += source.backlog


@subkernel
def _pace(entry: Entry) -> float:
    return entry.backlog_pace if entry.waiting > _LASTING_BACKLOG else entry.pace


@subkernel
def _insert_group(lanes: Lanes, entry: Entry) -> None:
    """The groups that want a lane share its space in proportion."""
    held_back = min(entry.waiting, 1.0) * entry.waiting / entry.backlog
    pace = _pace(entry)
    for place in range(entry.first_option, entry.last_option):
        option = lanes.options[place]
        queue = lanes.queues[option.queue]
        squeezing = min(entry.squeezing * queue.space, queue.limit - queue.inside - queue.inflow)
        room = min(max(queue.space - queue.inflow, squeezing), pace * (1 - queue.full))
        offered, room = min(entry.offered * option.share, 1.0), max(room, 0.0)
        amount = (
            offered
            if queue.offered <= room
            else min(offered, room * offered * entry.seniority / (queue.claimed + TINY))
        )
        entry.backlog = max(entry.backlog - amount, 0.0)
        lanes.cells[option.cell].inflow += amount
        queue.inserted += amount
        if not queue.exponential:
            queue.pressed += amount * held_back
            queue.pressing += option.share * held_back


@subkernel
def _demand_of_step(demand: Demand, source: Source, now: int) -> float:
    start, end, total = float(now), min(now + 1.0, demand.end), 0.0
    while source.next_change < source.last_change and demand.change_time[source.next_change] < end:
        change = max(demand.change_time[source.next_change], start)
        total += source.rate * (change - start)
        start, source.rate = change, demand.change_rate[source.next_change]
        source.next_change += 1
    return float(total + source.rate * (end - start))


@subkernel
def admit(lanes: Lanes, queue: Queue, shares: FloatArray) -> None:
    """Book this step's inflow to the queue's slots, and to the step in which it reaches the stop line."""
    early = arrivals_of(lanes, queue, queue.forward)
    early.pressing = min(queue.pressing, 1.0)
    inflow = queue.inflow + queue.inserted
    if inflow > 0:
        for index in range(queue.first_cell, queue.last_cell):
            cell = lanes.cells[index]
            if cell.inflow > 0:
                for place in range(cell.first_feed, cell.last_feed):
                    feed = lanes.feeds[place]
                    lanes.slots[feed.slot].content += cell.inflow * shares[feed.stream]
                cell.inflow = 0.0
        late = arrivals_of(lanes, queue, queue.forward + 1)
        early.due += inflow * (1 - queue.late_share)
        late.due += inflow * queue.late_share
        early.due_pressed += queue.pressed * (1 - queue.late_share)
        late.due_pressed += queue.pressed * queue.late_share
        queue.inside += inflow
        queue.entered += queue.inflow
        queue.departed += queue.inserted
    queue.inflow = queue.inserted = queue.offered = queue.claimed = queue.pressed = queue.pressing = 0.0
    queue.delay += queue.mean
    queue.presence += queue.inside
