"""Lane drops, on-ramps, blocked lanes, zippers and all-way stops, near and beyond their capacity."""

import numpy as np
import pandas as pd

from benchmarks.bench.calibration.fleets import rough_capacity
from benchmarks.bench.calibration.trials import Batch, Check, arrays, draw_limit, pick, totals
from benchmarks.bench.layouts import crossroads, on_ramp, road
from benchmarks.bench.site import Site
from sumo_stochnode import _driving as driving

COUNT = 240
FITS = ("MERGE_",)
HALF_STEP_COUNT = COUNT // 6  # further designs, which run with steps of 0.5 s
WARM_UP, END = 200, 600
KINDS = {"drop": 0.38, "ramp": 0.38, "blocked": 0.12, "zipper": 0.07, "allway": 0.05}
MOTORWAY_LANES, TOWN_LANES = (0.2, 0.35, 0.25, 0.15, 0.05), (0.6, 0.3, 0.1, 0, 0)  # chances of 1 to 5
OVERLOAD = 1.5  # of `rough_capacity`


def draw(random: np.random.Generator) -> dict:
    kind = str(random.choice(list(KINDS), p=list(KINDS.values())))
    fast = kind == "ramp" or (kind != "allway" and random.random() < 0.5)
    lanes = int(random.choice([1, 2, 3, 4, 5], p=MOTORWAY_LANES if fast else TOWN_LANES))
    return {
        "kind": kind,
        "limit": float(random.choice([22.22, 27.78, 33.33, 38.89]))
        if fast
        else max(draw_limit(random), 8.33),
        "lanes": 1 if kind in ("zipper", "allway") else lanes,
        "radius": float(random.choice([2, 4, 7, 11])),
        "load": float(random.uniform(0.8, 1.25)) if kind in ("drop", "ramp") else OVERLOAD,
        "ramp_share": float(random.uniform(0.15, 0.75)) / (lanes + 1),
        "merge_length": float(random.choice([100, 200, 300, 450])),
        "assertive": float(random.choice([1.0, 0.5, 2.0, 5.0], p=[0.55, 0.07, 0.19, 0.19])),
    }


def site_of(design) -> Site:
    site, limit, lanes = Site(design.name), design.limit, design.lanes
    site.vehicles(design.mix)
    entry = {"regular": True, "departSpeed": "avg", "departLane": "free"}
    if design.kind == "allway":
        crossroads(site, "allway_stop", major=limit, minor=limit, length=150, radius=design.radius)
        site.flow("w_in e_out", 1500, **entry)
        site.flow("s_in n_out", 1500, **entry)
    elif design.kind == "ramp":
        on_ramp(site, limit=limit, lanes=lanes, length=300, merge_length=design.merge_length)
        site.flow("before merge after", (1 - design.ramp_share) * design.demand, **entry)
        site.flow("ramp merge after", design.ramp_share * design.demand, **entry)
    else:
        blocked = design.kind == "blocked"
        edges = [("before", 400, limit, lanes + 1), ("after", 400, limit, lanes + blocked)]
        road(site, edges, {"before": "zipper"} if design.kind == "zipper" else None)
        if blocked:
            wreck = site.add("rou", "vehicle", id="wreck", type="mix", depart=0, departPos=330)
            site.add(wreck, "route", edges="before after")
            site.add(wreck, "stop", lane="before_0", endPos=350, duration=END)
        site.flow("before after", design.demand, **entry)
    return site


def measure(batch: Batch) -> pd.DataFrame:
    designs, end = batch.designs(draw), batch.end(WARM_UP, END)
    designs["mix"] = [
        [(share, kind | {"lcAssertive": design.assertive}) for share, kind in design.mix]
        for design in designs.itertuples()
    ]
    designs["demand"] = designs.load * designs.lanes * list(map(rough_capacity, designs.mix, designs.limit))
    sums = totals(batch.scenario([site_of(design) for design in designs.itertuples()], end), WARM_UP)
    by_site = sums.arrived.groupby(sums.index.str.split(".").str[0]).sum()
    edges = designs.name + np.where(designs.kind == "allway", ".w_in", ".before")
    return designs.assign(
        headway=(end - WARM_UP) * designs.lanes / np.maximum(by_site[designs.name].to_numpy(), 1),
        slowed=pick(sums, "timeLoss", edges) / pick(sums, "sampledSeconds", edges),
    )


def checks(table: pd.DataFrame, fleet: driving.Fleet) -> dict[str, Check]:
    kind, limit, lanes, demand, measured = arrays(table, "kind", "limit", "lanes", "demand", "headway")
    flow = demand / 3600 / lanes
    formulas = {
        "headway at a lane drop or on-ramp": (
            np.maximum(driving.merge_headway(fleet, limit, lanes, flow), 1 / flow),
            np.isin(kind, ["drop", "ramp"]),
        ),
        "headway beside a standing vehicle": (driving.bypass_headway(fleet, limit, lanes), kind == "blocked"),
        "headway at a zipper": (driving.zipper_headway(fleet, limit), kind == "zipper"),
        "headway at an all-way stop": (driving.allway_stop_time(fleet), kind == "allway"),
    }
    return {name: Check(formula[kept], measured[kept]) for name, (formula, kept) in formulas.items()}
