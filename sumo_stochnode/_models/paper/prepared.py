"""The paper's models behind the door."""

from importlib import import_module

import networkx as nx

from sumo_stochnode._graph.fit import FIT
from sumo_stochnode._models.prepared import Detail, Prepared
from sumo_stochnode._models.steering import Steering
from sumo_stochnode._models.totals import LinkTotals, totals_of
from sumo_stochnode._result.measures import Entries, Measures, Solution
from sumo_stochnode._result.regrouping import regrouped
from sumo_stochnode._result.result import Result, contents
from sumo_stochnode._support.errors import InputError
from sumo_stochnode._support.types import FloatArray


class _Replay(Steering):
    """These models cannot be steered, so this only tells of a run that is over."""

    def __init__(self, result: Result) -> None:
        self.streams, self._result, self._period = [], result, 0

    def advance(self, entering: FloatArray, departing: FloatArray) -> tuple[Measures, Entries]:
        found, self._period = contents(self._result), self._period + 1
        alone = regrouped(found.solution, found.bounds, found.bounds[self._period - 1 : self._period + 1])
        return alone.links, alone.entries

    def result(self) -> Result:
        return self._result


class PreparedLinks(Prepared):
    """Signals are part of these models' service rates, so each run makes its own arrays."""

    def __init__(self, model: str, graph: nx.DiGraph, step: float | None, period: float) -> None:
        self._model = model
        super().__init__(graph, step, period)

    def totals(self) -> LinkTotals:
        return totals_of(contents(self.result()).solution, self._graph.graph.get("begin", 0))

    def steering(self) -> Steering:
        return _Replay(self.result(Detail.LINKS))

    def _build(self) -> None:
        self._run = import_module(f"{__package__}.{self._model}").run

    def _solve(self, graph: nx.DiGraph, detail: Detail) -> Solution:
        if self._capacities:
            raise InputError(f'The model "{self._model}" has no capacity for each movement. Use "slotted".')
        solution: Solution = self._run(graph, self._step, self._period)
        if FIT in graph.graph:
            note = f'The graph is calibrated for the model "slotted". "{self._model}" does without that.'
            return solution._replace(warnings=(*solution.warnings, note))
        return solution
