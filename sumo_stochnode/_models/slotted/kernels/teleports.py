"""SUMO takes a vehicle off its lane once it has stood for long, and puts it back where its route has room.

Equation 21 of docs/model.md.
"""

from sumo_stochnode._models.slotted.records.lanes import Cell, Lanes, Slot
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
    lanes.ghosts[0] += removed
    _pass_on(lanes, slot, removed)
    return removed


@subkernel
def carry_ghosts(lanes: Lanes, shares: FloatArray) -> None:
    """Teleported vehicles take the room that others have left, or pass over the lane in its travel time."""
    for index in range(len(lanes.cells)):
        cell = lanes.cells[index]
        if cell.ghosts > 0:
            _land_or_pass(lanes, lanes.queues[cell.queue], cell, shares)
    under_way = 0.0
    for index in range(len(lanes.cells)):
        cell = lanes.cells[index]
        if cell.coming > 0:
            lanes.queues[cell.queue].entered += cell.coming
            cell.ghosts, cell.coming = cell.ghosts + cell.coming, 0.0
        under_way += cell.ghosts
    lanes.ghosts[0] = under_way


@subkernel
def _land_or_pass(lanes: Lanes, queue: Queue, cell: Cell, shares: FloatArray) -> None:
    room = max(queue.space - queue.inflow - queue.inserted, 0.0) * (1 - queue.full)
    landed = cell.ghosts if cell.ghosts < NEGLIGIBLE else min(cell.ghosts, room)
    cell.inflow += landed
    queue.inflow += landed
    queue.entered -= landed  # they were counted when they came
    queue.is_awake = True
    passing = (cell.ghosts - landed) / queue.forward
    cell.ghosts -= landed + passing
    for place in range(cell.first_feed, cell.last_feed):
        feed = lanes.feeds[place]
        _pass_on(lanes, lanes.slots[feed.slot], passing * shares[feed.stream])


@subkernel
def _pass_on(lanes: Lanes, slot: Slot, vehicles: float) -> None:
    slot.passed += vehicles
    appeal = TINY
    for index in range(slot.first_option, slot.last_option):
        appeal += lanes.options[index].prior
    for index in range(slot.first_option, slot.last_option):
        option = lanes.options[index]
        lanes.cells[option.cell].coming += vehicles * option.prior / appeal
