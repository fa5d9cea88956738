"""A long queue at a signal: for how much of each red its vehicles stand still, by their place."""

import numpy as np
import pandas as pd

from benchmarks.bench.calibration.signal import MOST_PER_SECOND
from benchmarks.bench.calibration.trials import Batch, Check, arrays, pick, totals
from benchmarks.bench.layouts import road
from benchmarks.bench.site import Site
from sumo_stochnode import _driving as driving

COUNT = 60
FITS = ("HALT_",)
HALF_STEP_COUNT = COUNT // 6  # further designs, which run with steps of 0.5 s
WARM_UP, END = 400, 1200
LIMIT = 13.89
DEMAND = 1600  # vehicles an hour
PARTS = {"near": 30.0, "middle": 70.0, "far": 120.0}  # metres, from the stop line backwards


def draw(random: np.random.Generator) -> dict:
    return {"green": int(random.choice([6, 12, 25])), "red": int(random.choice([15, 25, 40]))}


def site_of(design) -> Site:
    site = Site(design.name)
    parts = [(name, length, LIMIT, 1) for name, length in reversed(PARTS.items())]
    road(site, [("in", 120, LIMIT, 1), *parts, ("out", 60, LIMIT, 1)], {"near": "traffic_light"})
    site.signal("near", [("near", "out", 0, 0)], [(design.green, "G"), (design.red, "r")])
    site.vehicles(design.mix)
    site.flow("in far middle near out", DEMAND, regular=True)
    return site


def measure(batch: Batch) -> pd.DataFrame:
    """A row for each design and part of the approach, with the mean number of vehicles that halt on it."""
    designs, end = batch.designs(draw), batch.end(WARM_UP, END)
    sums = totals(batch.scenario([site_of(design) for design in designs.itertuples()], end), WARM_UP)
    lengths = np.array(list(PARTS.values()))
    table = designs.merge(
        pd.DataFrame({"part": list(PARTS), "length": lengths, "start": lengths.cumsum() - lengths}),
        how="cross",
    )
    edges = table.name + "." + table.part
    return table.assign(
        halting=pick(sums, "waitingTime", edges) / (end - WARM_UP),
        present=pick(sums, "sampledSeconds", edges) / (end - WARM_UP),
        flow=pick(sums, "left", edges) / (end - WARM_UP),
    )


def checks(table: pd.DataFrame, fleet: driving.Fleet) -> dict[str, Check]:
    green, red, start, length, halting = arrays(table, "green", "red", "start", "length", "halting")
    base, rate = driving.halt_erosion(fleet)
    places = (start + np.linspace(0.05, 0.95, 10)[:, None] * length) / fleet.spacing
    formula = np.maximum(red - base - rate * np.sqrt(places), 0).mean(axis=0)
    # SUMO also counts a vehicle of which only the back is on the edge, except at the stop line.
    vehicles = (length + (start > 0) * fleet.length) / fleet.spacing
    # Of a full lane's places, those are empty through which the start waves are passing.
    present, flow = arrays(table, "present", "flow")
    occupied = (length + fleet.length) / fleet.spacing * (1 - flow * driving.wave_time(fleet))
    orderly = flow * (green + red) < MOST_PER_SECOND * green + 2
    full = orderly & (start > 0) & (flow * 3600 < 0.8 * DEMAND)
    return {
        "seconds halting in each red": Check(
            formula[orderly], (halting / vehicles * (green + red))[orderly], floor=5
        ),
        "vehicles on a full lane": Check(occupied[full], present[full], weight=2),
    }
