"""`solve`: check the arguments and hand the graph to a model."""

import math
from importlib import import_module

import networkx as nx

from sumo_stochnode._collector import collector_paused
from sumo_stochnode._errors import InputError
from sumo_stochnode._graph.validation import validate
from sumo_stochnode._models import MODELS
from sumo_stochnode._result.result import Result


def solve(
    graph: nx.DiGraph, model: str = "slotted", *, step: float | None = None, period: float = 900
) -> Result:
    """Compute the queue distributions and edge statistics of a graph.

    `step` is the model's time step in seconds; it is part of the model, so leave it at its default unless
    you study it. `period` is the length in seconds of the intervals that results are reported for.
    """
    if model not in MODELS:
        raise InputError(f'There is no model "{model}". Choose one of: {", ".join(MODELS)}.')
    for name, seconds in (("step", step), ("period", period)):
        if seconds is not None and not (math.isfinite(seconds) and seconds > 0):
            raise InputError(f"{name} must be a positive number of seconds, not {seconds}.")
    with collector_paused():
        validate(graph)
        run = import_module(f"sumo_stochnode._models.{model}").run
        return Result(graph, run(graph, step, float(period)))
