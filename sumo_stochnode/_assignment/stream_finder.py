"""Which of a run's streams a route takes on each of its links."""

import numpy as np

from sumo_stochnode._models.steering import Stream
from sumo_stochnode._routing.journeys import TypeMixes
from sumo_stochnode._routing.lane_use import LanePlanner, mask_of, with_spares
from sumo_stochnode._routing.network import RoadMap, Routes
from sumo_stochnode._routing.traffic import Traffic
from sumo_stochnode._support.arrays import columns, distinct
from sumo_stochnode._support.types import IntArray


class StreamFinder:
    """Streams are numbered as in the run. The number `count` stands for one that it lacks."""

    def __init__(self, network: RoadMap, fleet: TypeMixes, loaded: Traffic, streams: list[Stream]) -> None:
        """`loaded` is the traffic that the streams were made for."""
        self.count, self._links, self._driver_of = len(streams), len(network.ids), fleet.driver_of
        self._planner = LanePlanner(network, fleet.drivers)
        suited = self._planner.suited(loaded.routes, fleet.driver_of[loaded.journey])
        self._unneeded = self._planner.unneeded(loaded.routes, suited, loaded.volume)
        rows = [
            (network.index[link], network.index.get(to, -1), mask_of(*lanes), mask_of(*next_lanes))
            for link, lanes, to, next_lanes in streams
        ]
        self.link, onto, lanes, next_lanes = columns(rows, 4)
        self._masks = distinct(np.concatenate([[0], lanes, next_lanes]))
        keys = self._keys(self.link, onto, lanes, next_lanes)
        self._stream = np.append(np.argsort(keys), self.count)
        self._known = np.append(np.sort(keys), np.iinfo(np.int64).max)

    def streams_of(self, routes: Routes, journey: IntArray) -> IntArray:
        """For each link of each route."""
        lanes = with_spares(routes, self._planner.suited(routes, self._driver_of[journey]), self._unneeded)
        goes_on = routes.turn >= 0
        onto, next_lanes = np.where(goes_on, np.roll(routes.link, -1), -1), np.roll(lanes, -1) * goes_on
        keys = self._keys(routes.link, onto, lanes, next_lanes)
        place = np.searchsorted(self._known, keys)
        return np.where(self._known[place] == keys, self._stream[place], self.count)

    def _keys(self, link: IntArray, onto: IntArray, lanes: IntArray, next_lanes: IntArray) -> IntArray:
        kinds, keys = len(self._masks) + 1, link * (self._links + 1) + onto + 1
        for masks in (lanes, next_lanes):
            place = np.minimum(np.searchsorted(self._masks, masks), len(self._masks) - 1)
            keys = keys * kinds + np.where(self._masks[place] == masks, place + 1, 0)
        return keys
