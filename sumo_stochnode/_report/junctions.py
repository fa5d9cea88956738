"""What the page's junction table and sheets show."""

from collections.abc import Hashable
from typing import Any

import networkx as nx
import numpy as np

from sumo_stochnode._graph.programs import programs_of
from sumo_stochnode._report.sections import rounded
from sumo_stochnode._result.junctions.analysis import Level
from sumo_stochnode._result.junctions.grouping import UNCONTROLLED
from sumo_stochnode._result.junctions.summary import worst_first
from sumo_stochnode._result.result import Result, contents
from sumo_stochnode._support.types import IntArray

_MOST_CELLS = 8_000  # junctions times periods
_FEWEST_JUNCTIONS = 50
_NOTABLE_DELAY = 5.0  # seconds, at a junction where nobody has to give way
_DECIMALS = {"demand": 0, "capacity": 0, "saturation": 2, "control_delay": 1, "stop_share": 2}
_DECIMALS |= {"back_of_queue_p95_m": 0}


def junction_data(result: Result, edge_of: IntArray) -> dict[str, Any] | None:
    """`edge_of` is the page's number for each link of the result."""
    if contents(result).solution.study is None:
        return None
    analysis, graph = contents(result).analysis, contents(result).graph
    lines, grouping, whole = analysis.lines, analysis.grouping, analysis.junctions.values
    is_notable = (whole["control"] != UNCONTROLLED) | (whole["control_delay"] >= _NOTABLE_DELAY).any(axis=0)
    notable = [number for number in worst_first(analysis).tolist() if is_notable[number]]
    sheets: dict[int, dict[str, Any]] = {}
    for number in notable[: max(_MOST_CELLS // len(result.times), _FEWEST_JUNCTIONS)]:
        junction = grouping.junctions[number]
        sheets[number] = {"id": str(junction.id), "streets": junction.streets, "control": junction.control}
        sheets[number] |= _measures(analysis.junctions, number) | {"approaches": [], "lanes": [], "turns": []}
    edge = edge_of[analysis.link].tolist()
    ends: dict[int, list[tuple[Hashable, Hashable]]] = {number: [] for number in sheets}
    for name in ("approaches", "lanes", "turns"):
        level = getattr(analysis, name)
        for place in np.flatnonzero(np.isin(grouping.junction[level.first], list(sheets))).tolist():
            entry = level.first[place]
            source, target, number = lines.source[entry], lines.target[entry], grouping.junction[entry]
            row = _measures(level, place) | {"edge": edge[source], "inner": bool(grouping.is_inner[entry])}
            if name == "approaches":
                row["upstream"] = level.values["upstream_edges"][place]
            elif name == "lanes":
                row |= {
                    "position": int(lines.position[entry]),
                    "storage": round(level.values["storage_m"][place]),
                }
            else:
                ends[number].append(turn := (lines.links[source], lines.links[target]))
                row |= {
                    "to": edge[target],
                    "direction": graph.get_edge_data(*turn, {}).get("direction") or "s",
                }
            sheets[number][name].append(row)
    for number, sheet in sheets.items():
        sheet["programs"] = [
            program
            for signal in grouping.junctions[number].signals
            for program in _programs(graph, signal, ends[number])
        ]
    return {"sheets": list(sheets.values()), "leftOut": len(notable) - len(sheets)} if sheets else None


def _measures(level: Level, place: int) -> dict[str, Any]:
    numbers = {name: rounded(level.values[name][:, place], decimals) for name, decimals in _DECIMALS.items()}
    return numbers | {"level": level.values["level_of_service"][:, place].tolist()}


def _programs(
    graph: nx.DiGraph, signal: Hashable, turns: list[tuple[Hashable, Hashable]]
) -> list[dict[str, Any]]:
    """Each of a signal's programs, with the letter that each turn sees in each phase."""
    first = (graph.graph.get("signals") or {}).get(signal)
    places = {
        number: way["signal_index"]
        for number, turn in enumerate(turns)
        for way in graph.get_edge_data(*turn, {}).get("connections") or ()
        if way.get("signal") == signal
    }
    return [
        {
            "signal": str(signal),
            "from": program.get("time"),
            "type": program.get("type") or "static",
            "offset": program.get("offset") or 0,
            "durations": [phase["duration"] for phase in program["phases"]],
            "rows": [
                [number, "".join(phase["state"][place : place + 1] or "r" for phase in program["phases"])]
                for number, place in places.items()
            ],
        }
        for program in (programs_of(first) if first else ())
    ]
