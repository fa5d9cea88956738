"""Arrive: the vehicles that entered one forward lag ago join the queue.

Equations 2, 3 and 4 of docs/model.md.
"""

from sumo_stochnode._models.slotted.records.lanes import Lanes
from sumo_stochnode._models.slotted.records.queues import Arrivals, Moment, Queue
from sumo_stochnode._models.slotted.records.tables import NEGLIGIBLE, TINY
from sumo_stochnode._support.jit import subkernel
from sumo_stochnode._support.types import FloatArray

MEMORY = 0.25  # Chosen: weight of one step in the running means of the arrivals
_EXCESS_KEPT = 0.8  # Chosen: of the variance that one step could not set right
_BATCH = 0.1  # Numerical: vehicles; the most that a quiet lane gathers between its turns
_LAST_OF_A_PLATOON = 1e-2  # Numerical: vehicles; less than this is not dispersed any further
_TRACE = 1e-7  # Numerical: vehicles; less than this waits for more
_SOME = 1e-3  # Numerical: vehicles
_OVERFLOW = 0.05  # Chosen: the chance, for each spare place, that a moving queue grows beyond its limit
_MOST_SHIFT = 0.25  # Numerical: of a state's mass, so that no state is emptied from both sides


@subkernel
def rows_of(lanes: Lanes, queue: Queue) -> tuple[FloatArray, FloatArray]:
    """P(DQ = d) with a fresh head, and with a stuck one. The empty queue is `fresh[0]`."""
    return lanes.mass[queue.fresh_row :], lanes.mass[queue.stuck_row :]


@subkernel
def arrivals_of(lanes: Lanes, queue: Queue, ahead: int) -> Arrivals:
    """Those of the step that lies `ahead` of this one."""
    return lanes.coming[queue.coming + ((queue.clock + ahead) & queue.coming_mask)]


@subkernel
def moment_of(lanes: Lanes, queue: Queue, ago: int) -> Moment:
    """The queue's service so many steps ago."""
    return lanes.past[queue.past + ((queue.clock - ago) & queue.past_mask)]


@subkernel
def overflow(lanes: Lanes, queue: Queue) -> float:
    """P(the queue fills its road). A short lane's own state goes on beyond that."""
    fresh, stuck = rows_of(lanes, queue)
    beyond = 0.0
    for d in range(queue.places + 1, queue.top + 1):
        beyond += fresh[d] + stuck[d]
    return max(queue.full, beyond)


@subkernel
def arrive(lanes: Lanes, queue: Queue, now: int) -> None:
    """Move each state up by its chance of an arrival. What does not fit stays pending.

    An arrival at an empty queue does not join the rows yet: it is `rolling`, and may pass at once.
    """
    moment = arrivals_of(lanes, queue, 0)
    queue.pending += moment.due
    queue.pending_pressed += moment.due_pressed
    moment.due = moment.due_pressed = 0.0
    due = placed = queue.rolling = _due(queue, now) if queue.pending > _TRACE else 0.0
    if due > 0:
        pressed = queue.following = min(queue.pending_pressed / queue.pending, 1.0)
        if queue.top > 0:
            fresh, stuck = rows_of(lanes, queue)
            # A queue upstream tells of a long one here only if this lane has been full.
            _share_out(lanes, queue, due, due * pressed, min(moment.pressing, queue.was_full), lanes.scratch)
            free, held = due * (1 - pressed), due * pressed
            surplus = free * (1 - free - queue.randomness) + held * max(
                1 - held / (moment.pressing + TINY), 0.0
            )
            placed = _move_up(queue, fresh, stuck, surplus, lanes.scratch)
        queue.pending -= placed
        queue.pending_pressed = queue.pending * pressed
    queue.recent += MEMORY * (placed - queue.recent) + TINY
    queue.joining = (1 - MEMORY) * queue.joining + TINY


@subkernel
def _due(queue: Queue, now: int) -> float:
    """A quiet lane gathers the arrivals of a few steps into one, and has nothing to do in between."""
    ready = queue.pending * (1 - queue.keep)
    if queue.turn_rate < 1:
        if int((now + 1) * queue.turn_rate) == int(now * queue.turn_rate):
            return float(min(max(ready - _BATCH, 0.0), 1.0))
        # The mean delay stays the same, with the wait for the first turn.
        ready /= (
            1
            - queue.keep
            + max(queue.turn_rate * queue.keep - (1 - queue.keep) * (1 - queue.turn_rate) / 2, 0.0)
        )
    if ready > 1 and queue.intake > 1:  # more than one lane brings them, and they wait to merge
        queue.delay += ready - 1
    due = max(ready, min(queue.pending, _LAST_OF_A_PLATOON))
    return float(min(due, 1.0)) if due > _TRACE else 0.0


@subkernel
def _share_out(
    lanes: Lanes, queue: Queue, due: float, pressed: float, pressing: float, flux: FloatArray
) -> None:
    """Fill `flux[d]`, the mass that moves from d to d + 1.

    Vehicles that this queue held back upstream come in the histories in which it is longest, a share
    `pressing` of all; there they fill whatever room the queue leaves. The others come alike to each
    remaining state, as far as it leaves room for the lags.
    """
    fresh, stuck = rows_of(lanes, queue)
    top, lagged = queue.top, max(queue.inside - queue.mean + queue.releasing, 1.0)
    if pressing == 0 and top + lagged <= queue.limit and not queue.exponential:
        for d in range(top + 1):
            flux[d] = due * (fresh[d] + stuck[d])
        return
    blocking, claimed = lanes.mass[queue.blocking_row :], flux[top + 2 :]
    unclaimed, open_mass, claimed_open, claimable, per_place = pressing, 0.0, 0.0, 0.0, 1 / lagged
    overflow = _OVERFLOW if queue.service > 0 or queue.inside > queue.limit + _SOME else 0.0
    for d in range(top, -1, -1):
        mass, room = fresh[d] + stuck[d], queue.storage - d
        claim = min(mass, unclaimed)
        unclaimed -= claim
        if queue.exponential:
            flux[d] = (mass - claim) * (1 - blocking[room])
        else:
            flux[d] = (mass - claim) * min(max((queue.limit - d) * per_place, overflow * room), 1.0)
        claimed[d] = claim * max(queue.limit - d, min(room, 1) * queue.service)
        claimable += claim if claimed[d] else 0.0
        open_mass += flux[d]
        claimed_open += claimed[d]
    to_claimed = min(max(pressed, due - open_mass), claimable)
    open_rate = min((due - to_claimed) / (open_mass + TINY), 1.0)
    claimed_rate = to_claimed / (claimed_open + TINY)
    for d in range(top + 1):
        flux[d] = min(flux[d] * open_rate + claimed[d] * claimed_rate, fresh[d] + stuck[d])


@subkernel
def _move_up(queue: Queue, fresh: FloatArray, stuck: FloatArray, surplus: float, flux: FloatArray) -> float:
    """Apply the flux, shifted between neighbouring states until it adds the variance that it should.

    One coin toss a step adds a(1 − a), where free arrivals should add `randomness` · a and those from a
    queue nothing: the difference is their `surplus`. Likewise for a regular discharge. Moving ε arrivals
    from state d to d − 1 takes 2ε off the variance and leaves the mean alone. Returns the arrivals placed.
    """
    discharging = queue.fresh / (queue.fresh + queue.stuck + TINY)
    change = surplus + discharging * queue.service * (1 - queue.service)
    strength = 0.0 if queue.exponential else min(max((change + queue.excess) / 2, -_MOST_SHIFT), _MOST_SHIFT)
    top = min(queue.top, queue.storage - 1)
    placed = shifted = 0.0
    mass, leaving = fresh[top] + stuck[top], flux[top]
    for d in range(top, 0, -1):
        below = fresh[d - 1] + stuck[d - 1]
        shift = strength * min(mass, 2 * below) if d < queue.limit or strength > 0 else 0.0
        shift = max(min(shift, leaving, below - flux[d - 1]), -flux[d - 1], leaving - mass)
        chance = min(max(leaving - shift, 0.0) / (mass + TINY), 1.0)
        of_fresh, of_stuck = chance * fresh[d], chance * stuck[d]
        fresh[d + 1] += of_fresh
        stuck[d + 1] += of_stuck
        fresh[d] -= of_fresh
        stuck[d] -= of_stuck
        placed += of_fresh + of_stuck
        shifted += shift
        mass, leaving = below, flux[d - 1] + shift
    queue.excess = _EXCESS_KEPT * (queue.excess + change - 2 * shifted / (1 - fresh[0] + NEGLIGIBLE))
    queue.top, queue.rolling = top + 1, max(leaving, 0.0)
    return float(placed + queue.rolling)
