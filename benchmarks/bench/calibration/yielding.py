"""A stream that yields to one other: its capacity, and its delay at light load, against the foes' flow."""

import numpy as np
import pandas as pd
import sumolib

from benchmarks.bench.calibration.trials import Batch, Check, arrays, draw_limit, pick, totals
from benchmarks.bench.layouts import crossroads, roundabout
from benchmarks.bench.site import Site
from sumo_stochnode import _driving as driving
from sumo_stochnode._models.slotted import fitted
from sumo_stochnode._models.slotted.network.constants import TIME_TO_IMPATIENCE

COUNT = 130
FITS = ("GAP_",)
HALF_STEP_COUNT = 0
WARM_UP, END = 200, 3200
LIGHT, SATURATED = 60, 1800  # veh/h
LOADS = [(SATURATED, 0), (SATURATED, 250), (SATURATED, 550), (SATURATED, 950), (LIGHT, 0), (LIGHT, 550)]
APPROACH_LOADS = [(1300, 250), (1000, 550), (LIGHT, 550)]
RUN_UP = 11  # seconds that foes drive before the junction
LEAST_FEEDER = 60  # metres
# Junction type, the route that yields, and that of its foes.
CONFLICTS = {
    "crossing": ("priority", "s_in n_out", "w_in e_out"),
    "far crossing": ("priority", "s_in n_out", "e_in w_out"),
    "right merge": ("priority", "s_in e_out", "w_in e_out"),
    "left merge": ("priority", "s_in w_out", "e_in w_out"),
    "left crossing": ("priority", "s_in w_out", "w_in e_out"),
    "major left": ("priority", "e_in s_out", "w_in e_out"),
    "permitted left": ("traffic_light", "e_in s_out", "w_in e_out"),
    "left merges with right": ("priority", "e_in s_out", "w_in s_out"),
    "right before left": ("right_before_left", "w_in e_out", "s_in n_out"),
    "stop and cross": ("priority_stop", "s_in n_out", "w_in e_out"),
    "stop and merge": ("priority_stop", "s_in e_out", "w_in e_out"),
    "roundabout": ("roundabout", "s_in se e_out", "w_in ws se e_out"),
}


def draw(random: np.random.Generator) -> dict:
    conflict = str(random.choice([*CONFLICTS, "right merge", "roundabout"]))
    major = max(draw_limit(random), 8.33)
    minor = (
        major if conflict == "right before left" else min(major, float(random.choice([8.33, 13.89, 13.89])))
    )
    return {
        "conflict": conflict,
        "major": major,
        "minor": minor,
        "radius": float(random.choice([2, 4, 4, 7, 11])),
    }


def draw_approach(random: np.random.Generator) -> dict:
    """As `draw`, with the foes' last edge cut to some length: drivers heed only those on or near it."""
    conflict = str(
        random.choice(["right merge", "left merge", "crossing", "major left"], p=[0.5, 0.2, 0.15, 0.15])
    )
    approach = random.choice([5, 25, 50, 100, 200, 400] if "merge" in conflict else [5, 25])
    major = max(draw_limit(random), 8.33)
    return draw(random) | {
        "conflict": conflict,
        "major": major,
        "minor": min(major, 13.89),
        "approach": float(approach),
    }


def site_of(design) -> Site:
    site = Site(design.name)
    kind, route, foe_route = CONFLICTS[design.conflict]
    if kind == "roundabout":
        roundabout(site, radius=10 + 2 * design.radius, ring=design.minor, limit=design.minor, length=150)
    else:
        lengths = {"length": RUN_UP * design.major, "radius": design.radius}
        crossroads(site, kind, major=design.major, minor=design.minor, **lengths)
    if kind == "traffic_light":
        site.signal("centre", [("w_in", "e_out", 0, 0), ("e_in", "s_out", 0, 0)], [(END, "Gg")])
    if hasattr(design, "approach"):
        arm = foe_route[0]
        site.find("edg", f"{arm}_in").set("length", str(design.approach))
        site.node("far", 2000 if arm == "e" else -2000)
        site.edge(
            "feeder",
            "far",
            arm,
            speed=design.major,
            length=max(RUN_UP * design.major - design.approach, LEAST_FEEDER),
        )
        foe_route = f"feeder {foe_route}"
    site.vehicles(design.mix)
    site.flow(route, design.demand, regular=True)
    if design.foe_demand:
        site.flow(foe_route, design.foe_demand, departSpeed="max")
    return site


def way_across(net: sumolib.net.Net, source: str, target: str) -> dict:
    """The internal lanes between two edges: their length, lowest limit and waiting point."""
    connection = net.getEdge(source).getConnections(net.getEdge(target))[0]
    lanes = []
    while connection.getViaLaneID():
        lanes.append(net.getLane(connection.getViaLaneID()))
        connection = lanes[-1].getOutgoing()[0]
    return {
        "length": sum(lane.getLength() for lane in lanes),
        "speed": min(lane.getSpeed() for lane in lanes),
        "wait_at": lanes[0].getLength() if len(lanes) > 1 else 0.0,
        "limit": net.getEdge(source).getSpeed(),
        "exit_limit": net.getEdge(target).getSpeed(),
        "source": source,
        "target": target,
    }


def measure(batch: Batch) -> pd.DataFrame:
    """A row for each design and pair of loads."""
    conflicts = _measure(batch, batch.designs(draw), LOADS)
    approaches = _measure(
        batch, batch._replace(count=batch.count // 2 + 1).designs(draw_approach), APPROACH_LOADS
    )
    table = pd.concat([conflicts, approaches], ignore_index=True)
    # Seconds for which foes are known: they drive on their last edge, and on the one before it.
    driven = np.maximum(RUN_UP * table.major, table.approach.fillna(0) + LEAST_FEEDER) / table.major
    return table.assign(
        notice=driven.where(table.conflict != "roundabout", (table.radius + 20) / table.minor)
    )


def _measure(batch: Batch, designs: pd.DataFrame, loads: list[tuple[int, int]]) -> pd.DataFrame:
    table = designs.merge(pd.DataFrame(loads, columns=["demand", "foe_demand"]), how="cross")
    table["name"] = [f"d{row}" for row in table.index]
    scenario = batch.scenario([site_of(design) for design in table.itertuples()], END)
    table = table.join(scenario.cached("geometry", lambda _: _geometry(table, scenario.net)))
    sums = totals(scenario, WARM_UP)
    passed = pick(sums, "left", table.source)
    return table.assign(
        flow=passed / (END - WARM_UP),
        foe_flow=pick(sums, "left", table.foe_source) / (END - WARM_UP),
        loss=pick(sums, "timeLoss", table.source) / np.maximum(passed, 1),
    )


def _geometry(table: pd.DataFrame, net_file) -> pd.DataFrame:
    net = sumolib.net.readNet(str(net_file), withInternal=True)
    rows = []
    for design in table.itertuples():
        kind, route, foe_route = CONFLICTS[design.conflict]
        own = [f"{design.name}.{edge}" for edge in route.split()[:2]]
        foe = [f"{design.name}.{edge}" for edge in foe_route.split()[kind == "roundabout" :][:2]]
        rows.append(
            way_across(net, *own) | {f"foe_{key}": value for key, value in way_across(net, *foe).items()}
        )
    return pd.DataFrame(rows)


def checks(table: pd.DataFrame, fleet: driving.Fleet) -> dict[str, Check]:
    """The follow-up headways are fitted here. The windows are not: `corpus/meetings.py` measures them."""
    kind = table.conflict.map(lambda conflict: CONFLICTS[conflict][0]).to_numpy()
    must_stop, visibility = kind == "priority_stop", np.where(kind == "roundabout", 9.0, 4.5)
    own, foe = (
        driving.Way(
            fleet, *arrays(table, *(side + name for name in ("limit", "speed", "length", "wait_at"))), slows
        )
        for side, slows in (("", np.ones(len(table), bool)), ("foe_", kind == "right_before_left"))
    )
    merges = (table.target == table.foe_target).to_numpy()
    gaps = driving.gap_acceptance(own, foe, merges=merges, joins=merges, visibility=visibility)
    flow, foe_flow, notice = arrays(table, "flow", "foe_flow", "notice")
    growth = fitted.WARY_WAIT / TIME_TO_IMPATIENCE
    far = driving.far_window(
        fleet, gaps, driver=np.arange(len(table)), foe_flow=foe_flow, notice=notice, growth=growth
    )
    for_all = np.where(must_stop, 1.0, fitted.FAR_FOR_ALL)
    formula = capacity(
        gaps.standing + gaps.after + fitted.WINDOW_MARGIN + for_all * far,
        (1 - for_all) * far,
        driving.follow_up(fleet, own.speed, visibility, must_stop),
        foe_flow,
        driving.moving_headway(fleet, foe.speed),
    )
    saturated = (table.demand > LIGHT).to_numpy()
    alone, opposed = saturated & (foe_flow == 0), saturated & (foe_flow > 0)
    return {
        "capacity without foes": Check(formula[alone], flow[alone], weight=2),
        "capacity against foes": Check(formula[opposed], flow[opposed], floor=0.03),
    }


def capacity(
    window: np.ndarray, far: np.ndarray, follow_up: np.ndarray, foe_flow: np.ndarray, foe_headway: np.ndarray
) -> np.ndarray:
    """Tanner's formula: foes come at random, but no closer than `foe_headway`.

    The first driver after a foe may have halted, and then waits for a gap that is longer by `far`.
    """
    rate = np.maximum(foe_flow, 1e-9)
    gaps = rate * (1 - rate * foe_headway) * np.exp(-rate * (window - foe_headway))
    in_each = 1 / -np.expm1(-rate * follow_up) + fitted.HALTING * far / follow_up
    return gaps * in_each / (1 + fitted.HALTING * np.expm1(rate * far))
