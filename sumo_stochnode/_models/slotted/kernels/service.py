"""Serve: the heads that are granted room leave, and each state of the queue moves down."""

from sumo_stochnode._jit import subkernel
from sumo_stochnode._models.slotted.kernels.arrivals import rows_of
from sumo_stochnode._models.slotted.kernels.gaps import show_to_foes
from sumo_stochnode._models.slotted.kernels.records import TINY, Lanes, Record, Records
from sumo_stochnode._types import FloatArray

_TAIL = 1e-5  # of P(DQ > 0): a top state with less mass is folded into the one below
_NO_QUEUE = 1e-7


@subkernel
def serve(lanes: Lanes, gates: Records, queue: Record, now: int) -> None:
    """Send the granted part of each slot's wants on, and update the distribution."""
    from_rolling = from_fresh = from_stuck = 0.0
    for index in range(queue.first_slot, queue.last_slot):
        gate = gates[lanes.slots[index].gate]
        gate.free_flow = gate.queue_flow = gate.blocked = gate.waiting = gate.red_held = 0.0
    for index in range(queue.first_slot, queue.last_slot):
        slot = lanes.slots[index]
        gate = gates[slot.gate]
        waited = slot.want_fresh + slot.want_stuck + slot.want_pressed
        granted = _send(lanes, slot, gate, queue, slot.want_rolling + waited)
        from_rolling += granted * slot.want_rolling
        from_fresh += granted * slot.want_fresh
        from_stuck += granted * (slot.want_stuck + slot.want_pressed)
        slot.at_room = max(slot.at_room - granted * (slot.want_rolling + waited), 0.0)
        slot.passed += granted * (slot.want_rolling + waited)
        slot.yielding += slot.at_gap
        slot.queued += granted * waited
        gate.free_flow += granted * slot.want_rolling
        gate.queue_flow += granted * waited
        gate.blocked += slot.at_room
        gate.waiting += slot.at_gap
        gate.red_held += slot.at_red
    queued = queue.fresh + queue.stuck
    for index in range(queue.first_slot, queue.last_slot):
        gate = gates[lanes.slots[index].gate]
        if gate.is_foe:
            show_to_foes(gate, min((from_fresh + from_stuck) * queue.headway, queued))

    outflow = from_rolling + from_fresh + from_stuck
    queue.service = min(
        (from_fresh + from_stuck + 1e-4 * from_rolling) / (queued + 1e-4 * queue.rolling + TINY), 1.0
    )
    queue.joining += 0.25 * (queue.rolling - from_rolling + queue.recent * queued - queue.joining) + TINY
    queue.inside -= outflow
    queue.outflow += outflow
    moment = lanes.history[queue.ring + (now & queue.ring_mask)]
    queue.served += queue.service
    moment.outflow, moment.service, moment.served = outflow, queue.service, queue.served
    if queue.top > 0 or queue.rolling - from_rolling > 0:
        fresh, stuck = rows_of(lanes, queue)
        _move_down(queue, fresh, stuck, from_rolling, from_fresh, from_stuck)
        _trim(lanes, queue, fresh, stuck)


@subkernel
def _send(lanes: Lanes, slot: Record, gate: Record, queue: Record, want: float) -> float:
    """Put a slot's vehicles into their next lanes, which share out their space. Returns the part sent."""
    if slot.first_option == slot.last_option:
        return 1.0
    # A queue at a gate that nothing else shuts is there because the next lane was full.
    unhindered = not gate.signalled and gate.first_foe == gate.last_foe and not queue.exponential
    pressed = slot.want_pressed + unhindered * (slot.want_fresh + slot.want_stuck)
    pressing = queue.fresh + queue.stuck if unhindered else slot.at_room - want + slot.want_pressed
    sent = 0.0
    for index in range(slot.first_option, slot.last_option):
        option = lanes.options[index]
        target = lanes.queues[option.queue]
        part = option.share * min(max(target.space - target.taken, 0.0) / (target.asked + TINY), 1.0)
        lanes.cells[option.cell].inflow += part * want
        target.inflow += part * want
        if not queue.exponential:
            target.pressed += part * pressed
            target.pressing += (option.part if unhindered else option.share * slot.dominance) * pressing
        sent += part
    return sent


@subkernel
def _move_down(
    queue: Record,
    fresh: FloatArray,
    stuck: FloatArray,
    from_rolling: float,
    from_fresh: float,
    from_stuck: float,
) -> None:
    """A head that leaves makes the next one fresh. One that tried and failed is stuck."""
    leaves, frees = min(from_fresh / (queue.fresh + TINY), 1.0), min(from_stuck / (queue.stuck + TINY), 1.0)
    tries = min(queue.tried_fresh / (queue.fresh + TINY), 1.0)
    fails = max(tries - leaves, 0.0)
    for d in range(1, queue.top + 1):
        fresh[d - 1] += fresh[d] * leaves + stuck[d] * frees
        stuck[d] = stuck[d] * (1 - frees) + fresh[d] * fails
        fresh[d] *= 1 - tries
    fresh[1] += max(queue.rolling - queue.tried_rolling, 0.0)
    stuck[1] += max(queue.tried_rolling - from_rolling, 0.0)
    queue.top = max(queue.top, 1)


@subkernel
def _trim(lanes: Lanes, queue: Record, fresh: FloatArray, stuck: FloatArray) -> None:
    """Sum the rows up, and stop visiting states without mass. Their vehicles become pending again."""
    any_fresh = any_stuck = mean = 0.0
    top = queue.top
    for d in range(1, top + 1):
        any_fresh += fresh[d]
        any_stuck += stuck[d]
        mean += d * (fresh[d] + stuck[d])
    folded = 0.0
    while top > 1 and fresh[top] + stuck[top] < _TAIL * (any_fresh + any_stuck) + _NO_QUEUE:
        folded += fresh[top] + stuck[top]
        fresh[top - 1] += fresh[top]
        stuck[top - 1] += stuck[top]
        fresh[top] = stuck[top] = 0.0
        top -= 1
    if top == 1 and any_fresh + any_stuck < _NO_QUEUE:
        folded, top, any_fresh, any_stuck = mean, 0, 0.0, 0.0
        fresh[1] = stuck[1] = 0.0
        for index in range(queue.first_slot, queue.last_slot):
            slot = lanes.slots[index]
            slot.content += slot.at_red + slot.at_gap + slot.at_room
            slot.at_red = slot.at_gap = slot.at_room = 0.0
    fresh[0] = max(1 - any_fresh - any_stuck, 0.0)
    queue.top, queue.fresh, queue.stuck, queue.mean = top, any_fresh, any_stuck, mean - folded
    queue.pending += folded
