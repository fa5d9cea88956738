"""Cutting a network, or each of its regions, into districts of about equal work."""

import numpy as np
from numpy.typing import NDArray

from sumo_stochnode._models.slotted.network.build import Network
from sumo_stochnode._models.slotted.network.nearness import a_feeder
from sumo_stochnode._models.slotted.records.districts import District, Districts
from sumo_stochnode._models.slotted.records.junctions import Junctions
from sumo_stochnode._models.slotted.records.tables import fill, ranges_by
from sumo_stochnode._models.slotted.start.arrays import Arrays
from sumo_stochnode._models.slotted.start.regions import Regions, find_regions
from sumo_stochnode._support.arrays import components, numbered, starts_by, sums
from sumo_stochnode._support.types import FloatArray, IntArray

# Numerical: a thread needs this many queues to gain more than it loses in meeting the others. It has a
# few districts, so that one that is early can take some from another.
QUEUES_PER_THREAD, _DISTRICTS_PER_THREAD = 50, 3
LARGE = 5000  # Numerical: queues, from which fetching ahead gains more than it costs
_CACHED_QUEUES = 150  # Numerical: a stage goes over a district several times, and so many stay in the cache
# Numerical: vehicles a second from which a lane's work is 1, and its least.
_BUSY_FLOW, _IDLE_WORK = 0.05, 0.1


def find_districts(arrays: Arrays, junctions: Junctions, threads: int) -> tuple[Regions, Districts]:
    """For at most this many threads."""
    network, layout, queues = arrays.network, arrays.network.layout, len(arrays.lanes.queues)
    threads = max(min(threads, queues // QUEUES_PER_THREAD), 1)
    junction = _junctions(network)
    regions = find_regions(arrays, junctions, junction)
    each = queues // (regions.number * threads * _CACHED_QUEUES)
    count = threads * max(each, 1 if threads == 1 else _DISTRICTS_PER_THREAD)
    cut = _Cut(network, junction, regions, count)

    of_queue = cut.of(regions.junctions, cut.rank)[:, junction[layout.queue_link]]
    of_link = cut.of(regions.links, cut.rank[junction])
    of_signal = cut.of(regions.signals, _of_signals(junctions, cut.rank[junction[layout.queue_link]]))
    of_event, visits = _visits(regions, regions.events), len(regions.links) * regions.number
    of_queues = ranges_by("queue", of_queue.ravel(), visits * count)
    lanes = np.bincount(of_queue[:, : layout.lanes].ravel(), minlength=visits * count)
    districts = fill(
        District,
        visits * count,
        **ranges_by("link", of_link.ravel(), visits * count),
        **ranges_by("signal", of_signal.ravel(), visits * count),
        **of_queues,
        first_box=of_queues["first_queue"] + lanes,
    )
    return regions, Districts(
        districts,
        _listed(of_link),
        _listed(of_queue),
        _listed(of_signal),
        _listed(of_event),
        starts_by(of_event.ravel(), visits),
        _order_of_claims(threads, count),
        queues >= LARGE,
    )


class _Cut:
    """Neighbouring junctions stay together, since what two cores both write is slow to reach."""

    def __init__(self, network: Network, junction: IntArray, regions: Regions, count: int) -> None:
        self._regions, self._count = regions, count
        self.rank = np.zeros(regions.junctions.shape[1], np.int64)
        self.rank[junction] = network.turning.nearness
        self._ranks = int(self.rank.max(initial=0)) + 1
        keys = self._keys(regions.junctions, self.rank).ravel()
        order = np.argsort(keys)
        self._known, visit = keys[order], keys[order] // self._ranks
        work = np.tile(_work(network, junction), len(regions.junctions))[order]
        whole = np.bincount(visit, work)
        done = np.cumsum(work) - work / 2 - (np.cumsum(whole) - whole)[visit]
        self._district = np.append(count * done / whole[visit], 0).astype(np.int64)

    def of(self, region: IntArray, rank: IntArray) -> IntArray:
        """The districts of members with these regions and ranks. Any would be right; a near one is quick."""
        own = self._district[np.searchsorted(self._known, self._keys(region, rank))]
        return _visits(self._regions, region) * self._count + own

    def _keys(self, region: IntArray, rank: IntArray) -> IntArray:
        return _visits(self._regions, region) * self._ranks + rank


def _visits(regions: Regions, region: IntArray) -> IntArray:
    return np.arange(len(region))[:, None] * regions.number + region


def _listed(owner: IntArray) -> NDArray[np.uint32]:
    """The members of one owner after the other, of owners as (steps of a sweep, members)."""
    return np.argsort(owner, kind="stable").ravel().astype(np.uint32)


def _order_of_claims(threads: int, count: int) -> NDArray[np.uint32]:
    """A thread takes its own districts from the front, and then the others' from the back."""
    own = np.arange(count, dtype=np.uint32).reshape(threads, -1)
    return np.array(
        [np.concatenate([own[thread], *np.roll(own, -thread, axis=0)[1:, ::-1]]) for thread in range(threads)]
    )


def _work(network: Network, junction: IntArray) -> FloatArray:
    effort = np.minimum(network.roads.flow / _BUSY_FLOW + _IDLE_WORK, 1.0)
    effort *= 1 + network.mean_by_queue(network.ways.signalled | network.giving_way())
    return sums(junction[network.layout.queue_link], effort, junction.max(initial=-1) + 1)


def _of_signals(junctions: Junctions, rank: IntArray) -> IntArray:
    """The rank of each signal's first queue. Any will do for one that has none."""
    queues = np.append(junctions.gates["queue"][junctions.control.gates], 0)
    return np.asarray(np.append(rank, 0)[queues[junctions.control.signals["first_gate"]]])


def _junctions(network: Network) -> IntArray:
    """A number for each link's end, shared by links that lead onto one link or are each other's foes."""
    turning, conflicts = network.turning, network.gates.conflicts
    link = network.layout.queue_link[network.layout.gate_queue]
    feeder = a_feeder(turning.source, turning.target, len(turning.ids))
    one = np.append(turning.source, link[conflicts.gate])
    other = np.append(feeder[turning.target], link[conflicts.foe])
    return numbered(components(one, other, len(turning.ids)))[1]
