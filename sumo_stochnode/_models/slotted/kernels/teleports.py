"""SUMO takes a vehicle off its lane once it has stood for long, and puts it back where its route has room.

Equation 21 of docs/model.md.
"""

from sumo_stochnode._models.slotted.records.lanes import Lanes, Slot
from sumo_stochnode._models.slotted.records.queues import Queue
from sumo_stochnode._models.slotted.records.tables import NEGLIGIBLE, TINY
from sumo_stochnode._support.jit import subkernel
from sumo_stochnode._support.types import FloatArray


@subkernel
def teleport(lanes: Lanes, slot: Slot, queue: Queue, stuck: float) -> float:
    """Send on a slot's stuck heads, which have stood for their patience on average. Returns their number."""
    removed = min(slot.standing, max(stuck, 0.0))
    kept = 1 - removed / (slot.standing + TINY)
    slot.at_red *= kept
    slot.at_gap *= kept
    slot.at_block *= kept
    slot.at_room *= kept
    slot.standing, slot.stood = slot.standing - removed, 0.0
    slot.teleported += removed
    _pass_on(lanes, slot, removed)
    return removed


@subkernel
def land_ghosts(lanes: Lanes, queue: Queue) -> None:
    """Teleported vehicles take the room that others have left, or pass over the lane in its travel time."""
    if not queue.has_ghosts:
        return
    queue.has_ghosts = False
    for index in range(queue.first_cell, queue.last_cell):
        cell = lanes.cells[index]
        if cell.ghosts > 0:
            room = max(queue.space - queue.inflow, 0.0) * (1 - queue.full)
            landed = cell.ghosts if cell.ghosts < NEGLIGIBLE else min(cell.ghosts, room)
            cell.inflow += landed
            queue.inflow += landed
            queue.entered -= landed  # they were counted when they came
            cell.passing = (cell.ghosts - landed) / queue.forward
            cell.ghosts -= landed + cell.passing
            queue.is_awake = True
            queue.has_ghosts |= cell.passing > 0


@subkernel
def pass_ghosts_on(lanes: Lanes, queue: Queue, shares: FloatArray) -> None:
    """Those who have passed over the lane go on to their next ones."""
    for index in range(queue.first_cell, queue.last_cell):
        cell = lanes.cells[index]
        if cell.passing > 0:
            for place in range(cell.first_feed, cell.last_feed):
                feed = lanes.feeds[place]
                _pass_on(lanes, lanes.slots[feed.slot], cell.passing * shares[feed.stream])
            cell.passing = 0.0


@subkernel
def _pass_on(lanes: Lanes, slot: Slot, vehicles: float) -> None:
    slot.passed += vehicles
    appeal = TINY
    for index in range(slot.first_option, slot.last_option):
        appeal += lanes.options[index].prior
    for index in range(slot.first_option, slot.last_option):
        option = lanes.options[index]
        target = lanes.queues[option.queue]
        lanes.cells[option.cell].ghosts += vehicles * option.prior / appeal
        target.entered += vehicles * option.prior / appeal
        target.has_ghosts = True
