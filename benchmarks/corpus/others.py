"""The other road users of a town, much as osmWebWizard makes them: walkers, cyclists and bus lines."""

from collections.abc import Iterator
from pathlib import Path
from random import Random

import sumolib

from benchmarks.bench.site import call
from benchmarks.corpus.demand import END, random_routes, route_element
from benchmarks.corpus.networks import NET, pick

OTHERS, STOPS = "others.rou.xml", "stops.add.xml"
_SHORTEST_WITH_STOP = 25.0  # metres

Timed = tuple[float, str]  # an element of a route file, and its departure


def add_others(chance: Random, folder: Path) -> None:
    """Write `OTHERS` and `STOPS`. Walkers get sidewalks and crossings in the network."""
    walkers, cyclists, buses = chance.choice([(1, 0, 0), (0, 0, 1), (0, 1, 0), (1, 0, 1), (1, 1, 1)])
    if walkers:
        guesses = ["--sidewalks.guess", "--crossings.guess", "--sidewalks.guess.max-speed", "20"]
        call("netconvert", ["-s", NET, *guesses, "-o", NET], folder)
    net, stops = sumolib.net.readNet(str(folder / NET)), {}
    timed = [
        *(_walkers(chance, net) if walkers else ()),
        *(_cyclists(chance, net) if cyclists else ()),
        *(_bus_lines(chance, net, stops) if buses else ()),
    ]
    types = ['<vType id="bike" vClass="bicycle"/>', '<vType id="bus" vClass="bus"/>']
    elements = [element for _, element in sorted(timed)]
    (folder / OTHERS).write_text("\n".join(["<routes>", *types, *elements, "</routes>\n"]))
    (folder / STOPS).write_text("\n".join(["<additional>", *stops.values(), "</additional>\n"]))


def _walkers(chance: Random, net: sumolib.net.Net) -> Iterator[Timed]:
    routes = random_routes(chance, net, 150, "pedestrian")
    for number in range(round(chance.uniform(100, 900) * END / 3600)):
        route, time = chance.choice(routes), END * chance.random()
        walk = f'<walk from="{route[0].getID()}" to="{route[-1].getID()}"/>'
        yield time, f'<person id="walker{number}" depart="{time:.1f}">{walk}</person>'


def _cyclists(chance: Random, net: sumolib.net.Net) -> Iterator[Timed]:
    routes = random_routes(chance, net, 100, "bicycle")
    for number in range(round(chance.uniform(40, 400) * END / 3600)):
        time, route = END * chance.random(), route_element(chance.choice(routes))
        head = f'id="bike{number}" type="bike" depart="{time:.1f}" departLane="best"'
        yield time, f"<vehicle {head}>{route}</vehicle>"


def _bus_lines(chance: Random, net: sumolib.net.Net, stops: dict[str, str]) -> Iterator[Timed]:
    """It adds their stops to `stops`. Lines share those, and some keep to a timetable."""
    length, has_timetable = pick(chance, {15: 1, 25: 3, 45: 1}), chance.random() < 0.5
    for number, route in enumerate(random_routes(chance, net, chance.randint(2, 10), "bus")):
        calls, clock, period = [], 0.0, chance.choice([180, 300, 600, 600, 900])
        for edge in route:
            clock += 1.3 * edge.getLength() / edge.getSpeed() + 4
            name = edge.getID()
            if name in stops or (edge.getLength() > _SHORTEST_WITH_STOP and chance.random() < 0.3):
                lane = next(lane for lane in edge.getLanes() if lane.allows("bus"))
                end = chance.uniform(min(length, edge.getLength()), edge.getLength())
                extent = f'startPos="{max(end - length, 0):.1f}" endPos="{end - 0.1:.1f}"'
                stops.setdefault(name, f'<busStop id="{name}" lane="{lane.getID()}" {extent}/>')
                clock += chance.uniform(25, 50)
                until = f' until="{clock:.0f}"' if has_timetable else ""
                calls.append(f'<stop busStop="{name}" duration="20"{until}/>')
        begin, edges = chance.uniform(0, period), " ".join(edge.getID() for edge in route)
        head = f'id="line{number}" type="bus" route="line{number}" begin="{begin:.0f}" end="{END}"'
        line = f'<route id="line{number}" edges="{edges}">{"".join(calls)}</route>'
        yield begin, f'{line}<flow {head} period="{period}" departLane="best"/>'
