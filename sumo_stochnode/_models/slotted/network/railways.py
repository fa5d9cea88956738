"""Rail signals let one train at a time into the stretch up to the next signal. Equation B6."""

import numpy as np

from sumo_stochnode import _driving as driving
from sumo_stochnode._models.slotted.network.layout import Layout
from sumo_stochnode._models.slotted.network.roads import Roads
from sumo_stochnode._models.slotted.network.turning import Turning
from sumo_stochnode._support.types import Attributes, FloatArray

_UNHINDERED = 0.6  # Chosen: the load of a block up to which trains roll into it
_TRAINS = {"rail", "rail_urban", "rail_electric", "rail_fast", "subway"}


def block_headways(turning: Turning, layout: Layout, roads: Roads) -> FloatArray:
    """By queue: the seconds for which a train that starts into it keeps the next one out, or 0."""
    headways = np.zeros(len(roads.length))
    links = list(enumerate(turning.links))
    signalled = {
        link for link, data in links if data.get("junction_type") == "rail_signal" and _is_track(data)
    }
    if not signalled:
        return headways
    queue_of = dict(zip(layout.queue_link[: layout.lanes].tolist(), range(layout.lanes), strict=False))
    tracks = [link for link, data in links if _is_track(data)]
    speed = driving.desired_speed(roads.fleet, roads.limit)
    entrances = {link for link in tracks if roads.inserted[queue_of[link]] > 0}
    entrances |= {int(onward) for link in signalled for onward in _next_links(turning, link)}
    for entrance in entrances:
        link, first, seen = entrance, queue_of[entrance], set()
        seconds = roads.fleet.length[first] / speed[first]
        while link not in seen:
            seen.add(link)
            seconds += roads.length[queue_of[link]] / speed[queue_of[link]]
            if link not in signalled:
                link = max(
                    _next_links(turning, link), key=lambda each: roads.flow[queue_of[each]], default=link
                )
        # A train starts from rest only where the trains are so many that it has had to wait.
        starting = speed[first] / (2 * roads.fleet.accel[first])
        headways[first] = seconds + starting * (roads.flow[first] * seconds > _UNHINDERED)
    return headways


def _is_track(link: Attributes) -> bool:
    allowed = (link.get("lanes") or [{}])[0].get("allow")
    return allowed is not None and "passenger" not in allowed and not _TRAINS.isdisjoint(allowed)


def _next_links(turning: Turning, link: int) -> list[int]:
    links: list[int] = turning.target[turning.turn_start[link] : turning.turn_start[link + 1]].tolist()
    return links
