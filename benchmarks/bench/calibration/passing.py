"""Single vehicles at an empty junction: what they lose in slowing for it and in speeding up again."""

import numpy as np
import pandas as pd

from benchmarks.bench.calibration.trials import (
    Batch,
    Check,
    arrays,
    cruise_seconds,
    draw_turn,
    loss_within,
    pick,
    totals,
)
from benchmarks.bench.site import Site
from sumo_stochnode import _driving as driving

COUNT = 500
FITS = ("PASSING_",)
HALF_STEP_COUNT = COUNT // 6  # further designs, which run with steps of 0.5 s
WARM_UP, END = 100, 2100
APPROACH = 250.0


def draw(random: np.random.Generator) -> dict:
    return draw_turn(random) | {
        "rank": str(random.choice(["major", "minor", "stop"], p=[0.5, 0.4, 0.1])),
        "visibility": float(random.choice([4.5, 9.0, 30.0], p=[0.75, 0.15, 0.1])),
        "exit_length": float(random.choice([25, 50, 100, 200])),
    }


def site_of(design) -> Site:
    site = Site(design.name)
    site.node("centre", 0, kind="priority_stop" if design.rank == "stop" else "priority")
    for name, x, y in (("w", -200, 0), ("e", 200, 0), ("far", 400, 0), ("n", 0, 200), ("s", 0, -200)):
        site.node(name, x, y)
    priority = 3 if design.rank == "major" else 1
    site.edge("in", "w", "centre", speed=design.limit, length=APPROACH, priority=priority)
    site.edge("out", "centre", "e", speed=design.exit_limit, length=design.exit_length, priority=priority)
    site.edge("away", "e", "far", speed=design.exit_limit, length=50)
    site.edge("cross_in", "s", "centre", priority=2)
    site.edge("cross_out", "centre", "n", priority=2)
    site.connect(
        "in", "out", speed=design.turn_speed, length=design.turn_length, visibility=design.visibility
    )
    site.vehicles(design.mix)
    site.flow("in out away", 120, regular=True, departSpeed="desired")
    return site


def measure(batch: Batch) -> pd.DataFrame:
    designs, end = batch.designs(draw), batch.end(WARM_UP, END)
    sums = totals(batch.scenario([site_of(design) for design in designs.itertuples()], end), WARM_UP)
    before, after = designs.name + ".in", designs.name + ".out"
    inside = ":" + designs.name + ".centre_"
    crossing = sums.timeLoss.groupby(sums.index.str.rstrip("0123456789")).sum()
    return designs.assign(
        approach_loss=pick(sums, "timeLoss", before) / pick(sums, "left", before),
        inside_loss=crossing[inside].to_numpy() / pick(sums, "left", before),
        exit_loss=pick(sums, "timeLoss", after) / pick(sums, "left", after),
    )


def checks(table: pd.DataFrame, fleet: driving.Fleet) -> dict[str, Check]:
    way = arrays(table, "limit", "turn_speed", "turn_length", "exit_limit")
    rank, visibility, length = arrays(table, "rank", "visibility", "exit_length")
    loss = driving.passing_loss(
        fleet, *way, minor=rank != "major", must_stop=rank == "stop", visibility=visibility
    )
    before = loss.approach + cruise_seconds(fleet, way[0], APPROACH, 0.0)
    after = loss_within(loss, length) + cruise_seconds(fleet, way[-1], length, 0.0)
    return {
        "loss on the approach": Check(before, table.approach_loss.to_numpy(), floor=0.5),
        "loss on the next edge": Check(after, table.exit_loss.to_numpy(), floor=0.5),
    }
