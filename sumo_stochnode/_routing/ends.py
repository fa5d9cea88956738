"""Where and how journeys start and end on their first and last links."""

from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np

from sumo_stochnode._routing.journeys import TypeMixes
from sumo_stochnode._routing.network import RoadMap, on_link
from sumo_stochnode._routing.traffic import Traffic
from sumo_stochnode._support.arrays import numbered, sums
from sumo_stochnode._support.types import Attributes, FloatArray, IntArray

_DEFAULT_MANNER = {"lanes": "best_prob", "speeds": "avg", "positions": "base"}
_BASE_CLEARANCE = 0.1  # SUMO's: metres between a new vehicle's back and the start of its lane
_ANYWHERE = ("random", "random_free", "random_location", "center", "last")  # half way on average


class RouteEnds(NamedTuple):
    """The first and last link of each route, and the mean positions on them."""

    origin: IntArray
    destination: IntArray
    depart_position: FloatArray
    arrival_position: FloatArray


def find_ends(network: RoadMap, fleet: TypeMixes, journeys: list[Attributes], traffic: Traffic) -> RouteEnds:
    """Turn SUMO's positions and keywords into metres."""
    routes = traffic.routes
    origin, destination = routes.link[routes.start[:-1]], routes.link[routes.start[1:] - 1]
    owner, link, start = _distinct(traffic, origin)
    base = fleet.length[fleet.mix_of[owner]] + _BASE_CLEARANCE
    firsts = zip(owner.tolist(), network.length[link].tolist(), base.tolist(), strict=True)
    departs = [_position(_depart_position(journeys[own]), length, front) for own, length, front in firsts]
    owner, link, end = _distinct(traffic, destination)
    lasts = zip(owner.tolist(), network.length[link].tolist(), strict=True)
    arrivals = [_position(journeys[own].get("arrival_position"), length, length) for own, length in lasts]
    return RouteEnds(origin, destination, np.array(departs)[start], np.array(arrivals)[end])


def _distinct(traffic: Traffic, link: IntArray) -> tuple[IntArray, IntArray, IntArray]:
    """The pairs of a journey and a link, and each route's pair. A trip's routes mostly share their ends."""
    pairs, pair = numbered(traffic.journey * (link.max() + 1) + link)
    return *np.divmod(pairs, link.max() + 1), pair


def set_ends(network: RoadMap, journeys: list[Attributes], traffic: Traffic, ends: RouteEnds) -> None:
    """Set `entry`, `random_share` and `exit_position` on the links where traffic starts or ends."""
    owner, origin, start = _distinct(traffic, ends.origin)
    owners, volume = [journeys[number] for number in owner.tolist()], sums(start, traffic.volume, len(owner))
    limits = network.speed[origin].tolist()
    speeds = [
        _speed_share(journey.get("depart_speed"), limit)
        for journey, limit in zip(owners, limits, strict=True)
    ]
    packets = traffic.packets
    is_random = np.array([bool(journey.get("random")) for journey in owners], dtype=bool)[
        start[packets.owner]
    ]
    random_share = _means(
        ends.origin[packets.owner], packets.vehicles, is_random & (packets.last > packets.first)
    )
    position = _means(ends.origin, traffic.volume, ends.depart_position)
    speed = _means(origin, volume, np.array(speeds))
    for link, manners in _manners(owners, origin, volume).items():
        network.links[link]["entry"] = {"position": position[link], "speed": speed[link], **manners}
        network.links[link]["random_share"] = random_share[link]
    for link, metres in _means(ends.destination, traffic.volume, ends.arrival_position).items():
        if metres < network.length[link] - 1e-6:
            network.links[link]["exit_position"] = metres


def _depart_position(journey: Attributes) -> Any:
    position = journey.get("depart_position")
    if position == "stop" and journey.get("stops") and journey["stops"][0]["link"] == journey["route"][0]:
        return journey["stops"][0].get("position")
    return position


def _position(given: Any, length: float, default: float) -> float:
    if given is None or isinstance(given, str):
        return length / 2 if given in _ANYWHERE else min(default, length)
    return on_link(given, length)


def _speed_share(given: Any, limit: float) -> float:
    if given is None or isinstance(given, str):
        return 0.5 if given == "random" else 1.0
    return float(min(max(given / limit, 0.0), 1.0))


def _means(link: IntArray, weight: FloatArray, values: np.ndarray) -> dict[int, float]:
    """The weighted mean for each link that has any weight."""
    whole = np.bincount(link, weight)
    used = np.flatnonzero(whole)
    means = np.round(np.bincount(link, weight * values)[used] / whole[used], 9)
    return dict(zip(used.tolist(), means.tolist(), strict=True))


def _manners(owners: list[Attributes], origin: IntArray, volume: FloatArray) -> dict[int, Attributes]:
    """For each origin, the shares of SUMO's keywords for lane, speed and position."""
    vehicles: dict[tuple[int, Any, Any, Any], float] = defaultdict(float)
    shares = volume / np.maximum(np.bincount(origin, volume)[origin], 1e-300)
    for journey, link, share in zip(owners, origin.tolist(), shares.tolist(), strict=True):
        if share > 0:
            vehicles[
                link, journey.get("depart_lane"), journey.get("depart_speed"), journey.get("depart_position")
            ] += share
    manners: dict[int, Attributes] = defaultdict(lambda: {key: {} for key in _DEFAULT_MANNER})
    for (link, *values), share in vehicles.items():
        for (key, default), value in zip(_DEFAULT_MANNER.items(), values, strict=True):
            word = default if value is None else value
            if not isinstance(word, str):
                word = str(int(word)) if key == "lanes" else "number"
            manners[link][key][word] = round(manners[link][key].get(word, 0.0) + share, 12)
    return manners
