"""Our network reader and sumolib's agree on every network that ships with SUMO."""

import numpy as np
import pytest
import sumolib

from sumo_stochnode.converters._read.connections import SLOWEST_LANE
from sumo_stochnode.converters._read.network import SHORTEST_LINK, NetFile
from sumo_stochnode.converters._read.omissions import Omissions
from sumo_stochnode.converters._read.vehicle_classes import EVERY_CLASS
from sumo_stochnode.converters._xml import read_elements
from support.sumo import sumo_home

NETWORKS = sorted(path.relative_to(sumo_home()).as_posix() for path in sumo_home().rglob("*.net.xml*"))


def key_of(connection):
    lanes = connection.getFromLane(), connection.getToLane()
    return tuple(part for lane in lanes for part in (lane.getEdge().getID(), lane.getIndex()))


def check_link(link, edge):
    assert link["length"] == max(edge.getLane(0).getLength(), SHORTEST_LINK)
    assert (link["junction"], link["junction_type"]) == (edge.getToNode().getID(), edge.getToNode().getType())
    assert (link["priority"], link.get("name", "")) == (edge.getPriority(), edge.getName())
    for ours, lane in zip(link["lanes"], edge.getLanes(), strict=True):
        assert ours["id"] == lane.getID()
        assert link["speed"] * ours.get("speed_ratio", 1) == pytest.approx(max(lane.getSpeed(), SLOWEST_LANE))
        assert np.array_equal(ours["shape"], lane.getShape())
        assert set(ours.get("allow", EVERY_CLASS)) == set(filter(lane.allows, EVERY_CLASS)), lane.getID()


def way_across(net, connection):
    """The internal lanes of a connection, in order."""
    while connection.getViaLaneID():
        lane = net.getLane(connection.getViaLaneID())
        yield lane
        [connection] = lane.getOutgoing()


def check_connection(ours, connection, net, rivals):
    assert ours["state"] == connection.getState()
    if "signal" in ours or connection.getJunction().getType().startswith("traffic_light"):
        signal = connection.getTLSID(), connection.getTLLinkIndex()
        assert (ours.get("signal", ""), ours.get("signal_index", -1)) == signal
    if lanes := list(way_across(net, connection)):
        assert ours["length"] == pytest.approx(sum(lane.getLength() for lane in lanes))
        assert ours["speed"] == pytest.approx(min(lane.getSpeed() for lane in lanes))
    node = connection.getJunction()
    superiors = {key_of(other) for other in rivals if node.hasFoes() and node.forbids(other, connection)}
    assert set(map(tuple, ours.get("yields_to", ()))) == superiors, key_of(connection)


def test_sumo_ships_networks():
    assert len(NETWORKS) >= 20


@pytest.mark.parametrize("name", NETWORKS)
def test_links_connections_and_right_of_way_agree(name):
    path = sumo_home() / name
    graph = NetFile(read_elements(path), Omissions(), internal_links=True).graph
    net = sumolib.net.readNet(
        str(path), withInternal=True, withPedestrianConnections=True, withMacroConnectors=True
    )
    edges = {edge.getID(): edge for edge in net.getEdges() if not edge.getID().startswith(":")}
    assert set(graph) == set(edges)
    for link, data in graph.nodes(data=True):
        check_link(data, edges[link])
    on_rings = {edge for ring in net.getRoundabouts() for edge in ring.getEdges()}
    assert {link for link, on_ring in graph.nodes(data="roundabout") if on_ring} == on_rings

    ours = {
        (source, each["from_lane"], target, each["to_lane"]): each
        for source, target, connections in graph.edges(data="connections")
        for each in connections
    }
    by_junction = [
        [
            each
            for each in node.getConnections()
            if {each.getFrom().getID(), each.getTo().getID()} <= edges.keys()
        ]
        for node in net.getNodes()
    ]
    assert set(ours) == {key_of(each) for connections in by_junction for each in connections}
    for connections in by_junction:
        for each in connections:
            check_connection(ours[key_of(each)], each, net, connections)
            assert graph.edges[key_of(each)[::2]]["direction"] == each.getDirection()
