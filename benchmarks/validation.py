"""Score the model, SUMO's mesoscopic modes and one microsimulation against the mean of many microsimulations.

    python benchmarks/validation.py SCENARIOS [NAME ...]

SCENARIOS holds a folder for each scenario, with a `scenario.sumocfg` that has a begin and an end. The mean is
read from `reference.json.gz` beside it. Where that is missing, SUMO is run and the file is written.
"""

import argparse
import gzip
import json
from collections import defaultdict
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd

import sumo_stochnode as sn
from sumo_stochnode.converters._read.observations import Observed, read_observed
from sumo_stochnode.converters._sumo.probes import probe_runs
from sumo_stochnode.converters._sumo.runner import Job, Scenario, run_jobs, scenario_of

PERIOD = 900
SUMMED = ["flow", "loss", "wait"]
MESO = ("--mesosim", "--meso-junction-control")
MESO_MODES = (MESO, (*MESO, "--meso-lane-queue"), (*MESO, "--meso-ltm"))
MICRO_SEED, MESO_SEED = 9001, 23423  # one that is not among those of the mean, and SUMO's default
NOTABLE_QUEUE = 3  # vehicles


def cell_names(begins: object, edges: object) -> list[str]:
    return [f"{round(begin)} {edge}" for begin, edge in zip(begins, edges, strict=True)]


def model_cells(graph: nx.DiGraph) -> pd.DataFrame:
    """A row for each edge and period."""
    edges = sn.solve(graph, period=PERIOD).edges()
    columns = [edges.left + edges.arrived, edges.time_loss, edges.waiting_time, edges.queue_p95]
    return pd.concat(columns, axis=1, keys=[*SUMMED, "q95"]).set_axis(cell_names(edges.begin, edges.edge))


def sumo_cells(graph: nx.DiGraph, run: Observed) -> pd.DataFrame:
    values = {name: np.nan_to_num(table).ravel() for name, table in run.values.items()}
    begins = np.repeat([begin for begin, _ in run.intervals], len(graph))
    columns = [values["left"] + values["arrived"], values["timeLoss"], values["waitingTime"]]
    names = cell_names(begins, list(graph) * len(run.intervals))
    return pd.DataFrame(dict(zip(SUMMED, columns, strict=True)), names)


def one_run(graph: nx.DiGraph, options: tuple[str, ...], seed: int) -> pd.DataFrame:
    def with_edge_data(job: Job, folder: Path) -> Scenario:
        probe = folder / "edges.add.xml"
        window = f'begin="{job.scenario.begin}" period="{PERIOD}"'
        probe.write_text(f'<additional><edgeData id="e" file="edges.xml" {window}/></additional>')
        return job.scenario._replace(additional=(*job.scenario.additional, str(probe)), options=options)

    positions = {edge: index for index, edge in enumerate(graph)}
    jobs = [Job(scenario_of(graph), seed)]
    (run,) = run_jobs(jobs, with_edge_data, lambda folder: read_observed(folder / "edges.xml", positions))
    return sumo_cells(graph, run)


def measure_reference(graph: nx.DiGraph, seeds: int) -> dict:
    """By "BEGIN EDGE": the mean [flow, loss, wait] in `cells`, and the halting vehicles in `q95`."""
    edges, scenario = list(graph), scenario_of(graph)
    positions = {edge: index for index, edge in enumerate(edges)}
    runs = probe_runs(scenario, positions, seeds=seeds, period=PERIOD, workers=None, progress=True)
    mean = sum(sumo_cells(graph, run.observed) for run in runs) / seeds
    moments = defaultdict(list)
    for time, halting in (snapshot for run in runs for snapshot in run.snapshots):
        moments[time - (time - scenario.begin) % PERIOD].append(halting)
    q95 = {
        f"{round(begin)} {edges[edge]}": int(
            np.quantile([m[edge] for m in seen], 0.95, method="inverted_cdf")
        )
        for begin, seen in moments.items()
        for edge in set().union(*seen)
    }
    return {"seeds": seeds, "cells": mean[mean.any(axis=1)].round(2).T.to_dict("list"), "q95": q95}


def reference_cells(graph: nx.DiGraph, folder: Path, seeds: int) -> pd.DataFrame:
    path = folder / "reference.json.gz"
    if not path.exists():
        path.write_bytes(gzip.compress(json.dumps(measure_reference(graph, seeds)).encode()))
    stored = json.loads(gzip.decompress(path.read_bytes()))
    cells = pd.DataFrame.from_dict(stored["cells"], "index", columns=SUMMED)
    return cells.assign(q95=pd.Series(stored["q95"], dtype=float)).fillna(0)


def scores(cells: pd.DataFrame, reference: pd.DataFrame) -> dict[str, float]:
    """docs/validation.md defines them."""
    cells, reference = (side.fillna(0) for side in cells.align(reference, axis=0))
    gap = (cells - reference).abs()
    ours, theirs = (
        set(
            side.loss.groupby(side.index.str.split(" ", n=1).str[1])
            .sum()
            .nlargest(10)
            .loc[lambda x: x > 0]
            .index
        )
        for side in (cells, reference)
    )
    result = (gap[SUMMED].sum() / reference[SUMMED].sum().clip(lower=1)).to_dict()
    result |= {
        "total": cells.loss.sum() / reference.loss.sum() - 1,
        "top10": len(ours & theirs) / len(theirs),
    }
    if "q95" in cells:
        notable = np.maximum(cells.q95, reference.q95) >= NOTABLE_QUEUE
        result["q95"] = gap.q95[notable].sum() / max(reference.q95[notable].sum(), 1)
    return result


def score_scenario(folder: Path, seeds: int, with_sumo: bool) -> pd.DataFrame:
    graph = sn.read_sumo(folder / "scenario.sumocfg")
    reference = reference_cells(graph, folder, seeds)
    rows = {"stochnode": scores(model_cells(graph), reference)}
    if with_sumo:
        modes = []
        for options in MESO_MODES:
            try:
                modes.append(scores(one_run(graph, options, MESO_SEED), reference))
            except sn.SumoError:
                print(f"{folder.name}: SUMO failed with {' '.join(options)}")
        rows["best meso"] = min(modes, key=lambda mode: mode["loss"], default={})
        rows["one micro run"] = scores(one_run(graph, (), MICRO_SEED), reference)
    return pd.DataFrame.from_dict(rows, "index")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("scenarios", type=Path)
    parser.add_argument("names", nargs="*", help="only these")
    parser.add_argument("--seeds", type=int, default=20, help="for a missing reference")
    parser.add_argument("--model-only", action="store_true")
    options = parser.parse_args()
    names = options.names or sorted(path.parent.name for path in options.scenarios.glob("*/scenario.sumocfg"))
    tables = {n: score_scenario(options.scenarios / n, options.seeds, not options.model_only) for n in names}
    table = pd.concat(tables)
    table = pd.concat([table, pd.concat({"mean": table.groupby(level=1, sort=False).mean()})])
    print(table.to_string(float_format="{:.3f}".format, na_rep=""))


if __name__ == "__main__":
    main()
