"""Giving links more or fewer lanes, and connecting those lanes again."""

from collections.abc import Hashable
from typing import TypeAlias

import networkx as nx

from sumo_stochnode._support.errors import InputError
from sumo_stochnode._support.types import Attributes

Heirs: TypeAlias = list[list[int]]  # for each old lane of a link, the new lanes that take its place
Key: TypeAlias = tuple[Hashable, int, Hashable, int]  # a connection, as `yields_to` names it


def general_lanes(link: Attributes) -> list[int]:
    """The lanes that cars may use."""
    lanes: list[Attributes] = link.get("lanes") or [{}]
    return [
        index for index, lane in enumerate(lanes) if lane.get("allow") is None or "passenger" in lane["allow"]
    ]


def relane(graph: nx.DiGraph, links: list[Hashable], count: int) -> None:
    """Give the links `count` lanes for cars. Only top-level attributes are changed in place."""
    general = {link: general_lanes(data) for link, data in graph.nodes(data=True)}
    heirs = {link: _resize(graph, link, count) for link in links if len(general[link]) != count}
    renamed: dict[Key, list[Key]] = {}
    for source, target, movement in graph.edges(data=True):
        if (source in heirs or target in heirs) and movement.get("connections"):
            ends = [_End(graph, link, general[link], heirs.get(link)) for link in (source, target)]
            pairs = _reconnect(movement, ends[0], ends[1], _side(graph, source, movement))
            renamed |= {_key(source, target, old): [] for old in movement["connections"]}
            for old, new in pairs:
                renamed[_key(source, target, old)].append(_key(source, target, new))
            movement["connections"] = [new for _, new in pairs]
    for _, _, movement in graph.edges(data=True):
        if renamed and movement.get("connections"):
            movement["connections"] = [_with_foes(way, renamed) for way in movement["connections"]]
    for link in {*heirs, *(source for source, _ in graph.in_edges(heirs))}:
        for key in ("streams", "entry_streams"):
            graph.nodes[link].pop(key, None)
    for key in {"journeys", "stranded"} & graph.graph.keys():
        graph.graph[key] = [_moved_journey(journey, heirs) for journey in graph.graph[key]]


def _resize(graph: nx.DiGraph, link: Hashable, count: int) -> Heirs:
    """Repeat the outermost through lane, or take lanes away from the middle of the road."""
    data = graph.nodes[link]
    lanes, general = data.get("lanes") or [{}], general_lanes(data)
    if not general:
        raise InputError(f'Edge "{link}" has no lane for cars, so their number cannot be changed.')
    through = [
        way["from_lane"]
        for movement in graph[link].values()
        for way in movement.get("connections") or ()
        if movement.get("direction", "s") == "s" and way["from_lane"] in general
    ]
    repeated = max(through or general)
    new_lanes: list[Attributes] = []
    heirs: Heirs = []
    for index, lane in enumerate(lanes):
        copies = 0 if index in general[count:] else 1 + (index == repeated) * max(count - len(general), 0)
        heirs.append(list(range(len(new_lanes), len(new_lanes) + copies)) or heirs[general[count - 1]])
        new_lanes += [lane] * copies
    data["lanes"] = [{**lane, "id": f"{link}_{index}"} for index, lane in enumerate(new_lanes)]
    if data.get("stops"):
        data["stops"] = [{**stop, "lane": heirs[stop["lane"]][0]} for stop in data["stops"]]
    if data.get("closures"):
        kept = [closure for closure in data["closures"] if closure["lane"] not in general[count:]]
        data["closures"] = [{**closure, "lane": heirs[closure["lane"]][0]} for closure in kept]
    if data.get("speed_limits"):
        kept = [limit for limit in data["speed_limits"] if limit["lane"] not in general[count:]]
        data["speed_limits"] = [{**limit, "lane": lane} for limit in kept for lane in heirs[limit["lane"]]]
    if data.get("walkers"):
        data["walkers"] = {**data["walkers"], "lane": heirs[data["walkers"]["lane"]][0]}
    return heirs


class _End:
    """One of the two links of a movement, before and after the change."""

    def __init__(
        self, graph: nx.DiGraph, link: Hashable, was_general: list[int], heirs: Heirs | None
    ) -> None:
        self.was_general = was_general
        self.general = general_lanes(graph.nodes[link])
        self.heirs = heirs or [[index] for index in range(len(graph.nodes[link].get("lanes") or [{}]))]


def _side(graph: nx.DiGraph, source: Hashable, movement: Attributes) -> slice:
    """Which copies of a repeated lane serve a movement: turns keep to their side, so that none cross."""
    direction = movement.get("direction", "s")
    if direction == "s" or len(graph[source]) == 1:
        return slice(None)
    kerb_side = "lL" if (graph.graph.get("sumo") or {}).get("lefthand") else "rR"
    return slice(1) if direction in kerb_side else slice(-1, None)


def _reconnect(
    movement: Attributes, source: _End, target: _End, side: slice
) -> list[tuple[Attributes, Attributes]]:
    """The movement's new connections, each with the old one that it takes after."""
    pairs, general = {}, []
    for way in movement["connections"]:
        if way["from_lane"] in source.was_general and way["to_lane"] in target.was_general:
            general.append(way)
        else:
            pairs[source.heirs[way["from_lane"]][0], target.heirs[way["to_lane"]][0]] = way
    model = {lane: way for way in reversed(general) for lane in source.heirs[way["from_lane"]][side]}
    starts = sorted(model)
    ends = sorted({lane for way in general for lane in target.heirs[way["to_lane"]]})
    spare = [lane for lane in target.general if ends and lane > ends[-1]]
    ends += spare[: max(len(starts) - len(ends), 0)]
    # A lane with no lane to go to ends here, unless lanes merged in the junction before as well.
    merging = len({way["from_lane"] for way in general}) - len({way["to_lane"] for way in general})
    starts = starts[: len(ends) + max(merging, 0)]
    for place in range(max(len(starts), len(ends))):
        start, end = starts[min(place, len(starts) - 1)], ends[min(place, len(ends) - 1)]
        pairs[start, end] = model[start]
    return [(way, {**way, "from_lane": start, "to_lane": end}) for (start, end), way in sorted(pairs.items())]


def _key(source: Hashable, target: Hashable, way: Attributes) -> Key:
    return source, way["from_lane"], target, way["to_lane"]


def _with_foes(way: Attributes, renamed: dict[Key, list[Key]]) -> Attributes:
    return way | {
        name: [list(key) for foe in way[name] for key in renamed.get(tuple(foe), [foe])]
        for name in ("yields_to", "foes")
        if way.get(name)
    }


def _moved_journey(journey: Attributes, heirs: dict[Hashable, Heirs]) -> Attributes:
    """The journey with the lanes that it names counted anew."""

    def moved(link: Hashable, lane: int) -> int:
        return heirs[link][min(lane, len(heirs[link]) - 1)][0] if link in heirs else lane

    changes: Attributes = {}
    if journey.get("stops"):
        changes["stops"] = [
            {**stop, "lane": moved(stop["link"], stop.get("lane") or 0)} for stop in journey["stops"]
        ]
    if journey.get("closed_lanes"):
        changes["closed_lanes"] = [[link, moved(link, lane)] for link, lane in journey["closed_lanes"]]
    if journey.get("route") and isinstance(journey.get("depart_lane"), (int, float)):
        changes["depart_lane"] = moved(journey["route"][0], int(journey["depart_lane"]))
    return journey | changes if changes else journey
