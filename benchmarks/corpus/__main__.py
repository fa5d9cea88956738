"""Build the corpus, score the model on it by mechanism, or fit the model's general constants to it."""

import argparse
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pandas as pd

from benchmarks.corpus import fitting
from benchmarks.corpus.members import OVERLOADS, REFERENCE, build_member, build_overload
from benchmarks.corpus.scoring import (
    bench_members,
    by_mechanism,
    by_scenario,
    capacity_error,
    compare,
    load_members,
)


def build(options: argparse.Namespace) -> None:
    def build_one(number: int) -> None:
        folder = options.folder / f"{number:03d}"
        if not (folder / REFERENCE).exists():
            build_member(number, sorted(options.networks), folder, options.seeds)

    def overload_one(number: int) -> None:
        folder = options.folder / OVERLOADS / f"o{number:03d}"
        if not (folder / REFERENCE).exists():
            build_overload(number, folders, folder)

    folders = [options.folder / f"{number:03d}" for number in range(options.count)]
    with ThreadPoolExecutor(options.jobs) as pool:
        list(pool.map(build_one, range(options.count)))
        list(pool.map(overload_one, range(options.overloads)))


def score(options: argparse.Namespace) -> None:
    edges = pd.concat(map(compare, load_members(options.folder)))
    for held_out, part in edges.groupby("held_out"):
        errors = by_scenario(part)
        print(f"{len(errors)} scenarios on networks that the fit {'has not seen' if held_out else 'saw'}")
        print(f"time-loss error: median {errors.median():.3f}, mean {errors.mean():.3f}")
        print(by_mechanism(part).round(2).to_string(), end="\n\n")
    unseen = [member for member in load_members(options.folder / OVERLOADS) if member.held_out]
    errors = pd.Series([capacity_error(member, options.folder) for member in unseen])
    print(f"{len(errors)} overloaded approaches on networks that the fit has not seen")
    print(f"capacity: bias {errors.median():+.3f}, median error {errors.abs().median():.3f}", end="")
    print(f", 90% within {errors.abs().quantile(0.9):.3f}")


def fit(options: argparse.Namespace) -> None:
    members = [member for member in load_members(options.folder) if not member.held_out]
    members += bench_members(options.folder / "bench")
    names = options.constants or list(fitting.RANGES)
    fitting.write(
        fitting.polish(members, names) if options.polish else fitting.fit(members, options.rounds, names)
    )


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.corpus", description=__doc__)
    commands = parser.add_subparsers(required=True)
    building, _, fitter = parsers = [commands.add_parser(job.__name__) for job in (build, score, fit)]
    for each, job in zip(parsers, (build, score, fit), strict=True):
        each.add_argument("folder", type=Path, help="holds the scenarios and SUMO's means")
        each.set_defaults(job=job)
    building.add_argument("networks", type=Path, nargs="*", help="real networks to cut parts from")
    building.add_argument("--count", type=int, default=320, help="of scenarios; those that exist are kept")
    building.add_argument("--overloads", type=int, default=900, help="of single approaches, for capacities")
    building.add_argument("--seeds", type=int, default=6, help="SUMO runs for each")
    building.add_argument("--jobs", type=int, default=2)
    fitter.add_argument("constants", nargs="*", help="fit only these")
    fitter.add_argument("--rounds", type=int, default=2)
    fitter.add_argument("--polish", action="store_true", help="move one constant at a time instead")
    options = parser.parse_args()
    options.job(options)


if __name__ == "__main__":
    main()
