"""The state of one run, and the threads that advance it."""

import time
from collections.abc import Callable
from functools import partial

import numpy as np

from sumo_stochnode._models.slotted.kernels.advance import advance
from sumo_stochnode._models.slotted.records.districts import CLAIMS, SPACING, Task
from sumo_stochnode._models.slotted.records.junctions import Junctions
from sumo_stochnode._models.slotted.records.tables import copied, copied_whole
from sumo_stochnode._models.slotted.start.arrays import Arrays
from sumo_stochnode._models.slotted.start.districts import find_districts
from sumo_stochnode._models.slotted.start.gauges import start_gauges
from sumo_stochnode._models.slotted.start.regions import plan_visits
from sumo_stochnode._support.jit import bind
from sumo_stochnode._support.threads import threaded_map
from sumo_stochnode._support.types import BoolArray, FloatArray

_NOTHING = np.zeros(0)
_NAP = 1e-4  # Numerical: seconds for which a thread leaves its core to the one that it waits for


class Engine:
    """It starts with an empty network, and works on copies."""

    def __init__(
        self, arrays: Arrays, junctions: Junctions, *, gauged: bool = False, threads: int = 1
    ) -> None:
        self.lanes = copied_whole(arrays.lanes)
        changing = ("sources", "entries", "groups", "shares", "clock_bin")
        self.demand = arrays.demand._replace(
            **{name: copied(getattr(arrays.demand, name)) for name in changing}
        )
        self.lanes.queues["free_pace"] = paces = _free_paces(arrays, junctions)
        self.junctions, self.gauges = start_gauges(arrays, copied_whole(junctions), paces > 0, gauged)
        self._regions, self._districts = find_districts(arrays, junctions, threads)
        self._advance = [self._time_loop() for _ in self._districts.order]

    def run(
        self,
        first_step: int,
        sampled: BoolArray,
        halting: FloatArray = _NOTHING,
        queue_pmf: FloatArray = _NOTHING,
        occupancy_pmf: FloatArray = _NOTHING,
    ) -> None:
        """Take a step for each entry of `sampled`. `Task` explains the arguments."""
        counters = np.zeros(CLAIMS + SPACING * self._districts.order.shape[1], np.int64)
        plan = plan_visits(self._regions, first_step + np.arange(len(sampled)), self.demand.bin_start)
        task = Task(int(first_step), sampled, halting, queue_pmf, occupancy_pmf, *plan, counters)
        threaded_map(partial(self._work, task), range(len(self._advance)))

    def _time_loop(self) -> Callable[[Task, int], bool]:
        """For one thread, with working memory of its own."""
        lanes = self.lanes._replace(busy=self.lanes.busy.copy(), scratch=self.lanes.scratch.copy())
        return bind(advance, lanes, self.junctions, self.demand, self.gauges, self._districts)

    def _work(self, task: Task, thread: int) -> None:
        while not self._advance[thread](task, thread):
            time.sleep(_NAP)


def _free_paces(arrays: Arrays, junctions: Junctions) -> FloatArray:
    """By queue: the flow that passes all its gates at once, or 0 if more than the next lane may hold it."""
    network, gates = arrays.network, junctions.gates
    queue = network.layout.gate_queue
    is_free = (gates["is_open"] > 0) & (gates["must_stop"] == 0) & (gates["occupancy"] == 0)
    is_free &= gates["is_foe"] >= gates["is_watched"]  # a barrier counts its trains by the long way
    pace = np.where(network.queues.exponential, 0.0, 1.0)
    np.minimum.at(pace, queue, (is_free * gates["moving_pace"])[: len(queue)])
    pace[network.layout.lanes :] = pace[network.speed_limits.queue] = 0.0
    return pace
