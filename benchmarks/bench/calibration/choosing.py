"""Insertion on several lanes: what is lost when the lane that `departLane` picks has no room."""

import numpy as np
import pandas as pd

from benchmarks.bench.calibration.trials import Batch, Check, arrays, pick, totals
from benchmarks.bench.layouts import road
from benchmarks.bench.site import Site
from sumo_stochnode import _driving as driving

COUNT = 48
FITS = ("CHOICE_",)
HALF_STEP_COUNT = COUNT // 4  # further designs, which run with steps of 0.5 s
DEMAND = 2600  # vehicles an hour and lane, by timetable
WARM_UP, END = 120, 360


def draw(random: np.random.Generator) -> dict:
    return {
        "limit": float(random.choice([13.89, 27.78, 33.33, 36.11])),
        "lanes": int(random.choice([2, 3, 4, 5])),
        "length": float(random.choice([100, 300, 800, 1600])),
        "depart_speed": str(random.choice(["desired", "desired", "avg", "max"])),
        "depart_lane": str(random.choice(["best", "best", "free", "random"])),
    }


def site_of(design) -> Site:
    site = Site(design.name)
    road(site, [("in", design.length, design.limit, design.lanes)])
    site.vehicles(design.mix)
    entry = {"departSpeed": design.depart_speed, "departLane": design.depart_lane}
    site.flow("in", DEMAND * design.lanes, regular=True, **entry)
    return site


def measure(batch: Batch) -> pd.DataFrame:
    designs = batch.designs(draw)
    sums = totals(batch.scenario([site_of(design) for design in designs.itertuples()], END), WARM_UP)
    departed = pick(sums, "departed", designs.name + ".in")
    return designs.assign(headway=(END - WARM_UP) * designs.lanes / departed)


def checks(table: pd.DataFrame, fleet: driving.Fleet) -> dict[str, Check]:
    limit, lanes, measured = arrays(table, "limit", "lanes", "headway")
    departures = driving.departures_of([{"entry": {"speeds": {speed: 1}}} for speed in table.depart_speed])
    alone = driving.insertion(fleet, limit, np.ones(len(table)), departures, DEMAND / 3600, 0.0).headway
    formula = alone * driving.lane_choice_factor(fleet, limit, lanes)
    backlog = 3600 / measured < 0.98 * DEMAND  # otherwise the headway is only the timetable's
    return {"headway of insertion on several lanes": Check(formula[backlog], measured[backlog])}
