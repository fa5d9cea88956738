"""Print the model beside SUMO's stored means, and each case's errors beside the recorded ones."""

from pathlib import Path

import pandas as pd

from benchmarks.bench import stored
from benchmarks.bench.cases import CASES
from benchmarks.bench.comparison import compare, errors, per_vehicle
from benchmarks.bench.options import case_parser, chosen_cases


def main() -> None:
    parser = case_parser(__doc__)
    parser.add_argument("--cache", type=Path, default=Path("build/bench"), help="folder for the cases' files")
    parser.add_argument("--summary", action="store_true", help="print only each case's errors")
    parser.add_argument("--record", action="store_true", help="make these errors the ones that tests hold")
    options = parser.parse_args()

    scores = {}
    for name, case in chosen_cases(parser, options.cases).items():
        try:
            table = compare(name, case, options.cache)
        except stored.StaleMeans as error:
            parser.error(str(error))
        scores[name] = errors(table)
        if not options.summary:
            print(f"{name}\n{per_vehicle(table).rename_axis(None).to_string()}\n", flush=True)
    found, recorded = pd.DataFrame(scores).T, stored.read_scores()
    print("Errors, averaged over each case's loads: now (recorded). ! is worse, and + better.")
    print(_side_by_side(found, recorded.reindex(found.index)).to_string())
    if options.record:
        merged = pd.concat([recorded.drop(found.index, errors="ignore"), found])
        stored.write_scores(merged.loc[[name for name in CASES if name in merged.index]])


def _side_by_side(found: pd.DataFrame, recorded: pd.DataFrame) -> pd.DataFrame:
    def cell(now: float, before: float) -> str:
        if pd.isna(before):
            return f"{now:.3f} (  new)  "
        mark = "!" if stored.is_worse(now, before) else "+" if stored.is_worse(before, now) else " "
        return f"{now:.3f} ({before:.3f}) {mark}"

    found, recorded = (pd.concat([side, side.mean().to_frame("mean").T]) for side in (found, recorded))
    return pd.DataFrame({measure: found[measure].combine(recorded[measure], cell) for measure in found})


if __name__ == "__main__":
    main()
