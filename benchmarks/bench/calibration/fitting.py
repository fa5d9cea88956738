"""Least-squares fits of the constants to an experiment."""

import re
from pathlib import Path
from types import ModuleType

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

from benchmarks.bench.calibration.fleets import fleet_from
from sumo_stochnode._driving import constants

OUTLIER = 0.1  # errors beyond this count in proportion, not squared
FIRST_STEP = 0.1  # of the constants, which are mostly near 1
RESTRAINT = 0.01  # pull towards 0, which settles constants that the data cannot tell apart


def fit(experiment: ModuleType, table: pd.DataFrame) -> dict[str, float]:
    """Fit the constants whose names start with one of the experiment's `FITS`, and leave them set."""
    names = [name for name in vars(constants) if name.startswith(experiment.FITS)]
    fleet = fleet_from(table)

    def residuals(values: np.ndarray) -> np.ndarray:
        vars(constants).update(zip(names, values, strict=True))
        checks = experiment.checks(table, fleet).values()
        return np.concatenate([*(check.weight * check.errors() for check in checks), RESTRAINT * values])

    best = least_squares(
        residuals,
        [getattr(constants, name) for name in names],
        bounds=(getattr(experiment, "LEAST", -np.inf), np.inf),
        loss="soft_l1",
        f_scale=OUTLIER,
        x_scale=FIRST_STEP,
    ).x
    fitted = {name: round(float(value), 3) for name, value in zip(names, best, strict=True)}
    vars(constants).update(fitted)
    return fitted


def write_constants(fitted: dict[str, float]) -> None:
    path = Path(constants.__file__)
    text = path.read_text()
    for name, value in fitted.items():
        text = re.sub(rf"^{name} = \S+", f"{name} = {value}", text, flags=re.MULTILINE)
    path.write_text(text)


def report(experiment: ModuleType, table: pd.DataFrame) -> pd.DataFrame:
    """The relative errors of each quantity. They include the noise of SUMO's one run."""
    rows = {}
    for name, check in experiment.checks(table, fleet_from(table)).items():
        errors = check.errors()
        if not len(errors):
            continue
        size = np.abs(errors)
        rows[name] = {
            "points": len(errors),
            "bias": errors.mean(),
            "mean": size.mean(),
            "90%": np.quantile(size, 0.9),
        }
    return pd.DataFrame.from_dict(rows, orient="index")
