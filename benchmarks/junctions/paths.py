"""Travel times on a scenario's ten busiest paths, against those of SUMO's vehicles."""

import xml.etree.ElementTree as ET
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import sumo_stochnode as sn
from benchmarks.bench.site import call
from benchmarks.junctions.observing import observed

PATHS = 10
FEWEST_EDGES = 3
FEWEST_VEHICLES = 20  # in a period, over all seeds
RUN_ON = 900  # seconds, so that the last vehicles get through


def _journeys(config: Path, end: float, scratch: Path, seed: int) -> pd.DataFrame:
    options = ["--vehroute-output", "routes.xml", "--vehroute-output.exit-times", "--end", str(end + RUN_ON)]
    options += ["--vehroute-output.last-route", "--vehroute-output.write-unfinished"]
    call("sumo", ["-c", str(config.resolve()), "--seed", str(seed), "--no-step-log", *options], scratch)
    routes = ET.parse(scratch / "routes.xml").iter("route")
    return pd.DataFrame(
        [(each.get("edges"), each.get("exitTimes")) for each in routes], None, ["edges", "exits"]
    )


def busiest_paths(journeys: pd.DataFrame) -> list[list[str]]:
    """The commonest routes, without the edges on which they start and end."""
    inner = journeys.edges.str.split().map(lambda edges: tuple(edges[1:-1]))
    return [list(path) for path in inner[inner.map(len) >= FEWEST_EDGES].value_counts().index[:PATHS]]


def passages(journeys: pd.DataFrame, path: list[str]) -> pd.DataFrame:
    """When each vehicle that drove the path entered it, and how long it took."""
    rows, wanted = [], f" {' '.join(path)} "
    for edges, exits in journeys.dropna().itertuples(index=False):
        before, found, _ = f"{edges} ".partition(wanted)
        first, times = len(before.split()), [float(time) for time in exits.split()]
        if found and len(times) >= first + len(path) and times[first + len(path) - 1] >= 0:
            rows.append((times[first - 1], times[first + len(path) - 1] - times[first - 1]))
    return pd.DataFrame(rows, columns=["entry", "seconds"])


def report(config: Path, cache: Path, seeds: int) -> None:
    graph = sn.read_sumo(config)
    journeys = observed(config, "journeys", partial(_journeys, config, graph.graph["end"]), cache, seeds)
    result, rows = sn.solve(graph), []
    for number, path in enumerate(busiest_paths(journeys), 1):
        seen = passages(journeys, path)
        for period in result.travel_time(path).itertuples():
            seconds = seen.seconds[seen.entry.between(period.begin, period.end, inclusive="left")]
            if len(seconds) >= FEWEST_VEHICLES:
                sumo = (seconds.mean(), *np.percentile(seconds, [50, 95]))
                rows.append((number, len(path), period.mean, period.p50, period.p95, *sumo))
    measures = ["mean", "p50", "p95"]
    table = pd.DataFrame(rows, columns=["path", "edges", *measures, *(f"sumo_{name}" for name in measures)])
    print(table.groupby("path").mean().round(1).to_string())
    errors = {name: (table[name] / table[f"sumo_{name}"] - 1).abs().median() for name in measures}
    listed = ", ".join(f"{name} {error:.1%}" for name, error in errors.items())
    print(f"{config.resolve().parent.name}: median error over {len(table)} paths and periods: {listed}\n")
