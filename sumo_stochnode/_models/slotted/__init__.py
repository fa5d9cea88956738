"""The default model: one Markov chain for each lane, in steps of about a headway. See docs/model.md."""

import networkx as nx

from sumo_stochnode._models.slotted.measures.solution import to_solution
from sumo_stochnode._models.slotted.run import Prepared, prepare, tally
from sumo_stochnode._result.measures import Solution

__all__ = ["Prepared", "prepare", "run", "tally"]


def run(graph: nx.DiGraph, step: float | None, period: float) -> Solution:
    """Solve a valid graph."""
    prepared = prepare(graph, step, period)
    return to_solution(graph, prepared, tally(prepared, graph.graph.get("signals") or {}))
