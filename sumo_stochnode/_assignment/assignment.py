"""A graph's trips on their routes, and the run of the model in which each chooses as it departs."""

from functools import cached_property

import networkx as nx
import numpy as np

from sumo_stochnode._assignment.choice import Choices, Chooser, blended, together
from sumo_stochnode._assignment.congestion import MEMORY, Congestion
from sumo_stochnode._assignment.stream_finder import StreamFinder
from sumo_stochnode._assignment.under_way import UnderWay
from sumo_stochnode._models.door import prepare
from sumo_stochnode._models.steering import Steering
from sumo_stochnode._routing.demand import Routed, load_traffic
from sumo_stochnode._routing.journeys import TypeMixes, label
from sumo_stochnode._routing.network import RoadMap
from sumo_stochnode._routing.timing import store_times
from sumo_stochnode._routing.traffic import Traffic, grid, joined_traffic
from sumo_stochnode._routing.trips import undrivable
from sumo_stochnode._support.arrays import sums
from sumo_stochnode._support.errors import InputError
from sumo_stochnode._support.types import FloatArray

PERIOD = 150.0  # Numerical: seconds in which trips depart on the same speeds
# Chosen: the share of the trips that move after a run which could not answer to any. If all did, so would
# the jam.
_BLIND_STRIDE = 0.4
_NOTHING = 1e-9  # Numerical: vehicles


class Assignment:
    """It changes the graph. After a `drive`, that is of use only once `load` has been called."""

    def __init__(self, graph: nx.DiGraph, routed: Routed | None = None) -> None:
        self._graph, self._journeys = graph, graph.graph["journeys"]
        self._network, self._fleet = routed or _as_routed(graph)
        self._edges = grid(graph.graph.get("begin") or 0, graph.graph["end"], PERIOD)
        self._chooser = Chooser(self._network, self._fleet, self._journeys, self._edges)
        self._choices = self._chooser.present()
        self._traffic = self._traffic_of(self._choices)

    @cached_property
    def has_choice(self) -> bool:
        return self._chooser.has_other_ways()

    def drive(self, model: str, step: float | None) -> tuple[Steering, float]:
        """Run the model on the present routes, and move the trips to the routes that they choose in it.

        Returns the run, and the share of the links' traffic that has moved without that run's following.
        """
        load_traffic(self._graph, self._network, self._fleet, self._traffic, in_time=False)
        steering = prepare(self._graph, model, step=step, period=PERIOD, is_valid=True).steering()
        finder = StreamFinder(self._network, self._fleet, self._traffic, steering.streams)
        under_way = UnderWay(self._network, self._fleet, self._journeys, finder, self._edges)
        memory = (self._graph.graph.get("sumo") or {}).get("routing_memory", MEMORY)
        self._congestion = Congestion(self._network, self._edges, memory)
        chosen, before = self._chosen(steering, under_way), self._volumes()
        self._choices = blended(self._choices, chosen, 1 - (1 - _BLIND_STRIDE) * under_way.missed)
        self._traffic = self._traffic_of(self._choices)
        store_times(self._graph, self._network, self._congestion.times)
        moved = np.abs(self._volumes() - before).sum() / max(before.sum(), _NOTHING)
        return steering, min(float(moved), under_way.missed)

    def load(self) -> None:
        """Bring the graph's demand and fractions up to date with the last run."""
        load_traffic(self._graph, self._network, self._fleet, self._traffic)

    def record(self) -> None:
        """Put the routes into the graph's journeys."""
        self._graph.graph["journeys"] = self._chooser.recorded(self._choices)

    def _chosen(self, steering: Steering, under_way: UnderWay) -> Choices:
        """Those who never get to set out keep their routes."""
        chooser, congestion, chosen = self._chooser, self._congestion, []
        waiting = np.ones(chooser.cells, bool)
        under_way.add(chooser.fixed_traffic)
        for period in range(len(self._edges) - 1):
            if len(cells := np.flatnonzero(waiting & chooser.due(period, congestion.times.entry))):
                waiting[cells] = False
                chosen.append(chooser.choose(cells, congestion.speeds, congestion.scatter))
                under_way.add(chooser.traffic(chosen[-1]))
            links, entries = steering.advance(*under_way.expected(period, congestion.times))
            under_way.note(links.entered[0] + links.departed[0])
            congestion.add(links, entries)
        return together([*chosen, self._choices.of(waiting)])

    def _traffic_of(self, choices: Choices) -> Traffic:
        return joined_traffic(self._chooser.fixed_traffic, self._chooser.traffic(choices))

    def _volumes(self) -> FloatArray:
        routes = self._traffic.routes
        return sums(
            routes.link, np.repeat(self._traffic.volume, np.diff(routes.start)), len(self._network.ids)
        )


def _as_routed(graph: nx.DiGraph) -> Routed:
    journeys = graph.graph["journeys"]
    routed = Routed(RoadMap(graph), TypeMixes(graph, journeys))
    if invalid := undrivable(*routed, journeys):
        raise InputError(f"{label(journeys[invalid[0]])} has no valid route yet. Call load_demand first.")
    return routed
