"""A standing queue at a signal: the vehicles that a green passes, and what they lose on the next edge."""

import numpy as np
import pandas as pd

from benchmarks.bench.calibration.trials import Batch, Check, arrays, cruise_seconds, draw_turn, loss_within
from benchmarks.bench.layouts import road
from benchmarks.bench.site import Site
from sumo_stochnode import _driving as driving

COUNT = 200
FITS = ("QUEUE_", "RESTART_")
HALF_STEP_COUNT = COUNT // 6  # further designs, which run with steps of 0.5 s
GREENS = (2, 6, 12, 24, 45)
CYCLE = 90
ROUNDS = 9
MOST_PER_SECOND = 0.85  # vehicles that a green passes without collisions


def draw(random: np.random.Generator) -> dict:
    return draw_turn(random) | {"exit_length": float(random.choice([25, 50, 100, 200]))}


def site_of(design) -> Site:
    site = Site(design.name)
    edges = [
        ("in", 300, design.limit, 1),
        ("out", design.exit_length, design.exit_limit, 1),
        ("away", 100, design.exit_limit, 1),
    ]
    road(site, edges, {"in": "traffic_light"})
    site.connect("in", "out", speed=design.turn_speed, length=design.turn_length)
    phases = [phase for green in GREENS for phase in ((green, "G"), (3, "y"), (CYCLE - green - 3, "r"))]
    site.signal("in", [("in", "out", 0, 0)], phases)
    site.vehicles(design.mix)
    site.flow("in out away", 1800, regular=True, departSpeed="max")
    return site


def measure(batch: Batch) -> pd.DataFrame:
    """A row for each design and green."""
    designs = batch.designs(draw)
    rounds = max(round(ROUNDS * batch.span), 1)
    scenario = batch.scenario(
        [site_of(design) for design in designs.itertuples()], CYCLE * (len(GREENS) * rounds + 2)
    )
    data = scenario.edge_data(period=CYCLE)
    data = data[data.begin >= 2 * CYCLE]
    means = data.groupby(["edge", np.take(GREENS, (data.begin // CYCLE).astype(int) % len(GREENS))]).mean()
    table = designs.merge(pd.DataFrame({"green": GREENS}), how="cross")
    after = means.loc[list(zip(table.name + ".out", table.green, strict=True))]
    inside = means.loc[list(zip(":" + table.name + ".in_0", table.green, strict=True))]
    return table.assign(
        passed=after.entered.to_numpy(),
        exit_loss=after.timeLoss.to_numpy(),
        inside_loss=inside.timeLoss.to_numpy(),
    )


def checks(table: pd.DataFrame, fleet: driving.Fleet) -> dict[str, Check]:
    way = arrays(table, "limit", "turn_speed", "turn_length", "exit_limit")
    green, passed, length, exit_loss = arrays(table, "green", "passed", "exit_length", "exit_loss")
    # Vehicles that collide are teleported past the signal, and slow starters may miss the shortest green.
    orderly = (
        ~pd.Series(passed > green * MOST_PER_SECOND + 2)
        .groupby(table.name.to_numpy())
        .transform("any")
        .to_numpy()
    )
    some = orderly & (passed > 0)
    queue = driving.discharge(fleet, *way, green)
    count = (green + queue.yellow_used - queue.lost) / queue.headway
    loss = passed * cruise_seconds(fleet, way[-1], length, passed / CYCLE)
    places = np.arange(passed.max() + 1)[:, None]
    restart = driving.restart_losses(fleet, *way, exit_length=length).at(places)
    loss += (np.clip(passed - places, 0, 1) * loss_within(restart, length)).sum(axis=0)
    short, long = some & (green == GREENS[1]), orderly & (green > GREENS[1])
    return {
        "vehicles in a green of 6 s": Check(count[short], passed[short], weight=2),
        "vehicles in greens of 12 to 45 s": Check(count[long], passed[long], weight=5),
        "loss on the next edge": Check(
            loss[some] / passed[some], exit_loss[some] / passed[some], floor=0.5, weight=0.5
        ),
    }
