"""Reserve capacity: how much more demand a network takes before a queue spills back."""

import math
from collections.abc import Hashable
from typing import NamedTuple

import networkx as nx

from sumo_stochnode._graph.arguments import check_number
from sumo_stochnode._graph.rules import is_number
from sumo_stochnode._result.result import contents
from sumo_stochnode._screen.method import Method
from sumo_stochnode._support.errors import InputError
from sumo_stochnode.edits import scale_demand

PROBABILITY = 0.1
MIN_LENGTH = 30.0  # metres. Shorter edges are mostly pieces of a junction, which any queue covers.
_LOWEST, _HIGHEST = 1 / 64, 64.0
_TOLERANCE = 0.005  # of the scale


class Reserve(NamedTuple):
    """The demand scale at which the first edge spills back, and that edge."""

    scale: float  # 0 if it spills back at any demand, and infinite if no edge ever does
    edge: Hashable | None


def reserve_capacity(
    graph: nx.DiGraph,
    probability: float = PROBABILITY,
    *,
    min_length: float = MIN_LENGTH,
    model: str = "slotted",
    step: float | None = None,
    period: float = 900,
    reroute: bool = True,
) -> Reserve:
    """Find the least demand scale at which some edge spills back for `probability` of some period.

    The search covers scales from 1/64 to 64, takes about ten solves, and is exact to 0.5%. A scale of 1.2
    is a reserve of 20%.

    Args:
        graph: The scenario.
        probability: An edge counts as spilling back if it does so for this share of some period.
        min_length: Metres below which an edge's spillback does not count.
        model: The model, as for `solve`.
        step: The model's time step in seconds, as for `solve`.
        period: Seconds of each interval in which spillback is judged.
        reroute: Whether trips answer to the congestion of each scale.
    """
    check_spillback_limits(probability, min_length)
    check_number("period", period, positive=True)
    return find_reserve(graph, Method(model, step, period, reroute, probability, min_length))


def find_reserve(graph: nx.DiGraph, method: Method) -> Reserve:
    """Double or halve the scale until spillback starts or stops, then bisect."""
    graph = method.settled(graph)
    safe, spilling = 0.0, Reserve(math.inf, None)
    scale = 1.0
    while _LOWEST <= scale <= _HIGHEST and spilling.scale > safe * (1 + _TOLERANCE):
        result = method.solved(scale_demand(graph, scale))
        chances = method.spillback(result)
        if chances.max() >= method.probability:
            spilling = Reserve(scale, contents(result).solution.link_ids[chances.argmax()])
        else:
            safe = scale
        scale = 2 * safe if math.isinf(spilling.scale) else (safe + spilling.scale) / 2
    return spilling if safe else Reserve(0.0, spilling.edge)


def check_spillback_limits(probability: float, min_length: float) -> None:
    """Refuse a definition of spillback that makes no sense."""
    if not (is_number(probability) and 0 < probability < 1):
        raise InputError(f"probability must lie between 0 and 1, not {probability!r}.")
    check_number("min_length", min_length)
