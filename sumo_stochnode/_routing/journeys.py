"""The check of the graph's journeys, and what their vehicle types mean for routing."""

from collections.abc import Hashable
from typing import Any

import networkx as nx
import numpy as np

from sumo_stochnode._graph import rules
from sumo_stochnode._graph.rules import Rule, Schema, are_numbers, is_list, is_number
from sumo_stochnode._routing.network import Driver
from sumo_stochnode._support.errors import InputError
from sumo_stochnode._support.types import Attributes

# SUMO's default passenger car.
DEFAULT_TYPE = {"vclass": "passenger", "length": 5.0, "max_speed": 55.56, "speed_factor": 1.0}


def _are_links(links: Any) -> bool:
    return is_list(links) and len(links) > 0 and isinstance(links[0], Hashable)


def _are_flows(flows: Any) -> bool:
    return is_list(flows) and all(are_numbers(flow) and len(flow) == 5 and min(flow) >= 0 for flow in flows)


_LINKS = Rule(_are_links, "a list of links")
_NUMBER_OR_KEYWORD = Rule(lambda value: isinstance(value, str) or is_number(value), "a number or a keyword")
_JOURNEY = Schema(
    {},
    {
        "id": rules.UNCHECKED,
        "source": rules.UNCHECKED,
        "route": _LINKS,
        "waypoints": Rule(
            lambda value: is_list(value) and len(value) > 0 and all(map(_are_links, value)),
            "a list of lists of links",
        ),
        "detours": rules.LIST,
        "closed_lanes": rules.LIST,
        "types": rules.SHARES,
        "departures": Rule(are_numbers, "a list of times"),
        "weight": rules.NOT_NEGATIVE,
        "rate": rules.RATES,
        "random": rules.FLAG,
        "stops": rules.LIST,
    }
    | dict.fromkeys(
        ("depart_position", "arrival_position", "depart_speed", "depart_lane"), _NUMBER_OR_KEYWORD
    ),
    {"flows": Rule(_are_flows, "a list of [first, gap, number, skipped, last]")},
)
_DETOUR = Schema({"route": _LINKS, "share": rules.FRACTIONS}, {})
_STOP = Schema(
    {"link": Rule(lambda value: isinstance(value, Hashable), "a link")},
    {"lane": rules.INDEX, "position": rules.NUMBER, "duration": rules.NOT_NEGATIVE}
    | {"parking": rules.FLAG, "until": rules.NUMBER},
    {"place": rules.TEXT, "spaces": rules.INDEX, "alternatives": rules.INDEX}
    | {"speed": rules.POSITIVE, "start": rules.NOT_NEGATIVE},
)


def label(journey: Attributes) -> str:
    """How messages name a journey."""
    return str(journey.get("source") or f'journey "{journey.get("id", "")}"')


def checked_journeys(graph: nx.DiGraph) -> list[Attributes]:
    """The graph's journeys, once their form is known to be right. Their links are checked in routing."""
    journeys = graph.graph.get("journeys")
    if not isinstance(journeys, list):
        raise InputError('The graph has no list "journeys" to derive its demand from.')
    known_types = graph.graph.get("vehicle_types") or {}
    well_formed = _JOURNEY.accepts_all(journeys)
    for number, journey in enumerate(journeys):
        if faults := ([] if well_formed else _JOURNEY.faults(journey)) or _deeper_faults(
            graph, journey, known_types
        ):
            named = isinstance(journey, dict) and ("id" in journey or "source" in journey)
            raise InputError(f"{label(journey) if named else f'journeys[{number}]'}: {faults[0]}.")
    return journeys


def _deeper_faults(graph: nx.DiGraph, journey: Attributes, known_types: Attributes) -> list[str]:
    types = journey.get("types") or {}
    faults = [f'vehicle_types does not have its type "{name}"' for name in types if name not in known_types]
    if (known_types or types) and not any(types.values()):
        faults.append("types must give a share to one of the graph's vehicle_types")
    if not journey.get("route") and not journey.get("waypoints"):
        faults.append("it needs a route or waypoints")
    for lane in journey.get("closed_lanes") or ():
        if not _is_lane(graph, lane):
            faults.append(f"closed_lanes names {rules.shown(lane)}, which is no [link, lane]")
    for key, schema in (("stops", _STOP), ("detours", _DETOUR)):
        for record in journey.get(key) or ():
            faults += [f"{key}: {fault}" for fault in schema.faults(record)]
    return faults


def _is_lane(graph: nx.DiGraph, lane: Any) -> bool:
    if not (is_list(lane) and len(lane) == 2 and lane[0] in graph and rules.is_index(lane[1])):
        return False
    return bool(lane[1] < len(graph.nodes[lane[0]].get("lanes") or [{}]))


class TypeMixes:
    """The distinct mixes of vehicle types among some journeys."""

    def __init__(self, graph: nx.DiGraph, journeys: list[Attributes]) -> None:
        self._types = graph.graph.get("vehicle_types") or {}
        numbers: dict[tuple[tuple[str, float], ...], int] = {}
        keys = (tuple((journey.get("types") or {}).items()) for journey in journeys)
        self.mix_of = np.array([numbers.setdefault(key, len(numbers)) for key in keys], dtype=np.int64)
        self.mixes = [_normalised(dict(mix)) for mix in numbers]
        self.length = np.array([self._mean(mix, "length") for mix in self.mixes])

        top_speed = max(speed for _, speed in graph.nodes(data="speed"))
        of_mix = [self._driver(mix, top_speed) for mix in self.mixes]
        drivers: dict[Driver, int] = {}
        self.driver_of = np.zeros(len(journeys), dtype=np.int64)
        for number, (journey, mix) in enumerate(zip(journeys, self.mix_of.tolist(), strict=True)):
            driver = of_mix[mix]
            if closed := journey.get("closed_lanes"):
                driver = driver._replace(closed_lanes=tuple(map(tuple, closed)))
            self.driver_of[number] = drivers.setdefault(driver, len(drivers))
        self.drivers = list(drivers)

    def _value(self, name: str | None, key: str) -> Any:
        return self._types.get(name, DEFAULT_TYPE).get(key) or DEFAULT_TYPE[key]

    def _mean(self, mix: dict[str, float], key: str) -> float:
        return float(
            sum(share * self._value(name, key) for name, share in mix.items()) or self._value(None, key)
        )

    def _driver(self, mix: dict[str, float], top_speed: float) -> Driver:
        """SUMO never counts on more than the limit. Rounding lets similar types share their trees."""
        max_speed = min(round(self._mean(mix, "max_speed"), 1), top_speed)
        speed_factor = min(round(self._mean(mix, "speed_factor"), 2), 1.0)
        return Driver(
            self._value(next(iter(mix), None), "vclass"), max(max_speed, 0.1), max(speed_factor, 0.01)
        )


def _normalised(shares: dict[str, float]) -> dict[str, float]:
    whole = sum(shares.values())
    return {name: share / whole for name, share in shares.items() if share > 0}
