"""Score the models on the paper's experiments against distributions from an independent simulation.

    python benchmarks/paper_experiments.py experiments.json [--models slotted mixture] [--replications N]

The file holds {"experiments": {name: {"links": {id: attributes}, "turns": [[from, to, fraction]],
"queue_pmf": {id: rows}, "occupancy_pmf": {id: rows}}}}, with one row every 10 s.
"""

import argparse
import json
import time
from pathlib import Path

import networkx as nx
import numpy as np

import sumo_stochnode as sn

PERIOD = 10
MODELS = ("simulate", "slotted", "mixture", "marginal", "ltm")
DISTRIBUTIONS = {"DQ": "queue_pmf", "UQ": "occupancy_pmf"}


def build_graph(experiment: dict) -> nx.DiGraph:
    periods = len(next(iter(experiment["queue_pmf"].values())))
    graph = nx.DiGraph(begin=0, end=periods * PERIOD, when_full="drop")
    graph.add_nodes_from(experiment["links"].items())
    graph.add_weighted_edges_from(experiment["turns"], weight="fraction")
    return graph


def distance(result: sn.Result, experiment: dict, distribution: str) -> float:
    """Total variation, averaged over links and times."""
    pmf = getattr(result, distribution)
    gaps = [np.abs(pmf(link) - rows).sum(axis=1) / 2 for link, rows in experiment[distribution].items()]
    return float(np.mean(gaps))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("file", type=Path)
    parser.add_argument("--models", nargs="+", choices=MODELS, default=MODELS)
    parser.add_argument("--step", type=float, default=0.1)
    parser.add_argument("--replications", type=int, default=20_000)
    options = parser.parse_args()
    experiments = json.loads(options.file.read_text(encoding="utf-8"))["experiments"]

    def run(model: str, experiment: dict) -> tuple[sn.Result, float]:
        graph, started = build_graph(experiment), time.process_time()
        if model == "simulate":
            result = sn.simulate(graph, replications=options.replications, period=PERIOD)
        else:
            result = sn.solve(graph, model, step=options.step, period=PERIOD)
        return result, time.process_time() - started

    def print_row(label: str, cells: list, style: str = "") -> None:
        print(f"{label:16}" + "".join(f"{cell:>12{style}}" for cell in cells), flush=True)

    print_row("total variation", [*experiments, "mean"])
    for model in options.models:
        results, seconds = zip(*(run(model, experiment) for experiment in experiments.values()), strict=True)
        for label, distribution in DISTRIBUTIONS.items():
            pairs = zip(results, experiments.values(), strict=True)
            distances = [distance(result, experiment, distribution) for result, experiment in pairs]
            print_row(f"{model} {label}", [*distances, np.mean(distances)], ".4f")
        print_row("  CPU seconds", list(seconds), ".2f")
    print("The first experiment's time includes loading or compiling the kernels.")


if __name__ == "__main__":
    main()
