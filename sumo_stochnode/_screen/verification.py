"""Checking the best variants with the real SUMO."""

import re
from collections.abc import Mapping
from pathlib import Path

import networkx as nx
import numpy as np

from sumo_stochnode._graph.recipe import Recipe, Variant
from sumo_stochnode._result.tables import Columns
from sumo_stochnode._screen.evaluation import apply, stranded_demand
from sumo_stochnode._screen.ranking import BASE, change, ranks
from sumo_stochnode._support.errors import StochnodeError
from sumo_stochnode._support.progress import progress_bar
from sumo_stochnode.converters._sumo.stand_ins import LONGEST_PATH

_LONGEST_NAME = 60
_ROOM_FOR_FILES = 40  # characters, for the names of the files in a variant's folder


def verify_best(
    graph: nx.DiGraph,
    variants: Mapping[str, Variant],
    table: Columns,
    folder: Path,
    *,
    count: int,
    seeds: int,
    workers: int | None,
    progress: bool,
) -> Columns:
    """The table with SUMO's total delay and rank for the base and the `count` best variants."""
    from sumo_stochnode._compare.sampling import mean_and_margin
    from sumo_stochnode.converters._sumo.trip_totals import measure_trips
    from sumo_stochnode.converters._write.edited_scenario import VariantWriter

    names, errors = table["variant"].tolist(), table["error"].copy()
    best = [row for row, name in enumerate(names) if name != BASE and not errors[row]][:count]
    delays = np.full((seeds, len(names)), np.nan)
    configs = np.full(len(names), "", dtype=object)
    writer = VariantWriter()
    with progress_bar("Verifying in SUMO", len(best) + 1, unit="variant", shown=progress) as advance:
        for row in (names.index(BASE), *best):
            try:
                edited = apply(variants.get(names[row], Recipe(())), graph)
                scenario = writer.write(edited, _variant_folder(folder, row + 1, names[row]))
                (runs,) = measure_trips([scenario], range(1, seeds + 1), workers=workers)
                delays[:, row] = np.array([run.total_delay for run in runs]) + stranded_demand(edited)[1]
                configs[row] = scenario.config
            except StochnodeError as error:
                errors[row] = f"Not verified: {error}"
            advance(1)
    mean, margin = mean_and_margin(delays)
    return table | {
        "error": errors,
        "sumo_rank": ranks(mean),
        "sumo_total_delay": mean,
        "sumo_margin": margin,
        "sumo_change": change(mean, mean[names.index(BASE)]),
        "sumo_config": configs,
    }


def _variant_folder(folder: Path, place: int, name: str) -> Path:
    """Safe on any file system and in SUMO's lists, distinct by its place, and short enough for Windows."""
    start = folder.absolute() / "sumo" / f"{place}-"
    room = min(max(LONGEST_PATH - _ROOM_FOR_FILES - len(str(start)), 0), _LONGEST_NAME)
    return start.with_name(start.name + re.sub(r"[^A-Za-z0-9.=#-]+", "_", name)[:room].strip("._"))
