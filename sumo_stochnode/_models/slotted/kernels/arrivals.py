"""Arrive: the vehicles that entered one forward lag ago join the queue."""

from sumo_stochnode._jit import subkernel
from sumo_stochnode._models.slotted.kernels.records import NEGLIGIBLE, TINY, Lanes, Record
from sumo_stochnode._types import FloatArray

_MEMORY = 0.25  # weight of one step in the running mean of the arrivals
_EXCESS_KEPT = 0.8  # of the variance that one step could not set right


@subkernel
def rows_of(lanes: Lanes, queue: Record) -> tuple[FloatArray, FloatArray]:
    """P(DQ = d) with a fresh head, and with a stuck one. The empty queue is `fresh[0]`."""
    size = queue.storage + 2
    return lanes.mass[queue.rows : queue.rows + size], lanes.mass[queue.rows + size : queue.rows + 2 * size]


@subkernel
def arrive(lanes: Lanes, queue: Record, now: int) -> None:
    """Move each state up by its chance of an arrival. What does not fit stays pending.

    An arrival at an empty queue does not join the rows yet: it is `rolling`, and may pass at once.
    """
    moment = lanes.history[queue.ring + (now & queue.ring_mask)]
    queue.pending += moment.due
    queue.pending_pressed += moment.due_pressed
    moment.due = moment.due_pressed = 0.0
    due = min(queue.pending * (1 - queue.keep), 1.0) if queue.pending > NEGLIGIBLE else 0.0
    pressed = min(queue.pending_pressed / (queue.pending + TINY), 1.0)
    queue.following = pressed
    if queue.top == 0 or due == 0:
        placed = queue.rolling = due
    else:
        fresh, stuck = rows_of(lanes, queue)
        flux = lanes.scratch
        _share_out(lanes, queue, due, due * pressed, moment.pressing, flux)
        if not queue.exponential:
            _set_variance(queue, fresh, stuck, due * (1 - pressed), flux)
        placed = _move_up(queue, fresh, stuck, flux)
    queue.pending -= placed
    queue.pending_pressed = queue.pending * pressed
    queue.recent += _MEMORY * (placed - queue.recent) + TINY


@subkernel
def _share_out(
    lanes: Lanes, queue: Record, due: float, pressed: float, pressing: float, flux: FloatArray
) -> None:
    """Fill `flux[d]`, the mass that moves from d to d + 1.

    Vehicles that this queue held back upstream come in the histories in which it is longest, a share
    `pressing` of all. The others come to each remaining state by the room that it leaves for the lags.
    """
    fresh, stuck = rows_of(lanes, queue)
    blocking, top = lanes.mass[queue.blocking :], queue.top
    lagged = max(queue.inside - queue.mean + queue.releasing, 1.0)
    unclaimed, open_mass, claimed_open = pressing, 0.0, 0.0
    claimed = flux[top + 2 :]
    for d in range(top, -1, -1):
        mass, room = fresh[d] + stuck[d], queue.storage - d
        claimed[d] = min(mass, unclaimed)
        unclaimed -= claimed[d]
        weight = (
            1 - blocking[room]
            if queue.exponential
            else min(max((queue.limit - d) / lagged, 0.05 * room), 1.0)
        )
        flux[d] = (mass - claimed[d]) * weight
        claimed[d] *= min(room, 1)
        open_mass += flux[d]
        claimed_open += claimed[d]
    to_claimed = min(max(pressed, due - open_mass), claimed_open)
    open_rate = min((due - to_claimed) / (open_mass + TINY), 1.0)
    claimed_rate = to_claimed / (claimed_open + TINY)
    for d in range(top + 1):
        flux[d] = flux[d] * open_rate + claimed[d] * claimed_rate


@subkernel
def _set_variance(queue: Record, fresh: FloatArray, stuck: FloatArray, due: float, flux: FloatArray) -> None:
    """Shift arrivals between neighbouring states, until the step adds the variance that it should.

    One coin toss a step adds a(1 − a) for the arrivals, and u(1 − u) for a discharge that is really
    regular. The arrivals should add `randomness` · a. Moving ε of them from state d to d − 1 takes
    2ε off the variance and leaves the mean alone.
    """
    discharging = queue.fresh / (queue.fresh + queue.stuck + TINY)
    regular_service = discharging * queue.service * (1 - queue.service) * _SERVICE_REGULARITY
    change = due * (1 - due - queue.randomness) + regular_service
    strength = min(max((change + queue.excess) / 2, -0.25), 0.25)
    moved, below = 0.0, fresh[0]
    for d in range(1, min(queue.top, queue.storage - 1) + 1):
        mass = fresh[d] + stuck[d]
        shift = strength * min(mass, 2 * below)
        shift = max(min(shift, flux[d], below - flux[d - 1]), -flux[d - 1], flux[d] - mass)
        flux[d - 1] += shift
        flux[d] -= shift
        moved += shift
        below = mass
    queue.excess = _EXCESS_KEPT * (queue.excess + change - 2 * moved / (1 - fresh[0] + 1e-9))


_SERVICE_REGULARITY = 1.0


@subkernel
def _move_up(queue: Record, fresh: FloatArray, stuck: FloatArray, flux: FloatArray) -> float:
    placed = queue.rolling = max(flux[0], 0.0)
    for d in range(queue.top, 0, -1):
        chance = min(max(flux[d], 0.0) / (fresh[d] + stuck[d] + TINY), 1.0)
        placed += chance * (fresh[d] + stuck[d])
        stuck[d + 1] += chance * stuck[d]
        fresh[d + 1] += chance * fresh[d]
        stuck[d] *= 1 - chance
        fresh[d] *= 1 - chance
    queue.top = min(queue.top + 1, queue.storage)
    return float(placed)
