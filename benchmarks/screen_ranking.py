"""Rank mixed variants by total delay, and compare the ranking with SUMO's and with its mesoscopic mode's.

    python benchmarks/screen_ranking.py SCENARIO.sumocfg... --cache FOLDER

SUMO's results are kept in the cache folder, so that a second run costs only our own solves.
"""

import argparse
import hashlib
import json
import tempfile
from pathlib import Path

import numpy as np
from scipy.stats import spearmanr
from screen_variants import write_variants

import sumo_stochnode as sn
from sumo_stochnode._screen.variants_file import read_variants
from sumo_stochnode.converters._sumo.trip_totals import measure_trips
from sumo_stochnode.converters._write.edited_scenario import VariantWriter

MESO = ("--mesosim", "--meso-junction-control")


def sumo_delays(graph, folder: Path, lines: dict[str, str], options: argparse.Namespace) -> np.ndarray:
    """Total delay as (variants, seeds + 1): the microsimulation's seeds, then one mesoscopic run."""
    scenario_files = b"".join(Path(path).read_bytes() for path in graph.graph["sumo"]["inputs"])
    variants, writer, rows = read_variants(folder / "variants.toml", graph), VariantWriter(), []
    for name, line in lines.items():
        key = hashlib.sha256(scenario_files + f"{line} {options.seeds}".encode()).hexdigest()
        saved = options.cache / f"{key[:20]}.json"
        if not saved.exists():
            scenario = writer.write(variants[name](graph), folder / name)
            (micro,) = measure_trips([scenario], range(1, options.seeds + 1), workers=options.workers)
            (meso,) = measure_trips([scenario._replace(options=MESO)], [1])
            saved.write_text(json.dumps([run.total_delay for run in (*micro, *meso)]))
        rows.append(json.loads(saved.read_text()))
    return np.array(rows)


def compare(config: Path, options: argparse.Namespace) -> None:
    graph = sn.read_sumo(config, reroute=False)
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        lines = write_variants(graph, folder, options.variants)
        theirs = sumo_delays(graph, folder, lines, options)
        table = sn.screen(sn.read_sumo(config), folder / "variants.toml", workers=options.workers)
    ours = table.set_index("variant").total_delay[list(lines)].to_numpy()
    micro, meso = theirs[:, :-1], theirs[:, -1]
    mean = micro.mean(axis=1)
    if options.verbose:
        print(f"{'total delay (h)':24}{'SUMO':>8}{'ours':>8}{'meso':>8}")
        for row in np.argsort(mean):
            name, hours = list(lines)[row], (f"{side[row] / 3600:8.1f}" for side in (mean, ours, meso))
            print(f"{name:24}{''.join(hours)}  {lines[name][:90]}")
    others = (micro.sum(axis=1, keepdims=True) - micro).T
    one_run = np.mean([spearmanr(run, rest)[0] for run, rest in zip(micro.T, others, strict=True)])
    print(
        f"{config}: Spearman over {len(lines)} variants with the mean of {options.seeds} seeds: "
        f"ours {spearmanr(ours, mean)[0]:.3f}, meso {spearmanr(meso, mean)[0]:.3f}; "
        f"one micro run with the other seeds {one_run:.3f}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("configs", nargs="+", type=Path)
    parser.add_argument("--cache", type=Path, required=True, help="folder for SUMO's results")
    parser.add_argument("--variants", type=int, default=32)
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--workers", type=int)
    parser.add_argument("--verbose", action="store_true", help="list every variant")
    options = parser.parse_args()
    options.cache.mkdir(parents=True, exist_ok=True)
    for config in options.configs:
        compare(config, options)


if __name__ == "__main__":
    main()
