"""What-if edits. Each takes a graph and returns a new one, with the traffic diverted where it must be.

As with NetworkX's `copy`, the new graph shares the lists and dictionaries inside its attributes with the
old one. To change one of those by hand, replace it. `edge` may be one id or a list of ids.
"""

from collections.abc import Hashable

import networkx as nx

from sumo_stochnode._graph.arguments import (
    MAX_LANES,
    check_count,
    check_lane,
    check_number,
    closure_window,
    known_links,
)
from sumo_stochnode._graph.relaning import relane
from sumo_stochnode._routing import load_demand
from sumo_stochnode._routing.diversion import Closure, divert, divert_fractions, follow_limits
from sumo_stochnode._routing.scaling import scale_everything, scale_origins
from sumo_stochnode._support.types import Attributes, FilePath

__all__ = ["close_edge", "close_lane", "load_plan", "scale_demand", "set_lanes", "set_speed"]


def scale_demand(graph: nx.DiGraph, factor: float, *, origins: list[Hashable] | None = None) -> nx.DiGraph:
    """Multiply all demand, or that which starts on the given edges.

    Args:
        graph: The scenario, which stays as it is.
        factor: What the demand is multiplied by, exactly: 1.2 is 20% more.
        origins: The edges whose departures are scaled. By default all.
    """
    check_number("factor", factor)
    edited = graph.copy()
    if origins is None:
        scale_everything(edited, factor)
    else:
        scale_origins(edited, factor, set(known_links(graph, origins)))
    return edited


def close_lane(
    graph: nx.DiGraph,
    edge: Hashable | list[Hashable],
    lane: int,
    *,
    begin: float | None = None,
    end: float | None = None,
) -> nx.DiGraph:
    """Close a lane, counted from the kerb as in SUMO, for the whole time or from `begin` to `end`.

    Traffic whose turn that lane alone served is diverted, as by `close_edge`.

    Args:
        graph: The scenario, which stays as it is.
        edge: The id of an edge, or a list of ids.
        lane: The lane's index. A sidewalk counts.
        begin: Seconds at which it closes. By default the start of the time window.
        end: Seconds at which it opens again. By default the end of the time window.
    """
    links = known_links(graph, edge)
    for link in links:
        check_lane(graph, link, lane)
    return _close(graph, Closure([(link, lane) for link in links], *closure_window(graph, begin, end)))


def close_edge(
    graph: nx.DiGraph,
    edge: Hashable | list[Hashable],
    *,
    begin: float | None = None,
    end: float | None = None,
) -> nx.DiGraph:
    """Close an edge, for the whole time or from `begin` to `end`, and divert its traffic.

    Demand that has no other way moves to the graph's `stranded`, with a warning.

    Args:
        graph: The scenario, which stays as it is.
        edge: The id of an edge, or a list of ids.
        begin: Seconds at which it closes. By default the start of the time window.
        end: Seconds at which it opens again. By default the end of the time window.
    """
    lanes = [(link, lane) for link in known_links(graph, edge) for lane in range(len(_lanes(graph, link)))]
    return _close(graph, Closure(lanes, *closure_window(graph, begin, end)))


def set_speed(graph: nx.DiGraph, edge: Hashable | list[Hashable], speed: float) -> nx.DiGraph:
    """Change the speed limit, in m/s. Trips for which another route becomes the quickest take it.

    Args:
        graph: The scenario, which stays as it is.
        edge: The id of an edge, or a list of ids.
        speed: The new limit, in m/s.
    """
    check_number("speed", speed, positive=True)
    links = known_links(graph, edge)
    edited = graph.copy()
    for link in links:
        edited.nodes[link]["speed"] = float(speed)
    for source, target in {*graph.in_edges(links), *graph.out_edges(links)}:
        before, after = (
            (each.nodes[source]["speed"] + each.nodes[target]["speed"]) / 2 for each in (graph, edited)
        )
        if ways := graph.edges[source, target].get("connections"):
            edited.edges[source, target]["connections"] = [_with_limit(way, before, after) for way in ways]
    if "journeys" in edited.graph:
        follow_limits(graph, edited)
    return edited


def set_lanes(graph: nx.DiGraph, edge: Hashable | list[Hashable], count: int) -> nx.DiGraph:
    """Change the number of lanes that cars may use. Sidewalks, cycle lanes and bus lanes stay.

    A new lane repeats the through lane. A lane that goes hands its turns to its neighbour.

    Args:
        graph: The scenario, which stays as it is.
        edge: The id of an edge, or a list of ids.
        count: The new number of lanes for cars.
    """
    check_count("count", count, most=MAX_LANES)
    edited = graph.copy()
    relane(edited, known_links(graph, edge), count)
    if "journeys" in edited.graph:
        load_demand(edited)
    return edited


def load_plan(graph: nx.DiGraph, file: FilePath) -> nx.DiGraph:
    """Run the signal programs of a SUMO additional file, such as one that `stochnode optimize` wrote.

    Args:
        graph: The scenario, which stays as it is.
        file: A file that holds only `tlLogic` elements.
    """
    from sumo_stochnode.converters._read.signal_plan import read_plan

    return read_plan(graph, file)(graph)


def _lanes(graph: nx.DiGraph, link: Hashable) -> list[Attributes]:
    return list(graph.nodes[link].get("lanes") or [{}])


def _close(graph: nx.DiGraph, closure: Closure) -> nx.DiGraph:
    edited = graph.copy()
    lasting = closure.begin <= (graph.graph.get("begin") or 0) and closure.end >= graph.graph["end"]
    has_journeys = "journeys" in graph.graph
    # Without journeys nobody is told to keep off a lane, unless its turns are cut: the model must block it.
    diverted = has_journeys or divert_fractions(edited, closure)
    for link, lane in closure.lanes:
        data = edited.nodes[link]
        if lasting:
            data["lanes"] = _lanes(edited, link)
            data["lanes"][lane] = {**data["lanes"][lane], "allow": []}
        else:
            record = {"lane": lane, "begin": closure.begin, "end": closure.end, "diverted": diverted}
            data["closures"] = [*(data.get("closures") or ()), record]
        for key in ("streams", "entry_streams"):
            data.pop(key, None)
    if has_journeys:
        divert(edited, None if lasting else closure)
    return edited


def _with_limit(way: Attributes, before: float, after: float) -> Attributes:
    """In SUMO a junction's limit is the mean of the two edges', unless a bend holds it lower."""
    if way.get("speed") is None:
        return way
    return {**way, "speed": min(way["speed"], after) if way["speed"] < before - 0.05 else after}
