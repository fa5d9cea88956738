"""The table of distinct journeys, in which vehicles that differ only in their departure share a row."""

import math
from collections import Counter, defaultdict
from typing import NamedTuple

from sumo_stochnode._support.types import Attributes
from sumo_stochnode.converters._read.departures import Departures, Window
from sumo_stochnode.converters._read.stops import Stop, Stops
from sumo_stochnode.converters._read.trip_ends import Waypoints
from sumo_stochnode.converters._read.vehicle_types import VehicleTypes
from sumo_stochnode.converters._xml import Element

MAX_COPIED_DEPARTURES = 100_000  # of one group, over all the plans of its distributions

Manner = tuple[tuple[str, str | float], ...]  # the journey's depart_* and arrival_* keys with their values


class Itinerary(NamedTuple):
    """Everything about a vehicle but its departure time. It has a route or waypoints."""

    route: tuple[str, ...]
    waypoints: Waypoints
    stops: tuple[Stop, ...]
    vclass: str
    types: tuple[tuple[str, float], ...]
    manner: Manner


Alternatives = tuple[tuple[Itinerary, float], ...]  # the plans among which a vehicle draws, with their shares
_Span = tuple[float, float, float]  # begin, end, vehicles per second


class Group:
    """The departures of the vehicles that draw among the same plans. The first one names it."""

    __slots__ = ("flows", "id", "source", "spans", "times")

    def __init__(self, first_id: str, source: str) -> None:
        self.id = first_id
        self.source = source
        self.times: dict[float, list[float]] = {}  # by the vehicles that each stands for
        self.flows: list[list[float]] = []  # the even ones among the times of weight 1
        self.spans: dict[bool, list[_Span]] = {}  # by whether they are random

    def add(self, departures: Departures) -> None:
        if departures.times:
            self.times.setdefault(departures.weight, []).extend(departures.times)
            if departures.flow:
                self.flows.append(list(departures.flow))
        else:
            self.spans.setdefault(departures.random, []).append(
                (departures.begin, departures.end, departures.rate)
            )


class Journeys:
    """Grows with the number of distinct plans, and by one number a vehicle."""

    def __init__(self, stops: Stops, types: VehicleTypes, window: Window) -> None:
        self._stops = stops
        self._types = types
        self._window = window
        self._groups: dict[Alternatives, Group] = {}

    def group(self, alternatives: Alternatives, vehicle: Element) -> Group:
        group = self._groups.get(alternatives)
        if group is None:
            group = self._groups[alternatives] = Group(vehicle.text("id"), vehicle.source)
        return group

    def records(self) -> list[Attributes]:
        """The graph's `journeys`: one for each plan, weight of a departure and kind of rate."""
        rows: dict[tuple[Itinerary, float, bool], Attributes] = {}

        def row(group: Group, plan: Itinerary, weight: float, random: bool) -> Attributes:
            key = plan, weight, random
            return rows.get(key) or rows.setdefault(key, self._record(group, plan, weight))

        for alternatives, group in self._groups.items():
            if len(alternatives) > 1:
                self._thin_out(group, len(alternatives))
            for plan, share in alternatives:
                for weight, times in group.times.items():
                    row(group, plan, weight * share, False).setdefault("departures", []).extend(times)
                if group.flows and 1.0 in group.times:
                    row(group, plan, share, False).setdefault("flows", []).extend(group.flows)
                for random, spans in group.spans.items():
                    record = row(group, plan, 1.0, random)
                    record.setdefault("rate", []).extend(
                        (begin, end, rate * share) for begin, end, rate in spans
                    )
                    record["random"] = random
        for record in rows.values():
            record.get("departures", []).sort()
            if "rate" in record:
                record["rate"] = _profile(record["rate"])
        return list(rows.values())

    def _thin_out(self, group: Group, copies: int) -> None:
        """Many departures shared among many plans become rates, or each plan would list them all."""
        begin = self._window.begin
        for weight, times in list(group.times.items()):
            if len(times) * (copies - 1) > MAX_COPIED_DEPARTURES:
                for minute, count in Counter(
                    (time - begin) // 60 for time in group.times.pop(weight)
                ).items():
                    start, end = begin + 60 * minute, min(begin + 60 * (minute + 1), self._window.end)
                    group.add(Departures(rate=count * weight / (end - start), begin=start, end=end))

    def _record(self, group: Group, plan: Itinerary, weight: float) -> Attributes:
        record: Attributes = {"id": group.id, "source": group.source, "types": dict(plan.types)}
        if plan.route:
            record["route"] = list(plan.route)
        else:
            record["waypoints"] = [list(choices) for choices in plan.waypoints]
        if weight != 1:
            record["weight"] = weight
        if plan.stops:
            vehicle = self._types.mean_body(plan.types) | {"vclass": plan.vclass}
            record["stops"] = [self._stops.record(stop, vehicle) for stop in plan.stops]
        record.update(plan.manner)
        return record


def _profile(spans: list[_Span]) -> list[list[float]]:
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
