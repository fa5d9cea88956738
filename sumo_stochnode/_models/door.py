"""The one way to the models: `prepare` a graph, change it, and run. `solve` does it all at once."""

import math

import networkx as nx

from sumo_stochnode._graph.validation import validate
from sumo_stochnode._models import MODELS
from sumo_stochnode._models.prepared import Prepared
from sumo_stochnode._result.result import Result
from sumo_stochnode._support.collector import collector_paused
from sumo_stochnode._support.errors import InputError


def solve(
    graph: nx.DiGraph, model: str = "slotted", *, step: float | None = None, period: float = 900
) -> Result:
    """Compute the queue distributions and edge statistics of a graph.

    Args:
        graph: The scenario, from `read_sumo`, `read_graph` or built by hand.
        model: "slotted", or one of the paper's: "mixture", "marginal" or "ltm".
        step: The model's time step in seconds. It is part of the model, so leave it unless you study it.
        period: Seconds of each interval that results are reported for.
    """
    return prepare(graph, model, step=step, period=period).result()


def prepare(
    graph: nx.DiGraph,
    model: str = "slotted",
    *,
    step: float | None = None,
    period: float = 900,
    is_valid: bool = False,
) -> Prepared:
    """Make the graph's arrays, for any number of runs. The first arguments are those of `solve`.

    `is_valid` spares the check of a graph that only this package has changed since its last one.
    """
    if model not in MODELS:
        raise InputError(f'There is no model "{model}". Choose one of: {", ".join(MODELS)}.')
    for name, seconds in (("step", step), ("period", period)):
        if seconds is not None and not (math.isfinite(seconds) and seconds > 0):
            raise InputError(f"{name} must be a positive number of seconds, not {seconds}.")
    with collector_paused():
        if not is_valid:
            validate(graph)
        # Each model loads its kernels when it is imported.
        if model == "slotted":
            from sumo_stochnode._models.slotted.prepared import PreparedLanes

            return PreparedLanes(graph, step, float(period))
        from sumo_stochnode._models.paper.prepared import PreparedLinks

        return PreparedLinks(model, graph, step, float(period))
