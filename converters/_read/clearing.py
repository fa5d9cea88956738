"""An end for a scenario that sets none. SUMO would run until the last vehicle has arrived."""

import math

import networkx as nx

from sumo_stochnode._routing.journeys import TypeMixes
from sumo_stochnode._routing.network import RoadMap
from sumo_stochnode._routing.trips import route_journeys
from sumo_stochnode._support.types import Attributes
from sumo_stochnode.converters._read.request import check_horizon

SLOWDOWN = 2.0  # allowed for on top of free flow
MARGIN = 300.0  # seconds


def clearing_time(graph: nx.DiGraph, journeys: list[Attributes], types: Attributes, begin: float) -> float:
    """The first whole minute by which every vehicle should have arrived, unless the network is jammed."""
    graph.graph["vehicle_types"] = types
    network = RoadMap(graph)
    routed, _ = route_journeys(network, TypeMixes(graph, journeys), journeys)
    lengths, limits = dict(graph.nodes(data="length")), dict(graph.nodes(data="speed"))

    def arrival(journey: Attributes) -> float:
        top_speed = min(types[type_id]["max_speed"] for type_id in journey["types"])
        driving = sum(lengths[link] / min(limits[link], top_speed) for link in journey.get("route", ()))
        time: float = max(
            journey.get("departures", [])[-1:] + [start for start, _ in journey.get("rate", ())]
        )
        for stop in journey.get("stops", ()):
            time = max(time + stop["duration"], stop.get("until", 0.0))
        return time + SLOWDOWN * float(driving)

    last = max(routed, key=arrival)
    end = arrival(last) + MARGIN
    check_horizon(begin, end, f"{last['source']} sets the end of a time window that")
    return begin + 60.0 * math.ceil((end - begin) / 60)
