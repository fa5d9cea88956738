"""Where and how trips start and end on each lane."""

from typing import NamedTuple

import numpy as np

from sumo_stochnode import _driving as driving
from sumo_stochnode._driving.fleet import net_accel
from sumo_stochnode._models.slotted.network.layout import Layout
from sumo_stochnode._models.slotted.network.roads import Roads
from sumo_stochnode._models.slotted.network.turning import Turning
from sumo_stochnode._support.arrays import columns, numbers
from sumo_stochnode._support.types import Attributes, FloatArray

_USUAL_ENTRY = (0.0, 1.0, 0.0, 0.0, 0.0, 0.0)  # SUMO's: at the start of the lane, and at its limit


class Ends(NamedTuple):
    """By queue."""

    entry_position: FloatArray
    exit_position: FloatArray
    headway: FloatArray  # the least seconds between inserted vehicles, at the usual demand
    backlog_headway: FloatArray  # and once a backlog has formed
    loss: FloatArray  # seconds that an inserted vehicle loses in speeding up
    distance: FloatArray  # metres over which it does
    crowded_loss: FloatArray  # further seconds, if all vehicles on its lane stand
    on_any_lane: FloatArray  # share of the inserted vehicles whose lane does not follow from their route
    anywhere: FloatArray  # and of those that may start wherever there is a gap


def find_ends(turning: Turning, layout: Layout, roads: Roads) -> Ends:
    """Read the links' `entry` and `exit_position`."""
    link, fleet = layout.queue_link, roads.fleet
    rows = [(*_entry(data.get("entry")), data.get("exit_position", np.inf)) for data in turning.links]
    table = columns(rows, 7, float)[:, link]
    position, speed_share, adapting, on_any_lane, on_one_lane, anywhere, exit_position = table
    # Vehicles that are bound to one lane hold up the insertion on all.
    sharing = np.maximum(on_one_lane * roads.lanes * roads.width, 1.0) / roads.width
    sharing *= np.array([_crowding(data) for data in turning.links])[link]
    departures, random_share = (
        driving.departures_of(turning.links),
        numbers(turning.links, "random_share", 1.0),
    )
    demand = roads.flow * roads.inserted * sharing
    insertion = driving.insertion(
        fleet, roads.limit, speed_share, departures[link], demand, random_share[link]
    )
    collapsed = driving.insertion(fleet, roads.limit, speed_share, departures[link])
    choosing = driving.lane_choice_factor(fleet, roads.limit, 1 + (1 - on_one_lane) * (roads.lanes - 1))
    return Ends(
        np.minimum(position, roads.length),
        np.minimum(exit_position, roads.length),
        insertion.headway * sharing * choosing,
        collapsed.headway * sharing * choosing,
        insertion.loss,
        insertion.distance,
        adapting * driving.desired_speed(fleet, roads.limit) / (2 * net_accel(fleet)),
        on_any_lane,
        anywhere,
    )


def _crowding(link: Attributes) -> float:
    """The factor on the headway for vehicles that take only the lanes that lead furthest.

    It belongs to the link's `streams`, which an edit of its lanes removes.
    """
    if "crowding" not in (entry := link.get("entry") or {}) or not link.get("streams"):
        return 1.0
    lanes = entry.get("lanes") or {}
    return float(1 + max(entry["crowding"] - 1, 0.0) * (lanes.get("best", 0.0) + lanes.get("best_prob", 0.0)))


def _entry(entry: Attributes | None) -> tuple[float, ...]:
    """Position, share of the limit, and the shares at the lane's speed, on any lane, on one, and anywhere."""
    if not entry:
        return _USUAL_ENTRY
    lanes = entry.get("lanes") or {}
    fixed = [share for lane, share in lanes.items() if lane == "first" or str(lane).isdigit()]
    return (
        entry.get("position") or 0.0,
        entry.get("speed", 1.0),
        (entry.get("speeds") or {}).get("avg", 0.0),
        lanes.get("free", 0.0) + lanes.get("random", 0.0),
        max(fixed, default=0.0),
        sum((entry.get("positions") or {}).get(name, 0.0) for name in ("free", "random", "random_free")),
    )
