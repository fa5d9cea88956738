"""The distributions of DQ and UQ on each link at one moment."""

from sumo_stochnode._models.slotted.kernels.arrivals import rows_of
from sumo_stochnode._models.slotted.kernels.closure import regular_closure, release
from sumo_stochnode._models.slotted.kernels.halting import convolve
from sumo_stochnode._models.slotted.records.lanes import Lanes, Link
from sumo_stochnode._models.slotted.records.queues import Queue
from sumo_stochnode._support.jit import subkernel
from sumo_stochnode._support.types import FloatArray


@subkernel
def snapshot_link(lanes: Lanes, link: Link, queue_pmf: FloatArray, occupancy_pmf: FloatArray) -> None:
    """Fill the link's two distributions, taking its lanes to be independent."""
    own, queue_top, occupancy_top = lanes.scratch, 0, 0
    for index in range(link.first_lane, link.last_lane):
        queue = lanes.queues[index]
        fresh, stuck = rows_of(lanes, queue)
        for d in range(queue.top + 1):
            own[d] = fresh[d] + stuck[d]
        convolve(queue_pmf[link.pmf :], queue_top, own, queue.top)
        queue_top += queue.top
        for count in range(queue.storage + 2):
            own[count] = 0.0
        top = _add_engset(lanes, queue, own) if queue.exponential else _add_regular(lanes, queue, own)
        convolve(occupancy_pmf[link.pmf :], occupancy_top, own, top)
        occupancy_top += top


@subkernel
def _add_regular(lanes: Lanes, queue: Queue, occupancy: FloatArray) -> int:
    fresh, stuck = rows_of(lanes, queue)
    if queue.top == 0:  # `close` spares such a lane the count
        release(lanes, queue, 1)
    level = regular_closure(lanes, queue, queue.storage)[1]
    whole = int(level)
    for d in range(queue.top + 1):
        mass = fresh[d] + stuck[d]
        occupancy[min(d + whole, queue.storage)] += mass * (1 - (level - whole))
        occupancy[min(d + whole + 1, queue.storage)] += mass * (level - whole)
    return int(min(queue.top + whole + 1, queue.storage))


@subkernel
def _add_engset(lanes: Lanes, queue: Queue, occupancy: FloatArray) -> int:
    """Given DQ = d, the lagged count is m with the chance B(m), if it is not more."""
    fresh, stuck = rows_of(lanes, queue)
    blocking = lanes.mass[queue.blocking_row :]
    for d in range(queue.top + 1):
        rest = fresh[d] + stuck[d]
        for lagged in range(queue.storage - d, -1, -1):
            occupancy[d + lagged] += rest * blocking[lagged]
            rest *= 1 - blocking[lagged]
    return int(queue.storage)
