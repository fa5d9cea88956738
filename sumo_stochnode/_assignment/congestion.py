"""What a run means for routing: the speeds that SUMO's router sees, and the times that trips take."""

from collections import deque

import numpy as np

from sumo_stochnode._result.measures import Entries, Measures
from sumo_stochnode._routing.network import RoadMap
from sumo_stochnode._routing.tally import TravelTimes
from sumo_stochnode._support.arrays import weighted_means
from sumo_stochnode._support.types import FloatArray

MEMORY = 180.0  # seconds: SUMO's default device.rerouting.adaptation-steps, one second each

# Fitted by benchmarks/route_delay_spread.py. The relative variance of a link's delay over time has a part
# that falls with the number of vehicles in that memory, and a part that comes with queues.
VEHICLE_SCATTER = 1.3
QUEUE_SCATTER = 0.70
FEWEST_VEHICLES = 2.0

_LINGERING = (
    0.5  # Chosen: the weight in a travel time of the period before, which evens out the signals' cycles
)
_FORESEEN = 2  # Numerical: periods ahead on whose travel times the next one's counts depend
_NEGLIGIBLE = 1e-4  # Numerical
_LONG_WAIT = 0.1  # Numerical: of a period; from here on a wait to enter is followed across periods


class Congestion:
    """What a run has shown so far. Each figure is for the trips of the period that comes next."""

    def __init__(self, network: RoadMap, edges: FloatArray, memory: float) -> None:
        self._network, self._edges, self._memory = network, edges, memory
        links, periods, width = len(network.ids), len(edges) - 1, float(edges[1] - edges[0])
        self._free_flow = network.length / network.speed
        self.times = TravelTimes(
            width, np.tile(self._free_flow[:, None], periods), np.zeros((links, periods))
        )
        self.speeds, self.scatter = network.empty_speed, np.zeros(links)
        self._backlog, self._departed = np.zeros((2, periods, links))
        # The router's mean, newest period first. It takes a trip in the middle of its period.
        self._weights = np.diff(
            np.minimum(np.arange(max(np.ceil(memory / width - 0.5), 1) + 1), memory / width)
        )
        self._seen = deque([network.empty_speed] * len(self._weights), len(self._weights))
        self._periods, self._lost = 0, np.zeros((2, links))

    def add(self, links: Measures, entries: Entries) -> None:
        """Take in the measures of one more period."""
        period, self._periods = self._periods, self._periods + 1
        seconds = float(self._edges[period + 1] - self._edges[period])
        self._seen.appendleft(_sampled_speeds(self._network, links, seconds))
        self.speeds = np.average(self._seen, axis=0, weights=self._weights)
        self.scatter = _delay_scatter(links, self._memory / seconds)
        self._backlog[period], self._departed[period] = entries.backlog[0], links.departed[0]
        self._note_times(period, links, entries)

    def _note_times(self, period: int, links: Measures, entries: Entries) -> None:
        """By Little's law. They are taken to last for the next periods."""
        width, horizon = self.times.period, self._edges[-1] - self._edges[0]
        # Time at stops is left out here, since only the vehicles that stop spend it.
        self._lost = _LINGERING * self._lost + np.array(
            [links.time_loss[0], links.distance[0] / self._network.length]
        )
        driving = np.minimum(
            self._free_flow + self._lost[0] / np.maximum(self._lost[1], _NEGLIGIBLE), horizon
        )
        waiting = np.minimum(entries.delay[0] / np.maximum(links.departed[0], _NEGLIGIBLE), horizon)
        known, ahead = slice(period + 1), slice(period, period + 1 + _FORESEEN)
        self.times.link[:, ahead], self.times.entry[:, ahead] = driving[:, None], waiting[:, None]
        for link in np.flatnonzero(waiting > width * _LONG_WAIT):
            waits = _waits(self._backlog[known, link], self._departed[known, link], self._edges[: period + 2])
            self.times.entry[link, known] = np.clip(waits, 0, horizon)
            self.times.entry[link, ahead] = self.times.entry[link, period]


def _delay_scatter(links: Measures, remembered: float) -> FloatArray:
    """The variance of the delays that SUMO's router sees, over their squared means."""
    vehicles = (links.entered[0] + links.departed[0]) * remembered
    halting_share = np.clip(links.waiting_time[0] / np.maximum(links.time_loss[0], _NEGLIGIBLE), 0.0, 1.0)
    return np.asarray(VEHICLE_SCATTER / np.maximum(vehicles, FEWEST_VEHICLES) + QUEUE_SCATTER * halting_share)


def _sampled_speeds(network: RoadMap, links: Measures, seconds: float) -> FloatArray:
    """The mean over time of SUMO's edge speed: that of its vehicles, an empty lane counting as one more.

    So a lone car at a red light brings it to 0, and an edge that is mostly empty looks fast.
    """
    count, column = len(network.ids), np.flatnonzero(links.halting.mass[0] > _NEGLIGIBLE)
    link = np.searchsorted(links.halting.start, column, side="right") - 1
    halting, chance = column - links.halting.start[link], links.halting.mass[0, column]

    moving_time = np.maximum(links.vehicle_seconds - links.waiting_time, 1e-9)[0, link]
    pace = np.minimum(links.distance[0, link] / moving_time, network.speed[link])
    moving = moving_time / seconds
    some_move = -np.expm1(-moving)  # moving vehicles are Poisson
    lanes, usable = np.diff(network.lane_start)[link], np.maximum(links.lane_count, 1)[link]

    def speed_with(movers: FloatArray | float) -> FloatArray:
        empty = lanes - usable + usable * (1 - 1 / usable) ** (halting + movers)
        return np.asarray((movers * pace + empty * network.empty_speed[link]) / (halting + movers + empty))

    speed = (1 - some_move) * speed_with(0.0) + some_move * speed_with(moving / some_move)
    return weighted_means(link, speed, chance, count)


def _waits(backlog: FloatArray, departed: FloatArray, edges: FloatArray) -> FloatArray:
    """The wait behind a long backlog, from each period's middle: the time until as many have entered."""
    middles = (edges[:-1] + edges[1:]) / 2
    entered = np.append(0.0, np.cumsum(departed + _NEGLIGIBLE))
    arrived = np.interp(middles, edges, entered + np.append(0.0, backlog))
    after_end = np.maximum(arrived - entered[-1], 0.0) * (edges[-1] - edges[0]) / entered[-1]
    return np.asarray(np.interp(arrived, entered, edges) + after_end - middles)
