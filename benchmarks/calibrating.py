"""Score the model before and after `calibrate`, against the mean of many other runs of SUMO.

    python -m benchmarks.calibrating SCENARIOS [NAME ...] --cache DIR

SCENARIOS is a folder that `validation.py` has run on. The runs to calibrate to are kept in DIR. Where a
scenario has `whatif/variants.toml`, and SUMO's total delays in `whatif/sumo.json`, they are screened too.
"""

import argparse
import gzip
import json
import shutil
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd

import sumo_stochnode as sn
from benchmarks.corpus.members import CONFIG, PERIOD
from benchmarks.corpus.scoring import as_array
from sumo_stochnode._result.result import contents
from sumo_stochnode.converters._sumo.runner import Job, Scenario, run_jobs, scenario_of

SEEDS = (21, 22, 23)  # the means use those up to 20
EDGES = "edgedata.xml"


def edgedata(graph: nx.DiGraph, folder: Path, seed: int) -> Path:
    def with_probe(job: Job, scratch: Path) -> Scenario:
        probe, window = scratch / "probe.add.xml", f'begin="{job.scenario.begin}" period="{PERIOD}"'
        probe.write_text(
            f'<additional><edgeData id="e" file="{EDGES}" {window} excludeEmpty="true"/></additional>'
        )
        return job.scenario._replace(additional=(*job.scenario.additional, str(probe)))

    if not (path := folder / str(seed) / EDGES).exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        run_jobs(
            [Job(scenario_of(graph), seed)], with_probe, lambda scratch: shutil.copy(scratch / EDGES, path)
        )
    return path


def errors(graph: nx.DiGraph, folder: Path) -> dict[str, float]:
    truth = as_array(graph, json.loads(gzip.decompress((folder / "reference.json.gz").read_bytes()))["cells"])
    solution = contents(sn.solve(graph, period=PERIOD)).solution
    links, (low, high, _) = solution.links, solution.bands
    model = np.array([links.left + links.arrived, links.time_loss, links.waiting_time])
    shares = np.abs(model - truth).sum(axis=(1, 2)) / np.maximum(truth.sum(axis=(1, 2)), 1.0)
    cover = np.average((low <= truth[1]) & (truth[1] <= high), weights=np.maximum(model[1], truth[1]))
    return (
        dict(zip(("flow", "loss", "wait"), shares, strict=True))
        | {"cover": cover}
        | effect_error(graph, folder / "whatif")
    )


def effect_error(graph: nx.DiGraph, folder: Path) -> dict[str, float]:
    """Σ|m − s| / Σ|s|, for the logarithms of each variant's total delay over the base's."""
    if not (folder / "sumo.json").exists():
        return {}
    runs = json.loads((folder / "sumo.json").read_text())  # the base comes first
    table = sn.screen(graph, folder / "variants.toml", workers=1).set_index("variant")
    model, sumo = np.log([[table.total_delay[name], np.mean(run["delay"])] for name, run in runs.items()]).T
    return {"effect": np.abs(model - model[0] - sumo + sumo[0]).sum() / np.abs(sumo - sumo[0]).sum()}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.calibrating", description=__doc__)
    parser.add_argument("scenarios", type=Path)
    parser.add_argument("names", nargs="*", help="default: all")
    parser.add_argument("--cache", type=Path, required=True)
    options = parser.parse_args()
    rows = {}
    for name in options.names or sorted(path.parent.name for path in options.scenarios.glob(f"*/{CONFIG}")):
        folder = options.scenarios / name
        graph = sn.read_sumo(folder / CONFIG)
        fitted = sn.calibrate(graph, edgedata=[edgedata(graph, options.cache / name, seed) for seed in SEEDS])
        rows[name] = pd.DataFrame({"before": errors(graph, folder), "after": errors(fitted, folder)}).stack()
        print(name, rows[name].round(3).tolist(), f"{fitted.graph['sumo_fit']['solves']} solves", flush=True)
    table = pd.DataFrame(rows).T
    print(pd.concat([table, table.agg(["median", "mean"])]).round(3).to_string())


if __name__ == "__main__":
    main()
