"""Close: from the queue at the stop line and the vehicles in the two lags, the room at the entrance.

UQ = DQ + lagged, where `lagged` counts the vehicles still driving and the spaces still travelling back.
Its mean is known. On the paper's links it is a binomial, cut off at the room that DQ leaves. On SUMO's,
where traffic is regular, it is the same in every history, as far as there is room.
Equations 19 and 27 of docs/model.md.
"""

from sumo_stochnode._models.slotted.kernels.arrivals import MEMORY, moment_of, rows_of
from sumo_stochnode._models.slotted.records.lanes import Lanes
from sumo_stochnode._models.slotted.records.queues import Moment, Queue
from sumo_stochnode._models.slotted.records.tables import TINY
from sumo_stochnode._support.jit import subkernel

_FULLNESS_KEPT = 0.98  # Chosen: in each step, so that it is remembered for about a signal's cycle
_FULLNESS_DOUBT = 8.0  # Chosen: a queue upstream is up to this much likelier than the full lane that began it
_MOST_WEAVING = 0.7  # Chosen: of a lane's space; its own vehicles get the rest in any case
_HIGHEST_ODDS = 1e6  # Numerical
_LEAST_IDLE, _ROUNDING = 1e-3, 1e-12  # Numerical: keep divisors above 0


@subkernel
def close(lanes: Lanes, queue: Queue) -> None:
    """Note the step in the queue's history, and set `full`, `freeing` and `space` for the next vehicles."""
    moment = moment_of(lanes, queue, 0)
    queue.served += queue.service
    moment.outflow, moment.service, moment.served = queue.outflow, queue.service, queue.served
    moment.stalled = queue.stuck / (queue.fresh + queue.stuck + TINY) if queue.top else 0.0
    moment.freed = queue.freed
    queue.asked = queue.taken = 0.0
    queue.was_full *= _FULLNESS_KEPT
    queue.weaving += MEMORY * (min(queue.passing_over, _MOST_WEAVING * queue.intake) - queue.weaving) + TINY
    queue.passing_over = 0.0
    if queue.exponential:
        release(lanes, queue, 0)
        queue.full = _engset_full(lanes, queue)
        room = queue.storage - queue.inside - queue.releasing
    elif queue.top == 0 and queue.inside + 1 <= queue.limit:
        queue.full, room = 0.0, queue.limit - queue.inside
    else:
        returning = release(lanes, queue, 0)
        # A full lane that moves at its own pace takes in as much as it passes, and holds nobody up.
        full = regular_closure(lanes, queue, queue.limit)[0] if queue.top else 0.0
        queue.freeing = min((1 + queue.anticipates) * returning.service * queue.headway + queue.starting, 1.0)
        queue.full = (
            full * min((1 - queue.freeing) / (1 - returning.service + _LEAST_IDLE), 1.0) if full else 0.0
        )
        # Behind a green light it takes in more than could stand on it.
        usable = queue.limit + (queue.storage - queue.limit) * queue.green - queue.inside
        room = min(max(1 - full, usable - queue.releasing), max(usable, (1 - full) * queue.green))
        short_of_room = max(full, 1 - room / max(queue.intake, _LEAST_IDLE))
        queue.was_full = max(queue.was_full, min(_FULLNESS_DOUBT * short_of_room, 1.0))
    queue.space = max(min(room, queue.intake - queue.weaving, queue.storage - queue.inside), 0.0)


@subkernel
def release(lanes: Lanes, queue: Queue, ago: int) -> Moment:
    """Count the spaces on their way back, as of the step `ago`. Returns the moment that arrives then."""
    returning = moment_of(lanes, queue, queue.backward + ago)
    queue.releasing = queue.outflow - returning.outflow
    return returning


@subkernel
def lagged_mean(queue: Queue) -> float:
    """E[UQ] − E[DQ]."""
    return float(max(queue.inside - queue.mean + queue.releasing, 0.0))


@subkernel
def regular_closure(lanes: Lanes, queue: Queue, limit: int) -> tuple[float, float]:
    """P(`limit` places are taken), and the level m at which E[min(m, limit − DQ)] is the lagged mean.

    A lane with no queue is never full, so m stops at limit − 1.
    """
    lagged, level = lagged_mean(queue), max(limit - queue.top - 1, 0)
    if lagged <= level and queue.top < limit:
        return 0.0, lagged
    fresh, stuck = rows_of(lanes, queue)
    used, full = float(level), 0.0
    for d in range(limit - level, queue.top + 1):
        full += fresh[d] + stuck[d]
    for d in range(limit - level - 1, 0, -1):
        if used + 1 - full >= lagged:
            part = (lagged - used) / (1 - full + _ROUNDING)
            return min(full + part * (fresh[d] + stuck[d]), 1.0), level + part
        used += 1 - full
        full += fresh[d] + stuck[d]
        level += 1
    return min(full, 1.0), float(level)


@subkernel
def _engset_full(lanes: Lanes, queue: Queue) -> float:
    """Two passes of θ ← θ · wanted / mean from the last step's odds, then P(full) = Σ p_d · B(ℓ − d)."""
    fresh, stuck = rows_of(lanes, queue)
    blocking, slots = lanes.mass[queue.blocking_row :], queue.forward + queue.backward + queue.late_share
    wanted, full = lagged_mean(queue), 0.0
    queue.odds = max(queue.odds, min(wanted / slots, 1.0))
    for attempt in range(3):
        mean = full = 0.0
        chance = 1.0
        for room in range(queue.storage + 1):
            if room:
                step = queue.odds * max(slots - room + 1, 0.0) * chance
                chance = step / (room + step)
            blocking[room] = chance
            mass = fresh[queue.storage - room] + stuck[queue.storage - room]
            full += mass * chance
            mean += mass * (slots - max(slots - room, 0.0) * chance)
        if attempt < 2:
            mean *= queue.odds / (1 + queue.odds)
            queue.odds = min(queue.odds * wanted / (mean + TINY), _HIGHEST_ODDS)
    return min(full, 1.0)
