"""Routed journeys as arrays: distinct routes, and the packets of vehicles that set out on them."""

from itertools import chain
from typing import NamedTuple

import numpy as np

from sumo_stochnode._graph.profiles import steps, values_at
from sumo_stochnode._routing.network import RoadMap, Routes
from sumo_stochnode._routing.trips import routes_of
from sumo_stochnode._support.arrays import distinct
from sumo_stochnode._support.types import Attributes, FloatArray, IntArray


class Packets(NamedTuple):
    """Vehicles that depart evenly from `first` to `last`. For a single departure the two are equal."""

    owner: IntArray  # index of the journey or the route
    first: FloatArray
    last: FloatArray
    vehicles: FloatArray

    def take(self, selection: np.ndarray) -> "Packets":
        """The packets that a mask or an array of indices selects."""
        return Packets(*(column[selection] for column in self))


class Traffic(NamedTuple):
    """Everything that departs in the time window."""

    routes: Routes
    journey: IntArray  # (routes,) the journey that each route belongs to
    volume: FloatArray  # (routes,) vehicles
    packets: Packets  # owned by routes


def grid(begin: float, end: float, width: float) -> FloatArray:
    """The edges of bins that start at `begin`. The last bin is cut at `end`."""
    return np.append(begin + width * np.arange(max(np.ceil((end - begin) / width - 1e-9), 1)), float(end))


def journey_packets(journeys: list[Attributes], edges: FloatArray) -> Packets:
    """The departures between the first and the last of `edges`, by journey. Rates are cut at each edge."""
    departures = [() if journey.get("departures") is None else journey["departures"] for journey in journeys]
    owner = np.repeat(np.arange(len(journeys)), [len(times) for times in departures])
    times = np.fromiter(chain.from_iterable(departures), dtype=float, count=len(owner))
    weights = np.array(
        [1.0 if journey.get("weight") is None else journey["weight"] for journey in journeys], dtype=float
    )
    parts = [Packets(owner, times, times, weights[owner]).take((times >= edges[0]) & (times < edges[-1]))]
    for number, journey in enumerate(journeys):
        if (rate := journey.get("rate")) is not None:
            knots = _knots(edges, steps(rate, edges[0])[0])
            vehicles = values_at(rate, knots[:-1]) * np.diff(knots)
            parts.append(Packets(np.full(len(vehicles), number), knots[:-1], knots[1:], vehicles))
    packets = concatenated(parts)
    packets = packets.take(packets.vehicles > 0)
    return packets.take(np.argsort(packets.owner, kind="stable"))


def collect_traffic(network: RoadMap, journeys: list[Attributes], edges: FloatArray) -> Traffic:
    """The traffic of journeys whose routes are valid."""
    routes = [routes_of(journey) for journey in journeys]
    counts = np.array([len(group) for group in routes], dtype=np.int64)
    first_route = np.cumsum(counts) - counts
    packets = journey_packets(journeys, edges)
    bounds = np.searchsorted(packets.owner, np.arange(len(journeys) + 1))
    plain = packets.take(counts[packets.owner] == 1)
    parts = [plain._replace(owner=first_route[plain.owner])]
    for number in np.flatnonzero(counts > 1).tolist():
        own = packets.take(np.arange(bounds[number], bounds[number + 1]))
        parts += _share_out(own, journeys[number]["detours"], first_route[number])
    arrays = network.routes(list(chain.from_iterable(routes)))
    return traffic_of(arrays, np.repeat(np.arange(len(journeys)), counts), concatenated(parts))


def traffic_of(routes: Routes, journey: IntArray, packets: Packets) -> Traffic:
    """Traffic from its parts, without the empty packets."""
    volume = np.bincount(packets.owner, packets.vehicles, minlength=len(journey)).astype(float)
    return Traffic(routes, journey, volume, packets.take(packets.vehicles > 0))


def concatenated(parts: list[Packets]) -> Packets:
    """Several sets of packets as one."""
    return Packets(*map(np.concatenate, zip(*parts, strict=True)))


def joined_traffic(first: Traffic, second: Traffic) -> Traffic:
    """Both as one, with the routes of the first numbered first."""
    start = np.append(first.routes.start[:-1], first.routes.start[-1] + second.routes.start)
    routes = Routes(start, *map(np.concatenate, zip(first.routes[1:], second.routes[1:], strict=True)))
    packets = second.packets._replace(owner=second.packets.owner + len(first.journey))
    journey, volume = np.append(first.journey, second.journey), np.append(first.volume, second.volume)
    return Traffic(routes, journey, volume, concatenated([first.packets, packets]))


def _knots(edges: FloatArray, changes: FloatArray) -> FloatArray:
    return distinct(np.append(edges, changes[(changes > edges[0]) & (changes < edges[-1])]))


def _share_out(packets: Packets, detours: list[Attributes], first_route: int) -> list[Packets]:
    """One journey's packets on its route and on each detour."""
    if (packets.last > packets.first).any():
        packets = _cut(packets, np.concatenate([steps(detour["share"])[0] for detour in detours]))
    shares = np.array([values_at(detour["share"], packets.first, hold_first=True) for detour in detours])
    shares /= np.maximum(shares.sum(axis=0), 1.0)
    rest = 1.0 - shares.sum(axis=0)
    return [
        packets._replace(owner=np.full(len(share), route), vehicles=packets.vehicles * share)
        for route, share in enumerate((np.where(rest > 1e-9, rest, 0.0), *shares), first_route)
    ]


def _cut(packets: Packets, times: FloatArray) -> Packets:
    """Split the packets, of one owner, that span any of the times."""
    lasting = packets.last > packets.first
    spans = packets.take(lasting)
    knots = _knots(distinct(np.append(spans.first, spans.last)), times)
    pieces = spans.take(np.searchsorted(spans.first, knots[:-1], side="right") - 1)
    vehicles = pieces.vehicles * np.diff(knots) / (pieces.last - pieces.first) * (knots[:-1] < pieces.last)
    return concatenated([packets.take(~lasting), Packets(pieces.owner, knots[:-1], knots[1:], vehicles)])
