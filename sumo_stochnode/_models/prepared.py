"""A graph that is ready to run, any number of times and with changes."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Mapping
from copy import copy
from enum import IntEnum
from typing import NamedTuple, Self, TypeAlias

import networkx as nx

from sumo_stochnode._graph.fit import Fits
from sumo_stochnode._models.steering import Steering
from sumo_stochnode._models.totals import LinkTotals
from sumo_stochnode._result.measures import Solution
from sumo_stochnode._result.result import Result
from sumo_stochnode._support.collector import collector_paused
from sumo_stochnode._support.errors import InputError
from sumo_stochnode._support.types import Attributes, BoolArray, FloatArray

Programs: TypeAlias = dict[Hashable, Attributes]  # by signal
Capacities: TypeAlias = Mapping[tuple[Hashable, Hashable], float]  # factors, by (link, next link)

_NO_CALIBRATION = 'Only the model "slotted" can be calibrated.'


class Detail(IntEnum):
    """How much a run finds out. Each level costs more than the one before."""

    TOTALS = 0  # flows and delays
    LINKS = 1  # the links' measures
    WHOLE = 2  # lanes, the distributions of DQ and UQ, bands and cautions
    JUNCTIONS = 3  # for tables: in place of DQ and UQ, the capacities and backs that take a second run later


class Levers(NamedTuple):
    """What a calibration can adjust, in the order of the graph's links."""

    signalled: BoolArray  # it has a green
    yields: BoolArray  # its drivers look for gaps
    merges: BoolArray  # or take turns
    least_headway: FloatArray  # the factor at which a lane passes one vehicle a step


class Prepared(ABC):
    """A change returns a new object that shares the arrays. Runs alter nothing, so threads may share it."""

    def __init__(self, graph: nx.DiGraph, step: float | None, period: float) -> None:
        self._graph, self._step, self._period = graph, step, period
        self._programs: Programs = {}
        self._capacities: Capacities = {}
        self._build()

    def with_signals(self, programs: Programs) -> Self:
        """Other timings for some signals. The arrays stay, so a program must keep who yields to whom."""
        changed = copy(self)
        changed._programs = self._programs | programs
        return changed

    def with_capacities(self, factors: Capacities) -> Self:
        """Multiply the capacity of some movements. The arrays stay, and so does the step."""
        changed = copy(self)
        changed._capacities = {**self._capacities, **factors}
        return changed

    def with_traffic(self, graph: nx.DiGraph) -> Self:
        """The demand and routes of a valid copy of the graph. They decide which lanes need arrays."""
        changed = copy(self)
        changed._graph = graph
        changed._build()
        return changed

    def with_settings(self, fits: Fits) -> Self:
        """These settings of headway, green and gap in place of the graph's calibration. The arrays stay."""
        raise InputError(_NO_CALIBRATION)

    def levers(self) -> Levers:
        """Which settings can act on each link."""
        raise InputError(_NO_CALIBRATION)

    def result(self, detail: Detail = Detail.WHOLE) -> Result:
        """Run. A result with other than `WHOLE` is for use inside the package."""
        with collector_paused():
            graph = with_programs(self._graph, self._programs) if self._programs else self._graph
            return Result(graph, self._solve(graph, detail))

    @abstractmethod
    def steering(self) -> Steering:
        """Start a run for the links' measures, which goes period by period."""

    @abstractmethod
    def totals(self) -> LinkTotals:
        """Run as quickly as the model can, for the totals alone."""

    @abstractmethod
    def _build(self) -> None:
        """Make the arrays that do not depend on signal timings or capacities."""

    @abstractmethod
    def _solve(self, graph: nx.DiGraph, detail: Detail) -> Solution:
        """Run. `graph` has the changed programs."""


def with_programs(graph: nx.DiGraph, programs: Programs) -> nx.DiGraph:
    """A copy of the graph in which some signals have other programs."""
    edited = graph.copy()
    edited.graph["signals"] = (graph.graph.get("signals") or {}) | programs
    return edited
