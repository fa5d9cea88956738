"""Signalised graphs built by hand, and a junction for SUMO whose plan suits its traffic badly."""

import networkx as nx

from support.networks import crossroads
from support.sumo import write_scenario


def program(*phases, **more):
    """From phases such as `(27, "Gr")`, or `(27, "Gr", 10)` with a minimum."""
    keys = ("duration", "state", "min_duration")
    return {"phases": [dict(zip(keys, phase, strict=False)) for phase in phases], **more}


def two_phases(main=27, side=27, **more):
    return program((main, "Gr"), (3, "yr"), (side, "rG"), (3, "ry"), **more)


def arterial(side_flows, *, main_flow=0.2, end=900, **link):
    """A one-way road through signals s0, s1, ..., each crossed by a side street. Flows are per second."""
    graph = nx.DiGraph(end=end, signals={})
    link = dict(length=250, speed=13.9) | link
    graph.add_node("main0", **link, demand=main_flow)
    for number, flow in enumerate(side_flows):
        graph.graph["signals"][signal := f"s{number}"] = two_phases()
        graph.add_node(f"side{number}", **link, demand=flow)
        for index, turn in enumerate(
            [(f"main{number}", f"main{number + 1}"), (f"side{number}", f"out{number}")]
        ):
            graph.add_node(turn[1], **link)
            way = {"from_lane": 0, "to_lane": 0, "signal": signal, "signal_index": index}
            graph.add_edge(*turn, fraction=1.0, connections=[way])
    return graph


def durations(signal_program):
    return [phase["duration"] for phase in signal_program["phases"]]


def lopsided_junction(folder, *, options=(), **settings):
    """Signal "C" shares its green evenly, but nearly all traffic comes from the west."""
    folder.mkdir(exist_ok=True)
    flows = "".join(
        f'<flow id="{start}" from="{start}" to="{goal}" end="600" period="exp({rate})"/>'
        for start, goal, rate in (("WC", "CE", 0.27), ("NC", "CS", 0.03))
    )
    return write_scenario(folder, crossroads(folder, options=options), flows, **settings)
