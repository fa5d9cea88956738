"""Giving way: the chance that a driver finds a gap among the foes.

Foes that leave a queue follow too closely for any gap. The others come at random, each closing a window
of time. So a gate is open or shut for spells, and the chance that it is open depends on what the driver
saw in the step before.
"""

import math

from sumo_stochnode._models.slotted.network.constants import (
    CIRCLE_RELIEF,
    CIRCLE_REMAINDER,
    SHORT_SPELLS,
    STOP_REMAINDER,
)
from sumo_stochnode._models.slotted.network.signals import YELLOW
from sumo_stochnode._models.slotted.records.junctions import Gate, Junctions
from sumo_stochnode._models.slotted.records.tables import (
    TINY,
)
from sumo_stochnode._support.jit import subkernel
from sumo_stochnode._support.types import FloatArray


@subkernel
def show_to_foes(gate: Gate, queued: float) -> None:
    """Sum up a gate's traffic of this step for those that yield to it. `queued` is P(its queue moves)."""
    # Drivers who wait for one another in a circle soon sort it out, so such waits must not feed themselves.
    gate.demanding = gate.waiting * max(1 - CIRCLE_RELIEF * gate.foe_waits, CIRCLE_REMAINDER)
    gate.usage = min((gate.free_flow + gate.queue_flow) * gate.headway, 1.0)
    if queued == 0:
        gate.queued, gate.hazard = 0.0, min(gate.free_flow, 0.95)
        return
    served = min(gate.queue_flow / (queued + TINY), gate.pace)
    gate.queued, gate.queue_hazard = queued, served / (1 - 0.85 * served * gate.headway)
    jam = queued * (1 - _decay(4 * gate.queue_hazard))  # a usual gap takes four steps
    gate.hazard = min(gate.free_flow / (1 - jam + 1e-3), 0.95)


@subkernel
def look_for_gaps(junctions: Junctions, gate: Gate, now: int) -> None:
    """Set the gate's four chances of a gap from the foes' traffic in the last steps."""
    hazard, clear = _watch_foes(junctions, gate, now) if gate.yielding else (0.0, 1.0)
    memory = junctions.memory[gate.memory]
    last = len(memory) - 1
    # In the steps in which nobody looked, the traffic is taken to have been as it is now.
    for then in range(max(gate.looked + 1, now - int(gate.standing_window) - 1), now + 1):
        memory[then & last] = memory[(then - 1) & last] + hazard
    if gate.looked < now - 1:
        gate.clear, gate.foes_standing = clear, clear * _decay(hazard * gate.standing_window)
    gate.looked = now

    was_open, stays_clear = gate.foes_standing, min(clear / (gate.clear + TINY), 1.0)
    gate.clear = clear
    gate.gap_standing = clear * _decay(_hazard_within(memory, now, gate.standing_window))
    # A driver who comes at a random moment waits only for the rest of a spell, and some of those are short.
    rolling = _decay(_hazard_within(memory, now, gate.rolling_window))
    gate.gap_rolling = clear * (rolling + (1 - rolling) * SHORT_SPELLS * math.sqrt(rolling))
    gate.gap_following = max(stays_clear * _decay(hazard * gate.headway), gate.gap_standing)
    opening = (gate.gap_standing - was_open * stays_clear * max(1 - hazard, 0.0)) / (1 - was_open + 1e-9)
    opening = max(opening, 0.5 * gate.gap_standing / gate.standing_window, gate.patience)
    # When the next in the queue finds the gate shut, it has been so for half a headway.
    gate.gap_opening = min(opening / max(1 - 0.5 * opening * gate.headway, 0.5), 1.0)
    if not gate.yielding:
        gate.gap_standing = gate.gap_rolling = gate.gap_following = gate.gap_opening = 1.0
    gate.foes_standing = gate.gap_standing
    if gate.stop_rate > 0:
        _add_stops(gate)
    # Where the gate is shut, a head is often stuck already. The others meet it shut that much less often.
    unstuck = 1 / (1 - gate.waiting * (gate.booked == now - 1) * (1 - gate.gap_opening) + 1e-9)
    gate.gap_rolling = min(gate.gap_rolling * unstuck, max(gate.gap_following, gate.gap_rolling))
    gate.gap_standing = min(gate.gap_standing * unstuck, gate.gap_following)


@subkernel
def _watch_foes(junctions: Junctions, gate: Gate, now: int) -> tuple[float, float]:
    """The foes' free traffic in the last step, and the chance that none of their queues is in the way."""
    hazard, clear, none_waits = 0.0, 1.0, 1.0
    for index in range(gate.first_foe, gate.last_foe):
        foe = junctions.foes[index]
        other = junctions.gates[foe.gate]
        if other.booked != now - 1:
            continue
        hazard += foe.weight * other.hazard
        if foe.when_waiting > 0:
            # A foe's queue that never clears interrupts even a run of drivers who have found a gap.
            hazard += (
                foe.when_waiting
                * min(other.demanding + other.queued, 1.0) ** 3
                * other.demanding
                * other.pace
            )
        in_the_way = foe.when_blocked * other.blocked + foe.when_waiting * other.demanding
        none_waits *= max(1 - other.waiting, 0.0)
        if other.queued > 0:
            in_the_way += other.queued * (1 - _decay(other.queue_hazard * foe.weight * gate.standing_window))
        if other.aspect > YELLOW:  # a queue that has just got its green, before its first vehicle has left
            in_the_way += other.red_held
        clear *= max(1 - in_the_way, 0.0)
    gate.foe_waits = 1 - none_waits
    return hazard, clear


@subkernel
def _add_stops(gate: Gate) -> None:
    """A vehicle at a stop shuts the lane as a foe would, only for longer."""
    stopped = min(gate.stop_rate * gate.stop_time, 0.95)
    for_a_foe = (1 - gate.gap_standing) / (1 - gate.gap_standing + stopped)
    gate.gap_opening = 1 / (
        for_a_foe / (gate.gap_opening + TINY) + (1 - for_a_foe) * STOP_REMAINDER * gate.stop_time
    )
    gate.gap_standing *= 1 - stopped
    gate.gap_rolling *= 1 - stopped
    gate.gap_following *= 1 - min(gate.stop_rate * gate.headway, 0.95)


@subkernel
def take_turns(junctions: Junctions, gate: Gate, now: int) -> None:
    """At an all-way stop or a zipper, each busy foe adds its turn to the time that a vehicle takes."""
    busy = 0.0
    for index in range(gate.first_foe, gate.last_foe):
        other = junctions.gates[junctions.foes[index].gate]
        if other.booked == now - 1:
            busy += other.usage
    gate.headway = 1 / gate.priority_pace + busy * gate.occupancy
    gate.pace = 1 / gate.headway
    gate.roll = max(1 - busy, gate.pace)


@subkernel
def _hazard_within(memory: FloatArray, now: int, window: float) -> float:
    last, whole = len(memory) - 1, int(window)
    nearer, farther = memory[(now - whole) & last], memory[(now - whole - 1) & last]
    return float(memory[now & last] - nearer + (window - whole) * (nearer - farther))


@subkernel
def _decay(x: float) -> float:
    """exp(−x) for x ≥ 0, to within 0.003, at a fraction of its cost."""
    return 1 / (1 + x * (1 + x * (0.5 + x * (0.14 + x * 0.075))))
