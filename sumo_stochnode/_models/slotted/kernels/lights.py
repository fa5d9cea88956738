"""What a gate's light means for its vehicles in a step."""

from sumo_stochnode._models.slotted.network.signals import PRIORITY, RED, STOP, YELLOW
from sumo_stochnode._models.slotted.records.junctions import Gate
from sumo_stochnode._models.slotted.records.lanes import Lanes
from sumo_stochnode._models.slotted.records.signals import Signals
from sumo_stochnode._models.slotted.records.tables import NEVER, TINY
from sumo_stochnode._support.jit import subkernel

_NOTICEABLE = 0.05  # Numerical: steps


@subkernel
def show(gate: Gate, aspect: int, time: float, now: int) -> None:
    """A green opens the gate after the start-up loss, and it stays open for part of the yellow."""
    if aspect > YELLOW:
        gate.yielding, gate.must_stop = aspect != PRIORITY, aspect == STOP
        gate.pace = gate.yielding_pace if gate.yielding else gate.priority_pace
        if gate.must_stop:
            gate.pace = min(gate.pace, gate.stopping_pace)
        gate.headway = 1 / gate.pace
        if gate.aspect <= YELLOW:
            if gate.open_until < time + gate.lost:
                gate.leftover += _open_share(gate, now)
                gate.open_from = time + gate.lost + gate.parted
            gate.open_until, gate.blur = NEVER, 0.0
        elif aspect == PRIORITY > gate.aspect and gate.booked == now - 1:
            _restart(gate, time, now)
    elif gate.aspect > YELLOW or aspect == RED:
        gate.open_until = min(gate.open_until, time + (gate.yellow_used if aspect == YELLOW else 0.0))
    gate.aspect = aspect


@subkernel
def _restart(gate: Gate, time: float, now: int) -> None:
    """The queue behind a driver who has waited for a gap starts from rest: equation S15."""
    lost = gate.restart * gate.waiting
    if lost > _NOTICEABLE:
        gate.leftover += max(min(time, gate.open_until) - max(gate.open_from, float(now)), 0.0)
        gate.open_from = max(gate.open_from, time + lost)


@subkernel
def note_partings(control: Signals, lanes: Lanes, gate: Gate) -> None:
    """What a green that starts now loses, as far as its queue reaches back across junctions: equation S12."""
    gate.parted = 0.0
    for index in range(gate.first_parting, gate.last_parting):
        gate.parted += control.partings[index].loss * lanes.queues[control.partings[index].beyond].full


@subkernel
def light_fixed(gate: Gate, now: int) -> None:
    """g = the share of the step that lies within the green: equation S0."""
    gate.green = gate.release = min(_open_share(gate, now) + gate.leftover, 1.0)
    gate.closing, gate.leftover, gate.is_unsure, gate.is_spent = 1 - gate.green, 0.0, False, False


@subkernel
def light_uncertain(gate: Gate, now: int) -> None:
    """The chance of green where a red varies in length, or a green or a red may not happen: equation S6."""
    was_green, opened = gate.green, min(max(now + 1 - gate.open_from, 0.0), 1.0)
    share = min(_open_share(gate, now) + gate.leftover, 1.0)
    ending = gate.open_until - gate.blur < now + 1
    if ending and opened == 1 and gate.blur > 0.5:
        share = min(max(0.5 + (gate.open_until - now - 0.5) / (2 * gate.blur), 0.0), 1.0)
    gate.green = share * gate.green_chance + (1 - share) * (1 - gate.red_chance)
    # Those who stood at red have started within two steps. Whoever stands there later has met the next red.
    gate.release = share if now < gate.open_from + 1 else gate.headway * (now < gate.open_from + 2)
    if gate.green_chance < 1:  # a head that misses the start of a green that may not happen has missed it all
        gate.release = gate.green_chance * gate.headway if now <= gate.open_from < now + 1 else 0.0
    gate.is_unsure = gate.green_chance < 1 or gate.red_chance < 1 or (ending and gate.blur > 0.5)
    gate.closing = max(1 - gate.green / (was_green + TINY), 0.0)
    is_late = gate.blur > 0.5 and gate.red_chance == 1 and now >= gate.open_until
    gate.is_spent = is_late and gate.open_until - gate.blur < gate.extended <= now
    if now < gate.extended:
        gate.closing *= 1 - gate.covers
    elif gate.green == 0 or gate.is_spent:
        gate.closing = 1.0
    gate.leftover = 0.0


@subkernel
def _open_share(gate: Gate, now: int) -> float:
    return max(min(gate.open_until, now + 1.0) - max(gate.open_from, float(now)), 0.0)
