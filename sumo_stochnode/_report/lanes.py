"""The queues of an edge's lanes, which its total hides when one lane has them all."""

from typing import Any

import numpy as np

from sumo_stochnode._report.sections import rounded
from sumo_stochnode._result.result import Result, contents
from sumo_stochnode._result.statistics import queue_statistics
from sumo_stochnode._support.arrays import starts_by
from sumo_stochnode._support.types import IntArray


def lane_queues(result: Result, edges: IntArray) -> tuple[list[dict[str, Any] | None], IntArray]:
    """For each edge with several lanes and a queue, its lanes with traffic; and the longest lane of each."""
    lanes = contents(result).solution.lanes
    found: list[dict[str, Any] | None] = [None] * len(edges)
    longest: list[int] = []
    if lanes is None:
        return found, np.array(longest, np.int64)
    queues, start = queue_statistics(lanes.measures), starts_by(lanes.link, len(contents(result).links.ids))
    is_used = (lanes.measures.entered + lanes.measures.departed).sum(axis=0) > 1e-3
    size = queues["queue_p95"].max(axis=0) + queues["queue_mean"].mean(axis=0)
    for number in np.flatnonzero(contents(result).solution.links.lane_count[edges] > 1).tolist():
        own = [lane for lane in range(start[edges[number]], start[edges[number] + 1]) if is_used[lane]]
        if own and size[worst := max(own, key=size.__getitem__)] >= 1:
            found[number] = {
                "longest": int(lanes.position[worst]),
                "halting": len(longest),
                "storage": int(lanes.measures.storage[worst]),
                "positions": lanes.position[own].tolist(),
                "metres": [rounded(queues["queue_p95_m"][:, lane], 0) for lane in own],
            }
            longest.append(worst)
    return found, np.array(longest, np.int64)
