"""The paper's five experiments, against the event simulation."""

import runpy
from pathlib import Path

import numpy as np
import pytest
from paper.graphs import mean, total_variation

import sumo_stochnode as sn

EXPERIMENTS = runpy.run_path(str(Path(__file__).parents[2] / "examples/paper_experiments.py"))[
    "experiments"
]()


@pytest.fixture(scope="module")
def simulated():
    return {name: sn.simulate(graph, replications=10_000, period=10) for name, graph in EXPERIMENTS.items()}


def distances(simulated, model, pmf):
    """Each experiment's total variation, averaged over links and times."""
    found = []
    for name, graph in EXPERIMENTS.items():
        result = sn.solve(graph, model, period=10)
        found.append(
            np.mean([total_variation(pmf(result, link), pmf(simulated[name], link)) for link in graph])
        )
    return np.array(found)


@pytest.mark.parametrize("pmf", [sn.Result.queue_pmf, sn.Result.occupancy_pmf])
def test_slotted_is_closer_than_the_mixture_in_every_experiment(simulated, pmf):
    assert np.all(distances(simulated, "slotted", pmf) < distances(simulated, "mixture", pmf))


def test_node_model_and_randomness_each_bring_the_queues_closer(simulated):
    mixture, marginal, ltm = (
        distances(simulated, model, sn.Result.queue_pmf) for model in ("mixture", "marginal", "ltm")
    )
    assert mixture.mean() < 0.09
    assert np.all((mixture < marginal) & (marginal < ltm))


@pytest.mark.parametrize(
    ("name", "link", "sign"), [("merge-1", 3, 1), ("eight-link", 6, -1), ("eight-link", 8, -1)]
)
def test_mixture_has_the_biases_that_the_paper_reports(simulated, name, link, sign):
    result = sn.solve(EXPERIMENTS[name], "mixture", period=10)
    assert sign * mean(result.occupancy_pmf(link) - simulated[name].occupancy_pmf(link)).mean() > 0.05
