"""Checking the best variants with the real SUMO."""

import re
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import networkx as nx
import numpy as np

from sumo_stochnode._graph.recipe import Recipe, Variant
from sumo_stochnode._result.tables import Columns
from sumo_stochnode._result.trip_times import seconds_at_limits
from sumo_stochnode._screen.account import Stranded, stranded_demand
from sumo_stochnode._screen.evaluation import apply
from sumo_stochnode._screen.ranking import BASE, change, ranks
from sumo_stochnode._support.errors import StochnodeError
from sumo_stochnode._support.progress import progress_bar
from sumo_stochnode.converters._sumo.stand_ins import LONGEST_PATH

if TYPE_CHECKING:
    from sumo_stochnode.converters._sumo.trip_totals import JourneyTotals

_LONGEST_NAME = 60
_ROOM_FOR_FILES = 40  # characters, for the names of the files in a variant's folder


def verify_rows(
    graph: nx.DiGraph,
    variants: Mapping[str, Variant],
    table: Columns,
    rows: list[int],
    folder: Path,
    *,
    rank_by: str,
    seeds: int,
    workers: int | None,
    progress: bool,
) -> Columns:
    """The table with SUMO's totals and rank for the base and the variants in some rows."""
    from sumo_stochnode._compare.sampling import mean_and_margin
    from sumo_stochnode.converters._sumo.trip_totals import measure_journeys
    from sumo_stochnode.converters._write.edited_scenario import VariantWriter

    names, errors = table["variant"].tolist(), table["error"].copy()
    base = names.index(BASE)
    measured = np.full((4, seeds, len(names)), np.nan)
    configs = np.full(len(names), "", dtype=object)
    writer = VariantWriter()
    with progress_bar("Verifying in SUMO", len(rows) + 1, unit="variant", shown=progress) as advance:
        for row in (base, *rows):
            variant = variants.get(names[row], Recipe(()))
            scale = variant.sumo_scale if isinstance(variant, Recipe) else None
            try:
                edited, place = apply(variant, graph), _variant_folder(folder, row + 1, names[row])
                scenario = writer.write(edited, place) if scale is None else writer.write(graph, place, scale)
                stranded, rest = stranded_demand(edited), partial(seconds_at_limits, edited)
                runs = measure_journeys(scenario, range(1, seeds + 1), rest, workers)
                measured[:, :, row] = np.transpose([_figures(run, stranded) for run in runs])
                configs[row] = scenario.config
            except StochnodeError as error:
                errors[row] = f"Not verified: {error}"
            advance(1)
    (time, time_margin), (delay, margin), (each, _), (distance, _) = map(mean_and_margin, measured)
    return table | {
        "error": errors,
        "sumo_rank": ranks({"time": time, "delay": delay, "time_per_vehicle": each}[rank_by]),
        "sumo_total_delay": delay,
        "sumo_margin": margin,
        "sumo_change": change(delay, delay[base]),
        "sumo_config": configs,
        "sumo_total_time": time,
        "sumo_time_margin": time_margin,
        "sumo_time_change": change(time, time[base]),
        "sumo_time_per_vehicle": each,
        "sumo_distance": distance,
    }


def _figures(run: "JourneyTotals", stranded: Stranded) -> tuple[float, ...]:
    """Time, delay, time a vehicle and distance, with the same charge for stranded vehicles as ours."""
    time, vehicles = run.time + stranded.time, run.totals.vehicles + stranded.vehicles
    return time, run.totals.total_delay + stranded.delay, time / max(vehicles, 1e-9), run.totals.distance


def _variant_folder(folder: Path, place: int, name: str) -> Path:
    """Safe on any file system and in SUMO's lists, distinct by its place, and short enough for Windows."""
    start = folder.absolute() / "sumo" / f"{place}-"
    room = min(max(LONGEST_PATH - _ROOM_FOR_FILES - len(str(start)), 0), _LONGEST_NAME)
    return start.with_name(start.name + re.sub(r"[^A-Za-z0-9.=#-]+", "_", name)[:room].strip("._"))
