"""An order of the links in which neighbours stay close, so that the time loop finds them in the cache."""

import numpy as np

from sumo_stochnode._support.arrays import components, numbered, starts_by
from sumo_stochnode._support.jit import kernel
from sumo_stochnode._support.types import IntArray

_PATCH = 24  # Numerical: junctions


def rank_by_nearness(source: IntArray, target: IntArray, links: int) -> IntArray:
    """For each link, the place of the junction at its end. `source` and `target` are those of the turns."""
    junction = numbered(components(source, a_feeder(source, target, links)[target], links))[1]
    one, other = junction[np.append(source, target)], junction[np.append(target, source)]
    count = int(junction.max(initial=-1)) + 1
    rank = np.full(count, -1)
    neighbour = other[np.argsort(one, kind="stable")]
    _grow_patches(starts_by(one, count), neighbour, np.zeros(len(one) + count, np.int64), rank)
    return rank[junction]


def a_feeder(source: IntArray, target: IntArray, links: int) -> IntArray:
    """For each link that has any, one of those that lead onto it."""
    feeder = np.zeros(links, np.int64)
    feeder[target] = source
    return feeder


@kernel
def _grow_patches(start: IntArray, neighbour: IntArray, seen: IntArray, rank: IntArray) -> None:
    """Grow each patch breadth first, from the junction that has been seen for longest without being taken."""
    taken = oldest = end = 0
    for first in range(len(rank)):
        seen[end], end = first, end + 1
        while oldest < end:
            junction, place, last = seen[oldest], end, taken + _PATCH
            oldest += 1
            while True:
                if rank[junction] < 0:
                    rank[junction], taken = taken, taken + 1
                    for way in range(start[junction], start[junction + 1]):
                        seen[end], end = neighbour[way], end + 1
                if place == end or taken == last:
                    break
                junction, place = seen[place], place + 1
