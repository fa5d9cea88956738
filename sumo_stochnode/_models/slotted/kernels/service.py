"""Serve: the heads that are granted room leave, and each state of the queue moves down.

Equation 18 of docs/model.md.
"""

from sumo_stochnode._models.slotted.kernels.arrivals import MEMORY, rows_of
from sumo_stochnode._models.slotted.kernels.gaps import show_to_foes
from sumo_stochnode._models.slotted.kernels.teleports import teleport
from sumo_stochnode._models.slotted.network.signals import YELLOW
from sumo_stochnode._models.slotted.records.junctions import Gate, Junctions
from sumo_stochnode._models.slotted.records.lanes import Lanes, Option, Slot
from sumo_stochnode._models.slotted.records.queues import Queue
from sumo_stochnode._models.slotted.records.tables import TINY
from sumo_stochnode._support.jit import subkernel
from sumo_stochnode._support.types import FloatArray

_ROUNDING = 1e-6  # Numerical: less service than this must not count as a moving queue
_TRACE, _NOBODY = 1e-4, 1e-12  # Numerical: vehicles that hardly count, and that do not
_LEAST_QUEUED = 0.01  # Numerical: added to P(a queue), of which a tail is a share
_LAST_TAIL = 0.1  # Numerical: of a tail; a queue that is less likely is no queue


@subkernel
def serve(lanes: Lanes, junctions: Junctions, queue: Queue, now: int) -> None:
    """Send the granted part of each slot's wants on, and update the distribution."""
    gates = junctions.gates
    from_rolling = from_fresh = from_stuck = queue.at_red = queue.at_block = queue.at_gap = 0.0
    for index in range(queue.first_slot, queue.last_slot):
        slot = lanes.slots[index]
        if not slot.is_busy:
            continue
        gate = gates[slot.gate]
        granted = _send(lanes, slot, gate, queue) if slot.at_room > 0 else 0.0
        rolled, started = granted * slot.want_rolling, granted * slot.want_fresh
        freed = granted * (slot.want_stuck + slot.want_pressed)
        from_rolling += rolled
        from_fresh += started
        from_stuck += freed
        slot.at_room = max(slot.at_room - rolled - started - freed, 0.0)
        was_standing, slot.standing = slot.standing, slot.at_red + slot.at_gap + slot.at_block + slot.at_room
        slot.stood = slot.stood * max(1 - freed / (was_standing + TINY), 0.0) + slot.standing
        if slot.stood > slot.standing * queue.patience:
            from_stuck += teleport(lanes, slot, queue, queue.stuck - from_stuck)
        slot.passed += rolled + started + freed
        slot.queued += started + freed
        slot.yielding += slot.at_gap
        queue.at_red += slot.at_red
        queue.at_block += slot.at_block
        queue.at_gap += slot.at_gap + slot.at_room * gate.has_box
        if gate.is_watched:
            _book_to_gate(gate, slot, rolled, started + freed, now)

    queued, waited = queue.fresh + queue.stuck, from_fresh + from_stuck
    if queue.is_foe:
        for index in range(queue.first_gate, queue.last_gate):
            if gates[index].is_foe and gates[index].booked == now:
                show_to_foes(gates[index], junctions.habits, min(waited * queue.headway, queued))
    # With next to no queue, the vehicles that roll through tell how well the lane would be served.
    service = (waited + _TRACE * from_rolling) / (queued + _TRACE * queue.rolling + TINY)
    queue.service = min(service, 1.0) if service > _ROUNDING else 0.0
    queue.joining += MEMORY * (queue.rolling - from_rolling + queue.recent * queued)
    queue.inside -= from_rolling + waited
    queue.outflow += from_rolling + waited
    if queue.top > 0 or queue.rolling - from_rolling > _NOBODY:
        fresh, stuck = rows_of(lanes, queue)
        _move_down(queue, fresh, stuck, from_rolling, from_fresh, from_stuck)
        _trim(lanes, queue, fresh, stuck)
    else:
        _release_heads(lanes, queue)


@subkernel
def _send(lanes: Lanes, slot: Slot, gate: Gate, queue: Queue) -> float:
    """Put a slot's vehicles into their next lanes, which share out their space. Returns the part sent."""
    want = slot.want_rolling + slot.want_fresh + slot.want_stuck + slot.want_pressed
    if gate.is_open:  # so any queue is there because the next lane was full
        pressed, pressing = want - slot.want_rolling, queue.fresh + queue.stuck
    else:
        pressed, pressing = (
            slot.want_pressed,
            slot.dominance * max(slot.at_room - want + slot.want_pressed, 0.0),
        )
    sent = 1.0 if slot.first_option == slot.last_option else 0.0
    for index in range(slot.first_option, slot.last_option):
        option = lanes.options[index]
        target = lanes.queues[option.queue]
        space = max(target.space - target.taken, 0.0)
        part = option.share if target.asked <= space else option.share * space / target.asked
        lanes.cells[option.cell].inflow += part * want
        target.inflow += part * want
        pass_over(lanes, option, part * want)
        if pressing > _TRACE and not queue.exponential:
            target.pressed += part * pressed
            target.pressing += (option.part if gate.is_open else option.share) * pressing
        sent += part
    return sent


@subkernel
def pass_over(lanes: Lanes, option: Option, vehicles: float) -> None:
    """Those who have to change lanes also take space on the lane that they come onto: equation 31."""
    if option.burden > 0 and lanes.queues[option.over].is_awake:
        lanes.queues[option.over].passing_over += option.burden * vehicles


@subkernel
def open_books(gate: Gate, now: int) -> None:
    """Clear what a gate noted of an earlier step."""
    if gate.booked != now:
        gate.recent *= gate.booked == now - 1
        gate.booked = now
        gate.halted = gate.free_flow = gate.queue_flow = gate.blocked = gate.waiting = gate.red_held = 0.0


@subkernel
def _book_to_gate(gate: Gate, slot: Slot, rolled: float, waited: float, now: int) -> None:
    open_books(gate, now)
    gate.free_flow += rolled
    gate.halted += slot.halted
    gate.queue_flow += waited
    gate.blocked += slot.at_room
    gate.waiting += slot.at_gap
    starts_next = gate.aspect <= YELLOW or now < gate.open_from or gate.release > 0  # if it has green by then
    gate.red_held += slot.at_red if starts_next else 0.0


@subkernel
def _move_down(
    queue: Queue,
    fresh: FloatArray,
    stuck: FloatArray,
    from_rolling: float,
    from_fresh: float,
    from_stuck: float,
) -> None:
    """A head that leaves makes the next one fresh. One that tried and failed is stuck."""
    per_fresh = 1 / (queue.fresh + TINY)
    leaves, tries = min(from_fresh * per_fresh, 1.0), min(queue.tried_fresh * per_fresh, 1.0)
    frees, fails = min(from_stuck / (queue.stuck + TINY), 1.0), max(tries - leaves, 0.0)
    queue.freed += frees
    fresh_above = any_fresh = any_stuck = mean = 0.0
    for d in range(queue.top, 0, -1):
        now_fresh = fresh[d] * (1 - tries) + fresh_above
        now_stuck = stuck[d] * (1 - frees) + fresh[d] * fails
        fresh_above = fresh[d] * leaves + stuck[d] * frees
        fresh[d], stuck[d] = now_fresh, now_stuck
        any_fresh += now_fresh
        any_stuck += now_stuck
        mean += any_fresh + any_stuck
    untried, failed = (
        max(queue.rolling - queue.tried_rolling, 0.0),
        max(queue.tried_rolling - from_rolling, 0.0),
    )
    fresh[1] += untried
    stuck[1] += failed
    queue.fresh, queue.stuck, queue.mean = any_fresh + untried, any_stuck + failed, mean + untried + failed
    queue.top = max(queue.top, 1)


@subkernel
def _trim(lanes: Lanes, queue: Queue, fresh: FloatArray, stuck: FloatArray) -> None:
    """Stop visiting states with next to no mass. Their last vehicle becomes pending again."""
    queued, top, folded = queue.fresh + queue.stuck, queue.top, 0.0
    while top > 1 and fresh[top] + stuck[top] < queue.tail * (queued + _LEAST_QUEUED):
        folded += fresh[top] + stuck[top]
        fresh[top - 1] += fresh[top]
        stuck[top - 1] += stuck[top]
        fresh[top] = stuck[top] = 0.0
        top -= 1
    queue.mean -= folded
    if top == 1 and queued < _LAST_TAIL * queue.tail:
        folded += queue.mean
        top = 0
        fresh[1] = stuck[1] = queue.fresh = queue.stuck = queue.mean = 0.0
        _release_heads(lanes, queue)
    fresh[0] = max(1 - queue.fresh - queue.stuck, 0.0)
    queue.top = top
    queue.pending += folded


@subkernel
def _release_heads(lanes: Lanes, queue: Queue) -> None:
    queue.at_red = queue.at_block = queue.at_gap = 0.0
    for index in range(queue.first_slot, queue.last_slot):
        slot = lanes.slots[index]
        slot.content += slot.standing
        slot.at_red = slot.at_gap = slot.at_block = slot.at_room = slot.standing = slot.stood = 0.0
