"""The journeys of an edited graph as a SUMO route file. Trips stay trips, for SUMO to route."""

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import networkx as nx
import numpy as np

from sumo_stochnode._routing.traffic import journey_packets
from sumo_stochnode._support.types import Attributes
from sumo_stochnode.converters._write.nodes import Node, copied, node
from sumo_stochnode.converters._xml import Element, read_elements

_DEPARTING = ("vehicle", "trip", "flow", "interval")
_TYPES = ("vType", "vTypeDistribution")
_MANNER = {
    "departLane": "depart_lane",
    "departPos": "depart_position",
    "departSpeed": "depart_speed",
    "arrivalPos": "arrival_position",
}


def same_demand(original: nx.DiGraph, edited: nx.DiGraph) -> bool:
    """Whether the two differ at most in the routes that their trips were given."""

    def wishes(graph: nx.DiGraph) -> Iterator[Attributes]:
        for journey in graph.graph["journeys"]:
            yield journey | {"route": None, "detours": None} if journey.get("waypoints") else journey

    return list(wishes(original)) == list(wishes(edited))


def route_file(graph: nx.DiGraph) -> Node:
    """The journeys as whole vehicles and flows, after the vehicle types of the graph's own route files."""
    files = map(Path, graph.graph["sumo"]["routes"])
    types = [_unscaled(element) for file in files for element in _elements(file) if element.tag in _TYPES]
    journeys = graph.graph["journeys"]
    mixes = {tuple(journey["types"].items()): "" for journey in journeys}
    for number, mix in enumerate(mixes):
        mixes[mix] = mix[0][0] if len(mix) == 1 else f"stochnode-mix{number}"
        if len(mix) > 1:
            names, shares = (" ".join(map(str, column)) for column in zip(*mix, strict=True))
            types.append(
                node("vTypeDistribution", {"id": mixes[mix], "vTypes": names, "probabilities": shares})
            )
    departing = [
        _element(
            journeys[owner],
            {"id": f"v{number}", "type": mixes[tuple(journeys[owner]["types"].items())], **timing},
        )
        for number, (owner, timing) in enumerate(_timings(graph))
    ]
    return node("routes", {}, [*types, *departing])


def zone_file(graph: nx.DiGraph) -> list[Node]:
    """A zone for each set of links that trips may start or end on."""
    places = {
        _zone(place): place for journey in graph.graph["journeys"] for place in _zoned_ends(journey).values()
    }
    return [node("taz", {"id": name, "edges": " ".join(place)}) for name, place in places.items()]


def without_demand(path: Path) -> Node | None:
    """An additional file without its vehicles, or None if it can stay as it is."""
    elements = list(_elements(path))
    scaled = any("scale" in each.attributes for element in elements for each in (element, *element.children))
    if not scaled and not any(element.tag in _DEPARTING for element in elements):
        return None
    return node(
        "additional", {}, (_unscaled(element) for element in elements if element.tag not in _DEPARTING)
    )


def _elements(path: Path) -> Iterator[Element]:
    elements = read_elements(path, containers=("routes", "additional"))
    next(elements)
    for element in elements:
        if element.tag == "include":
            yield from _elements(path.parent / element.text("href"))
        elif element.tag not in ("routes", "additional"):
            yield element


def _unscaled(element: Element) -> Node:
    """The journeys already hold what a type's `scale` adds."""
    copy = copied(element)
    for vehicle_type in copy.iter("vType"):
        vehicle_type.attrib.pop("scale", None)
    return copy


def _timings(graph: nx.DiGraph) -> Iterator[tuple[int, Attributes]]:
    """Each vehicle's or flow's journey and timing, in the order of departure."""
    journeys = graph.graph["journeys"]
    packets = journey_packets(journeys, np.array([graph.graph["begin"], graph.graph["end"]], dtype=float))
    rows = zip(
        *(column.tolist() for column in packets.take(np.argsort(packets.first, kind="stable"))), strict=True
    )
    owed: dict[str, float] = defaultdict(lambda: 0.5)  # parts of vehicles add up, origin by origin
    for owner, first, last, vehicles in rows:
        if last > first:
            rate = vehicles / (last - first)
            period = f"exp({rate:.12g})" if journeys[owner].get("random") else 1 / rate
            yield owner, {"begin": first, "end": last, "period": period}
        else:
            origin = journeys[owner]["route"][0]
            whole, owed[origin] = divmod(owed[origin] + vehicles, 1)
            yield from [(owner, {"depart": first})] * int(whole)


def _element(journey: Attributes, attributes: Attributes) -> Node:
    attributes |= {name: journey.get(key) for name, key in _MANNER.items()}
    children = [_stop(stop) for stop in journey.get("stops") or ()]
    is_flow = "period" in attributes
    if not (places := journey.get("waypoints")):
        route = node("route", {"edges": " ".join(journey["route"])})
        return node("flow" if is_flow else "vehicle", attributes, [route, *children])
    zones = _zoned_ends(journey)
    for name, place in (("from", places[0]), ("to", places[-1])):
        attributes |= {f"{name}Taz": _zone(place)} if name in zones else {name: place[0]}
    vias = [next((link for link in journey["route"] if link in place), place[0]) for place in places[1:-1]]
    return node("flow" if is_flow else "trip", attributes | {"via": " ".join(vias) or None}, children)


def _stop(stop: Attributes) -> Node:
    place = {
        "lane": f"{stop['link']}_{stop.get('lane', 0)}",
        "endPos": stop.get("position"),
        "friendlyPos": True,
    }
    if stop.get("speed"):  # a waypoint
        return node("stop", place | {"startPos": stop.get("start"), "speed": stop["speed"]})
    return node("stop", place | {key: stop.get(key) for key in ("duration", "until", "parking")})


def _zoned_ends(journey: Attributes) -> dict[str, list[str]]:
    places = journey.get("waypoints") or [[]]
    return {name: place for name, place in (("from", places[0]), ("to", places[-1])) if len(place) > 1}


def _zone(place: list[str]) -> str:
    return "stochnode-" + "+".join(place)
