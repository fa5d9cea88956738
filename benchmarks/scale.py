"""Time and peak memory of `stochnode run` on signalised grids of growing size, and over a whole day.

    python benchmarks/scale.py

Every lane carries traffic: flows run along each street, both ways, and half of them turn. Needs a Unix.
Set NUMBA_NUM_THREADS=1 for the figures of one core.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from itertools import pairwise
from pathlib import Path

import sumolib
from bytecode import compile_bytecode

from sumo_stochnode.converters._sumo.runner import find_program

HOUR, DAY = 3600, 86_400
BLOCKS = 6  # that a flow drives before it turns or ends
VEHICLES_AN_HOUR = 150  # of one flow


def write_grid(folder: Path, side: int) -> tuple[Path, Path, int]:
    """A network of two-lane streets and a day's demand on it. Returns the files and the number of lanes."""
    net_file, routes = folder / f"{side}.net.xml", folder / f"{side}.rou.xml"
    options = f"--grid --grid.number {side} --grid.length 200 -L 2 -j traffic_light --no-turnarounds"
    subprocess.run(
        [find_program("netgenerate"), *options.split(), "-o", net_file], check=True, capture_output=True
    )
    net = sumolib.net.readNet(str(net_file), withConnections=False)
    place = {node: tuple(round(x / 200) for x in node.getCoord()) for node in net.getNodes()}
    edge_between = {(place[e.getFromNode()], place[e.getToNode()]): e.getID() for e in net.getEdges()}
    with routes.open("w") as file:
        file.write("<routes>\n")
        for number, path in enumerate(paths(side)):
            edges = " ".join(edge_between[ends] for ends in pairwise(path) if ends in edge_between)
            flow = f'id="{number}" end="{DAY}" period="exp({VEHICLES_AN_HOUR / HOUR})" departLane="best"'
            file.write(f'<flow {flow}><route edges="{edges}"/></flow>\n')
        file.write("</routes>\n")
    return net_file, routes, 2 * len(edge_between)


def paths(side: int) -> list[list[tuple[int, int]]]:
    """The junctions of each route, which goes straight on and may then turn. Some lie beyond the grid."""
    found = []
    for across in range(side):
        for along in range(0, side - 1, BLOCKS):
            straight = [(x, across) for x in range(along, along + BLOCKS + 1)]
            turning = straight + [(along + BLOCKS, across - y) for y in range(1, BLOCKS + 1)]
            for path in (straight, turning):
                for _ in range(4):
                    path = [(y, side - 1 - x) for x, y in path]
                    found.append(path)
    return found


def run(net: Path, routes: Path, end: int) -> tuple[float, float]:
    """The seconds and the peak mebibytes of the whole command."""
    line = [sys.executable, "-m", "sumo_stochnode", "run", "-n", net, "-r", routes, "-e", str(end)]
    start = time.perf_counter()
    process = subprocess.Popen([*line, "-o", net.parent / "out"], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"stochnode failed on {net.name}")
    return time.perf_counter() - start, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--sides", type=int, nargs=2, default=(26, 81), help="junctions along each grid")
    options = parser.parse_args()
    compile_bytecode()
    with tempfile.TemporaryDirectory() as scratch, ProcessPoolExecutor(1) as pool:
        # A child inherits this process's peak memory, so the large network is read elsewhere.
        small, large = pool.map(write_grid, [Path(scratch)] * 2, options.sides)
        run(*small[:2], 60)  # compiles, if need be
        first = None
        for (net, routes, lanes), end in ((small, HOUR), (large, HOUR), (small, DAY)):
            # A slow spell of the machine can double a short run, and would flatter the others.
            seconds, memory = min(run(net, routes, end) for _ in range(1 if first else 5))
            first = first or (seconds, memory)
            growth = f"{seconds / first[0]:.1f}× the time, {memory / first[1]:.1f}× the memory"
            print(f"{lanes} lanes, {end // HOUR} h: {seconds:.1f} s, {memory:.0f} MiB; {growth}", flush=True)


if __name__ == "__main__":
    main()
