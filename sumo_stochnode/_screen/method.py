"""How every graph of a screening is solved."""

from collections.abc import Hashable, Iterator
from typing import NamedTuple

import networkx as nx
import numpy as np

from sumo_stochnode._assignment.rounds import can_change, reroute, round_results
from sumo_stochnode._models.door import prepare, solve
from sumo_stochnode._models.prepared import Detail
from sumo_stochnode._result.result import Result, contents
from sumo_stochnode._routing.demand import FRACTION_BIN
from sumo_stochnode._routing.hand_edits import without_outdated_journeys
from sumo_stochnode._support.types import FloatArray

_ROUNDS, _ROUNDS_OF_BASE = 5, 8
_TOLERANCE = 0.003  # tighter than reroute's own, because an edit moves only the traffic near it


class Method(NamedTuple):
    """How every graph of a screening is solved, and what counts as spillback."""

    model: str
    step: float | None
    period: float
    reroute: bool
    probability: float
    min_length: float
    paths: tuple[tuple[str, list[Hashable]], ...] = ()  # by name, whose travel times are wanted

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
        return reroute(graph, model=self.model, step=self.step, rounds=_ROUNDS_OF_BASE, tolerance=0.0)

    def rounds(self, graph: nx.DiGraph, tolerance: float = _TOLERANCE) -> Iterator[Result]:
        """A valid variant's result on its own routes and, if trips want to move, after each round.

        Their periods are the method's, or divide them.
        """
        if not (self.reroute and can_change(graph)):
            return iter([self._solve(graph)])
        results = round_results(graph, self.model, self.step, _ROUNDS, tolerance, self._detail())
        return map(self._in_periods, results)

    def _in_periods(self, result: Result) -> Result:
        return self._solve(contents(result).graph) if self.period % FRACTION_BIN else result

    def _solve(self, graph: nx.DiGraph) -> Result:
        return prepare(graph, self.model, step=self.step, period=self.period, is_valid=True).result(
            self._detail()
        )

    def _detail(self) -> Detail:
        return Detail.WHOLE if self.paths else Detail.LINKS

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
