"""Runs of the stochastic link transmission model, vehicle by vehicle.

Each link's spaces form a ring, and each space goes round: entered, queued, left, freed. The lags end
at known times, so they need no events: a link catches up on them when something happens to it.
"""

from typing import NamedTuple

import numpy as np

from sumo_stochnode._models.paper.events.agenda import Agenda, empty_agenda, set_alarm
from sumo_stochnode._models.paper.pooled import tallies as columns
from sumo_stochnode._models.paper.pooled.network import PooledLayout, PooledLinks, Schedule
from sumo_stochnode._models.paper.pooled.tallies import PooledTallies
from sumo_stochnode._support.arrays import starts
from sumo_stochnode._support.jit import kernel, subkernel
from sumo_stochnode._support.types import FloatArray, IntArray

# The columns of `Run.counters`: the spaces that reached each state, the backlog, the places in the schedules.
_ENTERED, _QUEUED, _LEFT, _FREED, _BACKLOG, _DEMAND_PIECE, _SERVICE_STAGE, _ENTRY_STAGE = range(8)
# Each link's clocks: a trip wants to start, a service ends, a space frees for a waiting trip.
_TRIP, _SERVICE, _VACANCY = range(3)
_CLOCKS = 3
_EXIT = -1


class Run(NamedTuple):
    """The state of one replication."""

    forward_lag: FloatArray  # (links,)
    backward_lag: FloatArray  # (links,)
    first_space: IntArray  # (links + 1,) each ring's start. Its size is a power of two, of at least ℓ.
    due: FloatArray  # (spaces,) when the space's present lag ends
    turn: IntArray  # (spaces,) the movement that its vehicle wants
    counters: IntArray  # (links, columns)
    since: FloatArray  # (links,) the time up to which the link is tallied
    agenda: Agenda


def new_run(layout: PooledLayout) -> Run:
    links = len(layout.reached)
    first_space = starts([1 << int(spaces).bit_length() for spaces in layout.network.spaces])
    return Run(
        forward_lag=layout.roads.forward_lag[layout.reached],
        backward_lag=layout.roads.backward_lag[layout.reached],
        first_space=first_space,
        due=np.zeros(first_space[-1]),
        turn=np.zeros(first_space[-1], np.int64),
        counters=np.zeros((links, _ENTRY_STAGE + 1), np.int64),
        since=np.zeros(links),
        agenda=empty_agenda(_CLOCKS * links),
    )


@kernel
def replicate(
    network: PooledLinks,
    run: Run,
    ends: FloatArray,
    tallies: PooledTallies,
    random: np.random.Generator,
    count: int,
) -> None:
    """Add `count` replications to the tallies. `ends` are the periods' ends."""
    for _ in range(count):
        _reset(network, run, random)
        for period in range(len(ends)):
            while run.agenda.time[1] < ends[period]:
                now, clock = run.agenda.time[1], run.agenda.clock[1]
                link, kind = clock // _CLOCKS, clock % _CLOCKS
                _catch_up(network, run, tallies, period, link, now)
                if kind == _SERVICE:
                    _serve(network, run, tallies, period, link, now, random)
                else:
                    _start_trip(network, run, tallies, period, link, now, random, kind == _TRIP)
                if run.counters[link, _BACKLOG] or kind == _VACANCY:
                    _await_vacancy(run, link)
            for link in range(len(network.spaces)):
                _catch_up(network, run, tallies, period, link, ends[period])
                _record(network, run, tallies, period, link)


@subkernel
def _reset(network: PooledLinks, run: Run, random: np.random.Generator) -> None:
    for node in range(len(run.agenda.time)):
        run.agenda.time[node] = np.inf
    for link in range(len(network.spaces)):
        counters = run.counters[link]
        for column in range(_DEMAND_PIECE):
            counters[column] = 0
        counters[_DEMAND_PIECE] = network.demand.first[link]
        counters[_SERVICE_STAGE] = counters[_ENTRY_STAGE] = network.service.first[link]
        run.since[link] = 0.0
        first_trip = _draw(network.demand, counters, _DEMAND_PIECE, 0.0, random)
        set_alarm(run.agenda, _CLOCKS * link + _TRIP, first_trip)


@subkernel
def _draw(
    schedule: Schedule, counters: IntArray, column: int, start: float, random: np.random.Generator
) -> float:
    """The first event after `start` of a Poisson process. `counters[column]` is its piece of the schedule."""
    work, piece = random.standard_exponential(), counters[column]
    while schedule.time[piece + 1] < np.inf:
        available = schedule.rate[piece] * max(schedule.time[piece + 1] - start, 0.0)
        if work < available:
            break
        work -= available
        piece += 1
        start = max(start, schedule.time[piece])
    counters[column] = piece
    return start + work / schedule.rate[piece] if schedule.rate[piece] > 0 else np.inf


@subkernel
def _space(run: Run, link: int, column: int) -> int:
    """The space that will be the next to reach the state `column`."""
    first = run.first_space[link]
    space: int = first + (run.counters[link, column] & (run.first_space[link + 1] - first - 1))
    return space


@subkernel
def _has_room(network: PooledLinks, run: Run, link: int) -> bool:
    return bool(run.counters[link, _ENTERED] - run.counters[link, _FREED] < network.spaces[link])


@subkernel
def _catch_up(
    network: PooledLinks, run: Run, tallies: PooledTallies, period: int, link: int, now: float
) -> None:
    """End the link's lags that fell due by `now`, and tally the time in between."""
    counters, counts = run.counters[link], tallies.links[period, link]
    counts[columns.ENTRY_SECONDS] += counters[_BACKLOG] * (now - run.since[link])
    while counters[_FREED] < counters[_LEFT] and run.due[_space(run, link, _FREED)] <= now:
        if not _has_room(network, run, link):
            counts[columns.FULL_SECONDS] += run.due[_space(run, link, _FREED)] - run.since[link]
        counters[_FREED] += 1
    if not _has_room(network, run, link):
        counts[columns.FULL_SECONDS] += now - run.since[link]
    while True:
        moving = counters[_ENTERED] - counters[_QUEUED]
        joins = run.due[_space(run, link, _QUEUED)] if moving else np.inf
        seconds = min(joins, now) - run.since[link]
        tallies.queue_seconds[period, network.first_state[link] + counters[_QUEUED] - counters[_LEFT]] += (
            seconds
        )
        counts[columns.MOVING_SECONDS] += moving * seconds
        run.since[link] = min(joins, now)
        if joins > now:
            return
        counters[_QUEUED] += 1


@subkernel
def _enter(network: PooledLinks, run: Run, link: int, now: float, random: np.random.Generator) -> None:
    """Put a vehicle on a link that has room. It picks its turn as it enters."""
    counters, space = run.counters[link], _space(run, link, _ENTERED)
    while network.service.time[counters[_ENTRY_STAGE] + 1] <= now:
        counters[_ENTRY_STAGE] += 1
    row, choice = network.row[counters[_ENTRY_STAGE]], random.random()
    run.due[space], run.turn[space] = now + run.forward_lag[link], _EXIT
    for turn in range(network.first_turn[link], network.first_turn[link + 1]):
        choice -= network.fraction[row + turn]
        if choice < 0:
            run.turn[space] = turn
            break
    counters[_ENTERED] += 1
    if counters[_ENTERED] - counters[_LEFT] == 1:
        _start_service(network, run, link, now, random)


@subkernel
def _start_service(
    network: PooledLinks, run: Run, link: int, now: float, random: np.random.Generator
) -> None:
    counters, done = run.counters[link], np.inf
    if counters[_ENTERED] > counters[_LEFT]:
        start = max(now, run.due[_space(run, link, _LEFT)])
        done = _draw(network.service, counters, _SERVICE_STAGE, start, random)
    set_alarm(run.agenda, _CLOCKS * link + _SERVICE, done)


@subkernel
def _serve(
    network: PooledLinks,
    run: Run,
    tallies: PooledTallies,
    period: int,
    link: int,
    now: float,
    random: np.random.Generator,
) -> None:
    """Pass the head vehicle on, if its next link has room.

    If not, its service starts again. Having no memory, that is a service that runs only while there is room.
    """
    space = _space(run, link, _LEFT)
    turn = run.turn[space]
    if turn == _EXIT:
        tallies.links[period, link, columns.ARRIVED] += 1
    else:
        target = network.target[turn]
        _catch_up(network, run, tallies, period, target, now)
        if not _has_room(network, run, target):
            _start_service(network, run, link, now, random)
            return
        tallies.turns[period, turn] += 1
        tallies.links[period, target, columns.ENTERED] += 1
        _enter(network, run, target, now, random)
    run.due[space] = now + run.backward_lag[link]
    run.counters[link, _LEFT] += 1
    _start_service(network, run, link, now, random)


@subkernel
def _start_trip(
    network: PooledLinks,
    run: Run,
    tallies: PooledTallies,
    period: int,
    link: int,
    now: float,
    random: np.random.Generator,
    is_new: bool,
) -> None:
    """Let the trip that has waited longest enter, if there is room. A new trip joins them first."""
    counters, counts = run.counters[link], tallies.links[period, link]
    if is_new:
        counts[columns.DEMAND] += 1
        counters[_BACKLOG] += 1
        next_trip = _draw(network.demand, counters, _DEMAND_PIECE, now, random)
        set_alarm(run.agenda, _CLOCKS * link + _TRIP, next_trip)
    while counters[_BACKLOG] and _has_room(network, run, link):
        counts[columns.DEPARTED] += 1
        counters[_BACKLOG] -= 1
        _enter(network, run, link, now, random)
    if network.drops:
        counts[columns.DROPPED] += counters[_BACKLOG]
        counters[_BACKLOG] = 0


@subkernel
def _await_vacancy(run: Run, link: int) -> None:
    counters = run.counters[link]
    expected = counters[_BACKLOG] > 0 and counters[_FREED] < counters[_LEFT]
    set_alarm(
        run.agenda, _CLOCKS * link + _VACANCY, run.due[_space(run, link, _FREED)] if expected else np.inf
    )


@subkernel
def _record(network: PooledLinks, run: Run, tallies: PooledTallies, period: int, link: int) -> None:
    counters, first = run.counters[link], network.first_state[link]
    tallies.queue[period, first + counters[_QUEUED] - counters[_LEFT]] += 1
    tallies.occupancy[period, first + counters[_ENTERED] - counters[_FREED]] += 1
    tallies.links[period, link, columns.INSIDE] += counters[_ENTERED] - counters[_LEFT]
    tallies.links[period, link, columns.BACKLOG] += counters[_BACKLOG]
