"""Head of the line: what the first vehicle of each queue wants to do in this step.

A head is rolling (it has just reached an empty stop line), fresh (the vehicle before it has left) or
stuck: at a red light, for want of a gap, or for want of room. A stuck head keeps its turn and its
reason, and meets the chance that its obstacle has gone. That is what makes a blockage last.
Equations 16 and 17 of docs/model.md.
"""

from sumo_stochnode._models.slotted.network.signals import YELLOW
from sumo_stochnode._models.slotted.records.junctions import Gate
from sumo_stochnode._models.slotted.records.lanes import Lanes, Slot
from sumo_stochnode._models.slotted.records.queues import Queue
from sumo_stochnode._models.slotted.records.tables import NEGLIGIBLE, TINY, Table
from sumo_stochnode._support.jit import subkernel

_MOST_SEEKING = 4.0  # Chosen: vehicles that change to a spare lane for each that stays
_RARE = 5e-3  # Numerical: of a lane's vehicles; a turn with fewer waits until it has more


@subkernel
def weigh_options(lanes: Lanes, first: int, last: int) -> tuple[float, float]:
    """Share a stream among its next lanes. Returns P(it finds no room), and P(room frees up | none)."""
    if last == first:
        return 0.0, 1.0
    if last == first + 1:
        target = lanes.queues[lanes.options[first].queue]
        return target.full, target.freeing
    usual = empty = chosen = blocked = freeing = 0.0
    for index in range(first, last if lanes.options[first].has_detour else first):
        option = lanes.options[index]
        target = lanes.queues[option.queue]
        if not option.is_detour:
            usual += option.prior * target.appeal
            empty += option.prior * target.emptiness
    for index in range(first, last):
        option = lanes.options[index]
        target = lanes.queues[option.queue]
        weight = option.prior * target.appeal
        if option.is_detour:  # it is worth it for a shorter queue, and takes only what room is left over
            weight = usual * min(
                option.prior * target.emptiness / (empty + TINY), _MOST_SEEKING * (1 - target.was_full)
            )
        option.share = weight * (1 - target.full)
        chosen += option.share
        blocked += weight * target.full
        freeing += weight * target.full * target.freeing
    scale = 1 / (chosen + TINY)
    for index in range(first, last):
        lanes.options[index].share *= scale
    return (blocked / (blocked + chosen), freeing / blocked) if blocked > 0 else (0.0, 1.0)


@subkernel
def try_heads(lanes: Lanes, gates: Table[Gate], queue: Queue, now: int) -> None:
    """Set each slot's wants, and ask the next lanes for that much room."""
    content, steps, least = TINY, TINY, _RARE * (queue.inside - queue.stuck)
    to_left = to_right = 0.0
    for index in range(queue.first_slot, queue.last_slot):
        slot = lanes.slots[index]
        if slot.content > least:
            to_left += slot.content * max(slot.returning, 0.0)
            to_right -= slot.content * min(slot.returning, 0.0)
            content += slot.content
            steps += slot.content * gates[slot.gate].headway
    ready, per_vehicle = queue.fresh * content / (steps * (1 + queue.zipping)), 1 / content
    queue.to_left, queue.to_right = to_left * per_vehicle, to_right * per_vehicle
    tried_rolling = tried_fresh = red = starting = 0.0
    present = TINY
    for index in range(queue.first_slot, queue.last_slot):
        slot = lanes.slots[index]
        share = slot.content * per_vehicle if slot.content > least else 0.0
        slot.is_busy = share + slot.standing > 0
        if not slot.is_busy:
            continue
        gate = gates[slot.gate]
        rolling, fresh = queue.rolling * share * _chance_to_roll(gate, queue), ready * share
        tried_rolling += rolling
        tried_fresh += fresh
        vehicles = slot.content + slot.standing
        present += vehicles
        red += vehicles * (1 - gate.green)
        if queue.anticipates and gate.aspect > YELLOW:
            starting += vehicles * (1 - gate.green)
        slot.content = max(slot.content - rolling - fresh, 0.0)
        if gate.is_open:
            slot.want_rolling, slot.want_fresh, slot.want_stuck = rolling, fresh, 0.0
        else:
            _pass_gate(slot, gate, queue, rolling, fresh, share, now)
        _seek_room(lanes, slot, gate, queue)
    queue.tried_rolling, queue.tried_fresh = tried_rolling, tried_fresh
    queue.green, queue.starting = 1 - (red - starting) / present, starting / present


@subkernel
def _chance_to_roll(gate: Gate, queue: Queue) -> float:
    """A vehicle that meets no queue is ready at once, unless it must stop or follows too closely."""
    if gate.must_stop:
        return float(gate.pace)
    in_time = max(1 - gate.closing_up * queue.recent, gate.moving_pace)
    return float(min(gate.roll * in_time, gate.moving_pace / queue.recent))


@subkernel
def _pass_gate(
    slot: Slot, gate: Gate, queue: Queue, rolling: float, fresh: float, share: float, now: int
) -> None:
    """Signal and foes: the wants become the heads that neither holds."""
    green = gate.green
    if gate.is_unsure:  # a head is stuck at red already in some of the histories that have a red
        green = min(green / (1 - queue.at_red + NEGLIGIBLE), 1.0)
    fresh_green = 1.0 if now < gate.extended else green * (not gate.is_spent)
    green += (fresh_green - green) * queue.following  # a queue that began upstream keeps its green too
    waiting_green = 1.0 if gate.waits_inside else 1 - gate.closing
    starting = slot.at_red * min(gate.release * gate.pace, 1.0)
    slot.started += starting
    slot.at_red += (1 - green) * rolling + (1 - fresh_green) * fresh - starting
    slot.at_red += (1 - waiting_green) * (slot.at_gap + slot.at_block + slot.at_room)
    slot.at_gap *= waiting_green
    slot.at_block *= waiting_green
    slot.at_room *= waiting_green

    gap_found = slot.at_gap * min(gate.gap_opening, gate.pace)
    # A head that follows one of its own turn knows that there was a gap a moment ago.
    fresh_gap = gate.gap_standing + share * (gate.gap_following - gate.gap_standing)
    rolling_gap = gate.gap_rolling + queue.following * max(gate.gap_following - gate.gap_rolling, 0.0)
    rolling, fresh, cleared = _pass_blockers(
        slot, gate, queue, green * rolling, fresh_green * fresh, starting
    )
    slot.want_rolling, slot.want_fresh = rolling * rolling_gap, fresh * fresh_gap
    slot.want_stuck = cleared * gate.gap_standing + gap_found
    met_foes = rolling + fresh + cleared + slot.at_gap
    slot.at_gap = max(met_foes - slot.want_rolling - slot.want_fresh - slot.want_stuck, 0.0)
    slot.halted = rolling - slot.want_rolling


@subkernel
def _pass_blockers(
    slot: Slot, gate: Gate, queue: Queue, rolling: float, fresh: float, starting: float
) -> tuple[float, float, float]:
    """Of the rolling heads, the fresh ones and those that stood, the parts that no blockage holds."""
    if gate.first_hold == gate.last_hold:
        return rolling, fresh, starting
    free, following = gate.unblocked, gate.unblocked_following
    if not gate.leaks:  # a head is stuck already in some of the histories that have a blockage
        unstuck = 1 / (1 - queue.at_block + NEGLIGIBLE)
        free, following = min(free * unstuck, 1.0), min(following, (1 - (1 - free) ** 2) * unstuck)
    cleared, rolls_on = slot.at_block * gate.unblocking, free + queue.following * max(following - free, 0.0)
    slot.at_block += rolling * (1 - rolls_on) + starting * (1 - free) + fresh * (1 - following) - cleared
    return rolling * rolls_on, fresh * following, starting * free + cleared


@subkernel
def _seek_room(lanes: Lanes, slot: Slot, gate: Gate, queue: Queue) -> None:
    """Room: the wants shrink to the heads that find some. All count as stuck until they are served."""
    held = slot.at_room
    slot.at_room += slot.want_rolling + slot.want_fresh + slot.want_stuck
    slot.want_pressed = held * gate.pace * gate.gap_following
    if slot.at_room == 0:
        return
    full, freeing = weigh_options(lanes, slot.first_option, slot.last_option)
    if full > 0:
        blocked_held, blocked_fresh, blocked_other = _blocking(slot, queue, held, full, freeing)
        slot.want_pressed *= 1 - blocked_held
        slot.want_fresh *= 1 - blocked_fresh
        slot.want_rolling *= 1 - blocked_other
        slot.want_stuck *= 1 - blocked_other
    want = slot.want_rolling + slot.want_fresh + slot.want_stuck + slot.want_pressed
    for index in range(slot.first_option, slot.last_option):
        option = lanes.options[index]
        lanes.queues[option.queue].asked += want * option.share


@subkernel
def _blocking(
    slot: Slot, queue: Queue, held: float, full: float, freeing: float
) -> tuple[float, float, float]:
    """P(no room) for a head that had none in the last step, for a fresh one, and for any other.

    The next lane is full first of all in the histories in which it already holds this queue, and then in
    those in which this queue is feeding it. The paper's links have no such memory.
    """
    if queue.exponential:
        return full, full, full
    blocked_held = min(max(1 - freeing, full), full / (held + TINY))
    rest = max(full - held * blocked_held, 0.0)
    anyone = min(rest / (1 - held + NEGLIGIBLE), 1.0)
    behind_others = min(max(1 - freeing, anyone), rest / (queue.fresh + TINY))
    blocked_fresh = anyone + slot.dominance * max(behind_others - anyone, 0.0)
    rest = max(rest - queue.fresh * blocked_fresh, 0.0)
    return blocked_held, blocked_fresh, min(rest / (max(1 - held - queue.fresh, 0.0) + NEGLIGIBLE), 1.0)
