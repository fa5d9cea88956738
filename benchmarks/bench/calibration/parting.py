"""A signal's queue that reaches back across a junction, beside the same queue on an unbroken road."""

import numpy as np
import pandas as pd

from benchmarks.bench.calibration.trials import Batch, Check, arrays, pick, totals
from benchmarks.bench.layouts import cross_street, road
from benchmarks.bench.site import Site
from sumo_stochnode import _driving as driving

COUNT = 120
FITS = ("PART_",)
HALF_STEP_COUNT = 0
WARM_UP, END = 120, 1320
GREEN, CYCLE = 30, 60


def draw(random: np.random.Generator) -> dict:
    return {
        "limit": float(random.choice([8.33, 13.89, 13.89, 16.67])),
        "distance": round(np.exp(random.uniform(np.log(5), np.log(80))), 1),
        "junction": round(np.exp(random.uniform(np.log(8), np.log(55))), 1),
    }


def site_of(design, *, parted: bool) -> Site:
    site = Site(design.name + ("" if parted else "whole"))
    lengths = {"in": 160, "last": design.distance, "out": 60}
    road(
        site, [(name, length, design.limit, 1) for name, length in lengths.items()], {"last": "traffic_light"}
    )
    if parted:
        cross_street(site, "in")
    site.connect("in", "last", length=design.junction)
    site.signal("last", [("last", "out", 0, 0)], [(GREEN, "G"), (3, "y"), (CYCLE - GREEN - 3, "r")])
    site.vehicles(design.mix)
    site.flow("in last out", 1200, regular=True)
    return site


def measure(batch: Batch) -> pd.DataFrame:
    designs = batch.designs(draw)
    sites = [site_of(design, parted=parted) for design in designs.itertuples() for parted in (True, False)]
    sums = totals(batch.scenario(sites, END), WARM_UP)
    parted, whole = (pick(sums, "left", designs.name + edge) for edge in (".last", "whole.last"))
    return designs.assign(loss=GREEN * (1 - parted / whole))


def checks(table: pd.DataFrame, fleet: driving.Fleet) -> dict[str, Check]:
    limit, distance, junction, measured = arrays(table, "limit", "distance", "junction", "loss")
    formula = driving.parting_loss(fleet, limit, distance, junction, distance / fleet.spacing)
    return {"green that a parted queue loses": Check(formula, measured, floor=3.0)}
