"""Orders in which neighbours stay close, so that the time loop finds them in the cache."""

import numpy as np

from sumo_stochnode._support.arrays import components, numbered, starts_by
from sumo_stochnode._support.jit import kernel
from sumo_stochnode._support.types import IntArray

_PATCH = 24  # Numerical: junctions


def rank_by_nearness(source: IntArray, target: IntArray, links: int) -> IntArray:
    """For each link, the place of the junction at its end. `source` and `target` are those of the turns."""
    junction = numbered(components(source, a_feeder(source, target, links)[target], links))[1]
    count = int(junction.max(initial=-1)) + 1
    return Neighbours(junction[source], junction[target], count).ranks(np.arange(count), _PATCH)[junction]


def a_feeder(source: IntArray, target: IntArray, links: int) -> IntArray:
    """For each link that has any, one of those that lead onto it."""
    feeder = np.zeros(links, np.int64)
    feeder[target] = source
    return feeder


class Neighbours:
    """Things that are joined in pairs."""

    def __init__(self, one: IntArray, other: IntArray, count: int) -> None:
        one, other = np.append(one, other), np.append(other, one)
        self._start, self._neighbour = starts_by(one, count), other[np.argsort(one, kind="stable")]

    def ranks(self, roots: IntArray, patch: int | None = None) -> IntArray:
        """Each one's place in a search, breadth first within patches of this size.

        `roots` lists them all. Each part that hangs together starts from its first there.
        """
        rank, seen = np.full(len(roots), -1), np.zeros(len(self._neighbour) + len(roots), np.int64)
        _grow_patches(self._start, self._neighbour, roots, patch or len(roots), seen, rank)
        return rank


@kernel
def _grow_patches(
    start: IntArray, neighbour: IntArray, roots: IntArray, patch: int, seen: IntArray, rank: IntArray
) -> None:
    """Grow each patch breadth first, from the junction that has been seen for longest without being taken."""
    taken = oldest = end = 0
    for first in range(len(roots)):
        seen[end], end = roots[first], end + 1
        while oldest < end:
            junction, place, last = seen[oldest], end, taken + patch
            oldest += 1
            while True:
                if rank[junction] < 0:
                    rank[junction], taken = taken, taken + 1
                    for way in range(start[junction], start[junction + 1]):
                        seen[end], end = neighbour[way], end + 1
                if place == end or taken == last:
                    break
                junction, place = seen[place], place + 1
