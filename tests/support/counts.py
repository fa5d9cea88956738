"""What a graph says of its traffic and signals, worked out with no model."""

import numpy as np

from sumo_stochnode._graph.profiles import total, values_at


def departed(graph):
    """Vehicles that start on each link within the window."""
    window = graph.graph["begin"], graph.graph["end"]
    return {link: total(demand, *window) for link, demand in graph.nodes(data="demand") if demand}


def expected_counts(graph, *, at=None):
    """Vehicles on each link if all follow the fractions of the bin round one time, by default the first."""
    moment = graph.graph["begin"] if at is None else at
    index = {link: number for number, link in enumerate(graph)}
    system, starting = np.eye(len(index)), np.zeros(len(index))
    for source, target, fraction in graph.edges(data="fraction", default=0.0):
        system[index[target], index[source]] -= _over_bin(graph, source, fraction, moment)
    for link, vehicles in departed(graph).items():
        starting[index[link]] = vehicles
    counts = np.linalg.solve(system, starting)
    return {link: count for link, count in zip(graph, counts.tolist(), strict=True) if count > 1e-9}


def _over_bin(graph, link, fraction, moment):
    """Where a bin has several spans, each counts by the vehicles that the link expects in it."""
    schedule, vehicles = graph.graph.get("sumo_schedule"), graph.nodes[link].get("sumo_schedule", ())
    if not schedule or len(vehicles) != len(schedule["times"]) - 1:
        return values_at(fraction, np.array([moment], float), hold_first=True)[0]
    times, parts = np.array(schedule["times"][:-1]), schedule["parts"]
    first = (np.searchsorted(times, moment, side="right") - 1) // parts * parts
    spans = slice(first, first + parts)
    weights = np.add(vehicles[spans], 1e-12)
    return np.average(values_at(fraction, times[spans], hold_first=True), weights=weights)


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
