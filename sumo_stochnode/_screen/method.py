"""How every graph of a screening is solved."""

from collections.abc import Hashable
from typing import NamedTuple

import networkx as nx
import numpy as np

from sumo_stochnode._assignment.assignment import PERIOD
from sumo_stochnode._assignment.rounds import driven_result, has_choice, reroute, settle_routes
from sumo_stochnode._models.door import prepare, solve
from sumo_stochnode._models.prepared import Detail
from sumo_stochnode._result.result import Result, contents
from sumo_stochnode._routing.demand import completed, sketch_of
from sumo_stochnode._routing.hand_edits import without_outdated_journeys
from sumo_stochnode._support.types import FloatArray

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

    @property
    def takes_routing_run(self) -> bool:
        """Whether the run in which trips choose their routes is the result. Else a solve follows it."""
        return self.reroute and not (self.paths or self.period % PERIOD)

    def as_run(self, graph: nx.DiGraph) -> Result:
        """What `stochnode run` says of the scenario."""
        graph = without_outdated_journeys(graph)
        if self.reroute and "timing" not in graph.graph:  # its trips have not met any traffic yet
            graph = reroute(graph)
        return solve(graph, self.model, step=self.step, period=self.period)

    def settled(self, graph: nx.DiGraph) -> nx.DiGraph:
        """The base for all variants. It has lanes for all the ways that its trips choose."""
        graph = without_outdated_journeys(graph)
        if not self.reroute:
            return graph
        return reroute(graph, model=self.model, step=self.step, tolerance=_TOLERANCE)

    def start_of_edits(self, base: nx.DiGraph) -> nx.DiGraph:
        """The settled base, with no more than `solved` needs of its variants."""
        return sketch_of(base) if self.takes_routing_run and has_choice(base) else base

    def solved(self, graph: nx.DiGraph) -> Result:
        """A valid variant's result. Its periods are the method's, or divide them."""
        if self.takes_routing_run and (result := driven_result(graph, self.model, self.step, _TOLERANCE)):
            return result
        if self.reroute and not self.takes_routing_run:
            settle_routes(graph := graph.copy(), self.model, self.step, tolerance=_TOLERANCE)
        prepared = prepare(completed(graph), self.model, step=self.step, period=self.period, is_valid=True)
        return prepared.result(Detail.WHOLE if self.paths else Detail.LINKS)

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
