"""Insertion: the rate from a backlog, and the loss of speeding up on an empty road."""

import numpy as np
import pandas as pd

from benchmarks.bench.calibration.trials import Batch, Check, draw_limit, pick, totals
from benchmarks.bench.layouts import road
from benchmarks.bench.site import Site
from sumo_stochnode import _driving as driving

COUNT = 220
FITS = ("MOVING_", "ENTRY_")
HALF_STEP_COUNT = COUNT // 6  # further designs, which run with steps of 0.5 s
WARM_UP, END = 80, 880
LENGTH = 300.0


def draw(random: np.random.Generator) -> dict:
    return {
        "limit": float(random.choice([27.78, 33.33])) if random.random() < 0.2 else draw_limit(random),
        "lanes": int(random.choice([1, 1, 2, 3])),
        "depart_speed": str(random.choice(["avg", "avg", "avg", "max", "max", "0", "desired", "random"])),
        "depart_lane": str(random.choice(["best_prob", "best_prob", "best", "free", "random", "first"])),
        "depart_position": str(random.choice(["base", "base", "base", "last"])),
    }


def site_of(design) -> Site:
    site = Site(design.name)
    road(site, [("in", LENGTH, design.limit, design.lanes), ("out", 200, design.limit, design.lanes)])
    site.vehicles(design.mix)
    entry = {
        "departSpeed": design.depart_speed,
        "departLane": design.depart_lane,
        "departPos": design.depart_position,
    }
    site.flow("in out", 3600 * design.lanes, regular=True, **entry)
    return site


def measure(batch: Batch) -> pd.DataFrame:
    designs, end = batch.designs(draw), batch.end(WARM_UP, END)
    sums = totals(batch.scenario([site_of(design) for design in designs.itertuples()], end), WARM_UP)
    edges = designs.name + ".in"
    departed = pick(sums, "departed", edges)
    return designs.assign(
        headway=(end - WARM_UP) * designs.lanes / departed,
        loss=pick(sums, "timeLoss", edges) / departed,
        waiting=pick(sums, "waitingTime", edges) / departed,
    )


def checks(table: pd.DataFrame, fleet: driving.Fleet) -> dict[str, Check]:
    entries = [
        {"entry": {"speeds": {"number" if speed == "0" else speed: 1}, "positions": {position: 1}}}
        for speed, position in zip(table.depart_speed, table.depart_position, strict=True)
    ]
    share = np.select([table.depart_speed == "0", table.depart_speed == "random"], [0.0, 0.5], 1.0)
    formula = driving.insertion(fleet, table.limit.to_numpy(), share, driving.departures_of(entries)).headway
    measured = np.where(table.depart_lane == "first", table.headway / table.lanes, table.headway)
    packed = ((table.depart_position == "last") & (share == 1)).to_numpy()
    return {
        "headway of the densest moving traffic": Check(formula[packed], measured[packed]),
        "headway of insertion": Check(formula[~packed], measured[~packed]),
    }
