"""The time and distance of all trips from door to door, to which a longer way adds as a queue does."""

from collections.abc import Hashable
from itertools import pairwise
from operator import truediv
from typing import NamedTuple

import networkx as nx
import numpy as np

from sumo_stochnode._result.measures import Solution
from sumo_stochnode._result.statistics import ratio
from sumo_stochnode._support.types import FloatArray

_MOST_LINKS = 2_000  # of a trip. Traffic that circles for ever is counted no further.
_SECONDS_LEFT_OUT = 1e-3


class TripTimes(NamedTuple):
    """Vehicle seconds and metres over the whole time, in the order of the solution's links."""

    spent: FloatArray  # on the link, in the junction after it and in waiting to enter it
    unhindered: FloatArray  # what that driving takes at the limits
    distance: FloatArray  # on the link and in the junction after it
    remaining: FloatArray  # the rest, at the limits, of the trips that have got no further by the end


def trip_times(graph: nx.DiGraph, solution: Solution) -> TripTimes:
    """A vehicle that has not arrived is taken to go on as the traffic before it did."""
    links, entries, turns, ids = solution.links, solution.entries, solution.turns, solution.link_ids
    length, speed = (np.array([graph.nodes[link][key] for link in ids], float) for key in ("length", "speed"))
    metres, seconds = (
        np.array([crossing(graph, ids[a], ids[b]) for a, b in zip(turns.source, turns.target, strict=True)])
        .reshape(-1, 2)
        .T
    )

    def by_link(values: FloatArray) -> FloatArray:
        return np.bincount(turns.source, values, len(ids)).astype(float)

    turning, left, driven = turns.vehicles.sum(axis=0), links.left.sum(axis=0), links.distance.sum(axis=0)
    out = left + links.arrived.sum(axis=0)
    # The turns' loss is that in the junction, and that on the link of the trips that go on.
    on_link = links.time_loss.sum(axis=0) * ratio(left, out)
    lost_inside = np.maximum(by_link(turns.time_loss.sum(axis=0)) - on_link, 0.0)
    inside = by_link(turning * seconds)

    share = ratio(turning, np.maximum(out, by_link(turning))[turns.source])
    onward = step = length / speed + by_link(share * seconds)
    for _ in range(_MOST_LINKS):
        if (step := by_link(share * step[turns.target])).max(initial=0.0) < _SECONDS_LEFT_OUT:
            break
        onward = onward + step
    outside = entries.backlog[-1] + entries.dropped.sum(axis=0)
    return TripTimes(
        spent=(links.vehicle_seconds + entries.delay).sum(axis=0) + inside + lost_inside,
        unhindered=driven / speed + inside,
        distance=driven + by_link(turning * metres),
        remaining=outside * onward + solution.inside[-1] * (onward - length / speed / 2),
    )


def crossing(graph: nx.DiGraph, source: Hashable, target: Hashable) -> tuple[float, float]:
    """The metres across the junction between two links, and their seconds at the limit."""
    ways = graph.edges[source, target].get("connections") or [{}]
    lengths = [way.get("length") or 0.0 for way in ways]
    speeds = [way.get("speed") or graph.nodes[target]["speed"] for way in ways]
    return sum(lengths) / len(ways), sum(map(truediv, lengths, speeds)) / len(ways)


def seconds_at_limits(graph: nx.DiGraph, route: list[Hashable]) -> float:
    """The time that a route takes on empty roads. Links that the graph lacks count for nothing."""
    on_links = sum(
        graph.nodes[link]["length"] / graph.nodes[link]["speed"] for link in route if link in graph
    )
    return float(on_links + sum(crossing(graph, *turn)[1] for turn in pairwise(route) if turn in graph.edges))
