"""The vehicles that have their routes, and the streams that they will enter in the next period."""

import numpy as np

from sumo_stochnode._assignment.stream_finder import StreamFinder
from sumo_stochnode._result.statistics import ratio
from sumo_stochnode._routing.demand import plan_walks
from sumo_stochnode._routing.ends import find_ends
from sumo_stochnode._routing.journeys import TypeMixes
from sumo_stochnode._routing.network import RoadMap
from sumo_stochnode._routing.tally import TravelTimes, Walks, tally
from sumo_stochnode._routing.traffic import Packets, Traffic
from sumo_stochnode._support.arrays import distinct, sums
from sumo_stochnode._support.types import Attributes, FloatArray

_MOST_EARLY = 2.0  # Numerical: so many times the expected vehicles count at most


class UnderWay:
    """It counts them anew in each period, as the travel times become known."""

    def __init__(
        self,
        network: RoadMap,
        fleet: TypeMixes,
        journeys: list[Attributes],
        finder: StreamFinder,
        edges: FloatArray,
    ) -> None:
        self._network, self._fleet, self._journeys, self._finder = network, fleet, journeys, finder
        self._edges, self._period = edges, 0
        self._to_come: list[list[tuple[Walks, Packets]]] = [[] for _ in edges]  # by period of departure
        self._driving: list[tuple[Walks, Packets]] = []
        # Vehicles by stream: all of those that have arrived, those that the run has had, and those due now.
        self._arrived, self._had, self._due = np.zeros((3, finder.count + 1))

    @property
    def missed(self) -> float:
        """The share of the links' traffic so far that the run has no stream for."""
        return float(ratio(self._had[-1], self._had.sum()))

    def add(self, traffic: Traffic) -> None:
        """Vehicles that depart in the next period or later. Those who should have already do so next."""
        if not len(traffic.packets.owner):
            return
        ends = find_ends(self._network, self._fleet, self._journeys, traffic)
        walks = plan_walks(self._network, self._journeys, traffic, ends)[0]
        walks = walks._replace(row=self._finder.streams_of(traffic.routes, traffic.journey))
        periods = np.maximum(
            np.searchsorted(self._edges, traffic.packets.first, side="right") - 1, self._period
        )
        for period in distinct(periods).tolist():
            self._to_come[period].append((walks, traffic.packets.take(periods == period)))

    def expected(self, period: int, times: TravelTimes) -> tuple[FloatArray, FloatArray]:
        """By stream, the vehicles that enter its link in the next period, and those of them that start."""
        departing, self._period = np.zeros(len(self._due)), period + 1
        for walks, packets in self._to_come[period]:
            departing += sums(walks.row[walks.start[packets.owner]], packets.vehicles, len(departing))
        entered, driving = self._arrived.copy(), []
        begin, end = self._edges[0], self._edges[period + 1]
        for batch in (*self._driving, *self._to_come[period]):
            counts = np.zeros((len(entered), 2))  # by the period's end, and after it
            tally(*batch, times, begin, end - begin, counts, until=1.0)
            entered += counts[:, 0]
            if counts[:, 1].any():
                driving.append(batch)
            else:
                self._arrived += counts[:, 0]
        self._driving, self._to_come[period] = driving, []
        self._due = np.maximum(entered - self._had, 0.0)
        return self._due[:-1], departing[:-1]

    def note(self, entered: FloatArray) -> None:
        """Take in the vehicles that did enter each link in that period. The others are still due."""
        link = self._finder.link
        came = np.minimum(ratio(entered, sums(link, self._due[:-1], len(entered))), _MOST_EARLY)
        self._had += self._due * np.append(came[link], 1.0)
