"""How much each lane of a link appeals to drivers with a choice. D33 is in docs/driving.md."""

from sumo_stochnode._models.slotted.network.constants import ROOM_DOUBT
from sumo_stochnode._models.slotted.records.lanes import Lanes, Link
from sumo_stochnode._models.slotted.records.queues import Queue
from sumo_stochnode._models.slotted.records.tables import NEVER, TINY
from sumo_stochnode._support.jit import subkernel

_WORTH_QUEUEING = 2.0  # Chosen: vehicles more that a driver queues behind, rather than behind a turner
_HOLD_UP_MEMORY = 0.02  # Chosen: weight of one step, so that it is remembered for about a signal's cycle
# Numerical: (1 + x / n)ⁿ stands for exp(x), up to this x.
_EXP_STEPS, _MOST_CROWDING = 16, 50.0


@subkernel
def compare_lanes(lanes: Lanes, link: Link) -> None:
    """Drivers with a choice prefer the lane with fewer vehicles, and much prefer one with room."""
    moving, fewest = 0.0, NEVER
    for index in range(link.first_lane, link.last_lane):
        moving = max(moving, lanes.queues[index].inside - lanes.queues[index].mean)
    for index in range(link.first_lane, link.last_lane):
        queue = lanes.queues[index]
        turning = (queue.at_gap + queue.at_red * queue.green) / (queue.stuck + queue.fresh + TINY)
        queue.held_up += _HOLD_UP_MEMORY * (queue.mean * turning - queue.held_up) + TINY
        # Drivers who see it in time leave it for a lane that moves, but not for a much longer queue.
        queue.seeming = queue.inside + min(link.avoiding * queue.held_up, moving + _WORTH_QUEUEING)
        fewest = min(fewest, queue.seeming)
    for index in range(link.first_lane, link.last_lane):
        queue = lanes.queues[index]
        more = queue.seeming - fewest
        crowding = (1 + min(link.balance * more, _MOST_CROWDING) / _EXP_STEPS) ** _EXP_STEPS
        queue.appeal = (1 + ROOM_DOUBT - queue.full) / ((queue.full + ROOM_DOUBT) * crowding)
        queue.zipping, queue.emptiness = 0.0, 1 / crowding
        if index > link.first_lane:
            _zip(lanes.queues[index - 1], queue)


@subkernel
def _zip(right: Queue, left: Queue) -> None:
    """Those who go back from a spare lane slow both queues, while the other one moves: equation D33."""
    returning = right.to_left + left.to_right
    right.zipping += returning * left.fresh
    left.zipping += returning * right.fresh
