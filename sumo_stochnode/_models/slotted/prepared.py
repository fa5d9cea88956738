"""The default model behind the door."""

import networkx as nx

from sumo_stochnode._models.prepared import Prepared
from sumo_stochnode._models.slotted.measures.solution import to_solution
from sumo_stochnode._models.slotted.measures.totals import to_totals
from sumo_stochnode._models.slotted.run import Tallies, build_arrays, tally
from sumo_stochnode._models.slotted.study.door import LaneStudy
from sumo_stochnode._models.totals import LinkTotals
from sumo_stochnode._result.measures import Solution


class PreparedLanes(Prepared):
    """Only the junctions' records are made anew for each run."""

    def totals(self) -> LinkTotals:
        return to_totals(self._graph, self._arrays, self._tally(distributions=False))

    def _build(self) -> None:
        self._arrays = build_arrays(self._graph, self._step, self._period)

    def _solve(self, graph: nx.DiGraph) -> Solution:
        tallies = self._tally(distributions=True)
        return to_solution(graph, self._arrays, tallies)._replace(study=LaneStudy(self._arrays, tallies))

    def _tally(self, *, distributions: bool) -> Tallies:
        programs = (self._graph.graph.get("signals") or {}) | self._programs
        return tally(self._arrays, programs, self._capacities, distributions=distributions)
