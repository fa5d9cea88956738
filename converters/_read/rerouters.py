"""rerouter elements: their intervals become notices, and lists of parking areas to fall back on."""

import math

import networkx as nx

from sumo_stochnode._routing import load_demand
from sumo_stochnode._routing.rerouters import KEEP, TERMINATE, Notice, Rerouting
from sumo_stochnode.converters._read.distributions import normalised
from sumo_stochnode.converters._read.network import NetFile
from sumo_stochnode.converters._read.omissions import Omissions
from sumo_stochnode.converters._read.vehicle_classes import admitted_by
from sumo_stochnode.converters._read.vehicles import Vehicles
from sumo_stochnode.converters._xml import Element

_ON_A_CLOSED_LANE = frozenset({"authority"})  # SUMO's default


class Rerouters:
    """Collects rerouters, and applies them once the journeys have their routes."""

    def __init__(self, network: NetFile, vehicles: Vehicles, omissions: Omissions) -> None:
        self._network = network
        self._vehicles = vehicles
        self._omissions = omissions
        self._intervals: list[tuple[Element, Element]] = []  # each after its rerouter

    def add(self, rerouter: Element) -> None:
        if rerouter.words("vTypes"):
            self._vehicles.types.stop_merging()
        for interval in rerouter.all("interval"):
            if inner := [each for each in interval.children if each.attributes.get("id", "").startswith(":")]:
                self._omissions.add("Closings of lanes inside junctions are ignored", inner[0], len(inner))
                interval.children = [each for each in interval.children if each not in inner]
            if areas := interval.all("parkingAreaReroute"):
                if _probability(rerouter):
                    self._vehicles.planner.stops.add_alternatives(areas)
                    kind = "Drivers who find a parking area full take another place, without the way there"
                    self._omissions.add(kind, rerouter)
            else:
                self._intervals.append((rerouter, interval))

    @property
    def given(self) -> bool:
        return bool(self._intervals)

    def apply(self, graph: nx.DiGraph, *, by_turn_ratios: bool) -> None:
        """Change the journeys and the demand that follows from them, and close lanes."""
        begin, end = graph.graph["begin"], graph.graph["end"]
        notices = [self._notice(*pair, begin, end) for pair in self._intervals]
        if not (notices := [notice for notice in notices if notice.begin < notice.end]):
            return
        first = self._intervals[0][0]
        if by_turn_ratios:
            self._omissions.add(
                "Rerouters close lanes, but divert no traffic that follows turn ratios", first
            )
            notices = [notice._replace(links=[]) for notice in notices]
        rerouting = Rerouting(graph, notices)
        rerouting.apply()
        for _, closures in graph.nodes(data="closures", default=()) if by_turn_ratios else ():
            for closure in closures:
                closure["diverted"] = False
        if rerouting.cut_short:
            self._omissions.add(
                "Rerouters that send vehicles on and on are followed only part of the way", first
            )
        if rerouting.blocks_admitted:
            self._omissions.add("Lanes at which a rerouter makes one class wait are closed to all", first)
        load_demand(graph)

    def _notice(self, rerouter: Element, interval: Element, begin: float, end: float) -> Notice:
        links = [name for name in rerouter.text("edges").replace(";", " ").split() if name[0] != ":"]
        goals, routes = interval.all("destProbReroute"), interval.all("routeProbReroute")
        named = [each for each in goals if each.text("id") not in (KEEP, TERMINATE)]
        for link_id in links:
            self._network.link(link_id, rerouter)
        for element in named + interval.all("closingReroute"):
            self._network.link(element.text("id"), element)
        names = rerouter.words("vTypes")
        until = interval.time("end", -1, least=-1)
        return Notice(
            links,
            max(interval.time("begin", begin, least=-1), begin),
            min(until if until >= 0 else math.inf, end),
            _probability(rerouter),
            self._vehicles.types.members(names) if names else None,
            {each.text("id"): _admitted(each) for each in interval.all("closingReroute")},
            {
                self._network.lane(each.text("id"), each): _admitted(each, _ON_A_CLOSED_LANE) or frozenset()
                for each in interval.all("closingLaneReroute")
            },
            [(goal.text("id"), share) for goal, share in _with_shares(goals, interval)],
            [
                (route.links, share * part)
                for element, share in _with_shares(routes, interval)
                for route, part in self._vehicles.planner.routes.look_up(element.text("id"), element)
            ],
        )


def _probability(rerouter: Element) -> float:
    return 0.0 if rerouter.flag("off") else min(rerouter.number("probability", 1.0), 1.0)


def _admitted(closing: Element, default: frozenset[str] | None = None) -> frozenset[str] | None:
    return admitted_by(closing) if closing.words("allow") or closing.words("disallow") else default


def _with_shares(elements: list[Element], interval: Element) -> list[tuple[Element, float]]:
    weights = [element.number("probability", 1.0) for element in elements]
    if not any(weights):
        return []
    return [pair for pair in zip(elements, normalised(weights, interval), strict=True) if pair[1]]
