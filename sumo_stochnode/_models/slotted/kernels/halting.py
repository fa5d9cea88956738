"""From the point queue to vehicles that halt on the road, as SUMO counts them.

Place x behind the stop line sees the service of x wave times ago. Vehicles there stand if none left
then, and are spread out if some did. So a point queue of d vehicles reaches back to the place at which
the standing and the slowed vehicles together make up d more than would be there in free flow.
Equations 25 and 26 of docs/model.md.
"""

import math

from sumo_stochnode._models.slotted.kernels.arrivals import moment_of, rows_of
from sumo_stochnode._models.slotted.records.lanes import Lanes, Link
from sumo_stochnode._models.slotted.records.queues import Queue
from sumo_stochnode._models.slotted.records.tables import (
    TINY,
)
from sumo_stochnode._support.jit import subkernel
from sumo_stochnode._support.types import FloatArray

_LEAST_GAIN = 0.2  # Chosen: vehicles of the point queue that even a fast-moving place holds
_STANDING_SHARE = 0.4  # Chosen: of a full lane's vehicles, that must halt for its last to count as queued


@subkernel
def sample_link(lanes: Lanes, link: Link, halting: FloatArray) -> None:
    """Add this moment to the halting distributions of a link and its lanes, all but their zero bins."""
    third = len(lanes.scratch) // 3
    own, together = lanes.scratch[:third], lanes.scratch[third:]
    together[0], most, no_spillback = 1.0, 0, 1.0
    for index in range(link.first_lane, link.last_lane):
        queue = lanes.queues[index]
        if queue.top == 0 and not queue.exponential:
            continue
        highest, spillback = _halting_of_lane(lanes, queue, own)
        queue.spillback += spillback
        no_spillback *= 1 - spillback
        mean = 0.0
        for count in range(1, highest + 1):
            halting[queue.halting + count] += own[count]
            mean += count * own[count]
        _book_to_slots(lanes, queue, mean)
        if most:
            convolve(together, most, own, highest)
        else:
            for count in range(highest + 1):
                together[count] = own[count]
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
def _halting_of_lane(lanes: Lanes, queue: Queue, own: FloatArray) -> tuple[int, float]:
    """Fill `own` with the lane's distribution. Returns its top, and P(the queue reaches the lane's end)."""
    fresh, stuck = rows_of(lanes, queue)
    if queue.exponential:
        for d in range(queue.top + 1):
            own[d] = fresh[d] + stuck[d]
        return queue.top, queue.full
    stopped = max(1 - queue.joining * queue.braking / (queue.mean + TINY), 0.0)
    own[0], highest, spillback = fresh[0], 0, 0.0
    place, held, gain, standing = 0, 0.0, 1.0, 0.0
    halted = queue.lent * look_back(lanes, queue, 0)[1] if queue.lent > 0 else 0.0
    doubt = crept = 0.0
    for d in range(1, queue.top + 1):
        while held < d and place < queue.storage:
            gain, standing, creeps = look_back(lanes, queue, place)
            on_lane = min(max(queue.on_lane - place, 0.0), 1.0)
            standing = (standing - creeps) * on_lane
            crept += creeps * on_lane
            place += 1
            held += gain
            halted += standing
            doubt += standing * (1 - standing)
        beyond = (held - d) / gain
        mass, reach = fresh[d] + stuck[d], max(place - beyond, float(d))
        count = max(halted - max(beyond, 0.0) * standing, 0.0) * stopped
        # Where service is irregular, the places stand or move together.
        spread = min(queue.irregular * doubt, count, max(queue.places - count, 0.0))
        highest = _add_mass(own, highest, min(count - spread, queue.places), mass / 2)
        highest = _add_mass(own, highest, min(count + spread, queue.places), mass / 2)
        queue.sampled_delay += mass * d
        at_end, behind = reach + 1 - min(queue.places - queue.lent, queue.limit), reach - queue.on_lane
        if at_end > 0:
            spillback += (
                mass * min(at_end, 1.0) * min((count + crept) / (_STANDING_SHARE * queue.places), 1.0)
            )
        if behind > -0.5:
            by_place = mass * d / reach
            queue.delay_in_junction += by_place * min(max(behind, 0.0), queue.in_junction)
            queue.delay_upstream += by_place * max(behind - queue.in_junction, 0.0)
            queue.straddling += by_place * min(max(behind - queue.in_junction + 0.5, 0.0), 1.0)
    return highest, min(spillback, 1.0)


@subkernel
def _add_mass(own: FloatArray, highest: int, count: float, mass: float) -> int:
    """Split the mass between the two nearest whole counts. Returns the new top of the distribution."""
    whole = math.ceil(count)
    while highest < whole:
        highest += 1
        own[highest] = 0.0
    own[whole] += mass * (1 - (whole - count))
    own[max(whole - 1, 0)] += mass * (whole - count)
    return highest


@subkernel
def look_back(lanes: Lanes, queue: Queue, place: int) -> tuple[float, float, float]:
    """The vehicles of the point queue that a place holds, the chance that its vehicle halts, and the part
    of that chance which is spared where departures are evenly spaced.

    A vehicle comes to rest only some time after the last one has left, and later the further back it is.
    """
    ago, window = 1 + int(place * queue.wave), queue.settling + queue.erosion * math.sqrt(place)
    moment, nearer = moment_of(lanes, queue, ago), moment_of(lanes, queue, ago + int(window))
    moved = moment.served - nearer.served + (window - int(window)) * nearer.service
    gain = max(1 - queue.recent * queue.pace - moment.service * queue.wave, _LEAST_GAIN)
    # Where spells of standing are long, a stuck head tells more than the mean service does.
    standing = max(_none_of(moved), nearer.stalled * _none_of(moment.freed - nearer.freed))
    return gain, standing, queue.creeping * max(standing - max(1 - moved, 0.0), 0.0)


@subkernel
def _none_of(mean: float) -> float:
    """P(no departure), where this many are expected. They are more regular than Poisson's."""
    return 1 / (1 + mean * (1 + mean * (1 + mean)))


@subkernel
def _book_to_slots(lanes: Lanes, queue: Queue, halting: float) -> None:
    """A stuck head belongs to its own turn, and the vehicles behind it to all turns by their shares."""
    content = TINY
    for index in range(queue.first_slot, queue.last_slot):
        content += lanes.slots[index].content
    for index in range(queue.first_slot, queue.last_slot):
        slot = lanes.slots[index]
        delayed = slot.standing + max(queue.mean - queue.stuck, 0.0) * slot.content / content
        slot.delay += delayed
        slot.halting += halting * delayed / (queue.mean + TINY)
