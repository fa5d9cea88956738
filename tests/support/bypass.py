"""A scenario in which trips have a choice: a signalised main road, and a longer way round it."""

from support.networks import build_net
from support.sumo import write_scenario

TRIPS = """
<flow id="through" from="in" to="out" begin="0" end="900" period="exp(0.22)"/>
<flow id="across" from="side" to="north" begin="0" end="900" period="10"/>
"""


def bypass(folder, routes=TRIPS, *, green=30, end=900, **options):
    """Write it and return its configuration.

    From `in`, `main` (two lanes) leads by signal "C" and `after` to `out`; `round` avoids the signal and is
    about 10 s longer. `side` crosses to `north`. `main` has `green` seconds of a 70 s cycle.
    """
    nodes = {"A": (-300, 0), "B": (0, 0), "C": (300, 0, {"type": "traffic_light"}), "E": (800, 0)}
    nodes |= {"D": (500, 0, {"type": "unregulated"}), "S": (300, -200), "N": (300, 60)}
    edges = {
        "in": ("A", "B"),
        "main": ("B", "C", {"numLanes": 2}),
        "after": ("C", "D", {"numLanes": 2}),
        "round": ("B", "D", {"shape": "0,0 100,120 400,120 500,0"}),
        "out": ("D", "E", {"numLanes": 2}),
        "side": ("S", "C"),
        "north": ("C", "N"),
    }
    ways = [("side", 0, "north"), ("main", 0, "after"), ("main", 1, "after")]
    links = [
        f'from="{start}" to="{target}" fromLane="{lane}" toLane="{lane}"' for start, lane, target in ways
    ]
    connections = "".join(f"<connection {link}/>" for link in links)
    signals = program(green, "0") + "".join(
        f'<connection {link} tl="C" linkIndex="{index}"/>' for index, link in enumerate(links)
    )
    net = build_net(folder, nodes, edges, connections=connections, signals=signals)
    return write_scenario(folder, net, routes, end=end, **options)


def program(green, name):
    phases = zip((green, 3, 64 - green, 3), ("rGG", "ryy", "Grr", "yrr"), strict=True)
    body = "".join(f'<phase duration="{duration}" state="{state}"/>' for duration, state in phases)
    return f'<tlLogic id="C" programID="{name}" type="static" offset="0">{body}</tlLogic>'
