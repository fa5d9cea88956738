"""Overloaded lane drops, on-ramps, zippers and all-way stops: the headway at which they discharge."""

import numpy as np
import pandas as pd

from benchmarks.bench.calibration.trials import Batch, Check, arrays, draw_limit, pick, totals
from benchmarks.bench.layouts import crossroads, on_ramp, road
from benchmarks.bench.site import Site
from sumo_stochnode import _driving as driving

COUNT = 150
FITS = ("MERGE_",)
HALF_STEP_COUNT = 0
WARM_UP, END = 300, 1200


def draw(random: np.random.Generator) -> dict:
    kind = str(random.choice(["drop", "ramp", "zipper", "allway"], p=[0.35, 0.25, 0.22, 0.18]))
    fast = kind == "ramp" or (kind != "allway" and random.random() < 0.4)
    return {
        "kind": kind,
        "limit": float(random.choice([22.22, 27.78, 33.33])) if fast else max(draw_limit(random), 8.33),
        "lanes": int(random.choice([1, 2, 3])) if kind in ("drop", "ramp") else 1,
        "radius": float(random.choice([2, 4, 7, 11])),
    }


def site_of(design) -> Site:
    site = Site(design.name)
    site.vehicles(design.mix)
    entry = {"regular": True, "departSpeed": "max", "departLane": "free"}
    if design.kind == "allway":
        crossroads(
            site, "allway_stop", major=design.limit, minor=design.limit, length=150, radius=design.radius
        )
        site.flow("w_in e_out", 1500, **entry)
        site.flow("s_in n_out", 1500, **entry)
    elif design.kind == "ramp":
        on_ramp(site, limit=design.limit, lanes=design.lanes, length=400)
        site.flow("before merge after", 2200 * design.lanes, **entry)
        site.flow("ramp merge after", 1200, **entry)
    else:
        edges = [("before", 400, design.limit, design.lanes + 1), ("after", 300, design.limit, design.lanes)]
        road(site, edges, {"before": "zipper"} if design.kind == "zipper" else None)
        site.flow("before after", 2200 * (design.lanes + 1), **entry)
    return site


def measure(batch: Batch) -> pd.DataFrame:
    designs = batch.designs(draw)
    sums = totals(batch.scenario([site_of(design) for design in designs.itertuples()], END), WARM_UP)
    by_site = sums.arrived.groupby(sums.index.str.split(".").str[0]).sum()
    edges = designs.name + np.where(designs.kind == "allway", ".w_in", ".before")
    return designs.assign(
        headway=(END - WARM_UP) * designs.lanes / by_site[designs.name].to_numpy(),
        halt_share=pick(sums, "waitingTime", edges) / pick(sums, "timeLoss", edges),
        speed=pick(sums, "speed", edges) / (END / WARM_UP - 1),
    )


def checks(table: pd.DataFrame, fleet: driving.Fleet) -> dict[str, Check]:
    kind, limit, lanes, measured = arrays(table, "kind", "limit", "lanes", "headway")
    # Where insertion is the bottleneck, the merge never saw a queue.
    eager = np.tile([1.0, 0.0, 0.0], (len(table), 1))
    fed = (lanes + 1) / driving.insertion(fleet, limit, 1.0, eager).headway > 1.15 * lanes / measured
    formulas = {
        "headway at a lane drop or on-ramp": (
            driving.merge_headway(fleet, limit, lanes),
            fed & np.isin(kind, ["drop", "ramp"]),
        ),
        "headway at a zipper": (driving.zipper_headway(fleet, limit), fed & (kind == "zipper")),
        "headway at an all-way stop": (
            driving.allway_stop_time(fleet),
            kind == "allway",
        ),
    }
    return {name: Check(formula[kept], measured[kept]) for name, (formula, kept) in formulas.items()}
