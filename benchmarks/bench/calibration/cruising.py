"""Open road: time loss by flow, lanes and the distance that the traffic has had to bunch up."""

import numpy as np
import pandas as pd

from benchmarks.bench.calibration.trials import Batch, Check, arrays, draw_limit, pick, totals
from benchmarks.bench.layouts import road
from benchmarks.bench.site import Site
from sumo_stochnode import _driving as driving

COUNT = 260
FITS = ("CRUISE_",)
LEAST = 0.0  # of any constant
HALF_STEP_COUNT = 0
WARM_UP, END = 400, 1600
LENGTHS = (100.0, 200.0, 400.0, 800.0, 1600.0)


def draw(random: np.random.Generator) -> dict:
    motorway = random.random() < 0.5
    return {
        "limit": float(random.choice([22.22, 27.78, 33.33, 36.11])) if motorway else draw_limit(random),
        "lanes": int(random.choice([1, 2, 2, 3, 3, 4, 5] if motorway else [1, 1, 1, 2, 2, 3])),
        "demand": float(30 + (1800 if motorway else 1100) * random.random() ** 1.5),
    }


def site_of(design) -> Site:
    site = Site(design.name)
    names = [f"part{index}" for index in range(len(LENGTHS))]
    road(
        site,
        [(name, length, design.limit, design.lanes) for name, length in zip(names, LENGTHS, strict=True)],
    )
    site.vehicles(design.mix)
    site.flow(" ".join(names), design.demand * design.lanes, departSpeed="max", departLane="best")
    return site


def measure(batch: Batch) -> pd.DataFrame:
    """A row for each design and part of the road."""
    designs, end = batch.designs(draw), batch.end(WARM_UP, END)
    sums = totals(batch.scenario([site_of(design) for design in designs.itertuples()], end), WARM_UP)
    parts = pd.DataFrame(
        {"part": range(len(LENGTHS)), "length": LENGTHS, "upstream": np.cumsum(LENGTHS) - LENGTHS}
    )
    table = designs.merge(parts, how="cross")
    edges = table.name + ".part" + table.part.astype(str)
    passed = pick(sums, "left", edges) + pick(sums, "arrived", edges)
    return table.assign(
        flow=passed / table.lanes / (end - WARM_UP),
        loss=pick(sums, "timeLoss", edges) / np.maximum(passed, 1),
    )


def checks(table: pd.DataFrame, fleet: driving.Fleet) -> dict[str, Check]:
    limit, length, lanes, flow, upstream, loss = arrays(
        table, "limit", "length", "lanes", "flow", "upstream", "loss"
    )
    share = driving.Cruise(fleet, limit, length, lanes, upstream).loss(flow)
    measured = loss * driving.desired_speed(fleet, limit) / length
    # The first part is shaped by insertion, and so is a road that could not take its demand.
    kept = (upstream > 0) & (flow * 3600 > 0.85 * table.demand.to_numpy())
    return {"loss on the open road": Check(share[kept], measured[kept], floor=0.03)}
