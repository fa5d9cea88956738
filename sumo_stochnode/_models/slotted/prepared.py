"""The default model behind the door."""

from copy import copy
from typing import Self

import networkx as nx

from sumo_stochnode._graph.fit import Fits, standing_fits
from sumo_stochnode._models.prepared import Detail, Levers, Prepared
from sumo_stochnode._models.slotted.measures.corrections import is_corrected
from sumo_stochnode._models.slotted.measures.inventory import take_inventory
from sumo_stochnode._models.slotted.measures.solution import to_solution
from sumo_stochnode._models.slotted.measures.totals import to_totals
from sumo_stochnode._models.slotted.records.junctions import Junctions
from sumo_stochnode._models.slotted.run import Tallies, junctions_for, tally
from sumo_stochnode._models.slotted.start.arrays import build_arrays
from sumo_stochnode._models.slotted.steering import SteeredLanes
from sumo_stochnode._models.slotted.study.door import LaneStudy
from sumo_stochnode._models.slotted.tuning import find_levers, find_tuning
from sumo_stochnode._models.steering import Steering
from sumo_stochnode._models.totals import LinkTotals
from sumo_stochnode._result.measures import Solution
from sumo_stochnode._result.result import Result
from sumo_stochnode._support.wording import count_of


class PreparedLanes(Prepared):
    """Only the junctions' records are made anew for each run."""

    def totals(self) -> LinkTotals:
        detail = Detail.LINKS if is_corrected(self._arrays) else Detail.TOTALS
        return to_totals(self._arrays, tally(self._arrays, self._junctions(), detail), self._inventory)

    def steering(self) -> Steering:
        def finish(tallies: Tallies) -> Result:
            return Result(self._graph, self._solution(self._graph, tallies))

        return SteeredLanes(self._arrays, self._junctions(), self._inventory, finish)

    def with_settings(self, fits: Fits) -> Self:
        changed = copy(self)
        changed._arrays = self._arrays._replace(tuning=find_tuning(self._graph, self._arrays.network, fits))
        return changed

    def levers(self) -> Levers:
        return find_levers(self._graph, self._arrays.network, self._arrays.timeline.step)

    def _build(self) -> None:
        arrays = build_arrays(self._graph, self._step, self._period)
        fits, self._outdated = standing_fits(self._graph)
        self._inventory = take_inventory(self._graph, arrays.network)
        self._arrays = arrays._replace(tuning=find_tuning(self._graph, arrays.network, fits))

    def _solve(self, graph: nx.DiGraph, detail: Detail) -> Solution:
        return self._solution(graph, tally(self._arrays, self._junctions(), detail))

    def _solution(self, graph: nx.DiGraph, tallies: Tallies) -> Solution:
        solution = to_solution(graph, self._arrays, tallies, self._inventory)
        if tallies.detail >= Detail.WHOLE:
            solution = solution._replace(study=LaneStudy(self._arrays, tallies))
        if not self._outdated:
            return solution
        note = (
            f"Edits have outdated the calibration of {count_of(self._outdated, 'edge')}, which do without it."
        )
        return solution._replace(warnings=(*solution.warnings, note))

    def _junctions(self) -> Junctions:
        programs = (self._graph.graph.get("signals") or {}) | self._programs
        return junctions_for(self._arrays, programs, self._capacities)
