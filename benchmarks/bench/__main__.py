"""Print the model beside SUMO on the cases of the bench: python -m benchmarks.bench [CASE ...]."""

import argparse
from fnmatch import fnmatch
from pathlib import Path

import pandas as pd

from benchmarks.bench.cases import CASES
from benchmarks.bench.comparison import compare, errors, per_vehicle


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, epilog=f"cases: {', '.join(CASES)}")
    parser.add_argument(
        "cases", nargs="*", default=["*"], help="names or patterns such as 'signal*' (default: all)"
    )
    parser.add_argument(
        "--cache", type=Path, default=Path("build/bench"), help="folder that keeps the SUMO runs"
    )
    parser.add_argument("--seeds", type=int, default=4, help="SUMO runs for each case")
    parser.add_argument("--summary", action="store_true", help="print only each case's errors")
    options = parser.parse_args()
    for pattern in options.cases:
        if not any(fnmatch(name, pattern) for name in CASES):
            parser.error(f"no case matches {pattern!r}; --help lists them")

    summary = {}
    for name, case in CASES.items():
        if any(fnmatch(name, pattern) for pattern in options.cases):
            table = compare(case, options.cache, seeds=options.seeds)
            summary[name] = errors(table)
            if not options.summary:
                print(f"{name}\n{per_vehicle(table).rename_axis(None).to_string()}\n", flush=True)
    table = pd.DataFrame(summary).T
    table.loc["mean"] = table.mean()
    print(f"Errors, averaged over each case's loads\n{table.round(2).to_string()}")


if __name__ == "__main__":
    main()
