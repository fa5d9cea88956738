"""A queue that crosses a junction into a short lane, with a minor link some way beyond."""

import numpy as np
import pandas as pd

from benchmarks.bench.calibration.trials import Batch, Check, arrays, pick, totals
from benchmarks.bench.layouts import cross_street, road
from benchmarks.bench.site import Site
from sumo_stochnode._lanes import driving

COUNT = 200
FITS = ("CLEAR_",)
WARM_UP, END = 120, 720
GREEN, CYCLE = 30, 60
LIMIT = 13.89
SECOND_LENGTH = 30.0


def draw(random: np.random.Generator) -> dict:
    turns = random.random() < 0.3
    return {
        "signalled": random.random() < 0.5,
        "turn_speed": round(random.uniform(6, 10), 2) if turns else LIMIT,
        "turn_length": round(random.uniform(6, 35), 1),
        "exit_length": round(np.exp(random.uniform(np.log(3), np.log(70))), 1) if random.random() < 0.9 else 0.2,
        "next_length": float(random.choice([4, 12, 30, 57])),
        "minor_at": str(random.choice(["exit", "second"])),
    }


def site_of(design) -> Site:
    site = Site(design.name)
    lengths = {"in": 130, "exit": design.exit_length, "second": SECOND_LENGTH, "out": 60}
    road(site, [(name, length, LIMIT, 1) for name, length in lengths.items()], {"in": "traffic_light"} if design.signalled else None)
    for node in ("in", "exit", "second"):
        cross_street(site, node, has_priority=node == design.minor_at)
    site.connect("in", "exit", speed=design.turn_speed, length=design.turn_length)
    site.connect("exit", "second", length=design.next_length)
    if design.signalled:
        phases = [(GREEN, "Gr"), (3, "yr"), (CYCLE - GREEN - 3, "rG")]
        site.signal("in", [("in", "exit", 0, 0), ("in_up", "in_on", 0, 0)], phases)
    site.vehicles(design.mix)
    site.flow("in exit second out", 1100 if design.signalled else 1700, regular=True)
    return site


def measure(batch: Batch) -> pd.DataFrame:
    designs = batch.designs(draw)
    sums = totals(batch.scenario([site_of(design) for design in designs.itertuples()], END), WARM_UP)
    open_seconds = (END - WARM_UP) * np.where(designs.signalled, GREEN / CYCLE, 1.0)
    return designs.assign(headway=open_seconds / pick(sums, "left", designs.name + ".in"))
