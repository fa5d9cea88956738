"""What a solution means for routing: the speeds that SUMO's router sees, and the times that trips take."""

import numpy as np

from sumo_stochnode._result.measures import Solution
from sumo_stochnode._routing.network import RoadMap
from sumo_stochnode._routing.tally import TravelTimes
from sumo_stochnode._support.types import FloatArray

MEMORY = 180.0  # seconds: SUMO's default device.rerouting.adaptation-steps, one second each

# Fitted by benchmarks/route_delay_spread.py. The relative variance of a link's delay over time has a part
# that falls with the number of vehicles in that memory, and a part that comes with queues.
VEHICLE_SCATTER = 1.5
QUEUE_SCATTER = 0.42
FEWEST_VEHICLES = 2.0

_NEGLIGIBLE = 1e-4  # Numerical
_LONG_WAIT = 0.1  # Numerical: of a period; from here on a wait to enter is followed across periods


def seen_speeds(network: RoadMap, solution: Solution, edges: FloatArray, memory: float) -> FloatArray:
    """The speeds that trips are routed on, by the period in which they depart, as (periods, links)."""
    speeds = _sampled_speeds(network, solution, np.diff(edges))
    before = np.vstack((network.empty_speed, speeds[:-1]))
    lag = min(memory / 2 / (edges[1] - edges[0]), 1.0)  # the average is over the past
    return np.asarray((1 - lag) * speeds + lag * before)


def delay_scatter(solution: Solution, edges: FloatArray, memory: float) -> FloatArray:
    """The variance of the delays that SUMO's router sees, over their squared means, as (periods, links)."""
    links = solution.links
    vehicles = (links.entered + links.departed) * memory / np.diff(edges)[:, None]
    halting_share = np.clip(links.waiting_time / np.maximum(links.time_loss, _NEGLIGIBLE), 0.0, 1.0)
    return np.asarray(VEHICLE_SCATTER / np.maximum(vehicles, FEWEST_VEHICLES) + QUEUE_SCATTER * halting_share)


def _sampled_speeds(network: RoadMap, solution: Solution, seconds: FloatArray) -> FloatArray:
    """The mean over time of SUMO's edge speed: that of its vehicles, an empty lane counting as one more.

    So a lone car at a red light brings it to 0, and an edge that is mostly empty looks fast.
    """
    links, count = solution.links, len(network.ids)
    period, column = np.nonzero(links.halting.mass > _NEGLIGIBLE)
    link = np.repeat(np.arange(count), np.diff(links.halting.start))[column]
    halting, chance = column - links.halting.start[link], links.halting.mass[period, column]

    moving_time = np.maximum(links.vehicle_seconds - links.waiting_time, 1e-9)[period, link]
    pace = np.minimum(links.distance[period, link] / moving_time, network.speed[link])
    moving = moving_time / seconds[period]
    some_move = -np.expm1(-moving)  # moving vehicles are Poisson
    lanes, usable = np.diff(network.lane_start)[link], np.maximum(links.lane_count, 1)[link]

    def speed_with(movers: FloatArray | float) -> FloatArray:
        empty = lanes - usable + usable * (1 - 1 / usable) ** (halting + movers)
        return np.asarray((movers * pace + empty * network.empty_speed[link]) / (halting + movers + empty))

    speed = (1 - some_move) * speed_with(0.0) + some_move * speed_with(moving / some_move)
    cell, size = period * count + link, len(seconds) * count
    return (np.bincount(cell, chance * speed, size) / np.bincount(cell, chance, size)).reshape(-1, count)


def travel_times(network: RoadMap, solution: Solution, edges: FloatArray) -> TravelTimes:
    """The seconds that vehicles spend on each link and in waiting to enter it, by Little's law."""
    links, horizon = solution.links, edges[-1] - edges[0]
    free_flow = network.length / network.speed
    # Time at stops is left out here, since only the vehicles that stop spend it.
    driving = free_flow + links.time_loss / np.maximum(links.distance / network.length, _NEGLIGIBLE)
    waiting = solution.entries.delay / np.maximum(links.departed, _NEGLIGIBLE)
    for link in np.flatnonzero(waiting.max(axis=0) > (edges[1] - edges[0]) * _LONG_WAIT):
        waiting[:, link] = _waits(solution.entries.backlog[:, link], links.departed[:, link], edges)
    on_link, entry = (np.ascontiguousarray(np.clip(table, 0, horizon).T) for table in (driving, waiting))
    return TravelTimes(float(edges[1] - edges[0]), on_link, entry)


def _waits(backlog: FloatArray, departed: FloatArray, edges: FloatArray) -> FloatArray:
    """The wait behind a long backlog, from each period's middle: the time until as many have entered."""
    middles = (edges[:-1] + edges[1:]) / 2
    entered = np.append(0.0, np.cumsum(departed + _NEGLIGIBLE))
    arrived = np.interp(middles, edges, entered + np.append(0.0, backlog))
    after_end = np.maximum(arrived - entered[-1], 0.0) * (edges[-1] - edges[0]) / entered[-1]
    return np.asarray(np.interp(arrived, entered, edges) + after_end - middles)


def averaged(old: TravelTimes, new: TravelTimes, weight: float) -> TravelTimes:
    """The weighted mean of two sets of travel times."""
    link, entry = ((1 - weight) * was + weight * now for was, now in zip(old[1:], new[1:], strict=True))
    return TravelTimes(new.period, link, entry)
