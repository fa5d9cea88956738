"""Check the driving formulas against SUMO, or fit their constants again.

python -m benchmarks.bench.calibration [EXPERIMENT or DRIVERS ...] [--fit]
"""

import argparse
from pathlib import Path

import pandas as pd

from benchmarks.bench.calibration import EXPERIMENTS, drivers
from benchmarks.bench.calibration.fitting import fit, report, write_constants
from benchmarks.bench.calibration.fleets import DRIVERS
from benchmarks.bench.calibration.trials import Batch


def main() -> None:
    known = [*EXPERIMENTS, *DRIVERS]
    parser = argparse.ArgumentParser(description=__doc__, epilog=f"names: {', '.join(known)}")
    parser.add_argument("names", nargs="*", default=known, help="default: all, in order")
    parser.add_argument(
        "--cache", type=Path, default=Path("build/bench"), help="folder that keeps the SUMO runs"
    )
    parser.add_argument(
        "--fit", action="store_true", help="fit the constants and write them into the package"
    )
    options = parser.parse_args()
    if unknown := set(options.names) - set(known):
        parser.error(f"unknown experiment {min(unknown)!r}; --help lists them")

    for name in options.names:
        errors = (_drivers if name in DRIVERS else _experiment)(name, options.cache, refit=options.fit)
        print(f"{name}, on designs that the fit has not seen")
        print(errors.round(3).to_string(), end="\n\n", flush=True)


def _experiment(name: str, cache: Path, *, refit: bool) -> pd.DataFrame:
    experiment = EXPERIMENTS[name]
    if refit:
        batches = [Batch(experiment.COUNT, 1, cache), Batch(experiment.HALF_STEP_COUNT, 2, cache, step=0.5)]
        tables = [experiment.measure(batch) for batch in batches if batch.count]
        write_constants(fit(experiment, pd.concat(tables, ignore_index=True)))
    return report(experiment, experiment.measure(Batch(experiment.COUNT // 3, 3, cache)))


def _drivers(name: str, cache: Path, *, refit: bool) -> pd.DataFrame:
    tables = {each: drivers.measure(name, each, cache) for each in drivers.experiments_of(name)}
    if refit:
        drivers.fit(name, {each: table[~table.unseen] for each, table in tables.items()})
        drivers.write_weights()
    return pd.concat({each: report(EXPERIMENTS[each], table[table.unseen]) for each, table in tables.items()})


if __name__ == "__main__":
    main()
