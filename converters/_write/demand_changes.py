"""What edits have done to each plan of the scenario's files: how many drive it now, and by which route."""

import json
from collections import defaultdict
from collections.abc import Hashable, Iterable
from itertools import takewhile
from operator import eq
from typing import Any, NamedTuple, TypeAlias

import networkx as nx
import numpy as np

from sumo_stochnode._graph.profiles import Profile, from_steps, steps, values_at
from sumo_stochnode._support.types import Attributes
from sumo_stochnode.converters._read.journeys import Itinerary

Route: TypeAlias = tuple[Hashable, ...]
Fate: TypeAlias = dict[Route, float]  # the vehicles that one has become, by route
AS_WRITTEN: Route = ()
_MANNER = ("depart_lane", "depart_position", "depart_speed", "arrival_position")


class Plan(NamedTuple):
    """A plan as a file gives it."""

    types: frozenset[str]
    way: tuple[Any, ...]  # its route, or its waypoints


def plan_of(itinerary: Itinerary) -> Plan:
    return Plan(frozenset(dict(itinerary.types)), itinerary.route or tuple(map(tuple, itinerary.waypoints)))


class _Traffic:
    """The departures of one plan."""

    def __init__(self) -> None:
        self.times: dict[float, Fate] = defaultdict(lambda: defaultdict(float))
        self.rates: list[tuple[Route, Profile]] = []

    def add(self, journey: Attributes, route: Route) -> None:
        for time in journey.get("departures") or ():
            self.times[time][route] += journey.get("weight", 1)
        if journey.get("rate") is not None:
            self.rates.append((route, journey["rate"]))

    def at(self, time: float, *, timed: bool) -> Fate:
        if timed:
            return self.times.get(time, {})
        found: Fate = defaultdict(float)
        for route, rate in self.rates:
            found[route] += float(values_at(rate, np.array([time]))[0])
        return found

    def changes(self, begin: float) -> set[float]:
        return {time for _, rate in self.rates for time in steps(rate, begin)[0].tolist()}


class DemandChanges:
    """The difference between the journeys of an edited graph and those of its original."""

    def __init__(self, written: list[Attributes], original: nx.DiGraph, edited: nx.DiGraph) -> None:
        """`written` are the journeys as the files give them, before any rerouter has changed them."""
        self.added: list[Attributes] = []  # journeys that are no vehicle of the files, more or less often
        self._begin = original.graph["begin"]
        self._plans = {_own_plan(journey) for journey in written}
        self._named: dict[Hashable, list[Plan]] = defaultdict(list)
        for journey in written:
            self._named[_name(journey)].append(_own_plan(journey))
        self._before: dict[Plan | None, _Traffic] = defaultdict(_Traffic)
        self._after: dict[Plan | None, _Traffic] = defaultdict(_Traffic)
        ways, details = set(), set()
        for journey in original.graph["journeys"]:
            plan = self._written_plan(journey)
            self._before[plan].add(journey, AS_WRITTEN)
            ways.add((plan, _way(journey)))
            details.add((plan, _details(journey)))
        for journey in edited.graph["journeys"]:
            plan = self._written_plan(journey)
            same_way = (plan, _way(journey)) in ways
            if plan and (plan, _details(journey)) in details and (same_way or _can_divert(plan, journey)):
                self._after[plan].add(journey, AS_WRITTEN if same_way else _way(journey))
                self.added += self._at_new_times(journey, self._before[plan])
            else:
                self.added.append(journey)

    def fate(self, plan: Plan, time: float, *, timed: bool) -> Fate:
        """What becomes of a vehicle that departs then, as one of a list of times or else of a rate."""
        before, after = self._before[plan], self._after[plan]
        timed = timed and time in before.times  # the importer turns very many times into a rate
        if not (usual := sum(before.at(time, timed=timed).values())):
            return {AS_WRITTEN: 1.0}  # the importer left it out, as SUMO will
        now = after.at(time, timed=timed)
        return {route: round(vehicles / usual, 9) for route, vehicles in now.items() if vehicles}

    def rate_changes(self, plans: Iterable[Plan]) -> set[float]:
        """The times at which the fate of a rate may change."""
        sides = [side[plan] for plan in plans for side in (self._before, self._after)]
        return set().union(*(traffic.changes(self._begin) for traffic in sides))

    def _written_plan(self, journey: Attributes) -> Plan | None:
        """Where a rerouter has changed its way, it is the most alike of the plans under its name."""
        own = _own_plan(journey)
        if own in self._plans:
            return own
        named = [plan for plan in self._named.get(_name(journey), ()) if plan.types == own.types]
        return max(named, key=lambda plan: _common_start(plan.way, own.way), default=None)

    def _at_new_times(self, journey: Attributes, before: _Traffic) -> list[Attributes]:
        times = [time for time in journey.get("departures") or () if time not in before.times]
        rate = None
        if journey.get("rate") is not None:
            knots = np.array(sorted({*before.changes(self._begin), *steps(journey["rate"], self._begin)[0]}))
            usual = sum((values_at(profile, knots) for _, profile in before.rates), np.zeros(len(knots)))
            if (new := values_at(journey["rate"], knots) * (usual == 0)).any():
                rate = from_steps(knots, new)
        return [journey | {"departures": times, "rate": rate}] if times or rate else []


def _name(journey: Attributes) -> Hashable:
    return journey.get("id"), journey.get("source")


def _way(journey: Attributes) -> tuple[Any, ...]:
    return tuple(map(tuple, journey["waypoints"]) if journey.get("waypoints") else journey["route"])


def _own_plan(journey: Attributes) -> Plan:
    return Plan(frozenset(journey.get("types") or ()), tuple(journey.get("planned_route") or _way(journey)))


def _can_divert(plan: Plan, journey: Attributes) -> bool:
    return not journey.get("waypoints") and not isinstance(plan.way[0], tuple)


def _common_start(one: tuple[Any, ...], other: tuple[Any, ...]) -> int:
    return sum(1 for _ in takewhile(bool, map(eq, one, other)))


def _details(journey: Attributes) -> str:
    """A stopping place knows its own lane."""
    stops = [stop | {"lane": None} if stop.get("place") else stop for stop in journey.get("stops") or ()]
    return json.dumps([stops, journey.get("types"), *map(journey.get, _MANNER)], sort_keys=True, default=str)
