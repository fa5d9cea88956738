"""Reading the edgeData or laneData of one SUMO run, of any version, format and period."""

import math
from collections.abc import Mapping
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from sumo_stochnode._support.errors import InputError
from sumo_stochnode._support.types import FilePath, FloatArray
from sumo_stochnode._support.wording import count_of
from sumo_stochnode.converters._read.edgedata_tables import edgedata_elements, opening_text
from sumo_stochnode.converters._sumo.program import Release, release_in
from sumo_stochnode.converters._xml import Element

_SUMMED = ("entered", "departed", "left", "arrived", "teleported", "timeLoss", "waitingTime")
_NEEDED = {"left", "timeLoss", "waitingTime", "traveltime"}  # at least one of them
_FOREIGN_SHARE = 0.1  # with more of its used edges unknown, a file is from another network
MAX_CELLS = 50_000_000  # intervals times edges


class Observed(NamedTuple):
    """One run. `values` holds SUMO's attributes as (intervals, edges), with NaN for what is not known."""

    file: str
    intervals: list[tuple[float, float]]
    values: dict[str, FloatArray]
    warnings: list[str]
    release: Release | None = None  # of the SUMO that wrote it, if the file says


class _Interval(NamedTuple):
    begin: float
    end: float
    series: str  # the id of the <edgeData> that wrote it
    rows: dict[int, list[float]]  # edge position -> the summed attributes, then the travel time


def read_observed(path: FilePath, positions: Mapping[str, int], *, name: str = "") -> Observed:
    """Read a file onto the edges in `positions`. Internal edges are skipped, and absent ones were empty."""
    intervals: list[_Interval] = []
    started: dict[tuple[float, float, str], _Interval] = {}
    attributes: set[str] = set()
    used: set[str] = set()
    elements = edgedata_elements(path)
    root, name = next(elements), name or str(path)
    for element in elements:
        if element.tag == "interval":
            current = _start_interval(element, (len(intervals) + 1) * len(positions))
            if root.tag == "table" and current[:3] in started:  # its rows may be in any order
                current = started[current[:3]]
            else:
                intervals.append(current)
                started[current[:3]] = current
        elif element.tag == "edge" and element.parent is not root:
            edge = element.text("id")
            if edge.startswith(":") and edge not in positions:
                continue
            parts = element.all("lane") or [element]
            attributes.update(*(part.attributes for part in parts))
            row = _row(parts)
            if any(row[:-1]):
                used.add(edge)
            if edge in positions and current.rows.setdefault(positions[edge], row) is not row:
                raise element.error("comes twice in one interval. Give each run a file of its own")
    if not intervals:
        raise InputError(f"{name}: this is not edgeData or laneData: its <{root.tag}> holds no <interval>.")
    if not attributes & _NEEDED:
        raise InputError(f"{name}: no edge in it has traffic measures such as left, traveltime or timeLoss.")
    warnings = _check_network(name, used, positions)
    intervals = _one_series(name, intervals, warnings)
    spans = [(interval.begin, interval.end) for interval in intervals]
    values = _arrays(intervals, len(positions), attributes)
    return Observed(name, spans, values, warnings, release_in(opening_text(path)))


def _start_interval(element: Element, cells: int) -> _Interval:
    begin, end = element.time("begin"), element.time("end")
    if end < begin:
        raise element.error("ends before it begins")
    if cells > MAX_CELLS:
        raise element.error(f"is past the limit of {MAX_CELLS:,} intervals times edges. Use a longer period")
    return _Interval(begin, end, element.attributes.get("id", ""), {})


def _row(parts: list[Element]) -> list[float]:
    """An edge's measures, from the edge itself or from its lanes."""
    sums = [
        sum(part.time(name, 0.0, least=-math.inf if name == "timeLoss" else 0) for part in parts)
        for name in _SUMMED
    ]
    # A lane's seconds over its travel time are the vehicles that drove it, which weigh that time.
    lanes = [(part.time("sampledSeconds", 1.0), _travel_time(part)) for part in parts]
    vehicles = sum(seconds / travel_time for seconds, travel_time in lanes if travel_time)
    seconds = sum(seconds for seconds, travel_time in lanes if travel_time)
    return [*sums, seconds / vehicles if vehicles else math.nan]


def _travel_time(part: Element) -> float:
    """Where nothing moved, SUMO writes only overlapTraveltime, at its cap. 0 stands for no value."""
    return part.time("traveltime", part.time("overlapTraveltime", 0.0))


def _check_network(name: str, used: set[str], positions: Mapping[str, int]) -> list[str]:
    unknown = sorted(used - positions.keys())
    if not unknown:
        return []
    share = f"{len(unknown):,} of its {count_of(len(used), 'edge')} with traffic"
    problem = f'the network lacks {share}, such as "{unknown[0]}"'
    if unknown == ["AGGREGATED"]:
        raise InputError(f'{name}: it sums all edges. Write it without aggregate="true".')
    if len(unknown) > _FOREIGN_SHARE * len(used):
        raise InputError(f"{name}: this seems to be from another network: {problem}.")
    return [f"{name}: {problem}. They are left out."]


def _one_series(name: str, intervals: list[_Interval], warnings: list[str]) -> list[_Interval]:
    """The intervals in order. Where several <edgeData> share the file, those of the first."""

    def in_order(some: list[_Interval]) -> list[_Interval] | None:
        ordered = sorted((each for each in some if each.end > each.begin), key=lambda each: each.begin)
        return ordered if all(first.end <= second.begin for first, second in pairwise(ordered)) else None

    if ordered := in_order(intervals):
        return ordered
    series = intervals[0].series
    if ordered := in_order([interval for interval in intervals if interval.series == series]):
        warnings.append(f'{name}: its intervals overlap, so only those with the id "{series}" are compared.')
        return ordered
    raise InputError(f"{name}: its intervals overlap or last no time. Give each run a file of its own.")


def _arrays(intervals: list[_Interval], edge_count: int, attributes: set[str]) -> dict[str, FloatArray]:
    table = np.zeros((len(intervals), edge_count, len(_SUMMED) + 1))
    table[..., -1] = np.nan
    for cells, interval in zip(table, intervals, strict=True):
        if interval.rows:
            cells[list(interval.rows)] = list(interval.rows.values())
    values = {name: table[..., column] for column, name in enumerate((*_SUMMED, "traveltime"))}
    for name in values.keys() - attributes - {"teleported"}:  # SUMO writes `teleported` only if it is not 0
        values[name][:] = np.nan
    return values
