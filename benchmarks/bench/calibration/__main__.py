"""Check the driving formulas against SUMO, or fit their constants again.

python -m benchmarks.bench.calibration [EXPERIMENT ...] [--fit]
"""

import argparse
from pathlib import Path

import pandas as pd

from benchmarks.bench.calibration import EXPERIMENTS
from benchmarks.bench.calibration.fitting import fit, report, write_constants
from benchmarks.bench.calibration.trials import Batch


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, epilog=f"experiments: {', '.join(EXPERIMENTS)}")
    parser.add_argument("experiments", nargs="*", default=list(EXPERIMENTS), help="default: all, in order")
    parser.add_argument(
        "--cache", type=Path, default=Path("build/bench"), help="folder that keeps the SUMO runs"
    )
    parser.add_argument(
        "--fit", action="store_true", help="fit the constants and write them into constants.py"
    )
    options = parser.parse_args()
    if unknown := set(options.experiments) - set(EXPERIMENTS):
        parser.error(f"unknown experiment {min(unknown)!r}; --help lists them")

    for name in options.experiments:
        experiment = EXPERIMENTS[name]
        if options.fit:
            batches = [
                Batch(experiment.COUNT, 1, options.cache),
                Batch(experiment.HALF_STEP_COUNT, 2, options.cache, step=0.5),
            ]
            table = pd.concat(
                [experiment.measure(batch) for batch in batches if batch.count], ignore_index=True
            )
            write_constants(fit(experiment, table))
        unseen = experiment.measure(Batch(experiment.COUNT // 3, 3, options.cache))
        print(f"{name}, on designs that the fit has not seen")
        print(report(experiment, unseen).round(3).to_string(), end="\n\n", flush=True)


if __name__ == "__main__":
    main()
