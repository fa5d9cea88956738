"""Run SUMO on the cases that are new or have changed, and store its means in the repository."""

from benchmarks.bench import stored
from benchmarks.bench.cases import CASES
from benchmarks.bench.options import case_parser, chosen_cases


def main() -> None:
    parser = case_parser(__doc__)
    parser.add_argument("--force", action="store_true", help="also the unchanged ones, as for a new SUMO")
    options = parser.parse_args()
    for name, case in chosen_cases(parser, options.cases).items():
        if options.force or not stored.is_current(name, case):
            print(f"Running {name}", flush=True)
            stored.write_means(name, case)
    for path in stored.MEANS.glob("*.json"):
        if path.stem not in CASES:
            print(f"Removing {path.name}, whose case is gone")
            path.unlink()


if __name__ == "__main__":
    main()
