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
    # A link whose traffic is even within each few spans has one number for them.
    shared = np.arange(len(edges) - 1) // schedule.get("parts", 1)
    rows = [nodes[link].get(SCHEDULE) or [0.0] * len(shared) for link in links]
    if not rows or any(len(row) not in (len(shared), shared[-1] + 1) for row in rows):
        return None
    vehicles = np.array([row if len(row) == len(shared) else np.take(row, shared) for row in rows], float)
    departures = integrals(demand, edges[0], edges[-1])
    found = checksum(vehicles, departures, turns[0], turns[1], tabulate(turns[2], edges[:-1]).T)
    if not np.isclose(found, schedule["checksum"], rtol=_SAME):
        return None
    spans = np.append(times, edges[-1])
    span = np.minimum(np.searchsorted(edges, spans, side="right"), len(shared)) - 1
    before = (
        np.cumsum(vehicles, axis=1)[:, span]
        - vehicles[:, span] * (edges[span + 1] - spans) / np.diff(edges)[span]
    )
    return np.asarray(np.maximum(np.diff(before), 0.0).T * departures.sum() / schedule["departures"])
