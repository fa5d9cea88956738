"""Asking for the records of the lanes that come next, where a network is too large for the cache.

It changes no result. A queue's record is fetched first, and once that is there, what it points to.
"""

from sumo_stochnode._models.slotted.records.districts import Districts
from sumo_stochnode._models.slotted.records.gauges import Gauges
from sumo_stochnode._models.slotted.records.junctions import Junctions
from sumo_stochnode._models.slotted.records.lanes import Lanes
from sumo_stochnode._models.slotted.records.queues import Queue
from sumo_stochnode._support.jit import subkernel
from sumo_stochnode._support.jit.prefetching import prefetch

_QUEUES_AHEAD, _LINKS_AHEAD = 4, 2  # Numerical: their work takes about as long as memory does to answer
_STATES_IN_A_LINE, _MOMENTS_IN_A_LINE = 8, 2  # of the cache
_LOOKED_BACK = 12  # Numerical: steps of a queue's history that a sample usually reads


@subkernel
def fetch_for_moving(lanes: Lanes, junctions: Junctions, areas: Districts, place: int) -> None:
    """`place` is the present one in `areas.queues`."""
    if place + 2 * _QUEUES_AHEAD >= len(areas.queues):
        return
    prefetch(lanes.queues, areas.queues[place + 2 * _QUEUES_AHEAD])
    queue = lanes.queues[areas.queues[place + _QUEUES_AHEAD]]
    if queue.is_awake:
        prefetch(lanes.coming, queue.coming + (queue.clock & queue.coming_mask))
    if queue.top > 0:
        _fetch_states(lanes, queue)
        for index in range(queue.first_gate, queue.last_gate):
            prefetch(junctions.gates, index)
        for index in range(queue.first_slot, queue.last_slot):
            prefetch(lanes.slots, index)
        prefetch(lanes.options, queue.first_option)


@subkernel
def fetch_for_settling(lanes: Lanes, gauges: Gauges, areas: Districts, place: int, sampled: bool) -> None:
    """`place` is the present one in `areas.links`."""
    if place + 2 * _LINKS_AHEAD >= len(areas.links):
        return
    link = lanes.links[areas.links[place + 2 * _LINKS_AHEAD]]
    for lane in range(link.first_lane, link.last_lane):
        prefetch(lanes.queues, lane)
    link = lanes.links[areas.links[place + _LINKS_AHEAD]]
    for lane in range(link.first_lane, link.last_lane):
        queue = lanes.queues[lane]
        if queue.is_awake:
            prefetch(lanes.coming, queue.coming + ((queue.clock + queue.forward + 1) & queue.coming_mask))
            prefetch(lanes.cells, queue.first_cell)
            prefetch(lanes.slots, queue.first_slot)
            _fetch_moment(lanes, queue, 0)
        if queue.top > 0:
            _fetch_moment(lanes, queue, queue.backward)
            if sampled:
                _fetch_states(lanes, queue)
                prefetch(gauges.backs, queue.fresh_row)
                for ago in range(1, _LOOKED_BACK, _MOMENTS_IN_A_LINE):
                    _fetch_moment(lanes, queue, ago)


@subkernel
def _fetch_states(lanes: Lanes, queue: Queue) -> None:
    for d in range(0, queue.top + _STATES_IN_A_LINE, _STATES_IN_A_LINE):
        prefetch(lanes.mass, queue.fresh_row + d)
        prefetch(lanes.mass, queue.stuck_row + d)


@subkernel
def _fetch_moment(lanes: Lanes, queue: Queue, ago: int) -> None:
    prefetch(lanes.past, queue.past + ((queue.clock - ago) & queue.past_mask))
