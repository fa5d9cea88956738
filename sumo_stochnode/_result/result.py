"""`Result`: what `solve` and `simulate` return."""

from collections.abc import Hashable, Iterable
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import networkx as nx

from sumo_stochnode._result import tables
from sumo_stochnode._result.contents import Contents
from sumo_stochnode._result.measures import Solution
from sumo_stochnode._result.paths import travel_table
from sumo_stochnode._support.types import FloatArray

if TYPE_CHECKING:
    import pandas as pd


class Totals(NamedTuple):
    """Expected totals of the whole network and time. demand = throughput + inside + waiting + dropped."""

    demand: float  # vehicles that wanted to depart
    throughput: float  # vehicles that finished their trip
    inside: float  # vehicles in the network at the end
    waiting: float  # vehicles still waiting to enter at the end
    dropped: float  # vehicles lost at a full link
    time_loss: float  # vehicle seconds lost on the edges
    entry_delay: float  # vehicle seconds spent waiting to enter

    @property
    def total_delay(self) -> float:
        """Vehicle seconds lost, the wait to enter included."""
        return self.time_loss + self.entry_delay


class Result:
    """Queue distributions and edge statistics, period by period. Print it for a summary.

    Its numbers do not change when the graph is edited afterwards.
    """

    def __init__(self, graph: nx.DiGraph, solution: Solution) -> None:
        self.model = solution.model
        self.step = solution.step
        self.times = solution.times
        self.warnings = list(dict.fromkeys([*(graph.graph.get("warnings") or ()), *solution.warnings]))
        self.cautions = {link: list(why) for link, why in (solution.cautions or {}).items() if why}
        self._contents = Contents(graph, solution)

    @cached_property
    def totals(self) -> Totals:
        """Where the demand ended up, and the time that it lost."""
        links, entries = self._contents.solution.links, self._contents.solution.entries
        return Totals(
            demand=float(entries.demand.sum()),
            throughput=float(links.arrived.sum()),
            inside=float(self._contents.solution.inside[-1].sum()),
            waiting=float(entries.backlog[-1].sum()),
            dropped=float(entries.dropped.sum()),
            time_loss=float(links.time_loss.sum()),
            entry_delay=float(entries.delay.sum()),
        )

    @property
    def time_loss_band(self) -> tuple[float, float] | None:
        """Between which SUMO's mean of `totals.time_loss` lies four times in five. Only "slotted" has one."""
        bands = self._contents.solution.bands
        return bands.total if bands else None

    def queue_pmf(self, link: Hashable) -> FloatArray:
        """P(n vehicles are ready to leave the link) at `times`, as (times, vehicles): the paper's DQ.

        Args:
            link: A node of the graph, which for a SUMO scenario is an edge's id.
        """
        return self._contents.solution.queue.of(self._contents.position(link)).copy()

    def occupancy_pmf(self, link: Hashable) -> FloatArray:
        """P(n of the link's spaces are taken) at `times`, as (times, vehicles): the paper's UQ.

        Args:
            link: A node of the graph, which for a SUMO scenario is an edge's id.
        """
        return self._contents.solution.occupancy.of(self._contents.position(link)).copy()

    def halting_pmf(self, link: Hashable) -> FloatArray:
        """P(n vehicles halt on the link) at a random moment of each period, as (periods, vehicles).

        Args:
            link: A node of the graph, which for a SUMO scenario is an edge's id.
        """
        return self._contents.solution.links.halting.of(self._contents.position(link)).copy()

    def edges(self) -> "pd.DataFrame":
        """Flow, delay and queues, one row an edge and period."""
        return data_frame(self._contents.edge_table())

    def movements(self) -> "pd.DataFrame":
        """Flow, delay, queue, capacity and level of service, one row a turn and period."""
        return data_frame(self._contents.movement_table())

    def lanes(self) -> "pd.DataFrame":
        """Flow, delay and queues, one row a lane and period."""
        return data_frame(self._contents.lane_table())

    def junctions(self, by: str = "junction") -> "pd.DataFrame":
        """Demand, capacity, control delay, level of service and queues, one row a junction and period.

        The delays are the model's. Only the levels' thresholds are the Highway Capacity Manual's.

        Args:
            by: "junction", or "approach" or "lane" for a row for each of those.
        """
        return data_frame(self._contents.junction_table(by))

    def travel_time(self, edges: Iterable[Hashable]) -> "pd.DataFrame":
        """Seconds from leaving the edge before a path to leaving its last: `mean`, `p50` and `p95`.

        There is a row for each period of entry. Each call runs the model again, to follow the phases.

        Args:
            edges: The path's edges in order. A `...` between two stands for the quickest way with traffic.
        """
        (passage,) = self._contents.passages([self._contents.whole_path(edges)])
        return data_frame(travel_table(passage, self._contents.bounds))

    def __repr__(self) -> str:
        from sumo_stochnode._result.summary import summarise

        return summarise(self)


def contents(result: Result) -> Contents:
    """What the package's own writers and reports read from a result."""
    return result._contents


def data_frame(columns: tables.Columns) -> "pd.DataFrame":
    import pandas as pd

    return pd.DataFrame(columns)
