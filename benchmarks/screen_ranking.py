"""Score screenings against SUMO, and fit the bands' constants with each scenario left out in turn.

    python benchmarks/screen_ranking.py SCENARIO.sumocfg SCENARIO.sumocfg...

Each scenario has a folder whatif/ beside it, with variants.toml and with sumo.json, which holds for "base"
and each variant the `delay` and `time` of some SUMO runs, and one `meso_delay`.
What is missing is made, and kept there.
"""

import argparse
import json
from itertools import product
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.stats import norm, sem, spearmanr
from screen_variants import write_variants

import sumo_stochnode as sn
from sumo_stochnode._screen.bands import changed_delay
from sumo_stochnode._screen.method import Method
from sumo_stochnode._screen.reserve import MIN_LENGTH, PROBABILITY
from sumo_stochnode._screen.screening import Question, Running, run_screening
from sumo_stochnode._screen.variants_file import read_variants
from sumo_stochnode._screen.weak_spots import Sweep
from sumo_stochnode.converters._sumo.trip_totals import measure_trips
from sumo_stochnode.converters._write.edited_scenario import VariantWriter

MESO = ("--mesosim", "--meso-junction-control")
COVERAGE = 0.8
CANDIDATES = list(product(np.arange(0, 1.51, 0.05), np.arange(0.0025, 0.101, 0.0025)))  # no band is empty


class Changes(NamedTuple):
    """Of one scenario's variants, as shares of the base's value."""

    ours: np.ndarray  # (2, variants): of delay, and of time
    sumo: np.ndarray
    meso: np.ndarray  # (variants,) of delay
    changed: np.ndarray  # (variants,) the delay added and saved on the edges, over the base's delay
    swing: float  # of the base's delay between rounds of rerouting, over that delay
    delay_share: float  # of the base's time
    noise: np.ndarray  # (2, variants): the standard error of SUMO's changes

    def half_widths(self, constants: tuple[float, float]) -> np.ndarray:
        """The band is for SUMO's long-run mean, so that of a few seeds may lie further out by its noise."""
        own = np.outer([1, self.delay_share], constants[0] * self.changed + constants[1] + self.swing / 2)
        return np.hypot(own, norm.ppf((1 + COVERAGE) / 2) * self.noise)

    def interval_score(self, constants: tuple[float, float]) -> float:
        """Width plus a charge for each miss, which is least for a band that holds `COVERAGE`."""
        half = self.half_widths(constants)
        return float(np.mean(half + np.maximum(np.abs(self.ours - self.sumo) - half, 0) / (1 - COVERAGE)))

    def held(self, constants: tuple[float, float]) -> np.ndarray:
        return (np.abs(self.ours - self.sumo) <= self.half_widths(constants)).mean(axis=1)


def sumo_runs(graph, folder: Path, options: argparse.Namespace) -> dict:
    if not (folder / "variants.toml").exists():
        folder.mkdir(exist_ok=True)
        write_variants(graph, folder, options.variants)
    if not (folder / "sumo.json").exists():
        writer, runs = VariantWriter(), {}
        for name, variant in (
            {"base": lambda same: same} | read_variants(folder / "variants.toml", graph)
        ).items():
            scenario = writer.write(variant(graph), folder / "sumo" / name)
            (seeds,) = measure_trips([scenario], range(1, options.seeds + 1), workers=options.workers)
            ((meso,),) = measure_trips([scenario._replace(options=MESO)], [1])
            runs[name] = {
                "meso_delay": meso.total_delay,
                "delay": [run.total_delay for run in seeds],
                "time": [run.duration + run.entry_delay for run in seeds],
            }
        (folder / "sumo.json").write_text(json.dumps(runs))
    return json.loads((folder / "sumo.json").read_text())


def standard_error(runs: dict, name: str, key: str) -> float:
    """Of a variant's change in SUMO, as a share of the base."""
    return np.hypot(sem(runs[name][key]), sem(runs["base"][key])) / np.mean(runs["base"][key])


def measure(config: Path, options: argparse.Namespace) -> Changes:
    graph, folder = sn.read_sumo(config), config.parent / "whatif"
    runs = sumo_runs(graph, folder, options)
    question = Question(read_variants(folder / "variants.toml", graph), Sweep(), "time")
    method = Method("slotted", None, 900, reroute=True, probability=PROBABILITY, min_length=MIN_LENGTH)
    screening = run_screening(graph, question, method, Running(options.workers, None, None, 0, 1, False))
    table = pd.DataFrame(screening.table).set_index("variant")
    base, rows = table.loc["base"], table.loc[[name for name in runs if name != "base"]]
    sumo = [
        [np.mean(runs[name][key]) / np.mean(runs["base"][key]) - 1 for name in rows.index]
        for key in ("delay", "time")
    ]
    noise = [[standard_error(runs, name, key) for name in rows.index] for key in ("delay", "time")]
    changed = np.array([changed_delay(screening.outcomes[name]) for name in rows.index]) / base.total_delay
    meso = np.array([runs[name]["meso_delay"] / runs["base"]["meso_delay"] - 1 for name in rows.index])
    ours = rows[["change", "time_change"]].to_numpy().T
    return Changes(
        ours,
        np.array(sumo),
        meso,
        changed,
        screening.job.swing / base.total_delay,
        base.total_delay / base.total_time,
        np.array(noise),
    )


def fit(scenarios: list[Changes]) -> tuple[float, float]:
    return min(CANDIDATES, key=lambda pair: sum(each.interval_score(pair) for each in scenarios))


def scores(changes: np.ndarray, sumo: np.ndarray) -> str:
    error = np.abs(np.log1p(changes) - np.log1p(sumo)).sum() / np.abs(np.log1p(sumo)).sum()
    return f"{error:.2f}, {spearmanr([0, *changes], [0, *sumo])[0]:.2f}"


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("configs", nargs="+", type=Path)
    parser.add_argument("--variants", type=int, default=16)
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--workers", type=int)
    options = parser.parse_args()
    if len(options.configs) < 2:
        parser.error("Name two scenarios or more, so that one can be left out.")
    measured = {config: measure(config, options) for config in options.configs}
    print(
        "scenario: error of the effects, Spearman, and the share held by a band that is fitted to the others"
    )
    for config, own in measured.items():
        held = own.held(fit([other for other in measured.values() if other is not own]))
        for name, ours, sumo, share in zip(("delay", "time"), own.ours, own.sumo, held, strict=True):
            print(f"{config.parent.name}, {name}: {scores(ours, sumo)}, {share:.0%}")
        print(f"{config.parent.name}, delay in meso: {scores(own.meso, own.sumo[0])}")
    print("Fitted to all: OF_CHANGES = {:.2f}, OF_BASE = {:.4f}".format(*fit(list(measured.values()))))


if __name__ == "__main__":
    main()
