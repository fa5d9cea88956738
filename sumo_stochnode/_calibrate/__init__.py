"""Fitting a graph to runs of SUMO. See docs/calibrate.md."""

from collections.abc import Iterable

import networkx as nx

from sumo_stochnode._calibrate.fitting import Case, Fitting
from sumo_stochnode._calibrate.observations import INTERVAL, observations_of
from sumo_stochnode._compare import MAX_SEEDS
from sumo_stochnode._compare.intervals import Runs, align, edgedata_files, positions_of, read_runs
from sumo_stochnode._graph.arguments import check_count
from sumo_stochnode._graph.fit import with_fits
from sumo_stochnode._graph.validation import validate
from sumo_stochnode._support.errors import InputError
from sumo_stochnode._support.progress import progress_bar
from sumo_stochnode._support.types import FilePath
from sumo_stochnode.converters._sumo.probes import edge_runs
from sumo_stochnode.converters._sumo.program import usable_release
from sumo_stochnode.converters._sumo.runner import scenario_of

__all__ = ["calibrate"]

FIRST_SEED = 100_001  # beyond those of `compare` and `--verify`, which so stay a fair test


def calibrate(
    graph: nx.DiGraph,
    *,
    seeds: int | None = None,
    edgedata: FilePath | Iterable[FilePath] | None = None,
    workers: int | None = None,
    progress: bool = False,
) -> nx.DiGraph:
    """A copy of the graph that is fitted to SUMO, for `solve`, `screen`, `optimize` and `write_graph`.

    Each approach gets a headway, an effective green and a gap window, as far from the defaults as the runs
    can show. What remains becomes a correction of each edge's delay. An earlier calibration is replaced.
    The copy's `graph["sumo_fit"]["errors"]` has the error before and after, on a run not fitted to.

    Args:
        graph: The scenario, which stays as it is. SUMO runs the files that it was read from, and knows
            nothing of edits to it.
        seeds: Fit to this many runs of SUMO. One more is made for the check. Give either this or `edgedata`.
        edgedata: Files of edgeData or laneData, one a run. The last is kept back for the check, and then
            fitted to as well.
        workers: SUMO runs at a time (default: all cores).
        progress: Whether to show progress on standard error.
    """
    if (seeds is None) == (edgedata is None):
        raise InputError("Give either `seeds`, to run SUMO, or `edgedata`, to read runs that you have made.")
    if workers is not None:
        check_count("workers", workers)
    validate(graph)
    if edgedata is None:
        runs = _run_sumo(graph, seeds, workers, progress)
    else:
        runs = read_runs(graph, edgedata_files(edgedata), progress=progress)
    seen, graph = observations_of(graph, runs), with_fits(graph, None, {})
    has_check = len(seen.loss) > 1
    with progress_bar("Fitting", 0, unit=" solves", shown=progress) as advance:
        case = Case(graph, seen.of_runs(slice(-1)) if has_check else seen)
        fitting = Fitting([case], {}, lambda: advance(1))
        errors = fitting.errors_on(seen.of_runs(slice(-1, None))) if has_check else None
        if has_check and edgedata is not None:
            fitting.take_in(seen)
    summary, fits = fitting.records()
    return with_fits(
        graph, summary | {"errors": errors, "warnings": [*runs.warnings, *fitting.doubts()]}, fits
    )


def _run_sumo(graph: nx.DiGraph, seeds: int | None, workers: int | None, progress: bool) -> Runs:
    check_count("seeds", seeds, most=MAX_SEEDS)
    scenario, release = scenario_of(graph), usable_release()
    chosen = range(FIRST_SEED, FIRST_SEED + (seeds or 0) + 1)
    runs = edge_runs(
        scenario, positions_of(graph), chosen, period=INTERVAL, workers=workers, progress=progress
    )
    return align([observed._replace(release=release) for observed, _ in runs], scenario.begin, scenario.end)
