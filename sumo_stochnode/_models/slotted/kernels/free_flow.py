"""The short way through a step for a lane that has no queue, and none to fear: it is a plain delay line."""

from sumo_stochnode._models.slotted.kernels.gaps import show_to_foes
from sumo_stochnode._models.slotted.kernels.heads import weigh_options
from sumo_stochnode._models.slotted.kernels.service import open_books, pass_over
from sumo_stochnode._models.slotted.records.junctions import Junctions
from sumo_stochnode._models.slotted.records.lanes import Lanes
from sumo_stochnode._models.slotted.records.queues import Queue
from sumo_stochnode._models.slotted.records.tables import TINY
from sumo_stochnode._support.jit import subkernel

_EASY_SHARE = 0.7  # Numerical: of a lane's space; while it takes in less, nobody competes for it
_RARE = 0.01  # Numerical: of a lane's vehicles; a turn with fewer waits until it has more


@subkernel
def is_easy(queue: Queue, inflow: float) -> bool:
    """Whether a lane can take in the next vehicles without their asking."""
    return queue.full == 0 and inflow < _EASY_SHARE * queue.space and not queue.exponential


@subkernel
def flows_freely(lanes: Lanes, queue: Queue) -> bool:
    """Whether nothing can hold the vehicles that reach the stop line in this step."""
    if queue.top > 0 or queue.recent > queue.free_pace:
        return False
    for index in range(queue.first_option, queue.last_option):
        target = lanes.queues[lanes.options[index].queue]
        if not target.is_easy or queue.rolling > target.space:
            return False
    return True


@subkernel
def flow_through(lanes: Lanes, junctions: Junctions, queue: Queue, now: int) -> None:
    """Send all those vehicles on."""
    content, least = TINY, _RARE * queue.inside
    for index in range(queue.first_slot, queue.last_slot):
        content += lanes.slots[index].content if lanes.slots[index].content > least else 0.0
    part, sent = queue.rolling / content, 0.0
    for index in range(queue.first_slot, queue.last_slot):
        slot = lanes.slots[index]
        if slot.content <= least:
            continue
        vehicles = part * slot.content
        slot.content = max(slot.content - vehicles, 0.0)
        slot.passed += vehicles
        sent += vehicles
        if slot.first_option + 1 < slot.last_option:
            weigh_options(lanes, slot.first_option, slot.last_option)
        for place in range(slot.first_option, slot.last_option):
            option = lanes.options[place]
            target, amount = lanes.queues[option.queue], vehicles * option.share
            lanes.cells[option.cell].inflow += amount
            target.inflow += amount
            target.taken += amount
            pass_over(lanes, option, amount)
        if queue.is_foe and junctions.gates[slot.gate].is_foe:
            open_books(junctions.gates[slot.gate], now)
            junctions.gates[slot.gate].free_flow += vehicles
    if queue.is_foe:
        for index in range(queue.first_gate, queue.last_gate):
            if junctions.gates[index].booked == now:
                show_to_foes(junctions.gates[index], junctions.habits, 0.0)
    queue.pending += queue.rolling - sent
    queue.inside -= sent
    queue.outflow += sent
    queue.service = 1.0
