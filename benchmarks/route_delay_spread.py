"""Measure how much the delays that SUMO's router sees vary: the two scatters in _assignment/congestion.py.

Random trips cross generated networks at three loads. An edge's delay is the travel time that the router
assumes, less the free-flow time. Its variance over its squared mean is fitted, by least absolute error, as

    VEHICLE_SCATTER / (vehicles in the router's memory) + QUEUE_SCATTER * (waiting time / time loss)

    python benchmarks/route_delay_spread.py
"""

import random
import subprocess
import tempfile
from collections import defaultdict
from pathlib import Path

import numpy as np
from scipy.optimize import minimize

import sumo_stochnode as sn
from sumo_stochnode._assignment.congestion import FEWEST_VEHICLES, MEMORY
from sumo_stochnode.converters._sumo.runner import find_program
from sumo_stochnode.converters._xml import read_elements

NETWORKS = {
    "signalised grid": "--grid --grid.number 4 --grid.length 150 --default-junction-type traffic_light",
    "priority grid": "--grid --grid.number 4 --grid.length 150",
    "open roads": "--grid --grid.x-number 4 --grid.y-number 2 --grid.length 400 -j unregulated",
    "irregular": "--rand --rand.iterations 25 --seed 2 --tls.guess --tls.guess.threshold 90",
}
VEHICLES_PER_HOUR = (600, 2000, 3000)
LEAST_DELAY = 0.3  # seconds; the output is rounded to 0.01
WARM_UP, END = 400, 2400


def observe(network: str, demand: int, folder: Path) -> list[tuple[float, float, float]]:
    net, trips, weights, counts = (folder / f"{name}.xml" for name in ("net", "trips", "weights", "counts"))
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
    subprocess.run([*command, "--edgedata-output", counts], check=True, capture_output=True)

    graph, delays = sn.read_sumo(net=net, routes=[trips], reroute=False), defaultdict(list)
    for interval in read_elements(weights):
        if interval.tag == "interval" and interval.time("begin") >= WARM_UP:
            for edge in interval.children:
                if link := graph.nodes.get(edge.text("id")):
                    delays[edge.text("id")].append(edge.number("traveltime") - link["length"] / link["speed"])
    rows = []
    for edge in (edge for interval in read_elements(counts) for edge in interval.children):
        if np.mean(series := delays[edge.text("id")]) >= LEAST_DELAY:
            vehicles = (edge.number("entered") + edge.number("departed")) * MEMORY / END
            halting = min(edge.number("waitingTime") / edge.number("timeLoss"), 1)
            rows.append((1 / max(vehicles, FEWEST_VEHICLES), halting, np.var(series) / np.mean(series) ** 2))
    return rows


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        runs = [
            observe(network, demand, Path(scratch))
            for network in NETWORKS.values()
            for demand in VEHICLES_PER_HOUR
        ]
    rows = np.concatenate([run for run in runs if run])
    fit = minimize(
        lambda weights: np.abs(rows[:, :2] @ weights - rows[:, 2]).sum(), [1, 1], method="Nelder-Mead"
    )
    print(f"{len(rows)} edges: VEHICLE_SCATTER = {fit.x[0]:.1f}, QUEUE_SCATTER = {fit.x[1]:.2f}")


if __name__ == "__main__":
    main()
