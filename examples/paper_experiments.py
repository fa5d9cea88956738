"""The five experiments of Lu and Osorio's paper: every model beside the event simulation.

It prints a table of errors and saves one picture an experiment. The paper uses --replications 1000000.
"""

import argparse

import networkx as nx
import numpy as np
from matplotlib.figure import Figure

import sumo_stochnode as sn

PERIOD = 10
STYLES = {
    "slotted": {"color": "#0072B2"},
    "mixture": {"color": "#D55E00"},
    "marginal": {"color": "#009E73", "linestyle": "--", "linewidth": 1},
    "ltm": {"color": "#CC79A7", "linestyle": ":"},
}
DISTRIBUTIONS = {"UQ": sn.Result.occupancy_pmf, "DQ": sn.Result.queue_pmf}


def network(service_rates, demands, turns):
    """Links 1, 2, ... of ten spaces each. A demand is three rates, for 200 s each."""
    graph = nx.DiGraph(begin=0, end=600, when_full="drop")
    for link, rate in enumerate(service_rates, start=1):
        graph.add_node(link, length=50, speed=10, wave_speed=5, jam_density=0.2, service_rate=rate)
    for link, rates in demands.items():
        graph.nodes[link]["demand"] = list(zip((0, 200, 400), rates, strict=True))
    graph.add_weighted_edges_from(turns, weight="fraction")
    return graph


def experiments():
    merge, merge_peak, diverge_peak = [(1, 3, 1), (2, 3, 1)], (0.15, 0.25, 0.05), (0.2, 0.4, 0.1)
    forks = [(1, 6, 2 / 3), (1, 5, 1 / 3), (2, 8, 2 / 3), (2, 7, 1 / 3)]
    return {
        "merge-1": network([0.4, 0.2, 0.2], {1: merge_peak, 2: [0.05] * 3}, merge),
        "merge-2": network([0.2, 0.2, 0.6], {1: merge_peak, 2: [0.15] * 3}, merge),
        "diverge-3": network([0.3, 0.05, 0.4], {1: diverge_peak}, [(1, 2, 0.2), (1, 3, 0.8)]),
        "diverge-4": network([0.6, 0.4, 0.4], {1: diverge_peak}, [(1, 2, 0.5), (1, 3, 0.5)]),
        "eight-link": network(
            [0.25, 0.25, 0.2, 0.2, 0.4, 0.4, 0.4, 0.4],
            {1: (0.1, 0.2, 0.15), 2: (0.1, 0.15, 0.2)},
            [*forks, (6, 4, 1), (7, 4, 1), (5, 3, 1), (8, 3, 1)],
        ),
    }


def mean(pmf):
    return pmf @ np.arange(pmf.shape[1])


def errors(graph, result, simulated, pmf):
    """The absolute error of the mean and the total-variation distance, averaged over links and times."""
    gaps = np.concatenate([pmf(result, link) - pmf(simulated, link) for link in graph])
    return np.abs(mean(gaps)).mean(), np.abs(gaps).sum(axis=1).mean() / 2


def draw(name, graph, results, simulated):
    """A column for each link, with E[UQ] above E[DQ]."""
    columns, bands = min(len(graph), 4), -(-len(graph) // 4)
    figure = Figure(figsize=(3.4 * columns, 5 * bands + 0.6), layout="constrained")
    grid = figure.subplots(2 * bands, columns, sharex=True)
    margins = simulated.confidence().rename(columns={"occupancy_at_end": "UQ", "queue_at_end": "DQ"})
    for index, link in enumerate(graph):
        for row, (label, pmf) in enumerate(DISTRIBUTIONS.items(), start=2 * (index // columns)):
            axes, margin = grid[row, index % columns], margins.loc[margins.edge == link, label]
            points = mean(pmf(simulated, link))
            axes.errorbar(simulated.times, points, margin, fmt="k.", ms=3, lw=0.6, label="simulation, 95%")
            for model, result in results.items():
                axes.plot(result.times, mean(pmf(result, link)), label=model, **STYLES[model])
            axes.set_title(f"Link {link}: E[{label}]", fontsize=10)
    figure.suptitle(name)
    figure.supylabel("Vehicles", fontsize=10)
    for axes in grid[-1]:
        axes.set_xlabel("Time (s)")
    figure.legend(*grid[0, 0].get_legend_handles_labels(), loc="outside lower center", ncols=5, frameon=False)
    figure.savefig(f"{name}.png", dpi=90)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--replications", type=int, default=4000)
    replications = parser.parse_args().replications
    print(f"Against {replications} replications: error of the mean in vehicles, and total variation")
    print(f"{'experiment':12}{'model':10}{'E[UQ]':>8}{'UQ':>8}{'E[DQ]':>8}{'DQ':>8}")
    for name, graph in experiments().items():
        simulated = sn.simulate(graph, replications=replications, period=PERIOD)
        results = {model: sn.solve(graph, model, period=PERIOD) for model in STYLES}
        for model, result in results.items():
            row = [error for pmf in DISTRIBUTIONS.values() for error in errors(graph, result, simulated, pmf)]
            print(f"{name:12}{model:10}" + "".join(f"{error:8.3f}" for error in row))
        draw(name, graph, results, simulated)
    print("Saved", ", ".join(f"{name}.png" for name in experiments()))


if __name__ == "__main__":
    main()
