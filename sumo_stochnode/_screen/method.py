"""How every graph of a screening is solved."""

from typing import NamedTuple

import networkx as nx
import numpy as np

from sumo_stochnode._assignment.rounds import reroute, settled_result
from sumo_stochnode._models.door import solve
from sumo_stochnode._result.result import Result, contents
from sumo_stochnode._routing.demand import FRACTION_BIN
from sumo_stochnode._routing.hand_edits import without_outdated_journeys
from sumo_stochnode._support.types import FloatArray

_ROUNDS = 3
_TOLERANCE = 0.01  # tighter than reroute's own, because an edit moves only the traffic near it


class Method(NamedTuple):
    """How every graph of a screening is solved, and what counts as spillback."""

    model: str
    step: float | None
    period: float
    reroute: bool
    probability: float
    min_length: float

    def as_run(self, graph: nx.DiGraph) -> Result:
        """What `stochnode run` says of the scenario."""
        graph = without_outdated_journeys(graph)
        if self.reroute and "timing" not in graph.graph:  # its trips have not met any traffic yet
            graph = reroute(graph)
        return solve(graph, self.model, step=self.step, period=self.period)

    def settled(self, graph: nx.DiGraph) -> nx.DiGraph:
        """The base for all variants. The better its routes suit it, the fewer solves each variant takes."""
        graph = without_outdated_journeys(graph)
        if not self.reroute:
            return graph
        return reroute(graph, model=self.model, step=self.step, rounds=2 * _ROUNDS, tolerance=_TOLERANCE / 4)

    def solve(self, graph: nx.DiGraph) -> Result:
        """A variant's result. Its periods are the method's, or divide them."""
        if not self.reroute:
            return solve(graph, self.model, step=self.step, period=self.period)
        result = settled_result(graph, self.model, self.step, _ROUNDS, _TOLERANCE)
        if self.period % FRACTION_BIN:
            return solve(contents(result).graph, self.model, step=self.step, period=self.period)
        return result

    def spillback(self, result: Result) -> FloatArray:
        """Each link's chance of spillback in its worst period; 0 for a link too short to count."""
        bounds, solution = contents(result).bounds, contents(result).solution
        period = ((bounds[:-1] + bounds[1:]) / 2 - bounds[0]) // self.period
        firsts, seconds = np.unique(period, return_index=True)[1], np.diff(bounds)[:, None]
        chances = np.add.reduceat(solution.links.spillback * seconds, firsts) / np.add.reduceat(
            seconds, firsts
        )
        lengths = np.array([contents(result).graph.nodes[link]["length"] for link in solution.link_ids])
        return np.where(lengths >= self.min_length, chances.max(axis=0), 0.0)
