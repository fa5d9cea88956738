"""A network that sumolib has read, as the elements of its file, so that one reader serves both."""

import math
from collections.abc import Iterator
from typing import Any

from sumo_stochnode._support.errors import InputError
from sumo_stochnode.converters._read.omissions import Omissions
from sumo_stochnode.converters._read.vehicle_classes import EVERY_CLASS
from sumo_stochnode.converters._xml import Element

NAME = "the sumolib Net"
ADVICE = "Read it with withInternal=True, withPrograms=True and withMacroConnectors=True, or give its file"


def elements_of(net: Any, omissions: Omissions) -> Iterator[Element]:
    """The elements of the file that `net` was read from, as far as sumolib keeps them."""
    if not hasattr(net, "getTrafficLights"):
        raise InputError(f"net must be a path or a sumolib Net, not {type(net).__name__}.")
    if net._macroConnectors:
        raise InputError(f"{NAME} was read without its connector edges. {ADVICE}.")
    edges = net.getEdges(withInternal=True)
    connections = [each for edge in edges for lane in edge.getLanes() for each in lane.getOutgoing()]
    if connections and not hasattr(connections[0], "_allowed"):
        raise InputError(
            f"{NAME} comes from a sumolib before 1.24, which drops the vehicle classes of connections. "
            "Give its file."
        )
    if any(connection.getDirection() == "T" for connection in connections):
        yield _element("net", lefthand=True)  # sumolib drops the flag, but only such nets turn this way
    else:
        yield _element("net")
    yield _element("location", **net._location)
    yield from map(_edge, edges)
    yield from (_junction(node) for node in net.getNodes() if node.getType())
    for connection in connections:
        via = connection.getViaLaneID()
        if via and not net.hasEdge(via.rpartition("_")[0]):
            omissions.add(f"Ways across junctions are taken as straight lines. {ADVICE}", NAME)
            yield _straight_way(connection)
        yield _connection(connection)
    yield from (_element("roundabout", edges=" ".join(ring.getEdges())) for ring in net.getRoundabouts())
    for signal in net.getTrafficLights():
        for name, program in signal.getPrograms().items():
            yield _program(signal.getID(), name, program)


def _element(tag: str, children: list[Element] | None = None, /, **attributes: object) -> Element:
    element = Element(
        tag, {name: str(value) for name, value in attributes.items() if value is not None}, NAME
    )
    element.children = children or []
    return element


def _permissions(classes: set[str]) -> dict[str, str]:
    if "all" in classes:
        return {}
    known = EVERY_CLASS & classes
    return {"allow": " ".join(known)} if known else {"disallow": "all"}


def _edge(edge: Any) -> Element:
    lanes = [
        _element(
            "lane",
            id=lane.getID(),
            speed=lane.getSpeed(),
            length=lane.getLength(),
            width=lane.getWidth(),
            shape=" ".join(f"{x},{y}" for x, y in lane.getShape()),
            **_permissions(lane.getPermissions()),
        )
        for lane in edge.getLanes()
    ]
    ends = {"from": edge.getFromNode().getID(), "to": edge.getToNode().getID()}
    details = {"function": edge.getFunction(), "name": edge.getName(), "priority": edge.getPriority()}
    return _element("edge", lanes, id=edge.getID(), **ends, **details)


def _junction(node: Any) -> Element:
    # sumolib offers these only through methods that rescan the junction for each pair of connections.
    requests = [
        _element("request", index=index, response=response, foes=node._foes[index])
        for index, response in node._prohibits.items()
    ]
    return _element(
        "junction", requests, id=node.getID(), type=node.getType(), incLanes=" ".join(node._incLanes)
    )


def _straight_way(connection: Any) -> Element:
    source, target = connection.getFromLane(), connection.getToLane()
    length = math.dist(source.getShape()[-1], target.getShape()[0])
    speed = min(source.getSpeed(), target.getSpeed())
    lane = _element("lane", id=connection.getViaLaneID(), length=length, speed=speed)
    return _element("edge", [lane], function="internal")


def _connection(connection: Any) -> Element:
    return _element(
        "connection",
        **{"from": connection.getFrom().getID(), "to": connection.getTo().getID()},
        fromLane=connection.getFromLane().getIndex(),
        toLane=connection.getToLane().getIndex(),
        via=connection.getViaLaneID() or None,
        tl=connection.getTLSID(),
        linkIndex=connection.getTLLinkIndex(),
        dir=connection.getDirection(),
        state=connection.getState(),
        **_permissions(connection._allowed),
    )


def _program(signal_id: str, name: str, program: Any) -> Element:
    if program.getType() == "NEMA":
        raise InputError(
            f'{NAME} lacks the yellow and red times of NEMA signal "{signal_id}". Give its file.'
        )
    phases = [
        _element(
            "phase",
            duration=phase.duration,
            state=phase.state,
            minDur=phase.minDur,
            maxDur=phase.maxDur,
            next=" ".join(map(str, phase.next or ())),
        )
        for phase in program.getPhases()
    ]
    parameters = [_element("param", key=key, value=value) for key, value in program.getParams().items()]
    details = {"programID": name, "type": program.getType(), "offset": program.getOffset()}
    return _element("tlLogic", phases + parameters, id=signal_id, **details)
