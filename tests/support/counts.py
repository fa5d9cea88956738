"""What a graph says of its traffic and signals, worked out with no model."""

import numpy as np

from sumo_stochnode._graph.profiles import total, values_at


def departed(graph):
    """Vehicles that start on each link within the window."""
    window = graph.graph["begin"], graph.graph["end"]
    return {link: total(demand, *window) for link, demand in graph.nodes(data="demand") if demand}


def expected_counts(graph, *, at=None):
    """Vehicles on each link if all follow the fractions that hold at one time, by default the first."""
    moment = np.array([graph.graph["begin"] if at is None else at], dtype=float)
    index = {link: number for number, link in enumerate(graph)}
    system, starting = np.eye(len(index)), np.zeros(len(index))
    for source, target, fraction in graph.edges(data="fraction", default=0.0):
        system[index[target], index[source]] -= values_at(fraction, moment, hold_first=True)[0]
    for link, vehicles in departed(graph).items():
        starting[index[link]] = vehicles
    counts = np.linalg.solve(system, starting)
    return {link: count for link, count in zip(graph, counts.tolist(), strict=True) if count > 1e-9}


def signal_state(program, time):
    """The letters that a program shows at a time, with every phase at its planned duration."""
    for switch in program.get("switches", ()):
        if switch["time"] <= time:
            program = switch
    into_cycle = (time - program["offset"]) % sum(phase["duration"] for phase in program["phases"])
    for phase in program["phases"]:
        into_cycle -= phase["duration"]
        if into_cycle < 0:
            return phase["state"]
    raise AssertionError("the time lies beyond the cycle")
