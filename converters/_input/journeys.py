"""The table of distinct journeys, in which vehicles that differ only in their departure share a row."""

import math
from collections import defaultdict
from typing import NamedTuple

from sumo_stochnode._types import Attributes
from sumo_stochnode.converters._input.departures import Departures
from sumo_stochnode.converters._input.network import Network
from sumo_stochnode.converters._input.stops import Stop
from sumo_stochnode.converters._input.trip_ends import Waypoints
from sumo_stochnode.converters._xml import Element

Manner = tuple[tuple[str, str | float], ...]  # the journey's depart_* and arrival_* keys with their values


class Plan(NamedTuple):
    """Everything about a vehicle but its departure time. It has a route or waypoints."""

    route: tuple[str, ...]
    waypoints: Waypoints
    stops: tuple[Stop, ...]
    vclass: str
    types: tuple[tuple[str, float], ...]
    manner: Manner


class _Row:
    __slots__ = ("id", "source", "spans", "times")

    def __init__(self, first: Element) -> None:
        self.id = first.attributes.get("id", "")
        self.source = first.source
        self.times: list[float] = []
        self.spans: list[tuple[float, float, float]] = []  # begin, end, rate


class Journeys:
    """Grows with the number of distinct plans, and by one number a vehicle."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self._rows: dict[tuple[Plan, float, bool], _Row] = {}

    def add(self, vehicle: Element, plan: Plan, departures: Departures, share: float) -> None:
        """Add `share` of the departures."""
        key = plan, departures.weight * share if departures.times else 1.0, departures.random
        row = self._rows.get(key)
        if row is None:
            row = self._rows[key] = _Row(vehicle)
        if departures.times:
            row.times += departures.times
        else:
            row.spans.append((departures.begin, departures.end, departures.rate * share))

    def records(self) -> list[Attributes]:
        """The graph's `journeys`."""
        return [self._record(row, *key) for key, row in self._rows.items()]

    def _record(self, row: _Row, plan: Plan, weight: float, random: bool) -> Attributes:
        record: Attributes = {"id": row.id, "source": row.source, "types": dict(plan.types)}
        if plan.route:
            record["route"] = list(plan.route)
        else:
            record["waypoints"] = [list(choices) for choices in plan.waypoints]
        if row.times:
            record["departures"] = sorted(row.times)
        if weight != 1:
            record["weight"] = weight
        if row.spans:
            record["rate"], record["random"] = _profile(row.spans), random
        if plan.stops:
            record["stops"] = [stop.record(self._network, plan.vclass) for stop in plan.stops]
        record.update(plan.manner)
        return record


def _profile(spans: list[tuple[float, float, float]]) -> list[list[float]]:
    """The sum of rates that each hold from a begin to an end."""
    changes: dict[float, list[tuple[int, float]]] = defaultdict(list)
    for begin, end, rate in spans:
        changes[begin].append((1, rate))
        changes[end].append((-1, -rate))
    profile = []
    running, total = 0, 0.0
    for time in sorted(changes):
        running += sum(step for step, _ in changes[time])
        total = math.fsum([total, *(rate for _, rate in changes[time])]) if running else 0.0
        profile.append([time, max(total, 0.0)])
    return profile
