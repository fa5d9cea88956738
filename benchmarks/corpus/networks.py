"""Small networks: parts cut from real ones, and generated ones."""

from functools import cache
from pathlib import Path
from random import Random

import sumolib

from benchmarks.bench.site import call

NET = "net.net.xml"
_CONTROLS = {"static": 4, "actuated": 5, "delay_based": 1, "NEMA": 1}
_JUNCTIONS = {"priority": 8, "right_before_left": 3, "traffic_light": 7, "priority_stop": 1, "allway_stop": 1}


def pick(chance: Random, weights: dict) -> object:
    return chance.choices(list(weights), list(weights.values()))[0]


def cut_network(chance: Random, source: Path, folder: Path) -> None:
    """The streets around one junction, with its own signals or new ones."""
    x, y = chance.choices(*_centres(source))[0]
    reach = chance.uniform(150, 400)
    options = [
        "-s",
        str(source),
        "--keep-edges.in-boundary",
        f"{x - reach},{y - reach},{x + reach},{y + reach}",
    ]
    options += ["--keep-edges.by-vclass", "passenger", "--keep-edges.components", "1"]
    if chance.random() < 0.5:
        options += ["--tls.rebuild", "--tls.default-type", pick(chance, _CONTROLS)]
    call("netconvert", [*options, "-o", NET], folder)


@cache
def _centres(source: Path) -> tuple[list[tuple[float, float]], list[float]]:
    """Junctions, weighted towards those of large roads."""
    nodes = sumolib.net.readNet(str(source), withConnections=False, withFoes=False).getNodes()
    lanes = [sum(e.getLaneNumber() for e in node.getIncoming() if e.allows("passenger")) for node in nodes]
    return [node.getCoord() for node in nodes], [count**3 for count in lanes]


def generate_network(chance: Random, folder: Path) -> None:
    """One of netgenerate's three kinds, with its usual options."""
    length = chance.choice([60, 100, 100, 150, 200, 300])
    shapes = {
        "grid": {
            "grid.x-number": chance.randint(1, 4),
            "grid.y-number": chance.randint(2, 3),
            "grid.length": length,
            "grid.attach-length": chance.choice([100, 200]),
        },
        "spider": {
            "spider.arm-number": chance.randint(3, 5),
            "spider.circle-number": 2,
            "spider.space-radius": length,
            "spider.attach-length": 100,
        },
        "rand": {
            "rand.iterations": chance.randint(12, 30),
            "rand.min-distance": 0.6 * length,
            "rand.max-distance": 1.6 * length,
            "random-priority": "true",
        },
    }
    shape = pick(chance, {"grid": 3, "spider": 1, "rand": 2})
    settings = shapes[shape] | {
        "seed": chance.randrange(10**6),
        "default.lanenumber": pick(chance, {1: 5, 2: 3, 3: 1}),
        "default.speed": pick(chance, {8.33: 1, 11.11: 1, 13.89: 5, 16.67: 1, 19.44: 1}),
        "default-junction-type": pick(chance, _JUNCTIONS),
        "tls.default-type": pick(chance, _CONTROLS),
        "tls.layout": pick(chance, {"opposites": 5, "incoming": 1}),
        "no-turnarounds": chance.choice(["true", "false"]),
    }
    if chance.random() < 0.25:
        settings |= {"turn-lanes": 1, "turn-lanes.length": chance.choice([20, 0.3 * length])}
    options = [f"--{name}={value}" for name, value in settings.items()]
    call("netgenerate", [f"--{shape}", *options, "-o", NET], folder)
