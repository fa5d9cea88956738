"""Time the whole `stochnode screen` command on mixed variants, beside microsimulations of the base.

    python benchmarks/screen_speed.py SCENARIO.sumocfg

Kernels are compiled beforehand. SUMO's runs follow one another; screening is timed on all cores and on one.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from bytecode import compile_bytecode
from screen_variants import write_variants

import sumo_stochnode as sn
from sumo_stochnode.converters._sumo.runner import find_program


def seconds(*command: object, **environment: str) -> float:
    start = time.perf_counter()
    subprocess.run(list(map(str, command)), check=True, capture_output=True, env=os.environ | environment)
    return time.perf_counter() - start


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("config", type=Path)
    parser.add_argument("--variants", type=int, default=200)
    parser.add_argument("--runs", type=int, default=5, help="of SUMO")
    options = parser.parse_args()
    compile_bytecode()
    sn.solve(sn.read_sumo(options.config))
    sumo = [find_program(), "-c", options.config, "--no-step-log", "--no-warnings"]
    micro = sum(seconds(*sumo, "--seed", seed) for seed in range(options.runs))
    print(f"{options.runs} micro runs: {micro:.1f} s")
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        write_variants(sn.read_sumo(options.config, reroute=False), folder, options.variants)
        command = [sys.executable, "-m", "sumo_stochnode", "screen", "-c", options.config]
        for label, cores in ((f"all {os.cpu_count()} cores", os.cpu_count()), ("one core", 1)):
            own = ("--variants", folder / "variants.toml", "-o", folder / label, "--workers", cores)
            ours = seconds(*command, *own, NUMBA_NUM_THREADS=str(cores))
            runs = ours / micro * options.runs
            print(f"{options.variants} variants, {label}: {ours:.1f} s = {runs:.1f} micro runs")


if __name__ == "__main__":
    main()
