"""Blockages of a known length: how likely a gate is shut by one, and when it opens again. Equation B0."""

import math

from sumo_stochnode._models.slotted.records.blockers import Blocker, Events, SpeedChange
from sumo_stochnode._models.slotted.records.junctions import Gate, Junctions
from sumo_stochnode._models.slotted.records.lanes import Lanes
from sumo_stochnode._models.slotted.records.queues import Queue
from sumo_stochnode._models.slotted.records.tables import NEGLIGIBLE, TINY
from sumo_stochnode._support.jit import subkernel

_FEWEST_PLACES = 2  # Chosen: that a blockage leaves its lane's queue


@subkernel
def run_blocker(junctions: Junctions, lanes: Lanes, blocker: Blocker, now: int) -> None:
    """N = the blockages under way. P(shut) is 1 − exp(−N) if they overlap at random, and else N."""
    endings, beginning = junctions.events.endings[blocker.ring :], _beginning(junctions, blocker, now)
    whole = int(blocker.duration)
    endings[(now + whole) & blocker.ring_mask] += beginning * (1 - (blocker.duration - whole))
    endings[(now + whole + 1) & blocker.ring_mask] += beginning * (blocker.duration - whole)
    ending, was_shut = endings[now & blocker.ring_mask], blocker.shut
    endings[now & blocker.ring_mask] = 0.0
    present = blocker.present + beginning - ending
    blocker.present = present if present > NEGLIGIBLE else 0.0
    if blocker.ahead >= 1:
        _shorten(lanes.queues[blocker.queue], blocker)
    if blocker.present + was_shut == 0:
        blocker.met = blocker.closing = 0.0
        blocker.opening = 1.0
        return
    if blocker.overlaps:
        blocker.shut, blocker.closing = -math.expm1(-blocker.present), -math.expm1(-beginning)
    else:
        blocker.shut, blocker.closing = (
            min(blocker.present, 1.0),
            min(beginning / (1 - min(was_shut, 1 - NEGLIGIBLE)), 1.0),
        )
    opened = was_shut + (1 - was_shut) * blocker.closing - blocker.shut
    blocker.opening = min(max(opened, 0.0) / was_shut, 1.0) if was_shut > 0 else 0.0
    # A stuck head waits a whole blockage on average. At a random moment only half of one is left.
    steady = min(min(beginning, ending) * blocker.duration / (blocker.present + TINY), 1.0)
    blocker.met = blocker.shut * (1 - 0.5 * steady * (1 - blocker.shut))


@subkernel
def _shorten(queue: Queue, blocker: Blocker) -> None:
    """Nobody queues beyond a blockage. Until its queue is gone, that road holds only those who drive off."""
    left = max(int(queue.whole_limit - blocker.ahead), min(_FEWEST_PLACES, queue.whole_limit))
    if blocker.shut > 0.5:
        queue.limit, blocker.shortens = left, True
        queue.backward = queue.whole_backward * left // queue.whole_limit
    elif blocker.shortens:
        driving_off = int(blocker.ahead * queue.pace / queue.headway) + 2
        blocker.shortens = queue.mean > 1 and queue.at_red < 0.5
        queue.limit = min(left + driving_off, queue.whole_limit)
        if not blocker.shortens:
            queue.limit, queue.backward = queue.whole_limit, queue.whole_backward


@subkernel
def _beginning(junctions: Junctions, blocker: Blocker, now: int) -> float:
    """The blockages that begin in this step."""
    start, count, spans = float(now), 0.0, junctions.events.spans
    while blocker.next_span < blocker.last_span and spans[blocker.next_span].time < now + 1:
        span = spans[blocker.next_span]
        count += blocker.rate * max(span.time - start, 0.0)
        start, blocker.rate, blocker.duration = max(span.time, start), span.rate, span.duration
        blocker.next_span += 1
    count += blocker.rate * (now + 1 - start)
    if blocker.source >= 0 and junctions.gates[blocker.source].booked == now - 1:
        count += junctions.gates[blocker.source].free_flow + junctions.gates[blocker.source].queue_flow
    if blocker.light >= 0:
        green = junctions.gates[blocker.light].green
        count, blocker.waiting = green * (blocker.waiting + count), (1 - green) * (blocker.waiting + count)
    return count


@subkernel
def meet_blockers(events: Events, gate: Gate) -> None:
    """Set the gate's chances that nothing blocks a rolling head or a fresh one, and that it clears."""
    gate.unblocked = gate.unblocked_following = 1.0
    none_shut, none_tight, opens, stuck, leak = 1.0, 1.0, 0.0, 0.0, 1.0
    for index in range(gate.first_hold, gate.last_hold):
        hold = events.holds[index]
        blocker = events.blockers[hold.blocker]
        gate.unblocked *= 1 - hold.weight * (blocker.shut if hold.leak > 0 else blocker.met)
        gate.unblocked_following *= 1 - (
            hold.weight * blocker.shut if hold.leak > 0 else min(blocker.closing * gate.headway, 1.0)
        )
        # A stuck head is behind each blockage in proportion to its chance and its length.
        shut = hold.weight * blocker.shut
        behind = shut / max(hold.leak, 1 / (blocker.duration + TINY))
        opens = opens * (1 - shut) + none_shut * behind * max(blocker.opening, hold.leak)
        stuck += behind
        none_shut *= 1 - shut
        if hold.leak == 0:
            none_tight *= 1 - shut
        elif shut > 0:
            leak = min(leak, hold.leak)
        gate.leaks = hold.leak > 0
    gate.unblocking = 1.0
    if none_shut < 1:  # a driver who gets past one standing vehicle gets past all
        gate.unblocking = max(opens / (stuck + TINY), leak * (none_tight - none_shut) / (1 - none_shut))


@subkernel
def change_speed(junctions: Junctions, lanes: Lanes, change: SpeedChange) -> None:
    """A variable speed sign switches."""
    queue = lanes.queues[change.queue]
    queue.forward, queue.late_share, queue.keep = change.forward, change.late_share, change.keep
    queue.intake, queue.is_awake = change.intake, True
    factor, queue.slowed = change.pace / queue.slowed, change.pace
    for index in range(queue.first_gate, queue.last_gate):
        gate = junctions.gates[index]
        gate.priority_pace *= factor
        gate.yielding_pace *= factor
        gate.moving_pace *= factor
        gate.pace *= factor
        gate.headway /= factor
