"""Time and peak memory of reading a route file of a million vehicles on the demo's network."""

import argparse
import resource
import sys
import tempfile
import time
from pathlib import Path

import sumo_stochnode as sn
from sumo_stochnode._demo import CONFIG

DAY = 86_400


def write_vehicles(path: Path, routes: list[str], count: int) -> None:
    with path.open("w", encoding="utf-8") as file:
        file.write("<routes>\n")
        for number in range(count):
            file.write(f'<vehicle id="veh{number}" depart="{number * DAY / count:.2f}" departLane="best">\n')
            file.write(f'    <route edges="{routes[number % len(routes)]}"/>\n</vehicle>\n')
        file.write("</routes>\n")


def peak_mebibytes() -> float:
    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 2**20


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--vehicles", type=int, default=1_000_000)
    count = parser.parse_args().vehicles
    demo = sn.read_sumo(CONFIG, reroute=False)
    routes = [" ".join(journey["route"]) for journey in demo.graph["journeys"]]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "day.rou.xml")
        write_vehicles(path, routes, count)
        before, start = peak_mebibytes(), time.process_time()
        graph = sn.read_sumo(net=demo.graph["sumo"]["net"], routes=path, end=DAY, reroute=False)
        seconds = time.process_time() - start
        print(f"{count} vehicles, {path.stat().st_size / 2**20:.0f} MiB of XML")
    print(f"{len(graph.graph['journeys'])} journeys in {seconds:.1f} s of CPU")
    print(f"peak memory {peak_mebibytes():.0f} MiB, of which {before:.0f} MiB before reading")


if __name__ == "__main__":
    main()
