"""Results as SUMO's edgeData and laneData, and the queue measures in SUMO's free-form data format."""

from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

import numpy as np

from sumo_stochnode._result.measures import Measures
from sumo_stochnode._result.places import Places
from sumo_stochnode._result.result import Result, contents
from sumo_stochnode._result.statistics import queue_statistics, traffic_statistics
from sumo_stochnode._result.tables import LONGEST_QUEUE, longest_queues
from sumo_stochnode._support.files import replacing, scenario_inputs
from sumo_stochnode._support.types import FilePath, FloatArray
from sumo_stochnode._support.wording import xml_safe

_WHOLE_COUNTS = ("departed", "arrived", "left")  # integers in SUMO's schema
_UNUSED = 'sampledSeconds="0.00" departed="0" arrived="0" entered="0" left="0" distance="0.00"'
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
    ids = _quoted(contents(result).links.ids)
    periods = _traffic_attributes(
        contents(result).solution.links, contents(result).links, contents(result).bounds
    )
    _dump(path, "meandata", result, (_elements("edge", ids, rows) for rows in periods))


def dump_lanedata(result: Result, path: Path) -> None:
    lanes, places = contents(result).by_lane()
    link_ids, lane_ids = _quoted(contents(result).links.ids), _quoted(places.ids)
    lanes_of: dict[int, list[int]] = {}
    for lane in np.lexsort((lanes.position, lanes.link)).tolist():
        lanes_of.setdefault(int(lanes.link[lane]), []).append(lane)

    def nested(rows: list[str]) -> Iterator[str]:
        for link, members in lanes_of.items():
            yield f"        <edge id={link_ids[link]}>\n"
            yield from (f"            <lane id={lane_ids[lane]} {rows[lane]}/>\n" for lane in members)
            yield "        </edge>\n"

    _dump(
        path,
        "meandata",
        result,
        map(nested, _traffic_attributes(lanes.measures, places, contents(result).bounds)),
    )


def dump_queues(result: Result, path: Path) -> None:
    """The edgeData schema allows no further attributes, so queues go into a file with the root `data`."""
    ids = _quoted(contents(result).links.ids)
    values = queue_statistics(contents(result).solution.links) | {
        "entry_backlog": contents(result).solution.entries.backlog,
        LONGEST_QUEUE: longest_queues(contents(result).solution),
    }
    formats = {"queue_p95": "%d", "spillback_probability": "%.4f"}
    periods = (
        _attributes({name: column[period] for name, column in values.items()}, formats)
        for period in range(len(result.times))
    )
    _dump(path, "data", result, (_elements("edge", ids, rows) for rows in periods))


def _traffic_attributes(measures: Measures, places: Places, bounds: FloatArray) -> Iterator[list[str]]:
    values = traffic_statistics(measures, places, np.diff(bounds))
    values |= {name: _whole(values[name]) for name in _WHOLE_COUNTS}
    used = (values["sampledSeconds"] >= 0.005) | np.any([values[name] for name in _WHOLE_COUNTS], axis=0)
    for period, in_use in enumerate(used):
        columns = {name: column[period, in_use] for name, column in values.items()}
        rows = iter(_attributes(columns, dict.fromkeys(_WHOLE_COUNTS, "%d")))
        yield [next(rows) if has_traffic else _UNUSED for has_traffic in in_use.tolist()]


def _whole(counts: FloatArray) -> FloatArray:
    """Round the running total, so that light traffic does not vanish from short periods."""
    return np.diff(np.round(np.cumsum(np.maximum(counts, 0.0), axis=0)), axis=0, prepend=0.0)


def _attributes(values: Mapping[str, FloatArray], formats: Mapping[str, str]) -> list[str]:
    """The attribute text of each place in one period."""
    template = " ".join(f'{name}="{formats.get(name, "%.2f")}"' for name in values)
    columns = (np.maximum(list(values.values()), 0.0) + 0.0).tolist()  # adding zero turns -0.0 into 0.0
    rows = list(zip(*columns, strict=True))
    texts = {row: template % row for row in set(rows)}  # places without traffic differ little
    return [texts[row] for row in rows]


def _elements(tag: str, ids: list[str], rows: list[str]) -> Iterator[str]:
    return (f"        <{tag} id={name} {row}/>\n" for name, row in zip(ids, rows, strict=True))


def _quoted(ids: Iterable[object]) -> list[str]:
    return ['"' + xml_safe(str(name)).translate(_ESCAPES) + '"' for name in ids]


def _dump(path: Path, root: str, result: Result, periods: Iterable[Iterable[str]]) -> None:
    schema = {"meandata": "meandata_file.xsd", "data": "datamode_file.xsd"}[root]
    with path.open("w", encoding="utf-8", newline="\n") as file:
        file.write(
            '<?xml version="1.0" encoding="UTF-8"?>\n'
            f'<{root} xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"'
            f' xsi:noNamespaceSchemaLocation="http://sumo.dlr.de/xsd/{schema}">\n'
        )
        for begin, end, lines in zip(
            contents(result).bounds[:-1], contents(result).bounds[1:], periods, strict=True
        ):
            file.write(f'    <interval begin="{begin:.2f}" end="{end:.2f}" id="stochnode">\n')
            file.writelines(lines)
            file.write("    </interval>\n")
        file.write(f"</{root}>\n")
