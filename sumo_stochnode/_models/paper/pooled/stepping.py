"""The clock, lags and bookkeeping of the models that advance in fixed steps."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from sumo_stochnode._models.clock import PAPER_STEP, Timeline, fit_timeline
from sumo_stochnode._models.paper.pooled import tallies as columns
from sumo_stochnode._models.paper.pooled.network import PooledLayout, PooledLinks
from sumo_stochnode._models.paper.pooled.tallies import PooledTallies
from sumo_stochnode._support.arrays import starts
from sumo_stochnode._support.jit import subkernel
from sumo_stochnode._support.types import FloatArray, IntArray

IMPORTED_STEP = 0.5  # Chosen: seconds. SUMO's edges are too many for the paper's step.
_COUNT_ROUNDING = 1e-9  # Numerical: vehicles by which two running totals may differ and be equal


class Clock(NamedTuple):
    """Steps and periods. A lag of k steps is a ring of k slots, in which a flow stays for k steps."""

    step: float
    ends: FloatArray  # (periods,) seconds since the graph's begin
    forward: IntArray  # (links + 1,) where each link's ring starts
    backward: IntArray

    def periods(self) -> Iterator[tuple[int, int, int]]:
        """Each period's index, its first step and the step after its last."""
        return Timeline(self.step, self.ends).periods()


class Ledger(NamedTuple):
    """Each link's running totals, and its place in the schedules. All but `mark` are (links,)."""

    piece: IntArray  # of the demand
    stage: IntArray  # by the clock
    head_stage: IntArray  # in which the vehicles that now leave had entered
    mark: FloatArray  # (stages,) the link's inflow before the stage
    inflow: FloatArray
    outflow: FloatArray
    backlog: FloatArray
    demand: FloatArray  # vehicles that want to start in this step
    service: FloatArray  # vehicles that could leave in this step
    row: IntArray  # of the fractions of those vehicles


def set_clock(layout: PooledLayout, step: float | None, period: float) -> Clock:
    if step is None:
        step = PAPER_STEP if layout.roads.has_service_rate.any() else IMPORTED_STEP
    fitted, ends = fit_timeline(layout.duration, step, period)

    def rings(lags: FloatArray) -> IntArray:
        slots = np.rint(np.minimum(lags[layout.reached], layout.duration + fitted) / fitted)
        return starts(np.maximum(slots, 1).astype(np.int64))

    return Clock(fitted, ends, rings(layout.roads.forward_lag), rings(layout.roads.backward_lag))


def finish(layout: PooledLayout, clock: Clock, tallies: PooledTallies) -> None:
    """Take out of the tallied times what the rounding of lags and periods to whole steps put in."""
    stepped = np.array([(last - first) * clock.step for _, first, last in clock.periods()])
    timed = [columns.MOVING_SECONDS, columns.ENTRY_SECONDS, columns.FULL_SECONDS]
    tallies.links[:, :, timed] *= (np.diff(clock.ends, prepend=0.0) / stepped)[:, None, None]
    lags = np.minimum(layout.roads.forward_lag[layout.reached], layout.duration + clock.step)
    tallies.links[:, :, columns.MOVING_SECONDS] *= lags / (np.diff(clock.forward) * clock.step)


def open_ledger(network: PooledLinks) -> Ledger:
    links, stage = len(network.spaces), network.service.first[:-1]
    return Ledger(
        piece=network.demand.first[:-1].copy(),
        stage=stage.copy(),
        head_stage=stage.copy(),
        mark=np.zeros(len(network.row)),
        inflow=np.zeros(links),
        outflow=np.zeros(links),
        backlog=np.zeros(links),
        demand=np.zeros(links),
        service=np.zeros(links),
        row=np.zeros(links, np.int64),
    )


@subkernel
def slot(rings: IntArray, link: int, tick: int) -> int:
    """The slot of a link's ring whose flow falls due in step `tick`, and that takes that step's flow."""
    index: int = rings[link] + tick % (rings[link + 1] - rings[link])
    return index


@subkernel
def open_step(network: PooledLinks, ledger: Ledger, link: int, now: float, step: float) -> None:
    """Look up the link's demand, service and fractions for the step that starts `now`."""
    schedule, piece = network.demand, ledger.piece[link]
    demand, since = 0.0, now
    while schedule.time[piece + 1] < now + step:
        demand += schedule.rate[piece] * max(schedule.time[piece + 1] - since, 0.0)
        piece += 1
        since = schedule.time[piece]
    ledger.piece[link] = piece
    ledger.demand[link] = demand + schedule.rate[piece] * (now + step - since)

    stage, head = ledger.stage[link], ledger.head_stage[link]
    while network.service.time[stage + 1] <= now + step / 2:
        stage += 1
        ledger.mark[stage] = ledger.inflow[link]
    # First in, first out: new fractions reach the exit once all that entered before them have left.
    while head < stage and ledger.outflow[link] >= ledger.mark[head + 1] - _COUNT_ROUNDING:
        head += 1
    ledger.stage[link], ledger.head_stage[link] = stage, head
    ledger.service[link] = network.service.rate[stage] * step
    ledger.row[link] = network.row[head]


@subkernel
def book_entrance(ledger: Ledger, counts: FloatArray, link: int, departed: float, drops: bool) -> None:
    """Of the step's demand and the backlog, `departed` got onto the link. `counts` is its tally."""
    counts[columns.DEMAND] += ledger.demand[link]
    counts[columns.DEPARTED] += departed
    if drops:
        counts[columns.DROPPED] += ledger.demand[link] - departed
    else:
        ledger.backlog[link] = max(ledger.backlog[link] + ledger.demand[link] - departed, 0.0)
    ledger.inflow[link] += departed


@subkernel
def book_time(ledger: Ledger, counts: FloatArray, link: int, queue: float, full: float, step: float) -> None:
    """Count one step with a mean `queue`, and with no space free for the share `full` of it."""
    counts[columns.INSIDE] = ledger.inflow[link] - ledger.outflow[link]
    counts[columns.BACKLOG] = ledger.backlog[link]
    counts[columns.MOVING_SECONDS] += (counts[columns.INSIDE] - queue) * step
    counts[columns.ENTRY_SECONDS] += ledger.backlog[link] * step
    counts[columns.FULL_SECONDS] += full * step


@subkernel
def book_flows(
    ledger: Ledger, counts: FloatArray, link: int, entered: float, passed: float, arrived: float
) -> None:
    """`entered` vehicles came from upstream and `passed` left the link, of which `arrived` are done."""
    counts[columns.ENTERED] += entered
    counts[columns.ARRIVED] += arrived
    ledger.inflow[link] += entered
    ledger.outflow[link] += passed
