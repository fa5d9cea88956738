"""What a controller's detectors tell it: how long a phase lasts, and whether one is called."""

import math

from sumo_stochnode._models.slotted.kernels.arrivals import arrivals_of, overflow, rows_of
from sumo_stochnode._models.slotted.records.lanes import Lanes
from sumo_stochnode._models.slotted.records.queues import Queue
from sumo_stochnode._models.slotted.records.signals import RUNNING, Phase, Signals
from sumo_stochnode._models.slotted.records.tables import NEGLIGIBLE, TINY
from sumo_stochnode._support.jit import subkernel

_OVER = 2e-3  # Numerical: a phase that is less likely to last is followed no further
_LONGEST_RUN = 6.0  # Numerical: the most arrivals within a gap that count
_HELD = 3.0  # Chosen: steps for which a queue that holds a phase is expected to go on, at least
_BUSIEST = 0.93  # Chosen: even a stream at its capacity has some gaps


@subkernel
def begin_watch(control: Signals, lanes: Lanes, phase: Phase, start: float, longest: float) -> None:
    """Start to follow the chance that the phase is still green."""
    if phase.lasting > 0:
        _end_watch(phase, start)
    for index in range(phase.first_detector, phase.last_detector):
        detector = control.detectors[index]
        queue = lanes.queues[detector.queue]
        tested = max(overflow(lanes, queue), queue.stuck * share_behind(lanes, queue, detector.unseen - 1))
        detector.served = queue.served
        detector.alive = 1 - (1 - detector.reached) * tested
        detector.gaps = detector.gapping * overflow(lanes, lanes.queues[detector.beyond])
    phase.pinned = phase.red_seen = 0.0
    phase.watched_from, phase.watched_until = start, start + longest
    phase.lasting, phase.queued, phase.extension, phase.extension_square = 1.0, 0.0, 0.0, 0.0


@subkernel
def watch(control: Signals, lanes: Lanes, phase: Phase, now: int) -> None:
    """S ← Q + (S − Q) · X / (1 + X), and the mean length is the minimum and ΣS: equations S3 and S4.

    S is P(still green), Q is P(a queue holds it), and X the mean time for which moving vehicles do.
    """
    age, span = now - phase.watched_from, phase.watched_until - phase.watched_from
    none_holds, arrivals, in_gap, covered, lag, work = 1.0, NEGLIGIBLE, 0.0, 0.0, 0.0, 0.0
    none_red = 1.0
    for index in range(phase.first_detector, phase.last_detector):
        detector = control.detectors[index]
        queue = lanes.queues[detector.queue]
        alive = detector.alive * (1 - detector.gaps * (age + 1 > detector.gapped_at))
        flow, closest = queue.recent * alive, min(queue.headway, detector.gap)
        load = min(flow * closest, _BUSIEST)
        arrivals += flow
        covered += flow * detector.gap
        in_gap += flow * (detector.gap - closest) - math.log1p(-load)  # −log P(no vehicle within the gap)
        if detector.covered > 0:
            none_holds *= 1 - detector.covered * max(1 - max(age - phase.shortest, 0.0) / detector.dwell, 0.0)
        if queue.top > 0:
            sure = alive * detector.kept ** max(age, 0.0)
            at_red = 0.0 if detector.sees_red else queue.at_red * (1 - queue.green)  # the rest are starting
            waiting = max(queue.stuck - at_red, 0.0) * (age < detector.patience)
            # A queue that reaches back beyond a short lane goes on when the lane's own has left.
            upstream = arrivals_of(lanes, queue, 0).pressing * max(1 - queue.fresh - queue.stuck, 0.0)
            # Those who stood between the loop and the line have not passed the loop in this green.
            moving = _fresh_behind(lanes, queue, detector.unseen - (queue.served - detector.served))
            holds = sure * (moving + upstream + waiting * share_behind(lanes, queue, detector.unseen))
            none_holds *= 1 - holds
            none_red *= max(1 - queue.at_red * detector.sees_red, 0.0)
            lag += holds * detector.lag
            work = max(work, sure * queue.mean * queue.headway / (1 - load))
    in_gap = min(in_gap, _LONGEST_RUN)
    phase.run = run = max(math.expm1(in_gap) - covered, 0.0) / arrivals
    counted = min(age + 1, span) - max(age, phase.shortest)
    if phase.stage == RUNNING and age + 1 >= phase.shortest and 1 - none_red > phase.red_seen:
        phase.pinned += (phase.lasting - phase.pinned) * (1 - none_red / (1 - phase.red_seen))
        phase.red_seen = 1 - none_red
    if counted > 0:
        queued = min(max(1 - none_holds, phase.pinned), phase.lasting)
        mean_lag = min(lag / max(1 - none_holds, NEGLIGIBLE), span - age) * max(phase.queued - queued, 0.0)
        phase.lasting = queued + (phase.lasting - queued) * (run / (1 + run)) ** counted
        phase.queued = queued
        phase.extension += phase.lasting * counted + mean_lag
        phase.extension_square += (
            2 * (phase.lasting * counted + mean_lag) * (age + 1 - counted / 2 - phase.shortest)
        )
    else:
        phase.queued = 1 - none_holds
    if phase.stage == RUNNING:
        ahead = max(work - max(phase.shortest - age - 1, 0.0), 0.0)
        ahead = max(
            ahead, phase.pinned * (span - age - 1), phase.queued * _HELD * (age + 1 >= phase.shortest)
        )
        ahead = min(
            ahead + phase.lasting * run, phase.lasting * max(span - max(age + 1, phase.shortest), 0.0)
        )
        phase.given = phase.expected = min(phase.shortest + phase.extension + ahead, span)
    if phase.lasting < _OVER or age + 1 >= span:
        _end_watch(phase, now + 1.0)


@subkernel
def _end_watch(phase: Phase, time: float) -> None:
    """What the phase was given too much or too little is made up in the next cycle."""
    left = max(phase.watched_until - time, 0.0)
    phase.extension += phase.pinned * left
    phase.extension_square += phase.pinned * left * (2 * (time - phase.watched_from - phase.shortest) + left)
    mean = min(phase.shortest + phase.extension, phase.watched_until - phase.watched_from)
    phase.variance = phase.scatter * max(phase.extension_square - phase.extension**2, 0.0)
    if phase.stage != RUNNING:
        phase.owed += mean - phase.given
    phase.given = phase.expected = mean
    phase.lasting = 0.0


@subkernel
def share_behind(lanes: Lanes, queue: Queue, unseen: int) -> float:
    """P(DQ > `unseen`, given a stuck head): the queue stands on the detector."""
    stuck, behind = rows_of(lanes, queue)[1], queue.stuck
    for d in range(1, min(unseen, queue.top) + 1):
        behind -= stuck[d]
    return max(behind, 0.0) / (queue.stuck + TINY)


@subkernel
def _fresh_behind(lanes: Lanes, queue: Queue, vehicles: float) -> float:
    """P(DQ > `vehicles`, with a fresh head)."""
    fresh, behind = rows_of(lanes, queue)[0], queue.fresh
    for d in range(1, min(math.ceil(vehicles), queue.top) + 1):
        behind -= fresh[d] * min(vehicles - d + 1, 1.0)
    return max(behind, 0.0)


@subkernel
def read_calls(control: Signals, lanes: Lanes, phase: Phase) -> tuple[float, float]:
    """P(no vehicle waits at the phase's detectors), and the vehicles a step that come to them."""
    none_waits, flow = 1.0, 0.0
    for index in range(phase.first_detector, phase.last_detector):
        detector = control.detectors[index]
        queue = lanes.queues[detector.queue]
        none_waits *= max(1 - queue.fresh - queue.stuck, 0.0)
        flow += queue.usual_flow
    return none_waits, flow
