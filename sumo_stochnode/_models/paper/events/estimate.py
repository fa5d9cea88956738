"""A simulated result, and its sampling error by the method of batch means."""

from typing import TYPE_CHECKING

import networkx as nx
import numpy as np

from sumo_stochnode._result.measures import Solution
from sumo_stochnode._result.result import Result, data_frame
from sumo_stochnode._result.statistics import means
from sumo_stochnode._result.tables import stack_periods
from sumo_stochnode._support.errors import InputError
from sumo_stochnode._support.types import FloatArray

if TYPE_CHECKING:
    import pandas as pd


class Scatter:
    """How far the batches' estimates lie apart, kept by Welford's running sums."""

    def __init__(self) -> None:
        self.batches = 0
        self.replications = 0
        self._means: dict[str, FloatArray] = {}
        self._squares: dict[str, FloatArray] = {}

    def add(self, batch: Solution, replications: int) -> None:
        self.batches += 1
        self.replications += replications
        for name, estimate in _estimates(batch).items():
            mean = self._means.setdefault(name, np.zeros(estimate.shape))
            deviation = estimate - mean
            mean += deviation * (replications / self.replications)
            self._squares[name] = self._squares.get(name, 0.0) + replications * deviation * (estimate - mean)

    def standard_errors(self) -> dict[str, FloatArray]:
        divisor = (self.batches - 1) * self.replications
        return {name: np.sqrt(np.maximum(squares, 0.0) / divisor) for name, squares in self._squares.items()}


def _estimates(solution: Solution) -> dict[str, FloatArray]:
    links = solution.links
    return {
        "entered": links.entered,
        "departed": links.departed,
        "left": links.left,
        "arrived": links.arrived,
        "time_loss": links.time_loss,
        "waiting_time": links.waiting_time,
        "queue_mean": means(links.halting),
        "spillback_probability": links.spillback,
        "entry_delay": solution.entries.delay,
        "dropped": solution.entries.dropped,
        "queue_at_end": means(solution.queue),
        "occupancy_at_end": means(solution.occupancy),
    }


class SimulatedResult(Result):
    """A `Result` that is the mean of many random runs."""

    def __init__(self, graph: nx.DiGraph, solution: Solution, scatter: Scatter) -> None:
        super().__init__(graph, solution)
        self._scatter = scatter

    def confidence(self, level: float = 0.95) -> "pd.DataFrame":
        """Half-widths of confidence intervals, in the rows of `edges()` and under its column names.

        `queue_at_end` and `occupancy_at_end` are for the means of `queue_pmf` and `occupancy_pmf`.

        Args:
            level: The chance that an interval holds the true mean, between 0 and 1.
        """
        from scipy.special import stdtrit

        if not 0 < level < 1:
            raise InputError(f"level must be between 0 and 1, such as 0.95, not {level}.")
        if self._scatter.batches < 2:
            raise InputError("One replication gives no confidence interval. Simulate at least 2.")
        quantile = stdtrit(self._scatter.batches - 1, (1 + level) / 2)
        widths = {name: quantile * error for name, error in self._scatter.standard_errors().items()}
        return data_frame(stack_periods({"edge": self._contents.links.ids}, self._contents.bounds, widths))
