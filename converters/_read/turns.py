"""Turning counts or ratios, as jtrrouter reads them, in place of routes."""

import math
from collections import defaultdict
from itertools import pairwise

import networkx as nx
import numpy as np

from sumo_stochnode._graph.profiles import from_steps, total
from sumo_stochnode._support.types import Attributes
from sumo_stochnode.converters._read.config import Config
from sumo_stochnode.converters._read.network import NetFile
from sumo_stochnode.converters._read.omissions import Omissions
from sumo_stochnode.converters._xml import Element

EXITING = "exiting"  # our addition to edgeRelation: the weight of the traffic that ends on the from-edge

_DEFAULT_SPLIT = ("30", "50", "20")  # from right to left
_MIX_DECAY = 0.999  # for each link driven: keeps the vehicle mix defined on a loop with no way out

_Weights = dict[str | None, float]  # by the next link; None is leaving the network


class Turns:
    """Collects turn weights and sinks, and turns them into the movements' fractions."""

    def __init__(self, network: NetFile, config: Config, omissions: Omissions) -> None:
        self._network = network
        self._omissions = omissions
        self._weights: dict[str, dict[tuple[float, float], _Weights]] = defaultdict(dict)
        self._sinks = set(config.items("sink-edges"))
        for link_id in self._sinks:
            network.link(link_id, config.option("sink-edges"))
        option = config.option("turn-defaults")
        self._default_split = [
            Element(option.tag, {"value": text}, option.file, option.line).number("value")
            for text in config.items("turn-defaults") or _DEFAULT_SPLIT
        ]

    @property
    def given(self) -> bool:
        return bool(self._weights or self._sinks)

    def add_relation(self, relation: Element) -> None:
        weights = self._add(relation.parent, relation.text("from"), relation.text("to"), relation)
        if EXITING in relation.attributes:
            weights[None] = relation.number(EXITING)

    def add_from_edge(self, element: Element) -> None:
        """The older form of a group of relations."""
        for child in element.all("toEdge"):
            self._add(element.parent, element.text("id"), child.text("id"), child)

    def add_sinks(self, element: Element) -> None:
        for link_id in element.text("edges").split():
            self._network.link(link_id, element)
            self._sinks.add(link_id)

    def _add(self, interval: Element | None, source: str, target: str, element: Element) -> _Weights:
        self._network.link(source, element)
        self._network.link(target, element)
        if not self._network.graph.has_edge(source, target):
            raise element.error(f'goes from edge "{source}" to edge "{target}", which are not connected')
        span = (0.0, math.inf)
        if interval and interval.tag == "interval":
            span = interval.time("begin", 0.0), interval.time("end", math.inf)
            if span[1] < span[0]:
                raise interval.error("ends before it begins")
        is_count = "count" in element.attributes and "probability" not in element.attributes
        weights = self._weights[source].setdefault(span, {})
        weights[target] = weights.get(target, 0.0) + element.number("count" if is_count else "probability")
        return weights

    def cut_to_sources(self, journeys: list[Attributes]) -> None:
        """Keep of each journey only where it starts: the ratios decide the rest."""
        for journey in journeys:
            places = journey.pop("waypoints", None) or [[link_id] for link_id in journey.pop("route")]
            if any(place != places[0] for place in places) or len(places[0]) > 1 or journey.get("stops"):
                kind = "Routes and trips among turn ratios keep only their first edge, and no stops"
                self._omissions.add(kind, journey["source"])
            journey["route"] = places[0][:1]
            journey.pop("stops", None)
            journey.pop("arrival_position", None)

    def set_fractions(self, graph: nx.DiGraph) -> None:
        """Write the fractions onto a graph whose sources already carry their demand."""
        begin, end = graph.graph["begin"], graph.graph["end"]
        classes = {record["vclass"] for record in graph.graph["vehicle_types"].values()}
        pending = [link_id for link_id, demand in graph.nodes(data="demand") if demand]
        reached = set(pending)
        while pending:
            link_id = pending.pop()
            targets = [] if link_id in self._sinks else _targets(graph, link_id, classes)
            for target, fraction in self._fractions(link_id, targets, begin, end).items():
                graph[link_id][target]["fraction"] = fraction
                if fraction and target not in reached:
                    reached.add(target)
                    pending.append(target)
        _spread_vehicle_types(graph, [link_id for link_id in graph if link_id in reached])

    def _fractions(self, link_id: str, targets: list[str], begin: float, end: float) -> Attributes:
        if not targets:
            return {}
        spans = self._weights.get(link_id, {})
        times = np.array(
            sorted({begin, end, *(time for span in spans for time in span if begin < time < end)})
        )
        table = np.zeros((len(times) - 1, len(targets) + 1))
        for span, weights in spans.items():
            first, last = np.searchsorted(times, span)
            table[first:last] = [weights.get(target, 0.0) for target in (*targets, None)]
        unknown = table.sum(axis=1) == 0
        if all(self._network.graph[link_id][target]["direction"] in "tT" for target in targets):
            table[unknown, -1] = 1  # a road that leads only to a U-turn leaves the network
            unknown[:] = False
        table[unknown, :-1] = self._default_weights(len(targets))
        if unknown.any() and len(targets) > 1:
            self._omissions.add(
                "Edges that lack turn ratios for some time get the default split", f'edge "{link_id}"'
            )
        table /= np.maximum(table.sum(axis=1, keepdims=True), 1e-300)
        return {target: from_steps(times[:-1], table[:, column]) for column, target in enumerate(targets)}

    def _default_weights(self, count: int) -> list[float]:
        """The default split, stretched over `count` ways on."""
        parts = len(self._default_split)
        slices = np.repeat(self._default_split, count)
        return [float(slices[low:high].sum()) for low, high in pairwise(range(0, parts * count + 1, parts))]


def _targets(graph: nx.DiGraph, link_id: str, classes: set[str]) -> list[str]:
    """The next links that one of the classes can turn onto, from right to left."""

    def is_open(target: str, connection: Attributes) -> bool:
        lanes = (
            graph.nodes[link_id]["lanes"][connection["from_lane"]],
            graph.nodes[target]["lanes"][connection["to_lane"]],
        )
        allowed = classes.intersection(*(part["allow"] for part in (connection, *lanes) if "allow" in part))
        return bool(allowed) or "ignoring" in classes

    movements = graph[link_id].items()
    return [
        target for target, turn in movements if any(is_open(target, each) for each in turn["connections"])
    ]


def _spread_vehicle_types(graph: nx.DiGraph, links: list[str]) -> None:
    """Give each link the mix of types that the mean fractions carry to it."""
    from scipy.sparse import identity
    from scipy.sparse.linalg import splu

    begin, end = graph.graph["begin"], graph.graph["end"]
    types = list(graph.graph["vehicle_types"])
    entering = np.zeros((len(links), len(types)))
    carried = nx.DiGraph()
    for row, link_id in enumerate(links):
        link = graph.nodes[link_id]
        vehicles = total(link.get("demand", 0.0), begin, end)
        entering[row] = [vehicles * link.get("vehicles", {}).get(type_id, 0.0) for type_id in types]
        carried.add_node(link_id)
        for target, movement in graph[link_id].items():
            share = total(movement["fraction"], begin, end, hold_first=True) / (end - begin)
            carried.add_edge(target, link_id, weight=_MIX_DECAY * share)
    if not links:
        return
    system = identity(len(links)) - nx.to_scipy_sparse_array(carried, nodelist=links, dtype=float)
    for link_id, volumes in zip(links, splu(system.tocsc()).solve(entering), strict=True):
        if (whole := volumes.sum()) > 0:
            shares = zip(types, (volumes / whole).round(9).tolist(), strict=True)
            graph.nodes[link_id]["vehicles"] = {type_id: share for type_id, share in shares if share > 0}
