"""Time the model beside SUMO's microscopic and mesoscopic modes.

    python benchmarks/speed.py SCENARIOS [NAME ...]

SCENARIOS holds a folder with a `scenario.sumocfg` for each scenario. Times are wall-clock seconds, the least
of a few tries. SUMO writes edgeData in periods of 900 s, as `stochnode run` does. The model is timed
on one core and on all. Leave the machine idle.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pandas as pd

import sumo_stochnode as sn
from sumo_stochnode._models.slotted.start.arrays import build_arrays
from sumo_stochnode.converters._sumo.runner import find_program, scenario_of

STOCHNODE = (sys.executable, "-m", "sumo_stochnode")
CORES = sorted({1, os.cpu_count() or 1})


def fastest(work: Callable[[], object], tries: int) -> float:
    """NaN for a command that fails, as meso does on some networks."""
    seconds = []
    for _ in range(tries):
        start = time.perf_counter()
        try:
            work()
        except subprocess.CalledProcessError as error:
            print(f"Failed: {' '.join(error.cmd)}", file=sys.stderr)
            return np.nan
        seconds.append(time.perf_counter() - start)
    return min(seconds)


def command(*words: object, **environment: str) -> Callable[[], object]:
    line = list(map(str, words))
    return lambda: subprocess.run(line, check=True, capture_output=True, env=os.environ | environment)


def time_scenario(config: Path, scratch: Path, tries: int) -> dict[str, float]:
    graph = sn.read_sumo(config)
    scenario, probe = scenario_of(graph), scratch / "edges.add.xml"
    attributes = f'id="e" file="edges.xml" begin="{scenario.begin}" period="900" excludeEmpty="true"'
    probe.write_text(f"<additional><edgeData {attributes}/></additional>")
    additional = ",".join([*scenario.additional, str(probe)])
    sumo = (find_program(), "-c", config, "-a", additional, "--no-step-log", "--no-warnings")
    row = {
        "lanes": build_arrays(graph, None, 900).network.layout.lanes,
        "micro": fastest(command(*sumo), tries),
        "meso": fastest(command(*sumo, "--mesosim", "--meso-junction-control"), 3 * tries),
    }
    for cores in CORES:
        with patch.dict(os.environ, NUMBA_NUM_THREADS=str(cores)):
            row[f"solve {cores}"] = fastest(lambda: sn.solve(graph).edges(), 5 * tries)
        run = command(*STOCHNODE, "run", "-c", config, "-o", scratch / "out", NUMBA_NUM_THREADS=str(cores))
        row[f"run {cores}"] = fastest(run, 3 * tries)
    return row


def time_start(config: Path, scratch: Path, tries: int) -> dict[str, float]:
    first = command(
        *STOCHNODE, "run", "-c", config, "-o", scratch / "out", NUMBA_CACHE_DIR=str(scratch / "cache")
    )
    return {
        "import numpy, networkx": fastest(command(sys.executable, "-c", "import numpy, networkx"), tries),
        "stochnode --help": fastest(command(*STOCHNODE, "--help"), tries),
        f"first run, of {config.parent.name}": fastest(first, 1),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("scenarios", type=Path)
    parser.add_argument("names", nargs="*", help="only these")
    parser.add_argument("--tries", type=int, default=1, help="of micro; quicker work gets more")
    options = parser.parse_args()
    names = options.names or sorted(path.parent.name for path in options.scenarios.glob("*/scenario.sumocfg"))
    configs = [options.scenarios.resolve() / name / "scenario.sumocfg" for name in names]
    with tempfile.TemporaryDirectory() as scratch:
        table = pd.DataFrame([time_scenario(path, Path(scratch), options.tries) for path in configs], names)
        start = time_start(configs[0], Path(scratch), options.tries)
    pairs = [
        (slow, f"{fast} {cores}")
        for slow, fast in (("micro", "solve"), ("micro", "run"), ("meso", "run"))
        for cores in CORES
    ]
    ratios = pd.DataFrame({f"{slow}/{fast}": table[slow] / table[fast] for slow, fast in pairs})
    ratios.loc["geometric mean"] = np.exp(np.log(ratios).mean())
    print(table.round(3).to_string(), ratios.round(2).to_string(), sep="\n\n", end="\n\n")
    print(pd.Series(start).round(2).to_string())


if __name__ == "__main__":
    main()
