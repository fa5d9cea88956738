"""Bicycles, mopeds, tractors and trucks among faster traffic: the loss along a road of several edges."""

import numpy as np
import pandas as pd

from benchmarks.bench.calibration.fleets import BICYCLE, CAR, MOPED, TRACTOR, TRUCK
from benchmarks.bench.calibration.trials import Batch, Check, arrays, pick
from benchmarks.bench.layouts import road
from benchmarks.bench.site import Site
from sumo_stochnode import _driving as driving

COUNT = 72
FITS = ("SLOW_",)
HALF_STEP_COUNT = 0
WARM_UP, END = 300, 1800
LENGTHS = (100.0, 100.0, 200.0, 400.0)
SUBLANE = 0.8  # metres of lateral resolution, in one design of four
_SLOW_KINDS = [
    (BICYCLE, [8.33, 13.89, 13.89]),
    (BICYCLE, [13.89, 16.67]),
    (MOPED, [19.44, 27.78]),
    (TRACTOR, [13.89, 22.22, 27.78]),
    (TRUCK | {"maxSpeed": 22.22}, [33.33, 36.11]),
]


def draw(random: np.random.Generator) -> dict:
    sublanes = random.random() < 0.25
    kind, limits = _SLOW_KINDS[random.integers(2 if sublanes else len(_SLOW_KINDS))]
    share = float(random.choice([0.03, 0.08, 0.15, 0.3]))
    return {
        "mix": [(1 - share, CAR), (share, kind)],
        "limit": float(random.choice(limits)),
        "lanes": 1 if sublanes else int(random.choice([1, 2, 3], p=[0.55, 0.35, 0.1])),
        "demand": float(random.uniform(80, 750)),
        "resolution": SUBLANE * sublanes,
        "width": float(random.choice([2.6, 3.2, 3.2, 4.0])),
    }


def site_of(design) -> Site:
    site = Site(design.name)
    names = [f"part{index}" for index in range(len(LENGTHS))]
    road(site, [(*part, design.limit, design.lanes) for part in zip(names, LENGTHS, strict=True)])
    for name in names:
        site.find("edg", name).set("width", str(design.width))
    site.vehicles(design.mix)
    site.flow(" ".join(names), design.demand * design.lanes, departSpeed="max", departLane="best")
    return site


def measure(batch: Batch) -> pd.DataFrame:
    """A row for each design, with the loss of a vehicle on each part of the road."""
    return pd.concat(
        [
            _measure(batch, designs, resolution)
            for resolution, designs in batch.designs(draw).groupby("resolution")
        ],
        ignore_index=True,
    )


def _measure(batch: Batch, designs: pd.DataFrame, resolution: float) -> pd.DataFrame:
    scenario = batch.scenario([site_of(design) for design in designs.itertuples()], END)
    options = ["--lateral-resolution", str(resolution)] if resolution else []
    data = scenario.cached(
        "edges", lambda scratch: scenario.simulate(scratch, options, seed=1, period=WARM_UP)
    )
    sums = data[data.begin >= WARM_UP].groupby("edge").sum()
    passed = pick(sums, "left", designs.name + ".part1")
    losses = {
        f"loss{part}": pick(sums, "timeLoss", designs.name + f".part{part}") / passed
        for part in range(len(LENGTHS))
    }
    return designs.assign(flow=passed / designs.lanes / (END - WARM_UP), **losses)


def checks(table: pd.DataFrame, fleet: driving.Fleet) -> dict[str, Check]:
    limit, lanes, flow = arrays(table, "limit", "lanes", "flow")
    held, upstream, formula = np.zeros(len(table)), 0.0, []
    for length in LENGTHS:
        cruise = driving.Cruise(fleet, limit, length, lanes, upstream, held)
        share = cruise.loss(flow)
        formula.append(share * length / driving.desired_speed(fleet, limit))
        caught, kept = cruise.held_at_end(flow)
        held, upstream = caught + kept * held, upstream + length
    # The first part is shaped by insertion.
    formula, measured = np.array(formula[1:]), np.array(arrays(table, "loss1", "loss2", "loss3"))
    passing = (lanes > 1) | (fleet.room_to_pass > 0.5)
    return {
        name: Check(formula[:, kept].ravel(), measured[:, kept].ravel(), floor=0.5)
        for name, kept in {
            "loss where nobody can pass": ~passing,
            "loss where cars can pass": passing,
        }.items()
    }
