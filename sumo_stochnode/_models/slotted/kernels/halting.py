"""From the point queue to vehicles that halt on the road, as SUMO counts them.

Place x behind the stop line sees the service of x wave times ago. Vehicles there stand if none left
then, and are spread out if some did. So a point queue of d vehicles reaches back to the place at which
the standing and the slowed vehicles together make up d more than would be there in free flow.
"""

from sumo_stochnode._jit import subkernel
from sumo_stochnode._models.slotted.kernels.arrivals import rows_of
from sumo_stochnode._models.slotted.kernels.records import TINY, Lanes, Record
from sumo_stochnode._types import FloatArray

_LEAST_GAIN = 0.2  # vehicles of the point queue that even a fast-moving place holds
_UNSEEN = 1e-5  # P(DQ > 0) below which a lane is taken to have no queue


@subkernel
def sample_link(lanes: Lanes, link: Record, halting: FloatArray, now: int) -> None:
    """Add this moment to the halting distributions of a link and its lanes, all but their zero bins."""
    third = len(lanes.scratch) // 3
    own, together = lanes.scratch[:third], lanes.scratch[third:]
    together[0], most, no_spillback = 1.0, 0, 1.0
    for index in range(link.first_lane, link.last_lane):
        queue = lanes.queues[index]
        if queue.fresh + queue.stuck < _UNSEEN and not queue.exponential:
            continue
        highest, spillback = _halting_of_lane(lanes, queue, own, now)
        queue.spillback += spillback
        no_spillback *= 1 - spillback
        mean = 0.0
        for count in range(1, highest + 1):
            halting[queue.halting + count] += own[count]
            mean += count * own[count]
        _book_to_slots(lanes, queue, mean)
        convolve(together, most, own, highest)
        most += highest
    link.spillback += 1 - no_spillback
    for count in range(1, most + 1):
        halting[link.halting + count] += together[count]


@subkernel
def convolve(total: FloatArray, total_top: int, part: FloatArray, part_top: int) -> None:
    """Add an independent count to a distribution, in place."""
    for count in range(total_top + part_top, -1, -1):
        mass = 0.0
        for own in range(max(count - total_top, 0), min(count, part_top) + 1):
            mass += part[own] * total[count - own]
        total[count] = mass


@subkernel
def _halting_of_lane(lanes: Lanes, queue: Record, own: FloatArray, now: int) -> tuple[int, float]:
    """Fill `own` with the lane's distribution. Returns its top, and P(the queue reaches the lane's end)."""
    fresh, stuck = rows_of(lanes, queue)
    if queue.exponential:
        for d in range(queue.top + 1):
            own[d] = fresh[d] + stuck[d]
        return queue.top, queue.full
    stopped = max(1 - queue.joining * queue.braking / (queue.mean + TINY), 0.0)
    own[0], highest, spillback = fresh[0], 0, 0.0
    place, held, halted, gain, standing = 0, 0.0, 0.0, 1.0, 0.0
    for d in range(1, queue.top + 1):
        while held < d and place < queue.storage:
            service = lanes.history[queue.ring + ((now - int(place * queue.wave)) & queue.ring_mask)].service
            gain = max(1 - queue.recent * queue.pace - service * queue.wave, _LEAST_GAIN)
            place += 1
            standing = max(1 - service * queue.creep, 0.0) if place <= queue.places else 0.0
            held += gain
            halted += standing
        unused = max(held - d, 0.0) / gain
        mass, reach = fresh[d] + stuck[d], max(place - unused, float(d))
        count = (halted - unused * standing) * stopped
        whole = min(int(count), queue.places - 1)
        while highest <= whole:
            highest += 1
            own[highest] = 0.0
        own[whole] += mass * (1 - (count - whole))
        own[whole + 1] += mass * (count - whole)
        spillback += mass * min(max(reach - queue.places + 1, 0.0), 1.0) * min(2 * count / queue.places, 1.0)
        queue.halted_on_lane += mass * d * min(queue.places / reach, 1.0)
        queue.halted_anywhere += mass * d
    return highest, min(spillback, 1.0)


@subkernel
def _book_to_slots(lanes: Lanes, queue: Record, halting: float) -> None:
    """A stuck head belongs to its own turn, and the vehicles behind it to all turns by their shares."""
    content = TINY
    for index in range(queue.first_slot, queue.last_slot):
        content += lanes.slots[index].content
    for index in range(queue.first_slot, queue.last_slot):
        slot = lanes.slots[index]
        delayed = (
            slot.at_red
            + slot.at_gap
            + slot.at_room
            + max(queue.mean - queue.stuck, 0.0) * slot.content / content
        )
        slot.delay += delayed
        slot.halting += halting * delayed / (queue.mean + TINY)
