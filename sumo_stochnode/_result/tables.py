"""The result's tables as plain columns, so that files can be written without importing pandas."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from sumo_stochnode._result.measures import LaneMeasures, Measures, Solution
from sumo_stochnode._result.places import Places, object_array
from sumo_stochnode._result.statistics import (
    column_maxima,
    quantiles,
    queue_statistics,
    ratio,
    traffic_statistics,
)
from sumo_stochnode._support.types import FloatArray

Columns: TypeAlias = dict[str, NDArray[Any]]
LONGEST_QUEUE = "longest_queue_p95_m"


def edge_table(solution: Solution, links: Places, bounds: FloatArray) -> Columns:
    cautions = solution.cautions or {}
    return stack_periods(
        {"edge": links.ids},
        bounds,
        {
            **_road_columns(solution.links, links, bounds),
            "entry_delay": solution.entries.delay,
            "entry_backlog": solution.entries.backlog,
            "dropped": solution.entries.dropped,
            "caution": object_array("; ".join(cautions.get(link, ())) for link in solution.link_ids),
            LONGEST_QUEUE: longest_queues(solution),
            **band_columns(solution),
        },
    )


def band_columns(solution: Solution) -> Columns:
    """None for a model whose errors are not measured."""
    bands = solution.bands
    return {"time_loss_low": bands.low, "time_loss_high": bands.high} if bands else {}


def longest_queues(solution: Solution) -> FloatArray:
    """Metres of each link's longest lane's 95% queue. A model without lanes spreads the queue evenly."""
    if solution.lanes is None:
        return queue_statistics(solution.links)["queue_p95_m"]
    lanes = solution.lanes.measures
    metres = quantiles(lanes.halting, 0.95) * lanes.spacing
    return column_maxima(solution.lanes.link, metres, len(solution.link_ids))


def lane_table(measures: LaneMeasures, lanes: Places, links: Places, bounds: FloatArray) -> Columns:
    keys = {"lane": lanes.ids, "edge": links.ids[measures.link]}
    return stack_periods(keys, bounds, _road_columns(measures.measures, lanes, bounds))


def movement_table(solution: Solution, links: Places, bounds: FloatArray, analysis: Columns) -> Columns:
    turns = solution.turns
    return stack_periods(
        {"from_edge": links.ids[turns.source], "to_edge": links.ids[turns.target]},
        bounds,
        {
            "flow": 3600 * turns.vehicles / np.diff(bounds)[:, None],
            "vehicles": turns.vehicles,
            "time_loss": turns.time_loss,
            "delay": ratio(turns.time_loss, turns.vehicles),
            "queue_mean": turns.queue,
            **analysis,
        },
    )


def stack_periods(keys: Columns, bounds: FloatArray, values: Columns) -> Columns:
    """One row a place and period, period by period. Values are (periods, places) or (places,)."""
    shape = (len(bounds) - 1, len(next(iter(keys.values()))))
    columns = {**keys, "begin": bounds[:-1, None], "end": bounds[1:, None], **values}
    return {name: np.broadcast_to(column, shape).ravel() for name, column in columns.items()}


def _road_columns(measures: Measures, places: Places, bounds: FloatArray) -> Columns:
    traffic = traffic_statistics(measures, places, np.diff(bounds))
    vehicles = (measures.entered + measures.departed + measures.left + measures.arrived) / 2
    return {
        "flow": traffic["flow"],
        "entered": measures.entered,
        "departed": measures.departed,
        "left": measures.left,
        "arrived": measures.arrived,
        "travel_time": traffic["traveltime"],
        "speed": traffic["speed"],
        "density": traffic["density"],
        "time_loss": measures.time_loss,
        "delay": ratio(measures.time_loss, vehicles),
        "waiting_time": measures.waiting_time,
        **queue_statistics(measures),
    }
