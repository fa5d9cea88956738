"""How many vehicles each link expects in each span of time, if nothing holds them up.

Turning fractions that were counted at free flow belong to those vehicles, and not to the clock.
"""

from collections.abc import Hashable, Sequence

import networkx as nx
import numpy as np

from sumo_stochnode._graph.profile_arrays import Steps, integrals, tabulate
from sumo_stochnode._support.types import FloatArray, IntArray

SCHEDULE = "sumo_schedule"
_SAME = 1e-6  # Numerical: of a checksum


def checksum(
    vehicles: FloatArray, departures: FloatArray, source: IntArray, target: IntArray, fractions: FloatArray
) -> float:
    """A number that any edit of demand or fractions changes, but for one factor on all demand.

    `vehicles` is (links, spans), `departures` (links,) and `fractions` (turns, spans).
    """
    weight = vehicles.sum(axis=1)
    starting = weight[: len(departures)] @ departures / max(departures.sum(), _SAME)
    return float(starting + (vehicles[source] * fractions).sum(axis=1) @ np.sqrt(weight[target]))


def expected_vehicles(
    graph: nx.DiGraph,
    links: Sequence[Hashable],
    demand: Steps,
    turns: tuple[IntArray, IntArray, Steps],
    times: FloatArray,
) -> FloatArray | None:
    """From each of `times` to the next, as (times, links). None if edits have outdated the schedule.

    `demand` is that of the first links, and `turns` are the sources, targets and fractions among the links.
    """
    if not (schedule := graph.graph.get(SCHEDULE)):
        return None
    edges, nodes = np.array(schedule["times"], float), graph.nodes
    if (edges[0], edges[-1]) != (times[0], graph.graph["end"]):
        return None
    nobody = [0.0] * (len(edges) - 1)
    rows = [nodes[link].get(SCHEDULE) or nobody for link in links]
    if not rows or any(len(row) != len(nobody) for row in rows):
        return None
    vehicles, departures = np.array(rows, float), integrals(demand, edges[0], edges[-1])
    found = checksum(vehicles, departures, turns[0], turns[1], tabulate(turns[2], edges[:-1]))
    if not np.isclose(found, schedule["checksum"], rtol=_SAME):
        return None
    spans = np.append(times, edges[-1])
    overlap = np.minimum(spans[1:, None], edges[1:]) - np.maximum(spans[:-1, None], edges[:-1])
    scale = departures.sum() / schedule["departures"]
    return np.asarray(np.maximum(overlap, 0.0) / np.diff(edges) @ vehicles.T * scale)
