"""A result over its whole time, in the few figures that a screening compares."""

from collections.abc import Sequence
from typing import NamedTuple

import networkx as nx
import numpy as np

from sumo_stochnode._models.totals import time_left
from sumo_stochnode._result.measures import Distributions
from sumo_stochnode._result.result import Result, contents
from sumo_stochnode._result.statistics import means
from sumo_stochnode._result.trip_times import seconds_at_limits, trip_times
from sumo_stochnode._routing.traffic import journey_packets
from sumo_stochnode._screen.method import Method
from sumo_stochnode._support.types import FloatArray

EDGE_MEASURES = ("vehicles", "time", "delay", "queue_mean", "spillback_probability")
_CHANCE_DECIMALS = 4


class Sums(NamedTuple):
    """Of the whole network. Times are vehicle seconds, and docs/screening.md defines each."""

    total_time: float = np.nan
    distance: float = np.nan
    time_loss: float = np.nan
    entry_delay: float = np.nan
    shut_out_delay: float = np.nan
    demand: float = np.nan
    throughput: float = np.nan
    unserved: float = np.nan
    stranded: float = np.nan


class Stranded(NamedTuple):
    """The demand that closures cut off."""

    vehicles: float
    delay: float  # from their departures to the end
    time: float  # that, and the trips that they would have made, on empty roads


class Account(NamedTuple):
    sums: Sums
    edges: dict[str, int]  # each edge's row
    values: FloatArray  # (edges, EDGE_MEASURES)
    halting: Distributions  # in one period

    def of(self, edges: Sequence[str]) -> FloatArray:
        """The values of some edges, with 0 for those that this network lacks."""
        padded = np.vstack([self.values, np.zeros(len(EDGE_MEASURES))])
        return np.asarray(padded[[self.edges.get(edge, -1) for edge in edges]])

    def queue_of(self, edge: str) -> list[float]:
        """P(n vehicles halt on the edge) at a random moment."""
        if edge not in self.edges:
            return [1.0]
        return list(np.trim_zeros(self.halting.of(self.edges[edge])[0].round(_CHANCE_DECIMALS), "b").tolist())


def account_of(result: Result, method: Method) -> Account:
    graph, solution, bounds = contents(result).graph, contents(result).solution, contents(result).bounds
    links, entries, totals = solution.links, solution.entries, result.totals
    trips, stranded = trip_times(graph, solution), stranded_demand(graph)
    dropped_delay = float(time_left(solution.times - bounds[0]) @ entries.dropped.sum(axis=1))
    sums = Sums(
        total_time=float(trips.spent.sum() + trips.remaining.sum()) + dropped_delay + stranded.time,
        distance=float(trips.distance.sum()),
        time_loss=totals.time_loss,
        entry_delay=totals.entry_delay,
        shut_out_delay=stranded.delay + dropped_delay,
        demand=totals.demand + stranded.vehicles,
        throughput=totals.throughput,
        unserved=totals.waiting + totals.dropped + stranded.vehicles,
        stranded=stranded.vehicles,
    )
    pooled = np.average(links.halting.mass, axis=0, weights=np.diff(bounds), keepdims=True)
    halting = Distributions(links.halting.start, pooled)
    values = {
        "vehicles": (links.entered + links.departed).sum(axis=0),
        "time": trips.spent,
        "delay": (links.time_loss + entries.delay).sum(axis=0),
        "queue_mean": means(halting)[0],
        "spillback_probability": method.spillback(result),
    }
    rows = {str(link): row for row, link in enumerate(solution.link_ids)}
    return Account(sums, rows, np.column_stack([values[name] for name in EDGE_MEASURES]), halting)


def stranded_demand(graph: nx.DiGraph) -> Stranded:
    """What keeping those vehicles out is charged, which is never less than letting them drive unhindered."""
    window = np.array([graph.graph.get("begin") or 0, graph.graph["end"]], dtype=float)
    journeys = graph.graph.get("stranded") or []
    packets = journey_packets(journeys, window)
    delay = float(packets.vehicles @ (window[1] - (packets.first + packets.last) / 2))
    trips = np.array([seconds_at_limits(graph, journey.get("route") or []) for journey in journeys])
    return Stranded(
        float(packets.vehicles.sum()), delay, delay + float(packets.vehicles @ trips[packets.owner])
    )
