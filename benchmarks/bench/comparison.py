"""The model beside SUMO on one case."""

from pathlib import Path

import pandas as pd

import sumo_stochnode as sn
from benchmarks.bench.cases.case import Case
from benchmarks.bench.reference import MEASURES
from benchmarks.bench.runs import Scenario
from benchmarks.bench.stored import END, read_means


def compare(name: str, case: Case, cache: Path) -> pd.DataFrame:
    """A row for each load and edge, and the columns (measure, "model") and (measure, "sumo").

    SUMO's side is the stored one. Only netconvert runs, to build the case's files in `cache`.
    """
    sumo = read_means(name, case)
    scenario = Scenario(case.sites(), cache, end=END)
    model = sn.solve(sn.read_sumo(scenario.config), period=END).edges().set_index("edge")
    model["flow"] = model.left + model.arrived
    sides = {"model": model.loc[sumo.index], "sumo": sumo}
    return pd.DataFrame(
        {(measure, side): table[measure] for measure in MEASURES for side, table in sides.items()}
    )


def errors(table: pd.DataFrame) -> pd.Series:
    """Each measure's error, averaged over the loads so that overload does not drown the rest.

    At one load it is Σ|model − SUMO| / Σ SUMO over the edges. Waiting time is taken relative to the
    time loss, queues relative to at least 3 vehicles, and the spillback share as a plain difference.
    """
    loads = table.index.str.split(".").str[0]
    model, sumo = (table.xs(side, axis=1, level=1) for side in ("model", "sumo"))
    scale = sumo.groupby(loads).sum()
    scale = scale.assign(
        waiting_time=scale.time_loss,
        queue_p95=scale.queue_p95.clip(lower=3),
        spillback_probability=sumo.groupby(loads).size(),
    )
    gaps = (model - sumo).abs().groupby(loads).agg(pd.Series.sum, skipna=False)
    return (gaps / scale).mask(gaps == 0, 0.0).mean(skipna=False)


def per_vehicle(table: pd.DataFrame) -> pd.DataFrame:
    """The table for reading: seconds for each vehicle, and short headings."""
    table = table.copy()
    for measure in ("time_loss", "waiting_time"):
        for side in ("model", "sumo"):
            table[measure, side] /= table["flow", side].clip(lower=1)
    table = table.rename(
        columns={"time_loss": "loss, s", "waiting_time": "waiting, s", "spillback_probability": "spillback"}
    )
    return table.round({column: {"flow": 0, "spillback": 2}.get(column[0], 1) for column in table})
