"""Random demand for a network, in the forms that people use: flows, listed vehicles and trips."""

from collections import Counter
from pathlib import Path
from random import Random

import sumolib

from benchmarks.corpus.networks import pick

END = 1800
FLEETS = {
    '<vType id="car"/>': 6,
    '<vType id="car" length="4.3" minGap="1.5" speedDev="0.1"/>': 2,
    '<vType id="car" sigma="0.2" tau="1.3" accel="2"/>': 1,
    '<vType id="car" carFollowModel="IDM"/>': 1,
    '<vType id="car" probability="0.88"/><vType id="lorry" length="10" accel="1.2" probability="0.12"/>': 2,
}
_DEPARTURES = {"": 3, 'departLane="best"': 3, 'departLane="best" departSpeed="max"': 3, 'departSpeed="0"': 1}
# Vehicles an hour that a junction takes for each lane of its widest road, roughly.
_CAPACITY = {"traffic_light": 1700, "allway_stop": 900, "priority_stop": 1200}
_USUAL_CAPACITY = 1400
_MOST_VEHICLES = 2600  # an hour; it bounds SUMO's time


def write_demand(chance: Random, net_file: Path, path: Path, scale: float) -> None:
    """At a `scale` of 1, the busiest junction gets between a third of its capacity and all of it."""
    form = pick(chance, {"flow": 4, "vehicle": 4, "trip": 2})
    routes = random_routes(chance, sumolib.net.readNet(str(net_file)), 40 if form == "flow" else 300)
    hourly = min(chance.uniform(0.35, 1.0) / busiest_load(routes), _MOST_VEHICLES) * scale
    common = f'type="mix" {pick(chance, _DEPARTURES)}'
    lines = [f'<vTypeDistribution id="mix">{pick(chance, FLEETS)}</vTypeDistribution>']
    if form == "flow":
        lines += flow_elements("", Counter(routes), hourly, common)
    else:
        count, evenly = round(hourly * END / 3600), chance.random() < 0.5
        times = sorted(END * (number / count if evenly else chance.random()) for number in range(count))
        for number, time in enumerate(times):
            route, head = chance.choice(routes), f'id="{number}" {common} depart="{time:.1f}"'
            ends = f'from="{route[0].getID()}" to="{route[-1].getID()}"'
            lines.append(
                f"<trip {head} {ends}/>"
                if form == "trip"
                else f"<vehicle {head}>{route_element(route)}</vehicle>"
            )
    path.write_text("\n".join(["<routes>", *lines, "</routes>\n"]))


def flow_elements(name: str, routes: Counter, hourly: float, common: str) -> list[str]:
    """Poisson flows that share the hourly vehicles by the routes' counts."""
    rate = hourly / 3600 / routes.total()
    return [
        f'<flow id="{name}{number}" {common} end="{END}" period="exp({rate * count:.6f})">'
        f"{route_element(route)}</flow>"
        for number, (route, count) in enumerate(routes.items())
    ]


def random_routes(chance: Random, net: sumolib.net.Net, count: int, vclass: str = "passenger") -> list[tuple]:
    """Quickest ways between random edges, with a leaning towards the fringe and to large roads."""
    edges, fringe = [edge for edge in net.getEdges() if edge.allows(vclass)], chance.choice([1, 10, 50])
    if not edges:
        raise RuntimeError(f"No edge allows the class {vclass}.")

    def weights(neighbours: str) -> list[float]:
        return [
            edge.getLaneNumber()
            * edge.getSpeed()
            * (fringe if edge.is_fringe(getattr(edge, neighbours)()) else 1)
            for edge in edges
        ]

    starts, ends = (
        chance.choices(edges, weights(side), k=10 * count) for side in ("getIncoming", "getOutgoing")
    )
    routes = []
    for start, end in zip(starts, ends, strict=True):
        route = net.getFastestPath(start, end, vClass=vclass)[0]
        if route and len(route) > 1:
            routes.append(tuple(route))
        if len(routes) == count:
            return routes
    raise RuntimeError("Too few edges are connected.")


def busiest_load(routes: list[tuple]) -> float:
    """The highest share of a junction's capacity that one vehicle an hour takes."""
    loads = []
    for node, visits in Counter(edge.getToNode() for route in routes for edge in route[:-1]).items():
        lanes = max(sum(lane.allows("passenger") for lane in edge.getLanes()) for edge in node.getIncoming())
        loads.append(visits / len(routes) / (_CAPACITY.get(node.getType(), _USUAL_CAPACITY) * lanes**0.6))
    return max(loads)


def route_element(route: tuple) -> str:
    return f'<route edges="{" ".join(edge.getID() for edge in route)}"/>'
