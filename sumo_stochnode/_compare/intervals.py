"""Bringing SUMO's runs and the model onto the same intervals."""

import math
from collections.abc import Iterable
from os import PathLike
from typing import NamedTuple

import networkx as nx
import numpy as np

from sumo_stochnode._models.door import prepare
from sumo_stochnode._models.prepared import Prepared
from sumo_stochnode._result.regrouping import regrouped
from sumo_stochnode._result.result import Result, contents
from sumo_stochnode._support.errors import InputError
from sumo_stochnode._support.progress import progress_bar
from sumo_stochnode._support.types import BoolArray, FilePath, FloatArray
from sumo_stochnode._support.wording import count_of, seconds_text
from sumo_stochnode.converters._read.observations import Observed, read_observed
from sumo_stochnode.converters._sumo.program import Release

_MOST_PERIODS = 720  # to solve for, unless SUMO itself has more intervals


class Runs(NamedTuple):
    """SUMO's runs on periods that follow one another from the graph's begin."""

    bounds: FloatArray  # (periods + 1,)
    measured: BoolArray  # (periods,) false where SUMO's intervals leave a gap
    values: dict[str, FloatArray]  # SUMO's attributes as (runs, periods, edges), NaN in the gaps
    warnings: list[str]
    releases: list[Release]  # of SUMO, as far as the files name them


def edgedata_files(edgedata: FilePath | Iterable[FilePath]) -> list[FilePath]:
    files = [edgedata] if isinstance(edgedata, str | PathLike) else list(edgedata)
    if not files:
        raise InputError("`edgedata` names no file.")
    return files


def positions_of(links: Iterable[object]) -> dict[str, int]:
    return {str(link): position for position, link in enumerate(links)}


def read_runs(graph: nx.DiGraph, files: list[FilePath], *, progress: bool) -> Runs:
    """The runs in files of edgeData, in the order of the graph's links."""
    observed, positions = [], positions_of(graph)
    with progress_bar("Reading", len(files), unit="file", shown=progress and len(files) > 1) as advance:
        for file in files:
            observed.append(read_observed(file, positions))
            advance(1)
    return align(observed, float(graph.graph.get("begin", 0)), float(graph.graph["end"]))


def align(observed: list[Observed], begin: float, end: float) -> Runs:
    """Stack the runs' intervals that fall into the graph's time window."""
    warnings = [warning for run in observed for warning in run.warnings]
    releases = sorted({run.release for run in observed if run.release})
    warnings += [warning for release in releases for warning in release.warnings()]
    longest = max(observed, key=lambda run: run.intervals[-1][1])
    for run in observed:
        _check_same_intervals(run, longest)
    intervals = np.array(longest.intervals)
    kept = np.flatnonzero((intervals[:, 1] > begin) & (intervals[:, 0] < end))
    window = f"the scenario's {_span(begin, end)}"
    if not len(kept):
        covered = _span(intervals[0, 0], intervals[-1, 1])
        raise InputError(f"{longest.file}: it covers {covered}, none of {window}. Set -b and -e as for SUMO.")
    if len(kept) < len(intervals):
        warnings.append(f"Not compared: {count_of(len(intervals) - len(kept), 'interval')} outside {window}.")
    if intervals[kept[0], 0] < begin or intervals[kept[-1], 1] > end:
        warnings.append(f"SUMO's intervals reach beyond {window}, and the model knows no demand there.")
    spans = np.maximum(intervals[kept], begin)
    bounds = np.unique([begin, *spans.flat])
    periods = np.searchsorted(bounds, spans[:, 0])
    values = {}
    for name, example in longest.values.items():
        values[name] = np.full((len(observed), len(bounds) - 1, example.shape[1]), np.nan)
        for cells, run in zip(values[name], observed, strict=True):
            cells[periods] = _padded(run.values[name], len(intervals), name)[kept]
    return Runs(bounds, np.isin(np.arange(len(bounds) - 1), periods), values, warnings, releases)


def solve_between(graph: nx.DiGraph, bounds: FloatArray, model: str, step: float | None) -> Result:
    """Solve for periods of unequal length: on a period that divides them all, and then summed."""
    result = result_between(prepare_between(graph, bounds, model, step), bounds)
    period, divides = _period_for(bounds)
    if not divides:
        result.warnings.append(f"The model's values are interpolated between periods of {period:g} s.")
    return result


def prepare_between(graph: nx.DiGraph, bounds: FloatArray, model: str, step: float | None) -> Prepared:
    """The first half of `solve_between`, for any number of runs."""
    if bounds[-1] != graph.graph["end"]:
        graph = graph.copy()
        graph.graph["end"] = float(bounds[-1])
    return prepare(graph, model, step=step, period=_period_for(bounds)[0])


def result_between(prepared: Prepared, bounds: FloatArray) -> Result:
    """And the second."""
    result = prepared.result()
    if has_bounds(result, bounds):
        return result
    own = contents(result)
    return Result(own.graph, regrouped(own.solution, own.bounds, bounds))


def _period_for(bounds: FloatArray) -> tuple[float, bool]:
    """The period to solve for, and whether it divides all intervals."""
    horizon = float(bounds[-1] - bounds[0])
    common = math.gcd(*(round(1000 * time) for time in bounds[1:-1] - bounds[0])) / 1000 or horizon
    period = max(common, math.ceil(horizon / max(_MOST_PERIODS, 2 * len(bounds))))
    return period, period <= common


def has_bounds(result: Result, bounds: FloatArray) -> bool:
    return len(contents(result).bounds) == len(bounds) and np.allclose(
        contents(result).bounds, bounds, rtol=0, atol=1e-3
    )


def _check_same_intervals(run: Observed, longest: Observed) -> None:
    """A run with no set end stops when its last vehicle has left, so only its last interval may differ."""
    for position, (own, other) in enumerate(zip(run.intervals, longest.intervals, strict=False), start=1):
        if own != other and (position < len(run.intervals) or own[0] != other[0] or own[1] > other[1]):
            raise InputError(
                f"{run.file}: it has an interval {_span(*own)} where {longest.file} has {_span(*other)}. "
                "All runs need the same intervals."
            )
    if len(run.intervals) < len(longest.intervals) or run.intervals[-1] != longest.intervals[-1]:
        totals = {name: np.nansum(values) for name, values in run.values.items()}
        if totals["departed"] - totals["arrived"] > max(1.0, 0.02 * totals["departed"]):
            raise InputError(
                f"{run.file}: it ends with vehicles on the road at {seconds_text(run.intervals[-1][1])} s, "
                f"before {longest.file} does. All runs need the same intervals."
            )


def _padded(values: FloatArray, intervals: int, name: str) -> FloatArray:
    """After a run has ended, its network is empty."""
    unknown = name == "traveltime" or np.isnan(values).all()
    return np.pad(values, ((0, intervals - len(values)), (0, 0)), constant_values=np.nan if unknown else 0.0)


def _span(begin: float, end: float) -> str:
    return f"{seconds_text(begin)} to {seconds_text(end)} s"
