"""The stops of journeys: how long they take, and how often each link sees one."""

from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np

from sumo_stochnode._graph.profiles import from_steps
from sumo_stochnode._routing.journeys import label
from sumo_stochnode._routing.network import RoadMap, on_link
from sumo_stochnode._routing.tally import TravelTimes, Walks, tally
from sumo_stochnode._routing.traffic import Traffic, grid
from sumo_stochnode._support.errors import InputError
from sumo_stochnode._support.types import Attributes, FloatArray

_DETAILS = ("place", "spaces", "alternatives", "speed", "start")
_BIN, _MOST_BINS = 10.0, 720  # Numerical: seconds for which a stop's rate holds, unless the window is long
# Chosen: how late a vehicle comes to a stop with a timetable. A factor on its time at the limit, and the
# seconds that it loses at each signal and at each stop.
_LEISURE, _AT_SIGNAL, _HALTING = 1.15, 10.0, 8.0


class Halt(NamedTuple):
    """One stop of one route."""

    place: int  # index into the routes' links
    lane: int
    position: float
    duration: float
    parking: bool
    details: tuple[tuple[str, Any], ...]  # what else the link's stop says


def find_halts(
    network: RoadMap, journeys: list[Attributes], traffic: Traffic, seconds: FloatArray
) -> list[Halt]:
    """Place each stop on its route. `seconds` is the time spent driving at each place of the routes.

    A stop with `until` lasts as long as it does for the route's first vehicle: in a SUMO flow, the
    timetable moves with each departure.
    """
    routes, halts = traffic.routes, []
    stopping = np.array([bool(journeys[each].get("stops")) for each in traffic.journey.tolist()], dtype=bool)
    if not stopping.any():
        return []
    first_departure = np.full(len(traffic.journey), np.inf)
    np.minimum.at(first_departure, traffic.packets.owner, traffic.packets.first)
    for route in np.flatnonzero(stopping & (traffic.volume > 0)).tolist():
        journey, start = journeys[traffic.journey[route]], int(routes.start[route])
        own = slice(start, routes.start[route + 1])
        links, driving = routes.link[own].tolist(), (_LEISURE * seconds[own]).tolist()
        before = np.append(0.0, np.cumsum(driving + _AT_SIGNAL * network.signalled[links])).tolist()
        step, reached, clock = 0, 0.0, float(first_departure[route])
        for stop in journey["stops"]:
            link = network.index.get(stop["link"], -1)
            if link not in links[step:]:
                raise InputError(
                    f'{label(journey)} stops on edge "{stop["link"]}", which is not ahead on its route.'
                )
            length = network.length.item(link)
            position = length if stop.get("position") is None else on_link(stop["position"], length)
            next_lap = position < reached and links[step] == link and link in links[step + 1 :]
            step, reached = links.index(link, step + next_lap), position
            arrival = clock + before[step] + driving[step] * position / length + _HALTING
            least = float(stop.get("duration") or 0.0)
            duration = float(max(least, round((stop.get("until") or 0.0) - arrival)))
            clock += duration + _HALTING
            details = [(key, stop[key]) for key in _DETAILS if stop.get(key) is not None]
            details += [("least", least)] if duration > least else []
            details += [("random", True)] * bool(journey.get("random"))
            details += [("vehicles", tuple(journey["types"].items()))] if journey.get("types") else []
            lane, parking = stop.get("lane") or 0, bool(stop.get("parking"))
            halts.append(Halt(start + step, lane, position, duration, parking, tuple(details)))
    return halts


def set_stops(
    network: RoadMap, halts: list[Halt], walks: Walks, traffic: Traffic, times: TravelTimes, edges: FloatArray
) -> None:
    """Set `stops` on the links, one for each lane, position and duration."""
    edges = grid(edges[0], edges[-1], width := max(_BIN, (edges[-1] - edges[0]) / _MOST_BINS))
    kinds: dict[tuple[Any, ...], int] = {}
    at_place: dict[int, list[int]] = defaultdict(list)
    for halt in halts:
        at_place[halt.place].append(kinds.setdefault((int(walks.link[halt.place]), *halt[1:]), len(kinds)))
    owners = np.searchsorted(walks.start, list(at_place), side="right") - 1
    packets = traffic.packets.take(np.isin(traffic.packets.owner, owners))
    counts = np.zeros((len(kinds) + 1, len(edges)))  # the last row takes the links without a stop
    # A walk counts one thing at each link, so a second stop on the same link takes a second walk.
    for rank in range(max(map(len, at_place.values()))):
        row = np.full(len(walks.link), len(kinds))
        for place, here in at_place.items():
            row[place] = here[rank] if rank < len(here) else len(kinds)
        tally(walks._replace(row=row), packets, times, edges[0], width, counts)
    for (link, lane, position, duration, parking, details), vehicles in zip(kinds, counts, strict=False):
        rate = from_steps(edges[:-1], np.round(vehicles[:-1] / width, 12).astype(float))
        stop = {"lane": lane, "position": position, "duration": duration, "parking": parking, "rate": rate}
        stop |= {key: dict(value) if key == "vehicles" else value for key, value in details}
        network.links[link].setdefault("stops", []).append(stop)
