"""The capacity stated at light demand, against what SUMO passes when that turn is overloaded."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import pandas as pd

import sumo_stochnode as sn
from benchmarks.bench.cases.priority import behind_signal, minor_road
from benchmarks.bench.cases.signals import one_signal
from benchmarks.bench.cases.signals import permitted_left as shared_lane
from benchmarks.bench.layouts import crossroads, road, roundabout
from benchmarks.bench.runs import Scenario
from benchmarks.bench.site import Site

LIGHT = 60  # vehicles an hour
WARM_UP, END, SEEDS = 900, 4500, (1, 2)


def permitted_left(site: Site, load: float, *, foes: float, radius: float | None = None) -> None:
    crossroads(site, "traffic_light", length=300, radius=radius)
    movements = [("w_in", "n_out", 0, 0), ("e_in", "w_out", 0, 0)]
    site.signal("centre", movements, [(42, "gG"), (3, "yy"), (45, "rr")])
    site.flow("w_in n_out", load)
    site.flow("e_in w_out", foes)


def actuated(site: Site, load: float) -> None:
    crossroads(site, "traffic_light", length=300)
    phases = [(30, "Gr", 5, 40), (3, "yr"), (30, "rG", 10, 40), (3, "ry")]
    site.signal("centre", [("w_in", "e_out", 0, 0), ("s_in", "n_out", 0, 0)], phases, kind="actuated")
    site.flow("w_in e_out", load)
    site.flow("s_in n_out", 300)


def ring_entry(site: Site, load: float, *, foes: float) -> None:
    roundabout(site, length=300)
    site.flow("s_in se en n_out", load)
    site.flow("w_in ws se e_out", foes)


def lane_drop(site: Site, load: float, *, limit: float, lanes: int, kind: str = "priority") -> None:
    """Vehicles start one edge earlier, on all lanes, so that their insertion is not what limits the flow."""
    road(
        site,
        [("far", 500, limit, lanes), ("in", 400, limit, lanes), ("out", 400, limit, lanes - 1)],
        {"in": kind},
    )
    site.flow("far in out", load, departLane="free", departSpeed="max")


# name -> (layout, approach, vehicles an hour that overload it)
CASES: dict[str, tuple[Callable[[Site, float], None], str, int]] = {
    "protected green": (one_signal, "in", 1400),
    "protected green, short": (partial(one_signal, green=10), "in", 800),
    "protected green, tight turn": (partial(one_signal, turn_speed=6.5), "in", 1400),
    "actuated green": (actuated, "w_in", 1800),
    "permitted left, 200 against": (partial(permitted_left, foes=200), "w_in", 900),
    "permitted left, 400 against": (partial(permitted_left, foes=400), "w_in", 900),
    "permitted left, 600 against": (partial(permitted_left, foes=600), "w_in", 900),
    "permitted left, wide junction": (partial(permitted_left, foes=400, radius=14), "w_in", 900),
    "shared lane, a quarter go left": (shared_lane, "w_in", 1400),
    "minor crossing, 400 foes": (partial(minor_road, to="n", foes=200), "s_in", 1200),
    "minor crossing, 700 foes": (partial(minor_road, to="n", foes=350), "s_in", 1200),
    "minor crossing, 1200 foes": (partial(minor_road, to="n", foes=600), "s_in", 1200),
    "stop sign, 700 foes": (partial(minor_road, to="n", kind="priority_stop"), "s_in", 900),
    "all-way stop, 300 foes": (partial(minor_road, to="n", kind="allway_stop", foes=150), "s_in", 1200),
    "minor road, foes in platoons": (behind_signal, "s_in", 1200),
    "roundabout entry, 300 foes": (partial(ring_entry, foes=300), "s_in", 1500),
    "roundabout entry, 600 foes": (partial(ring_entry, foes=600), "s_in", 1500),
    "lane drop 2 to 1, 50 km/h": (partial(lane_drop, limit=13.89, lanes=2), "in", 3000),
    "lane drop 3 to 2, 100 km/h": (partial(lane_drop, limit=27.78, lanes=3), "in", 5500),
    "zipper 2 to 1, 50 km/h": (partial(lane_drop, limit=13.89, lanes=2, kind="zipper"), "in", 3000),
}


def _scenario(name: str, load: float, cache: Path) -> Scenario:
    site = Site("a")
    site.vehicles([(1.0, {})])
    CASES[name][0](site, load)
    return Scenario([site], cache, end=END)


def passed_in_sumo(name: str, cache: Path) -> float:
    """Vehicles an hour."""
    _, edge, overload = CASES[name]
    scenario = _scenario(name, overload, cache)
    runs = pd.concat(scenario.edge_data(period=WARM_UP, seed=seed) for seed in SEEDS)
    return runs[(runs.edge == f"a.{edge}") & (runs.begin >= WARM_UP)].left.mean() * 3600 / WARM_UP


def stated(name: str, load: float, cache: Path) -> pd.Series:
    turns = sn.solve(sn.read_sumo(_scenario(name, load, cache).config)).movements()
    own = turns[(turns.from_edge == f"a.{CASES[name][1]}") & (turns.begin >= WARM_UP)]
    return own.groupby("begin")[["capacity", "flow"]].sum().mean()


def report(cache: Path) -> None:
    print(f"{'vehicles an hour':32}{'SUMO':>6}{'stated':>8}{'error':>7}{'the model overloaded':>22}")
    for name, (_, _, overload) in CASES.items():
        sumo, light = passed_in_sumo(name, cache), stated(name, LIGHT, cache).capacity
        heavy = stated(name, overload, cache).flow
        print(f"{name:32}{sumo:6.0f}{light:8.0f}{light / sumo - 1:+7.0%}{heavy:22.0f}")
