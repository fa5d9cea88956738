"""Variable speed signs: the limits that lanes have from time to time. Equation B5."""

from typing import NamedTuple

import numpy as np

from sumo_stochnode._models.slotted.network.layout import Layout
from sumo_stochnode._models.slotted.network.turning import Turning
from sumo_stochnode._support.arrays import columns
from sumo_stochnode._support.types import FloatArray, IntArray

CRAWL = 0.5  # Chosen: m/s; a lower limit closes the lane


class SpeedLimits(NamedTuple):
    """A row for each lane and span of time."""

    queue: IntArray
    begin: FloatArray
    end: FloatArray
    limit: FloatArray

    def by_period(self, usual: FloatArray, bounds: FloatArray) -> FloatArray:
        """Each queue's harmonic mean limit over the time for which it is open, as (periods, queues)."""
        pace = np.tile(1 / usual, (len(bounds) - 1, 1))
        for queue, begin, end, limit in zip(*self, strict=True):
            share = np.diff(np.clip(bounds, begin, end)) / np.diff(bounds) * (limit >= CRAWL)
            pace[:, queue] += share * (1 / max(limit, CRAWL) - 1 / usual[queue])
        return 1 / pace


def find_speed_limits(turning: Turning, layout: Layout) -> SpeedLimits:
    """Those of the lanes with traffic."""
    lanes = zip(layout.queue_link[: layout.lanes].tolist(), layout.queue_position.tolist(), strict=False)
    rows = [
        (queue, span["begin"], span["end"], span["speed"])
        for queue, (link, position) in enumerate(lanes)
        for span in turning.links[link].get("speed_limits") or ()
        if span["lane"] == position
    ]
    queue, *rest = columns(rows, 4, float)
    return SpeedLimits(queue.astype(np.int64), *rest)
