"""Time the model beside SUMO's microscopic and mesoscopic modes.

    python benchmarks/speed.py SCENARIOS [NAME ...]

SCENARIOS holds a folder with a `scenario.sumocfg` for each scenario. Times are wall-clock seconds, the least
of a few rounds. Each round times everything in turn, so that a slow spell of the machine hits all alike.
SUMO writes edgeData in periods of 900 s, as `stochnode run` does. The model is timed on one core and on all.
Leave the machine idle.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from unittest.mock import patch

import networkx as nx
import numpy as np
import pandas as pd
from bytecode import compile_bytecode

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
    works = {"micro": command(*sumo), "meso": command(*sumo, "--mesosim", "--meso-junction-control")}
    run = (*STOCHNODE, "run", "-c", config, "-o", scratch / "out")
    for cores in CORES:
        works[f"solve {cores}"] = partial(solve, graph, cores)
        works[f"run {cores}"] = command(*run, NUMBA_NUM_THREADS=str(cores))
    rounds = pd.DataFrame([{name: fastest(work, 1) for name, work in works.items()} for _ in range(tries)])
    return {"lanes": build_arrays(graph, None, 900).network.layout.lanes, **rounds.min()}


def solve(graph: nx.DiGraph, cores: int) -> None:
    with patch.dict(os.environ, NUMBA_NUM_THREADS=str(cores)):
        sn.solve(graph).edges()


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
    parser.add_argument("--tries", type=int, default=3, help="rounds for each scenario")
    options = parser.parse_args()
    compile_bytecode()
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
