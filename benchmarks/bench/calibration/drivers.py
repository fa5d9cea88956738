"""The traits of each kind of driver, fitted to short runs of the other experiments."""

from pathlib import Path
from pprint import pformat
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

from benchmarks.bench.calibration import EXPERIMENTS
from benchmarks.bench.calibration.fitting import OUTLIER
from benchmarks.bench.calibration.fleets import DRIVERS, fleet_from
from benchmarks.bench.calibration.trials import Batch
from sumo_stochnode._driving import Fleet, trait_table
from sumo_stochnode._driving.constants import DEFAULT_CAR
from sumo_stochnode._driving.mixing import within_bounds
from sumo_stochnode._driving.traits import Driver, derived_traits, driver_of, features_of

STEPS = (0.1, 0.2, 0.5, 1.0, 0.1, 0.5, 1.0)  # of each batch, in seconds
# By experiment: the designs of each batch, and the share of its usual measuring time.
EFFORT = {
    "entering": ((11, 11, 22, 29, 12, 24, 24), 0.2),
    "cruising": ((5, 5, 11, 14, 0, 12, 16), 0.2),
    "passing": ((7, 7, 14, 19), 0.2),
    "signal": ((11, 11, 22, 29, 20), 0.1),
    "halting": ((5, 5, 10, 13), 0.5),
    "merging": ((3, 3, 6, 8), 1.0),
}
FURTHER = {("IDM", "merging"): (0, 140, 48)}  # most motorway scenarios that do not use Krauss use IDM
UNSEEN = 4  # one design in this many is kept from the fit
FIRST_RESTRAINT = 0.03  # pull towards 0 of each trait's first weight
# The size of a large value of a trait, where it is not 1.
SIZES = {
    "merge_lag": 0.3,
    "bunching": 0.15,
    "distance_keeping": 0.5,
    "spacing": 2.0,
    "halt_lag": 5.0,
    "halt_erosion": 3.0,
}


class Stage(NamedTuple):
    traits: tuple[str, ...]
    experiments: tuple[str, ...]  # that settle them
    restraint: float  # pull towards 0 of their weights


_TAKING_TURNS = ("headway at a zipper", "headway at an all-way stop")  # no trait is for these
_INSERTING = ("eager_entry_lag", "exacting_entry_lag", "standing_entry_lag")
_STARTING = ("spacing", "wave_lag", "first_lag", "sluggishness", "platoon_slowing")
# In the order of fitting.
STAGES = [
    Stage(("moving_lag", "moving_slowing", "merge_lag", *_INSERTING), ("entering", "merging"), 0.1),
    Stage(("bunching", "distance_keeping", "independence"), ("cruising",), 0.5),
    Stage(("idm_share",), ("passing",), 0.3),
    Stage((*_STARTING, "halt_lag", "halt_erosion"), ("signal", "halting"), 0.3),
]


def experiments_of(drivers: str) -> list[str]:
    """A start-up delay shows only where vehicles halt."""
    return ["signal", "halting"] if drivers == "startupDelay" else list(EFFORT)


def measure(drivers: str, experiment: str, cache: Path) -> pd.DataFrame:
    """The designs of all batches, with a column that says which are `unseen` by the fit."""
    counts, span = EFFORT[experiment]
    counts += FURTHER.get((drivers, experiment), ())
    tables = []
    for seed, (step, count) in enumerate(zip(STEPS, counts, strict=False), start=20):
        if count and (step < 1 or drivers != "actionStepLength"):
            table = EXPERIMENTS[experiment].measure(Batch(count, seed, cache, step, drivers, span))
            unseen = table.name.str[1:].astype(int) % UNSEEN == UNSEEN - 1
            tables.append(table.assign(unseen=unseen, name=f"{seed}." + table.name))
    return pd.concat(tables, ignore_index=True)


def fit(drivers: str, tables: dict[str, pd.DataFrame]) -> None:
    """Set one row of `WEIGHTS` from the tables of its experiments."""
    if drivers not in features_of(_usual_driver(drivers), 1.0):
        return  # an actionStepLength takes the step's place, and needs no traits
    trait_table.WEIGHTS[drivers], derived = {}, derived_traits(_usual_driver(drivers))
    for _ in range(2):  # the spacing, which is found late, bears on every stage
        for stage in STAGES:
            names, free = stage.experiments, tuple(trait for trait in stage.traits if trait not in derived)
            if free and set(names) <= set(tables):
                _fit_stage(drivers, stage._replace(traits=free), {name: tables[name] for name in names})


def _usual_driver(drivers: str) -> Driver:
    return driver_of(DEFAULT_CAR | {"car_following": DRIVERS[drivers][0]}, 1.0)


def _fit_stage(drivers: str, stage: Stage, tables: dict[str, pd.DataFrame]) -> None:
    row, traits = trait_table.WEIGHTS[drivers], stage.traits
    count = len(features_of(_usual_driver(drivers), 1.0)[drivers])
    start = np.array([row.pop(trait, [0.0] * count) for trait in traits])
    linear = {name: _linearised(drivers, table, count) for name, table in tables.items()}
    restraint = np.append(FIRST_RESTRAINT, np.full(count - 1, stage.restraint)) / [
        [SIZES.get(trait, 1.0)] for trait in traits
    ]

    def residuals(values: np.ndarray) -> np.ndarray:
        weights = values.reshape(-1, count)
        errors = [(restraint * weights).ravel()]
        for name, (plain, features) in linear.items():
            changes = {
                trait: getattr(plain, trait) + own @ features
                for trait, own in zip(traits, weights, strict=True)
            }
            checks = EXPERIMENTS[name].checks(tables[name], within_bounds(plain._replace(**changes)))
            errors += [
                check.weight * check.errors()
                for quantity, check in checks.items()
                if quantity not in _TAKING_TURNS
            ]
        return np.concatenate(errors)

    best = least_squares(
        residuals, start.ravel() + 0.01, loss="soft_l1", f_scale=OUTLIER, ftol=3e-3, max_nfev=10
    ).x
    row |= dict(zip(traits, best.reshape(-1, count).round(3).tolist(), strict=True))


def _linearised(drivers: str, table: pd.DataFrame, count: int) -> tuple[Fleet, np.ndarray]:
    """The designs' fleets as they stand, and the mean of each feature over them, as (features, designs)."""
    row, plain, features = trait_table.WEIGHTS[drivers], fleet_from(table), []
    for unit in np.eye(count):  # traits are linear in the weights, so any one that has no bounds shows them
        trait_table.WEIGHTS[drivers] = row | {"wave_lag": list(unit + row.get("wave_lag", 0.0))}
        features.append(fleet_from(table).wave_lag - plain.wave_lag)
    trait_table.WEIGHTS[drivers] = row
    return plain, np.array(features)


def write_weights() -> None:
    path = Path(trait_table.__file__)
    head = path.read_text().partition("WEIGHTS: ")[0]
    rows = pformat(trait_table.WEIGHTS, sort_dicts=False, width=100).replace("'", '"')
    path.write_text(f"{head}WEIGHTS: dict[str, dict[str, list[float]]] = {rows}\n")
