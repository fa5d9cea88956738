"""How every graph of a screening is solved."""

from collections import deque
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

_ROUNDS = 3
_TOLERANCE = 0.003  # tighter than reroute's own, because an edit moves only the traffic near it


class Solved(NamedTuple):
    result: Result
    answered: bool  # whether trips have changed their routes for it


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
        return reroute(graph, model=self.model, step=self.step, rounds=2 * _ROUNDS, tolerance=0.0)

    def solve(self, graph: nx.DiGraph) -> Solved:
        """A valid variant's result. Its periods are the method's, or divide them."""
        if not (self.reroute and can_change(graph)):
            return Solved(self._solve(graph), False)
        return self._last(round_results(graph, self.model, self.step, _ROUNDS, _TOLERANCE, self._detail()))

    def rounds_of_base(self, graph: nx.DiGraph) -> tuple[Solved, float]:
        """The base after all the rounds that a variant may take, and by how much its delay swings in them."""
        delays = []

        def noted(result: Result) -> Result:
            delays.append(result.totals.total_delay)
            return result

        last = self._last(
            map(noted, round_results(graph, self.model, self.step, _ROUNDS, 0.0, self._detail()))
        )
        return last, max(delays) - min(delays)

    def _last(self, results: Iterator[Result]) -> Solved:
        ((rounds, result),) = deque(enumerate(results), maxlen=1)
        if self.period % FRACTION_BIN:
            result = self._solve(contents(result).graph)
        return Solved(result, rounds > 0)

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
