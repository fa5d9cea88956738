"""A path's time-space diagram for each period: its greens, the bands through them, and some vehicles."""

from itertools import pairwise
from typing import Any

import numpy as np

from sumo_stochnode._report.sections import rounded
from sumo_stochnode._result.named_paths import DrivenPath
from sumo_stochnode._result.paths import travel_table
from sumo_stochnode._result.result import Result, contents
from sumo_stochnode._result.study import Passage
from sumo_stochnode._support.types import FloatArray, IntArray

_SHORTEST_WINDOW, _LONGEST_WINDOW = 180.0, 600.0  # seconds
_VEHICLES = 30  # drawn in a window
_TICK = 0.25  # seconds


def path_data(result: Result, path: DrivenPath, edge_of: IntArray) -> dict[str, Any]:
    """`edge_of` is the page's number for each link of the result."""
    found, passage = contents(result), path.passage
    links = [found.position(link) for link in path.links]
    times, free = travel_table(passage, found.bounds), np.append(0.0, np.cumsum(passage.free_seconds))
    length = min(_SHORTEST_WINDOW + round(free[-1], -1), _LONGEST_WINDOW)
    middles = (found.bounds[:-1] + found.bounds[1:]) / 2
    begins = np.maximum(np.round(middles - length / 2), found.bounds[0])
    return {
        "name": path.name,
        "edges": edge_of[links].tolist(),
        "metres": rounded(np.append(0.0, np.cumsum(found.links.length[links])), 0),
        "free": rounded(free, 1),
        **{key: rounded(times[key], 0) for key in ("mean", "p50", "p95")},
        "windows": [_window(passage, free, begin, length) for begin in begins.tolist()],
    }


def _window(passage: Passage, free: FloatArray, begin: float, length: float) -> dict[str, Any]:
    """Times count from `begin`. Place n is the end of the nth link, and a band's times are at place 0."""
    ticks = np.arange(-free[-1], length + _TICK, _TICK)
    middles = (passage.times[:-1] + passage.times[1:]) / 2 - begin

    def is_green(link: int, later: float) -> Any:
        return np.interp(ticks + later, middles, passage.green[link]) >= 0.5

    def spans(within: Any) -> list[list[float | None]]:
        changes = np.flatnonzero(np.diff(np.concatenate([[False], within, [False]])))
        return [rounded(span, 1) for span in (ticks[0] + changes * _TICK).reshape(-1, 2)]

    def band(links: list[int]) -> dict[str, Any]:
        passes = np.all([is_green(link, free[link + 1]) for link in links], axis=0)
        return {"from": links[0] + 1, "to": links[-1] + 1, "spans": spans(passes)}

    signals = list(passage.green)
    times = np.vstack([passage.entry.ravel(), passage.leaving.reshape(len(passage.leaving), -1)]) - begin
    seen = np.flatnonzero((times[0] < length) & (times[-1] > 0))
    return {
        "begin": begin,
        "length": length,
        "greens": [{"place": link + 1, "spans": spans(is_green(link, 0.0))} for link in signals],
        "band": band(signals) if signals else None,
        "partBands": [band(list(pair)) for pair in pairwise(signals)],
        "vehicles": [
            rounded(np.minimum(own, 2 * length), 1) for own in times.T[seen[:: len(seen) // _VEHICLES + 1]]
        ],
    }
