"""Measure how much the edge delays that SUMO's router sees vary: `DELAY_SPREAD` in _routing/branching.py.

Random trips cross generated networks, with and without signals, at three loads. For each edge, the delay is
the travel time that the router assumes less the free-flow time. The figure is the median, over the edges
with a mean delay of a second or more, of its deviation over time divided by its mean.

    python benchmarks/route_delay_spread.py
"""

import random
import subprocess
import tempfile
from collections import defaultdict
from pathlib import Path

import numpy as np

import sumo_stochnode as sn
from sumo_stochnode.converters._runner import find_program
from sumo_stochnode.converters._xml import read_elements

NETWORKS = {
    "signalised grid": "--grid --grid.number 4 --grid.length 150 --default-junction-type traffic_light",
    "priority grid": "--grid --grid.number 4 --grid.length 150",
    "irregular": "--rand --rand.iterations 25 --seed 2 --tls.guess --tls.guess.threshold 90",
}
VEHICLES_PER_HOUR = (600, 1200, 2000)
WARM_UP, END = 400, 2400


def spreads(network: str, demand: int, folder: Path) -> list[float]:
    net, trips, weights = (folder / name for name in ("net.xml", "trips.xml", "weights.xml"))
    subprocess.run(
        [find_program("netgenerate"), *network.split(), "-o", net], check=True, capture_output=True
    )
    edges = [edge.text("id") for edge in read_elements(net) if edge.tag == "edge" and "to" in edge.attributes]
    chance = random.Random(1)
    lines = [
        f'<trip id="{number}" depart="{time:.1f}" from="{chance.choice(edges)}" to="{chance.choice(edges)}"/>'
        for number, time in enumerate(sorted(chance.uniform(0, END) for _ in range(demand * END // 3600)))
    ]
    trips.write_text("\n".join(["<routes>", *lines, "</routes>"]))
    command = [find_program(), "-n", net, "-r", trips, "-e", str(END), "--device.rerouting.output", weights]
    subprocess.run([*command, "--ignore-route-errors"], check=True, capture_output=True)

    graph, delays = sn.read_sumo(net=net, routes=[trips], reroute=False), defaultdict(list)
    for interval in read_elements(weights):
        if interval.tag == "interval" and interval.time("begin") >= WARM_UP:
            for edge in interval.children:
                if link := graph.nodes.get(edge.text("id")):
                    delays[edge.text("id")].append(edge.number("traveltime") - link["length"] / link["speed"])
    return [float(np.std(series) / np.mean(series)) for series in delays.values() if np.mean(series) >= 1]


def main() -> None:
    pooled = []
    with tempfile.TemporaryDirectory() as scratch:
        for name, network in NETWORKS.items():
            for demand in VEHICLES_PER_HOUR:
                if ratios := spreads(network, demand, Path(scratch)):
                    print(f"{name:16} {demand:5} veh/h {len(ratios):3} edges  {np.median(ratios):.2f}")
                pooled += ratios
    print(f"all {len(pooled)} edges: {np.median(pooled):.2f}")


if __name__ == "__main__":
    main()
