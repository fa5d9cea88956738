"""Results as SUMO's edgeData and laneData, and the queue measures in SUMO's free-form data format."""

import re
from collections.abc import Iterable, Mapping
from itertools import pairwise
from pathlib import Path

import numpy as np

from sumo_stochnode._result.measures import Measures
from sumo_stochnode._result.places import Places
from sumo_stochnode._result.result import Result, contents
from sumo_stochnode._result.statistics import queue_statistics, traffic_statistics
from sumo_stochnode._result.tables import LONGEST_QUEUE, longest_queues
from sumo_stochnode._support.files import replacing, scenario_inputs
from sumo_stochnode._support.lines import Field, lines
from sumo_stochnode._support.types import FilePath, FloatArray
from sumo_stochnode._support.wording import xml_safe

_WHOLE_COUNTS = ("departed", "arrived", "left")  # integers in SUMO's schema
_ALWAYS = (*_WHOLE_COUNTS, "sampledSeconds", "entered", "distance")
_DECIMALS = dict.fromkeys((*_WHOLE_COUNTS, "queue_p95"), 0) | {"spillback_probability": 4}
_UNUSUAL = re.compile(r"[^\w#.:/-]", re.ASCII)
_ESCAPES = {ord(letter): f"&#{ord(letter)};" for letter in "\t\n\r"} | str.maketrans(
    {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;"}
)


def write_edgedata(result: Result, path: FilePath, *, lanes: bool = False) -> None:
    """Write a result as SUMO's edgeData, or with `lanes` as laneData. Both follow meandata_file.xsd.

    Args:
        result: What `solve` or `simulate` returned.
        path: The file to write. It may not be one of the scenario's inputs.
        lanes: Whether to write laneData, which only the model "slotted" can give.
    """
    with replacing(path, inputs=scenario_inputs(contents(result).graph.graph)) as scratch:
        (dump_lanedata if lanes else dump_edgedata)(result, scratch)


def dump_edgedata(result: Result, path: Path) -> None:
    found = contents(result)
    _dump_edges(path, "meandata", result, _traffic(found.solution.links, found.links, found.bounds))


def dump_lanedata(result: Result, path: Path) -> None:
    lanes, places = contents(result).by_lane()
    order = np.lexsort((lanes.position, lanes.link))
    link_ids, lane_ids = _escaped(contents(result).links.ids[lanes.link[order]]), _escaped(places.ids[order])
    is_first = np.diff(lanes.link[order], prepend=-1) != 0
    openings = [
        f'        <edge id="{link}">\n' * first + f'            <lane id="{lane}'
        for link, lane, first in zip(link_ids, lane_ids, is_first.tolist(), strict=True)
    ]
    closing = Field('"/>\n', np.roll(is_first, -1), texts=["", "        </edge>\n"])
    values = _traffic(lanes.measures, places, contents(result).bounds)
    _dump(
        path, "meandata", result, openings, {name: each[:, order] for name, each in values.items()}, closing
    )


def dump_queues(result: Result, path: Path) -> None:
    """The edgeData schema allows no further attributes, so queues go into a file with the root `data`."""
    values = queue_statistics(contents(result).solution.links) | {
        "entry_backlog": contents(result).solution.entries.backlog,
        LONGEST_QUEUE: longest_queues(contents(result).solution),
    }
    _dump_edges(path, "data", result, values)


def _traffic(measures: Measures, places: Places, bounds: FloatArray) -> dict[str, FloatArray]:
    """By attribute, as (periods, places). As in SUMO, a place without traffic has only the counts."""
    values = traffic_statistics(measures, places, np.diff(bounds))
    values |= {name: _whole(values[name]) for name in _WHOLE_COUNTS}
    used = (values["sampledSeconds"] >= 0.005) | np.any([values[name] for name in _WHOLE_COUNTS], axis=0)
    for name, column in values.items():
        values[name] = np.where(used, column, 0.0 if name in _ALWAYS else np.nan)
    return values


def _whole(counts: FloatArray) -> FloatArray:
    """Round the running total, so that light traffic does not vanish from short periods."""
    return np.diff(np.round(np.cumsum(np.maximum(counts, 0.0), axis=0)), axis=0, prepend=0.0)


def _escaped(ids: Iterable[object]) -> list[str]:
    return [xml_safe(text).translate(_ESCAPES) if _UNUSUAL.search(text) else text for text in map(str, ids)]


def _dump_edges(path: Path, root: str, result: Result, values: Mapping[str, FloatArray]) -> None:
    openings = ['        <edge id="' + name for name in _escaped(contents(result).links.ids)]
    _dump(path, root, result, openings, values, Field('"/>\n', np.zeros(len(openings)), texts=[""]))


def _dump(
    path: Path,
    root: str,
    result: Result,
    openings: list[str],
    values: Mapping[str, FloatArray],
    closing: Field,
) -> None:
    """Each place's element is its opening, its attributes and `closing`. Each closes the quote before it."""
    schema = {"meandata": "meandata_file.xsd", "data": "datamode_file.xsd"}[root]
    opening = Field("", np.arange(len(openings)), texts=openings)
    with path.open("wb") as file:
        file.write(
            '<?xml version="1.0" encoding="UTF-8"?>\n'
            f'<{root} xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"'
            f' xsi:noNamespaceSchemaLocation="http://sumo.dlr.de/xsd/{schema}">\n'.encode()
        )
        for period, (begin, end) in enumerate(pairwise(contents(result).bounds)):
            attributes = [
                Field(f'" {name}="', np.maximum(column[period], 0.0), _DECIMALS.get(name, 2))
                for name, column in values.items()
            ]
            file.write(f'    <interval begin="{begin:.2f}" end="{end:.2f}" id="stochnode">\n'.encode())
            file.writelines(lines([opening, *attributes, closing], "", sparse=True))
            file.write(b"    </interval>\n")
        file.write(f"</{root}>\n".encode())
