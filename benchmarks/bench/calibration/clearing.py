"""A queue that crosses a junction into a short lane, with a minor link some way beyond."""

import numpy as np
import pandas as pd

from benchmarks.bench.calibration.trials import Batch, Check, arrays, pick, totals
from benchmarks.bench.layouts import cross_street, road
from benchmarks.bench.site import Site
from sumo_stochnode import _driving as driving

COUNT = 200
FITS = ("CLEAR_",)
HALF_STEP_COUNT = 0
WARM_UP, END = 120, 720
GREEN, CYCLE = 30, 60
LIMIT = 13.89
SECOND_LENGTH = 30.0
BUFFERED = 0.9  # behind a signal, the lanes before the minor link take up some of each green's vehicles


def draw(random: np.random.Generator) -> dict:
    turns = random.random() < 0.3
    return {
        "signalled": random.random() < 0.5,
        "turn_speed": round(random.uniform(6, 10), 2) if turns else LIMIT,
        "turn_length": round(random.uniform(6, 35), 1),
        "exit_length": round(np.exp(random.uniform(np.log(3), np.log(70))), 1)
        if random.random() < 0.9
        else 0.2,
        "next_length": float(random.choice([4, 12, 30, 57])),
        "minor_at": str(random.choice(["exit", "second"])),
    }


def site_of(design) -> Site:
    site = Site(design.name)
    lengths = {"in": 130, "exit": design.exit_length, "second": SECOND_LENGTH, "out": 60}
    road(
        site,
        [(name, length, LIMIT, 1) for name, length in lengths.items()],
        {"in": "traffic_light"} if design.signalled else None,
    )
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


def checks(table: pd.DataFrame, fleet: driving.Fleet) -> dict[str, Check]:
    columns = ("signalled", "turn_speed", "turn_length", "exit_length", "next_length", "headway")
    signalled, turn_speed, turn_length, exit_length, next_length, measured = arrays(table, *columns)
    limit, never = np.full(len(table), LIMIT), np.zeros(len(table), bool)
    queue = driving.discharge(fleet, limit, turn_speed, turn_length, limit, GREEN)
    follow_up = driving.follow_up(fleet, limit, np.full(len(table), 4.5), never)
    unthrottled = np.maximum(queue.headway, follow_up * np.where(signalled, BUFFERED, 1))
    at_end = (table.minor_at == "exit").to_numpy(float)
    throttled = np.maximum(
        driving.clearing_headway(fleet, turn_length, exit_length, next_length, at_end), unthrottled
    )
    short = exit_length < 4 * fleet.spacing
    return {
        "headway into a short lane": Check(throttled[short], measured[short]),
        "headway into a longer lane": Check(throttled[~short], measured[~short], weight=0.5),
    }
