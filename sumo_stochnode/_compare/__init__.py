"""Cross-checking the model and a microsimulation."""

from collections.abc import Iterable
from numbers import Integral

import networkx as nx

from sumo_stochnode._compare.comparison import Comparison
from sumo_stochnode._compare.intervals import (
    align,
    edgedata_files,
    has_bounds,
    positions_of,
    read_runs,
    solve_between,
)
from sumo_stochnode._graph.validation import validate
from sumo_stochnode._models.door import solve
from sumo_stochnode._result.result import contents
from sumo_stochnode._support.errors import InputError
from sumo_stochnode._support.progress import stage
from sumo_stochnode._support.types import FilePath
from sumo_stochnode.converters._sumo.probes import probe_runs
from sumo_stochnode.converters._sumo.program import usable_release
from sumo_stochnode.converters._sumo.runner import scenario_of

__all__ = ["Comparison", "compare"]

MAX_SEEDS = 10_000


def compare(
    graph: nx.DiGraph,
    *,
    seeds: int | None = None,
    edgedata: FilePath | Iterable[FilePath] | None = None,
    model: str = "slotted",
    step: float | None = None,
    period: float | None = None,
    workers: int | None = None,
    progress: bool = False,
) -> Comparison:
    """Compare the model with SUMO, edge by edge and period by period.

    Args:
        graph: The scenario. SUMO runs the files that it was read from, and knows nothing of edits to it.
        seeds: Run SUMO this many times. Give either this or `edgedata`.
        edgedata: Files of edgeData or laneData, one a run. Their intervals are the periods.
        model: The model, as for `solve`.
        step: The model's time step in seconds, as for `solve`.
        period: With `seeds`, the seconds of each interval (default 900).
        workers: SUMO runs at a time (default: all cores).
        progress: Whether to show progress on standard error.
    """
    if (seeds is None) == (edgedata is None):
        raise InputError("Give either `seeds`, to run SUMO, or `edgedata`, to read runs that you have made.")
    validate(graph)
    if edgedata is not None:
        if period is not None:
            raise InputError("The intervals of the edgeData are the periods. Leave out the period.")
        return _with_files(graph, edgedata, model, step, progress)
    for name, count in (("seeds", seeds), ("workers", 1 if workers is None else workers)):
        if not (isinstance(count, Integral) and 1 <= int(count) <= MAX_SEEDS):
            raise InputError(f"{name} must be a whole number from 1 to {MAX_SEEDS:,}, not {count!r}.")
    scenario, period = scenario_of(graph), 900.0 if period is None else period
    release = usable_release()
    with stage("Solving", shown=progress):  # first, because it is quick and may refuse
        result = solve(graph, model, step=step, period=period)
    probed = probe_runs(
        scenario,
        positions_of(contents(result).solution.link_ids),
        seeds=seeds or 0,
        period=period,
        workers=workers,
        progress=progress,
    )
    runs = align([run.observed._replace(release=release) for run in probed], scenario.begin, scenario.end)
    if not has_bounds(result, runs.bounds):  # SUMO rounds the intervals to its own step
        result = solve_between(graph, runs.bounds, model, step)
    return Comparison(result, runs, probed)


def _with_files(
    graph: nx.DiGraph, edgedata: FilePath | Iterable[FilePath], model: str, step: float | None, progress: bool
) -> Comparison:
    files, positions = edgedata_files(edgedata), positions_of(graph)
    runs = read_runs(graph, files, progress=progress)
    with stage("Solving", shown=progress):
        result = solve_between(graph, runs.bounds, model, step)
    order = [positions[str(link)] for link in contents(result).solution.link_ids]
    runs = runs._replace(values={name: values[..., order] for name, values in runs.values.items()})
    return Comparison(result, runs, inputs=files)
