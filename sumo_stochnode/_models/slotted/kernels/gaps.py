"""Giving way: the chance that a driver finds a gap among the foes.

Foes that leave a queue follow too closely for any gap. The others come at random, each closing a window
of time. So a gate is open or shut for spells, and the chance that it is open depends on what the driver
saw in the step before.
Equations 12, 13 and 14 of docs/model.md.
"""

import math

from sumo_stochnode._models.slotted.network.signals import YELLOW
from sumo_stochnode._models.slotted.records.junctions import Gate, Habits, Junctions
from sumo_stochnode._models.slotted.records.tables import (
    NEGLIGIBLE,
    TINY,
)
from sumo_stochnode._support.jit import subkernel
from sumo_stochnode._support.types import FloatArray

_USUAL_GAP = 4.0  # Chosen: steps
_RECENT_KEPT = 0.75  # Derived from it: of the traffic of the last steps, what is still within a usual gap
_MOST_HAZARD = 0.95  # Numerical: of one foe in one step
_LEAST_FREE = 0.2  # Numerical: the least that is left of a gap's chance for the next foe to take
_ENDLESS_POWER = 3  # Chosen: a foe's queue counts as endless only where it is nearly certain
_JAM_FLOOR = 1e-3  # Numerical: keeps a divisor above 0
# Numerical: exp(x) is close to 1 + x + x²/2 + this · x³ + that · x⁴ wherever exp(−x) matters.
_CUBIC, _QUARTIC = 0.14, 0.075


@subkernel
def show_to_foes(gate: Gate, habits: Habits, queued: float) -> None:
    """Sum up a gate's traffic for those that yield to it: equation 12. `queued` is P(its queue moves)."""
    # Drivers who wait for one another in a circle soon sort it out, so such waits must not feed themselves.
    gate.demanding = gate.waiting * max(1 - habits.circle_relief * gate.foe_waits, habits.circle_remainder)
    gate.usage = min((gate.free_flow + gate.queue_flow) * gate.headway, 1.0)
    free = gate.free_flow + habits.halted_foe * gate.halted
    # Foes that keep apart leave fewer gaps than random ones: each shuts some that the others left.
    hazard = free / max(1 - gate.regularity * (gate.recent + free / 2), _LEAST_FREE)
    gate.recent, gate.queued = _RECENT_KEPT * (gate.recent + free), queued
    if queued > 0:
        served = min(gate.queue_flow / (queued + TINY), gate.pace)
        gate.queue_hazard = served / (1 - habits.queue_density * served * gate.headway)
        hazard /= 1 - queued * (1 - _decay(_USUAL_GAP * gate.queue_hazard)) + _JAM_FLOOR
    gate.hazard = min(hazard, _MOST_HAZARD)


@subkernel
def look_for_gaps(junctions: Junctions, gate: Gate, now: int) -> None:
    """Set the gate's four chances of a gap from the foes' traffic in the last steps."""
    hazard, in_queues, far, clear = (
        _watch_foes(junctions, gate, now) if gate.yielding else (0.0, 0.0, 0.0, 1.0)
    )
    # The next in a queue meets the whole of a window, and halts. One who rolls up may meet only its end.
    halting = 1.0 if gate.must_stop else min(junctions.habits.halting + gate.waiting, 1.0)
    memory = junctions.memory[gate.memory]
    last = len(memory) - 1
    # In the steps in which nobody looked, the traffic is taken to have been as it is now.
    for then in range(max(gate.looked + 1, now - int(gate.standing_window) - 1), now + 1):
        memory[then & last] = memory[(then - 1) & last] + hazard
    if gate.looked < now - 1:
        gate.clear, gate.foes_standing = clear, clear * _decay(hazard * gate.standing_window)
    gate.looked = now

    # The last of a foe's queue still has to get past.
    clear -= gate.lingering * max(clear - gate.clear, 0.0) * gate.yielding
    was_open, stays_clear = gate.foes_standing, min(clear / (gate.clear + TINY), 1.0)
    gate.clear, shutting = clear, hazard + in_queues
    gate.gap_standing = clear * _decay(_hazard_within(memory, now, gate.standing_window))
    # A driver who comes at a random moment waits only for the rest of a spell, and some of those are short.
    rolling = _decay(_hazard_within(memory, now, gate.rolling_window))
    gate.gap_rolling = clear * (rolling + (1 - rolling) * junctions.habits.short_spells * math.sqrt(rolling))
    # The long gap that a halted driver has waited for lets those behind it through as well.
    following = stays_clear * _decay(shutting * gate.headway / (1 + halting * far * (not gate.must_stop)))
    gate.gap_following = max(following, gate.gap_standing)
    opening = (gate.gap_standing - was_open * stays_clear * _decay(shutting)) / (1 - was_open + NEGLIGIBLE)
    opening = max(opening, junctions.habits.least_opening * gate.gap_standing / gate.standing_window)
    # A halted driver lets a gap go by while a far foe is coming.
    refused = halting * (1 / _decay(far) - 1) if far > 0 else 0.0
    eager = 1 / (1 + refused * (1 + opening * min(far / 2, 1.0) / (hazard + TINY)))
    opening = opening * eager + gate.patience + gate.let_through / max(1 - was_open, _LEAST_FREE)
    # When the next in the queue finds the gate shut, it has been so for half a headway.
    gate.gap_opening = min(opening / max(1 - 0.5 * opening * gate.headway, 0.5), 1.0)
    if not gate.yielding:
        gate.gap_standing = gate.gap_rolling = gate.gap_following = gate.gap_opening = 1.0
    gate.foes_standing = gate.gap_standing
    # Where the gate is shut, a head is often stuck already. The others meet it shut that much less often.
    if gate.must_stop:
        gate.gap_standing *= _decay(far)
        gate.gap_rolling = gate.gap_standing
    unstuck = 1 / (1 - gate.waiting * eager * (gate.booked == now - 1) * (1 - gate.gap_opening) + NEGLIGIBLE)
    gate.gap_rolling = min(gate.gap_rolling * unstuck, max(gate.gap_following, gate.gap_rolling))
    gate.gap_standing = min(gate.gap_standing * unstuck, gate.gap_following)


@subkernel
def _watch_foes(junctions: Junctions, gate: Gate, now: int) -> tuple[float, float, float, float]:
    """The hazards of free and of queued foes, the far foes, and P(no queue is in the way)."""
    hazard = in_queues = far = circling = gate.let_through = 0.0
    standing = moving = dense = 0.0  # of one lane, whose foes share its head and its queue
    clear = none_waits = 1.0
    for index in range(gate.first_foe, gate.last_foe):
        foe = junctions.foes[index]
        other = junctions.gates[foe.gate]
        if other.booked == now - 1:
            hazard += foe.weight * other.hazard
            far += foe.far * other.hazard
            if foe.endless > 0:
                # A foe's queue that never clears interrupts even a run of drivers who have found a gap.
                lasting = min(other.demanding + other.queued, 1.0) ** _ENDLESS_POWER
                hazard += foe.endless * lasting * other.demanding * other.pace
            standing += foe.when_blocked * other.blocked + foe.when_waiting * other.demanding
            if other.aspect > YELLOW:  # a queue that has its green, before its first vehicle has left
                standing += other.red_held
            none_waits *= max(1 - other.waiting, 0.0)
            gate.let_through += foe.followed * (other.free_flow + other.queue_flow)
            circling += foe.in_circle * (other.waiting + other.usage)
            if other.queued > 0:
                moving = other.queued
                dense += other.queue_hazard * foe.weight
        if foe.ends_lane and standing + moving > 0:
            between = moving * _decay(dense * gate.standing_window)
            lane_clear = max(1 - standing - moving + between, 0.0)
            in_queues += dense * min(between / (lane_clear + TINY), 1.0)
            clear *= lane_clear
            standing = moving = dense = 0.0
    gate.foe_waits = 1 - none_waits
    if circling > 0:  # where each waits for the next, all stand until one of them gives up
        locked = min(circling, 1.0) ** junctions.habits.deadlock_power
        gate.headway = 1 / gate.yielding_pace + locked * gate.deadlock
        gate.pace = 1 / gate.headway
    return hazard, junctions.habits.queue_gaps * in_queues, far, clear


@subkernel
def _hazard_within(memory: FloatArray, now: int, window: float) -> float:
    last, whole = len(memory) - 1, int(window)
    nearer, farther = memory[(now - whole) & last], memory[(now - whole - 1) & last]
    return float(memory[now & last] - nearer + (window - whole) * (nearer - farther))


@subkernel
def _decay(x: float) -> float:
    """exp(−x) for x ≥ 0, to within 0.003, at a fraction of its cost."""
    return 1 / (1 + x * (1 + x * (0.5 + x * (_CUBIC + x * _QUARTIC))))
