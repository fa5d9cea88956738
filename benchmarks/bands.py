"""Fit the error bands to the corpus and to real scenarios, score them, and write them into the package.

    python -m benchmarks.bands CORPUS SCENARIOS

CORPUS is a folder that `benchmarks.corpus build` filled, and SCENARIOS one that `validation.py` has run on.
Each real scenario is scored with shares fitted without it, and without the parts cut from its network.
"""

import argparse
import gzip
import json
import pickle
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import networkx as nx
import numpy as np
import pandas as pd
from scipy.optimize import minimize

import sumo_stochnode as sn
from benchmarks.corpus.members import CONFIG, PERIOD, REFERENCE
from benchmarks.corpus.scoring import as_array
from sumo_stochnode._models.slotted.bands import shares as shares_module
from sumo_stochnode._models.slotted.bands.band import Shares, bands_of, margins_of, total_sources
from sumo_stochnode._models.slotted.bands.sources import error_sources
from sumo_stochnode._models.slotted.measures.inventory import take_inventory
from sumo_stochnode._models.slotted.measures.solution import to_solution
from sumo_stochnode._models.slotted.run import junctions_for, tally
from sumo_stochnode._models.slotted.start.arrays import build_arrays

LOCKED = 3  # teleports a run, from which a few seeds of a small scenario give no mean
REAL_WEIGHT = 5.0  # a real scenario counts as this many of the corpus
# The chance beyond each end. It is under a tenth, since a miss counts by the larger of the two losses.
TAIL, TOTAL_TAIL = 0.08, 0.1
# The shares before the fit. A few edges have most of a scenario's error, so a free fit would follow those.
# It starts from one share for what decides an edge's delay, and a smaller one for what comes on top.
USUAL_SHARE = 0.2
ON_TOP = (
    "short actuated approach",
    "turns across traffic",
    "waiting",
    "demand kept out",
    "short edge",
    "few vehicles",
    "route choice",
)
FIRST_GUESS = dict.fromkeys(ON_TOP, 0.07) | {"fixed-time signal": 0.1, "near capacity": 0.3, "driving": 0.02}
PULL = 0.0005  # what a share costs in `band`, for the square of its logarithm's distance from the guess
# The scenarios have too few cases of these to show how harmful they are.
LEAST = {"near capacity": 0.3, "gridlock": 0.4, "not modelled": 0.3}
ROUNDING = 0.03  # of the loss, over which the cost's corner at the band's end is rounded


class Case(NamedTuple):
    """The tables are (periods, edges), over the edges with a loss on either side."""

    origin: str
    weight: float
    model: np.ndarray
    truth: np.ndarray
    sources: dict[str, np.ndarray]
    cautioned: np.ndarray  # by edge, under the package's present shares


def load_cases(corpus: Path, scenarios: Path, cache: Path | None) -> Iterator[Case]:
    for path in sorted(corpus.glob(f"*/{REFERENCE}")):
        reference = json.loads(path.read_text())
        if reference["teleports"] < LOCKED:
            yield solved(reference["origin"], 1.0, read(path.parent, cache), reference["cells"])
    for path in sorted(scenarios.glob("*/reference.json.gz")):
        cells = json.loads(gzip.decompress(path.read_bytes()))["cells"]
        yield solved(path.parent.name, REAL_WEIGHT, read(path.parent, cache), cells)


def read(folder: Path, cache: Path | None) -> nx.DiGraph:
    if cache and (pickled := cache / f"{folder.name}.pk").exists():
        return pickle.loads(pickled.read_bytes())
    return sn.read_sumo(folder / CONFIG)


def solved(origin: str, weight: float, graph: nx.DiGraph, cells: dict) -> Case:
    arrays = build_arrays(graph, None, PERIOD)
    tallies = tally(arrays, junctions_for(arrays, graph.graph.get("signals") or {}, {}))
    inventory = take_inventory(graph, arrays.network)
    solution, place = to_solution(graph, arrays, tallies, inventory), inventory.link_place
    model, truth = solution.links.time_loss, as_array(graph, cells)[1]
    used = np.maximum(model, truth).max(axis=0) > 0.01
    sources = {
        name: amount[:, used] for name, amount in error_sources(graph, arrays, tallies, solution, place)
    }
    cautioned = np.array([link in solution.cautions for link in graph])
    return Case(origin, weight, model[:, used], truth[:, used], sources, cautioned[used])


def quantile_shares(amounts: np.ndarray, excess: np.ndarray, tail: float, names: list[str]) -> np.ndarray:
    """Quantile regression: the shares for which `excess` passes `amounts @ shares` with the chance `tail`.

    They are drawn towards the first guess, times a factor that is free.
    """
    guess = np.log([FIRST_GUESS.get(name, USUAL_SHARE) for name in names])
    rounding = ROUNDING * amounts.max(axis=1) + 1e-12

    def cost(logs: np.ndarray) -> tuple[float, np.ndarray]:
        margin, off = amounts @ np.exp(logs), logs - guess - (logs - guess).mean()
        size = np.hypot(excess - margin, rounding)
        slope = tail - (1 + (excess - margin) / size) / 2
        misfit = (tail * margin + (excess - margin + size) / 2).sum()
        return 10 * misfit + PULL * off @ off, 10 * slope @ amounts * np.exp(logs) + 2 * PULL * off

    bounds = [(np.log(LEAST.get(name, 1e-3)), 1.0) for name in names]
    return np.exp(minimize(cost, guess, jac=True, bounds=bounds).x)


def fit(cases: list[Case]) -> tuple[Shares, Shares]:
    """The shares of the edges and of the total. Each scenario counts as it does in the score `band`."""
    names, weights = list(cases[0].sources), np.array([case.weight for case in cases])
    scales = weights / weights.sum() / [plain_score(case) for case in cases]
    scaled = list(zip(cases, scales, strict=True))
    amounts = np.hstack(
        [scale * np.reshape(list(case.sources.values()), (len(names), -1)) for case, scale in scaled]
    ).T
    excess = np.hstack([scale * (case.truth - case.model).ravel() for case, scale in scaled])
    shares = by_name(names, [quantile_shares(amounts, sign * excess, TAIL, names) for sign in (-1, 1)])

    totals = [total_sources(margins_of(case.sources.items(), shares)[0], case.model) for case in cases]
    names, scales = list(totals[0]), weights / weights.sum() / [case.truth.sum() for case in cases]
    amounts = np.array([list(total.values()) for total in totals]) * scales[:, None, None]
    excess = scales * [(case.truth - case.model).sum() for case in cases]
    sides = [
        quantile_shares(amounts[..., side], sign * excess, TOTAL_TAIL, names)
        for side, sign in enumerate((-1, 1))
    ]
    return shares, by_name(names, sides)


def interval_score(low: np.ndarray, high: np.ndarray, truth: np.ndarray) -> float:
    return (high - low + 10 * np.maximum(low - truth, 0) + 10 * np.maximum(truth - high, 0)).sum()


def plain_score(case: Case) -> float:
    """That of a band from the loss / 1.5 to the loss × 1.5."""
    return interval_score(case.model / 1.5, case.model * 1.5, case.truth)


def by_name(names: list[str], sides: list[np.ndarray]) -> Shares:
    return dict(zip(names, map(tuple, np.round(sides, 3).T.tolist()), strict=True))


def score(case: Case, shares: Shares, total_shares: Shares) -> dict[str, float]:
    model, truth = case.model, case.truth
    low, high, total = bands_of(margins_of(case.sources.items(), shares)[0], model, total_shares)
    return {
        "cover": np.average((low <= truth) & (truth <= high), weights=np.maximum(model, truth)),
        "band": interval_score(low, high, truth) / plain_score(case),
        "total held": float(total[0] <= truth.sum() <= total[1]),
        "total width": (total[1] - total[0]) / model.sum(),
    }


def caution_errors(cases: list[Case]) -> str:
    sums = np.zeros((2, 2))
    for case in cases:
        by_edge = np.array([np.abs(case.model - case.truth), case.truth]).sum(axis=1) / case.truth.sum()
        sums += [by_edge[:, case.cautioned].sum(axis=1), by_edge[:, ~case.cautioned].sum(axis=1)]
    (with_caution, without), share = sums[:, 0] / sums[:, 1], sums[0] / sums.sum(axis=0)
    return (
        f"Under the shares before this fit, the error is {with_caution:.2f} on edges with a caution and "
        f"{without:.2f} without. They have {share[0]:.0%} of the error and {share[1]:.0%} of the loss."
    )


def write(shares: Shares, total_shares: Shares) -> None:
    path = Path(shares_module.__file__)
    text = path.read_text(encoding="utf-8")
    for name, table in (("\nSHARES = {\n", shares), ("\nTOTAL_SHARES = {\n", total_shares)):
        before, _, rest = text.partition(name)
        rows = "".join(f'    "{source}": {sides},\n' for source, sides in table.items())
        text = before + name + rows + rest[rest.index("}") :]
    path.write_text(text, encoding="utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.bands", description=__doc__)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("scenarios", type=Path)
    parser.add_argument(
        "--graphs", type=Path, help="a folder of graphs pickled as NAME.pk, to spare the reading"
    )
    options = parser.parse_args()
    cases = list(load_cases(options.corpus, options.scenarios, options.graphs))
    shares = fit(cases)
    write(*shares)
    real = [case for case in cases if case.weight == REAL_WEIGHT]
    table = pd.DataFrame(
        {
            case.origin: score(case, *fit([each for each in cases if each.origin != case.origin]))
            for case in real
        }
    ).T
    corpus = pd.DataFrame(score(case, *shares) for case in cases if case.weight != REAL_WEIGHT)
    summary = {"median": table.median(), "mean": table.mean(), "corpus, fitted to: mean": corpus.mean()}
    print(pd.concat([table, pd.DataFrame(summary).T]).round(3).to_string(), caution_errors(real), sep="\n")


if __name__ == "__main__":
    main()
