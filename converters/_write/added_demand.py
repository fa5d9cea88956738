"""Journeys that are no vehicle of the user's files, as SUMO's elements. Trips stay trips."""

from collections.abc import Iterator, Mapping

import networkx as nx
import numpy as np

from sumo_stochnode._routing.traffic import journey_packets
from sumo_stochnode._support.types import Attributes
from sumo_stochnode.converters._write.nodes import Node, node

_MANNER = {
    "departLane": "depart_lane",
    "departPos": "depart_position",
    "departSpeed": "depart_speed",
    "arrivalPos": "arrival_position",
}


def added_elements(
    journeys: list[Attributes],
    graph: nx.DiGraph,
    places: Mapping[str, str],
    scales: Mapping[str | None, float],
) -> list[Node]:
    """A route file's elements. `places` has each stopping place's tag, and `scales` each type's `scale`."""
    mixes, definitions = {tuple(journey["types"].items()): "" for journey in journeys}, []
    for number, mix in enumerate(mixes):
        mixes[mix] = mix[0][0] if len(mix) == 1 else f"stochnode-mix{number}"
        if len(mix) > 1:
            names, shares = (" ".join(map(str, column)) for column in zip(*mix, strict=True))
            definitions.append(
                node("vTypeDistribution", {"id": mixes[mix], "vTypes": names, "probabilities": shares})
            )
    departing = []
    for number, (journey, start, timing) in enumerate(_timings(journeys, graph, scales)):
        attributes = {"id": f"stochnode-{number}", "type": mixes[tuple(journey["types"].items())], **timing}
        departing.append((start, number, _element(journey, attributes, places)))
    return [*definitions, *(element for *_, element in sorted(departing))]


def zones_of(journeys: list[Attributes]) -> list[Node]:
    """A zone for each set of links that trips may start or end on."""
    places = {_zone(place): place for journey in journeys for place in _zoned_ends(journey).values()}
    return [node("taz", {"id": name, "edges": " ".join(place)}) for name, place in places.items()]


def _timings(
    journeys: list[Attributes], graph: nx.DiGraph, scales: Mapping[str | None, float]
) -> Iterator[tuple[Attributes, float, Attributes]]:
    """Parts of vehicles add up journey by journey, so that each journey gets its share."""
    packets = journey_packets(journeys, np.array([graph.graph["begin"], graph.graph["end"]], dtype=float))
    owed = 0.5
    for owner, first, last, scaled in zip(*(column.tolist() for column in packets), strict=True):
        # The journeys already hold the scales, which SUMO applies once more.
        own_scale = 1 / sum(
            share / (scales.get(name) or 1) for name, share in journeys[owner]["types"].items()
        )
        vehicles = scaled / own_scale / graph.graph["sumo"].get("scale", 1)
        if last > first:
            rate = vehicles / (last - first)
            period = f"exp({rate:.12g})" if journeys[owner].get("random") else 1 / rate
            yield journeys[owner], first, {"begin": first, "end": last, "period": period}
        else:
            whole, owed = divmod(owed + vehicles, 1)
            yield from [(journeys[owner], first, {"depart": first})] * int(whole)


def _element(journey: Attributes, attributes: Attributes, tags: Mapping[str, str]) -> Node:
    attributes |= {name: journey.get(key) for name, key in _MANNER.items()}
    children = [_stop(stop, tags) for stop in journey.get("stops") or ()]
    is_flow = "period" in attributes
    if not (places := journey.get("waypoints")):
        route = node("route", {"edges": " ".join(journey["route"])})
        return node("flow" if is_flow else "vehicle", attributes, [route, *children])
    zones = _zoned_ends(journey)
    for name, place in (("from", places[0]), ("to", places[-1])):
        attributes |= {f"{name}Taz": _zone(place)} if name in zones else {name: place[0]}
    vias = [next((link for link in journey["route"] if link in place), place[0]) for place in places[1:-1]]
    return node("flow" if is_flow else "trip", attributes | {"via": " ".join(vias) or None}, children)


def _stop(stop: Attributes, tags: Mapping[str, str]) -> Node:
    place = {
        "lane": f"{stop['link']}_{stop.get('lane', 0)}",
        "endPos": stop.get("position"),
        "friendlyPos": True,
    }
    if stop.get("place") in tags:  # by its name, so that it fills
        place = {tags[stop["place"]]: stop["place"]}
    if stop.get("speed"):  # a waypoint
        return node("stop", place | {"startPos": stop.get("start"), "speed": stop["speed"]})
    return node("stop", place | {key: stop.get(key) for key in ("duration", "until", "parking")})


def _zoned_ends(journey: Attributes) -> dict[str, list[str]]:
    places = journey.get("waypoints") or [[]]
    return {name: place for name, place in (("from", places[0]), ("to", places[-1])) if len(place) > 1}


def _zone(place: list[str]) -> str:
    return "stochnode-" + "+".join(place)
