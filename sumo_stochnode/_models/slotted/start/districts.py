"""Cutting a network into districts of about equal work."""

import numpy as np

from sumo_stochnode._models.slotted.network.build import Network
from sumo_stochnode._models.slotted.network.nearness import a_feeder
from sumo_stochnode._models.slotted.records.districts import District, Districts
from sumo_stochnode._models.slotted.records.tables import fill, ranges, ranges_by
from sumo_stochnode._support.arrays import components, numbered, sums
from sumo_stochnode._support.types import IntArray

# Numerical: a thread needs this many queues to gain more than it loses in meeting the others. It has a
# few districts, so that one that is early can take some from another.
QUEUES_PER_THREAD, _DISTRICTS_PER_THREAD = 50, 3
LARGE = 5000  # Numerical: queues, from which fetching ahead gains more than it costs
_CACHED_QUEUES = 150  # Numerical: a stage goes over a district several times, and so many stay in the cache
# Numerical: vehicles a second from which a lane's work is 1, and its least.
_BUSY_FLOW, _IDLE_WORK = 0.05, 0.1


def find_districts(network: Network, signals: int, threads: int) -> Districts:
    """For at most this many threads."""
    layout, links = network.layout, len(network.turning.ids)
    threads = max(min(threads, len(layout.queue_link) // QUEUES_PER_THREAD), 1)
    each = len(layout.queue_link) // (threads * _CACHED_QUEUES)
    count = threads * max(each, 1 if threads == 1 else _DISTRICTS_PER_THREAD)
    district = _districts_of_links(network, count) if count > 1 else np.zeros(links, np.int64)
    of_queue = district[layout.queue_link]
    queues = ranges_by("queue", of_queue, count)
    # A thread takes its own districts from the front, and then the others' from the back.
    own = np.arange(count).reshape(threads, -1)
    order = [
        np.concatenate([own[thread], *np.roll(own, -thread, axis=0)[1:, ::-1]]) for thread in range(threads)
    ]
    return Districts(
        fill(
            District,
            count,
            **ranges_by("link", district, count),
            **queues,
            first_box=queues["first_queue"] + np.bincount(of_queue[: layout.lanes], minlength=count),
            **ranges("signal", np.arange(count + 1) * signals // count),
        ),
        np.argsort(district, kind="stable").astype(np.uint32),
        np.argsort(of_queue, kind="stable").astype(np.uint32),
        np.array(order, np.uint32),
        len(layout.queue_link) >= LARGE,
    )


def _districts_of_links(network: Network, count: int) -> IntArray:
    """Neighbouring junctions stay together, since what two cores both write is slow to reach."""
    junction = _junctions(network)
    nearness = np.zeros(junction.max() + 1)
    nearness[junction] = network.turning.nearness
    order = np.argsort(nearness)
    effort = np.minimum(network.roads.flow / _BUSY_FLOW + _IDLE_WORK, 1.0)
    effort *= 1 + network.mean_by_queue(network.ways.signalled | network.giving_way())
    work = sums(junction[network.layout.queue_link], effort, len(order))[order]
    district = np.zeros(len(order), np.int64)
    district[order] = count * (np.cumsum(work) - work / 2) / work.sum()
    return district[junction]


def _junctions(network: Network) -> IntArray:
    """A number for each link's end, shared by links that lead onto one link or are each other's foes."""
    turning, conflicts = network.turning, network.gates.conflicts
    link = network.layout.queue_link[network.layout.gate_queue]
    feeder = a_feeder(turning.source, turning.target, len(turning.ids))
    one = np.append(turning.source, link[conflicts.gate])
    other = np.append(feeder[turning.target], link[conflicts.foe])
    return numbered(components(one, other, len(turning.ids)))[1]
