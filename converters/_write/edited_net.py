"""A SUMO network with the lanes, limits and permissions of an edited graph, and its passing closures."""

import shutil
import subprocess
from collections import defaultdict
from pathlib import Path

import networkx as nx
import numpy as np

from sumo_stochnode._routing.network import Driver, RoadMap
from sumo_stochnode._support.errors import SumoError
from sumo_stochnode._support.janitor import scratch_folder
from sumo_stochnode._support.types import Attributes
from sumo_stochnode.converters._sumo.program import find_program
from sumo_stochnode.converters._write.nodes import Node, dump, load, node

_WALKERS, _NOBODY = {"allow": "pedestrian"}, {"disallow": "all"}


def changed_net(original: nx.DiGraph, edited: nx.DiGraph) -> Node | None:
    """The original's network file with the edits in it, or None if there are none."""
    links = [link for link, data in edited.nodes(data=True) if _road(data) != _road(original.nodes[link])]
    rewired = [
        (source, target)
        for source, target, data in edited.edges(data=True)
        if _wiring(data) != _wiring(original.edges[source, target])
    ]
    relaned = [
        link for link in links if len(edited.nodes[link]["lanes"]) != len(original.nodes[link]["lanes"])
    ]
    if not links and not rewired:
        return None
    path = Path(original.graph["sumo"]["net"])
    net = _rebuilt(path, edited, relaned, rewired) if relaned or rewired else load(path)
    lanes = {lane.get("id"): lane for lane in net.iter("lane")}
    for link in links:
        for index, lane in enumerate(edited.nodes[link]["lanes"]):
            walked = lane.get("allow") == [] and _is_walked(original.nodes[link], index)
            kept = {"allow": ["pedestrian"]} if walked else {}
            _set_lane(lanes[f"{link}_{index}"], edited.nodes[link]["speed"], lane | kept)
    relimited = {link for link in links if edited.nodes[link]["speed"] != original.nodes[link]["speed"]}
    _set_junction_limits(net, edited, relimited)
    return net


def closure_rerouters(graph: nx.DiGraph) -> list[Node]:
    """A rerouter for each time window in which lanes are closed. Where that cuts a turn, drivers know."""
    windows: dict[tuple[float, float], list[tuple[str, int]]] = defaultdict(list)
    for link, closures in graph.nodes(data="closures"):
        for closure in closures or ():
            if not closure.get("scenario"):  # else one of the scenario's own rerouters makes it
                windows[closure["begin"], closure["end"]].append((link, closure["lane"]))
    rerouters, network, car = [], RoadMap(graph), Driver("passenger", 1.0, 1.0)
    for number, ((begin, end), lanes) in enumerate(windows.items()):
        usual, during = network.costs(car), network.costs(car._replace(closed_lanes=tuple(lanes)))
        cuts = bool((np.isinf(during.turn) & np.isfinite(usual.turn)).any())
        closings = [
            node(
                "closingLaneReroute",
                {"id": f"{link}_{lane}"} | (_WALKERS if _is_walked(graph.nodes[link], lane) else _NOBODY),
            )
            for link, lane in lanes
        ]
        attributes = {
            "id": f"closure{number}",
            "edges": " ".join(graph if cuts else lanes[0][:1]),
            "probability": int(cuts),
        }
        rerouters.append(
            node("rerouter", attributes, [node("interval", {"begin": begin, "end": end}, closings)])
        )
    return rerouters


def _is_walked(link: Attributes, index: int) -> bool:
    """A closure is for vehicles. Persons keep their walks, here as in the model."""
    allowed = link["lanes"][index].get("allow") or () if index < len(link["lanes"]) else ()
    is_footway = "pedestrian" in allowed and "passenger" not in allowed
    return is_footway or (link.get("walkers") or {}).get("lane") == index


def _road(link: Attributes) -> tuple[float, list[tuple[object, object]]]:
    return link["speed"], [(lane.get("allow"), lane.get("speed_ratio")) for lane in link["lanes"]]


def _wiring(movement: Attributes) -> set[tuple[int, int]]:
    return {(way["from_lane"], way["to_lane"]) for way in movement["connections"]}


def _set_lane(element: Node, link_speed: float, lane: Attributes) -> None:
    element.set("speed", f"{link_speed * lane.get('speed_ratio', 1):.2f}")
    element.attrib.pop("allow", None)
    element.attrib.pop("disallow", None)
    if lane.get("allow"):
        element.set("allow", " ".join(lane["allow"]))
    elif lane.get("allow") is not None:
        element.set("disallow", "all")


def _set_junction_limits(net: Node, graph: nx.DiGraph, links: set[str]) -> None:
    """Give the lanes inside junctions next to these links the limits of the graph's connections."""
    lanes = {lane.get("id"): lane for lane in net.iter("lane")}
    connections = [connection.attrib for connection in net.iter("connection")]
    onward = {f"{each['from']}_{each['fromLane']}": each.get("via") for each in connections}
    for connection in connections:
        turn, via = (connection["from"], connection["to"]), connection.get("via")
        if links.isdisjoint(turn) or turn not in graph.edges:
            continue
        speeds = {
            (str(way["from_lane"]), str(way["to_lane"])): way.get("speed")
            for way in graph.edges[turn]["connections"]
        }
        while via and (speed := speeds.get((connection["fromLane"], connection["toLane"]))):
            lanes[via].set("speed", f"{speed:.2f}")
            via = onward.get(via)


def _rebuilt(path: Path, graph: nx.DiGraph, relaned: list[str], rewired: list[tuple[str, str]]) -> Node:
    """Other lanes need other junctions: netconvert takes the network apart, and builds it again."""
    with scratch_folder() as (folder, _):
        shutil.copyfile(path, folder / "original.net.xml")  # netconvert would split its path at a comma
        _netconvert(folder, "--sumo-net-file", "original.net.xml", "--plain-output-prefix", "plain")
        edges, connections, signals = (load(folder / f"plain.{kind}.xml") for kind in ("edg", "con", "tll"))
        for edge in edges.findall("edge"):
            if edge.get("id") in relaned:
                _set_lane_count(edge, graph.nodes[edge.get("id")])
        turns = {*rewired, *graph.in_edges(relaned), *graph.out_edges(relaned)}
        _set_connections(connections, signals, graph, turns)
        for root, kind in ((edges, "edg"), (connections, "con"), (signals, "tll")):
            dump(root, folder / f"plain.{kind}.xml")
        _netconvert(folder, "--configuration-file", "plain.netccfg", "--output-file", "rebuilt.net.xml")
        return load(folder / "rebuilt.net.xml")


def _set_lane_count(edge: Node, link: Attributes) -> None:
    edge.set("numLanes", str(len(link["lanes"])))
    edge[:] = [child for child in edge if child.tag != "lane"]
    for index, lane in enumerate(link["lanes"]):
        edge.append(node("lane", {"index": index, "allow": "all"}))
        if lane.get("allow"):
            _set_lane(edge[-1], link["speed"], lane)


def _set_connections(
    connections: Node, signals: Node, graph: nx.DiGraph, turns: set[tuple[str, str]]
) -> None:
    for root in (connections, signals):
        root[:] = [each for each in root if (each.get("from"), each.get("to")) not in turns]
    for source, target in sorted(turns):
        for way in graph.edges[source, target]["connections"]:
            ends = {"from": source, "to": target, "fromLane": way["from_lane"], "toLane": way["to_lane"]}
            connections.append(node("connection", ends))
            if way.get("signal") is not None:
                signals.append(
                    node("connection", ends | {"tl": way["signal"], "linkIndex": way["signal_index"]})
                )


def _netconvert(folder: Path, *arguments: str) -> None:
    command = [str(find_program("netconvert")), *arguments, "--xml-validation", "never", "--no-warnings"]
    done = subprocess.run(
        command, cwd=folder, capture_output=True, encoding="utf-8", errors="replace", check=False
    )
    if done.returncode:
        raise SumoError(f"netconvert could not change the lanes: {' '.join(done.stderr.splitlines()[:3])}")
