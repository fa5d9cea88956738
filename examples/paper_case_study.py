"""The case study of Lu and Osorio: optimise four signals with each model, and let SUMO judge the plans.

    python examples/paper_case_study.py           a short version, with 3 seeds
    python examples/paper_case_study.py --full    both demands, the paper's times and step, and 50 seeds

The paper gives the parameters, and that there are 20 single-lane roads and 4 signals of 2 phases. The layout,
lengths, cycle and demands are our own. This needs SUMO, and writes into the folder case-study.
"""

import argparse
import subprocess
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import pairwise
from os import cpu_count
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import sumolib
from matplotlib import pyplot

import sumo_stochnode as sn

MODELS = ("mixture", "marginal", "ltm", "slotted")
PAPER_LINK = dict(speed=50 / 3.6, wave_speed=15 / 3.6, jam_density=0.2, service_rate=1800 / 3600)
MIN_GREEN, CYCLE, YELLOW = 4, 60, 3

# A two-way main road through the signals A to D. B's side street is two-way, and the others are one-way.
MAIN_ROAD = {"west": -200, "A": 0, "B": 80, "C": 160, "D": 240, "east": 440}
SIGNALS = "ABCD"
SIDE_STREETS = [("An", "A", "As"), ("Bn", "B", "Bs"), ("Bs", "B", "Bn"), ("Cs", "C", "Cn"), ("Dn", "D", "Ds")]
SIDE_LENGTH = 150
STREETS = [list(MAIN_ROAD), list(MAIN_ROAD)[::-1], *SIDE_STREETS]
ROADS = [road for street in STREETS for road in pairwise(street)]
HIGH_DEMAND = {  # vehicles an hour, from entrance to exit
    ("west_A", "D_east"): 550,
    ("west_A", "B_Bs"): 100,
    ("east_D", "A_west"): 500,
    ("east_D", "C_Cn"): 100,
    ("An_A", "A_As"): 200,
    ("An_A", "D_east"): 200,
    ("Bn_B", "B_Bs"): 300,
    ("Bs_B", "B_Bn"): 250,
    ("Bs_B", "D_east"): 100,
    ("Cs_C", "C_Cn"): 450,
    ("Cs_C", "A_west"): 150,
    ("Dn_D", "D_Ds"): 350,
    ("Dn_D", "A_west"): 100,
}
DEMANDS = {"medium": 0.7, "high": 1.0}
STYLES = {"start": dict(color="grey", linestyle="--"), "mixture": dict(linewidth=4)}  # curves may coincide


def run(program, *arguments):
    subprocess.run(
        [sumolib.checkBinary(program), *map(str, arguments)], check=True, stdout=subprocess.DEVNULL
    )


def write_xml(path, root, lines):
    path.write_text("\n".join([f"<{root}>", *lines, f"</{root}>\n"]))
    return path


def build_network(folder):
    """With a plan drawn uniformly from the feasible ones, which every model starts from."""
    places = {name: (x, 0) for name, x in MAIN_ROAD.items()}
    for signal in SIGNALS:
        places[f"{signal}n"], places[f"{signal}s"] = (
            (MAIN_ROAD[signal], y) for y in (SIDE_LENGTH, -SIDE_LENGTH)
        )
    nodes = [f'<node id="{name}" x="{x}" y="{y}"/>' for name, (x, y) in places.items()]
    edges = [f'<edge id="{start}_{end}" from="{start}" to="{end}"/>' for start, end in ROADS]
    net = folder / "case.net.xml"
    run(
        "netconvert",
        *("-n", write_xml(folder / "case.nod.xml", "nodes", nodes)),
        *("-e", write_xml(folder / "case.edg.xml", "edges", edges)),
        *("--tls.set", ",".join(SIGNALS), "--tls.yellow.time", YELLOW, "--tls.left-green.time", 0),
        *("--default.speed", PAPER_LINK["speed"], "--no-turnarounds", "-o", net),
    )
    tree, generator, available = ElementTree.parse(net), np.random.default_rng(1), CYCLE - 2 * YELLOW
    for logic in tree.iter("tlLogic"):
        first, _, second, _ = logic.findall("phase")
        green = generator.integers(MIN_GREEN, available - MIN_GREEN, endpoint=True)
        first.set("duration", str(green))
        second.set("duration", str(available - green))
    tree.write(net)
    return net


def write_demand(path, share, end):
    """Poisson arrivals of cars that stand at the paper's jam density."""
    flows = [
        f'<flow id="{origin}-{goal}" type="car" from="{origin}" to="{goal}" begin="0" end="{end}" '
        f'period="exp({hourly * share / 3600})"/>'
        for (origin, goal), hourly in HIGH_DEMAND.items()
    ]
    return write_xml(path, "routes", ['<vType id="car" length="4" minGap="1"/>', *flows])


def optimised_plans(net, routes, end, step):
    """The paper's problem: the least mean E[DQ], on links with its parameters."""
    graph = sn.read_sumo(net=net, routes=[routes], end=end, reroute=False)
    graph.graph["when_full"] = "drop"
    for link in graph.nodes.values():
        link.update(PAPER_LINK)
    problem = dict(objective="queue", min_green=MIN_GREEN, step=step, reroute=False)
    return {model: sn.optimize(graph, model=model, **problem) for model in MODELS}


def observe(scenario, folder, end, seed):
    """One run's halting vehicles per road, and its minutes per trip with the wait to enter."""
    edges, trips = folder / f"edges-{seed}.xml", folder / f"trips-{seed}.xml"
    outputs = ("--edgedata-output", edges, "--tripinfo-output", trips, "--tripinfo-output.write-undeparted")
    run("sumo", *scenario, "-e", end, "--seed", seed, "--no-warnings", *outputs)
    halted = sum(float(edge.get("waitingTime", 0)) for edge in ElementTree.parse(edges).iter("edge"))
    seconds = [
        float(trip.get("duration")) + float(trip.get("departDelay"))
        for trip in ElementTree.parse(trips).iter("tripinfo")
    ]
    edges.unlink()
    trips.unlink()
    return halted / end / len(ROADS), np.mean(seconds) / 60


def study(net, demand, folder, *, seeds, optimised, simulated, step):
    """Each plan's observations, as (seeds, 2)."""
    routes = write_demand(folder / f"{demand}.rou.xml", DEMANDS[demand], simulated)
    plans = optimised_plans(net, routes, optimised, step)
    scenarios = {"start": ("-n", net, "-r", routes)}
    for model, plan in plans.items():
        sn.write_plan(plan, path := folder / f"{demand}-{model}.add.xml")
        scenarios[model] = (*scenarios["start"], "-a", path)
    with ThreadPoolExecutor(cpu_count()) as pool:
        return {
            name: np.array(list(pool.map(partial(observe, scenario, folder, simulated), range(1, seeds + 1))))
            for name, scenario in scenarios.items()
        }


def report(demand, observations, axes):
    print(f"{demand} demand: mean queue (vehicles) and trip time (minutes), with standard errors")
    for name, runs in observations.items():
        means, errors = runs.mean(axis=0), runs.std(axis=0, ddof=1) / np.sqrt(len(runs))
        print(
            f"  {name:9}", *(f"{mean:6.2f} +- {error:.2f}" for mean, error in zip(means, errors, strict=True))
        )
        for ax, values in zip(axes, runs.T, strict=True):
            ax.ecdf(values, label=name, **STYLES.get(name, {}))
    for ax, measure in zip(axes, ("Mean queue (vehicles)", "Mean trip time (minutes)"), strict=True):
        ax.set(title=f"{demand.capitalize()} demand", xlabel=measure, ylabel="Share of runs")
        ax.legend(title="Plan")


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--full", action="store_true")
    if parser.parse_args().full:
        demands, size = list(DEMANDS), dict(seeds=50, optimised=900, simulated=1800, step=0.1)
    else:
        demands, size = ["medium"], dict(seeds=3, optimised=300, simulated=300, step=1.0)
    folder = Path("case-study")
    folder.mkdir(exist_ok=True)
    net = build_network(folder)
    figure, rows = pyplot.subplots(len(demands), 2, figsize=(10, 3.5 * len(demands)), squeeze=False)
    for demand, axes in zip(demands, rows, strict=True):
        report(demand, study(net, demand, folder, **size), axes)
    figure.tight_layout()
    figure.savefig(folder / "distributions.png")
    print("Wrote the plans and distributions.png into", folder)


if __name__ == "__main__":
    main()
