"""Random mixes of vehicle types that span what SUMO's users drive."""

import networkx as nx
import numpy as np
import pandas as pd

from sumo_stochnode._driving import Fleet, fleet_of

Mix = list[tuple[float, dict]]

CAR = {
    "length": 5.0,
    "minGap": 2.5,
    "accel": 2.6,
    "decel": 4.5,
    "sigma": 0.5,
    "tau": 1.0,
    "speedDev": 0.1,
    "maxSpeed": 55.56,
    "carFollowModel": "Krauss",
}
TRUCK = CAR | {"length": 7.1, "accel": 1.3, "decel": 4.0, "speedDev": 0.05, "maxSpeed": 36.11}
BUS = CAR | {"length": 12.0, "accel": 1.2, "decel": 4.0, "speedDev": 0.0, "maxSpeed": 27.78}
_GRAPH_NAMES = {
    "minGap": "min_gap",
    "speedDev": "speed_dev",
    "maxSpeed": "max_speed",
    "carFollowModel": "car_following",
}


def draw_mix(random: np.random.Generator) -> Mix:
    """Default cars three times in ten; otherwise other cars, some with heavy vehicles among them."""
    if random.random() < 0.3:
        return [(1.0, CAR)]
    choices = {
        "length": (0.5, [4.0, 4.3, 4.5, 6.5]),
        "minGap": (0.6, [1.0, 1.5, 2.0]),
        "accel": (0.5, [0.8, 0.8, 1.2, 1.8, 3.0]),
        "decel": (0.15, [3.0, 3.5, 6.0]),
        "sigma": (0.4, [0.0, 0.2, 0.8, 0.8]),
        "tau": (0.15, [1.2, 1.5]),
        "speedDev": (0.3, [0.0, 0.0, 0.05, 0.15]),
        "carFollowModel": (0.2, ["IDM"]),
    }
    car = CAR | {
        name: values[random.integers(len(values))]
        for name, (chance, values) in choices.items()
        if random.random() < chance
    }
    if random.random() < 0.7:
        return [(1.0, car)]
    heavy = [TRUCK, BUS][random.integers(2)] | {"carFollowModel": car["carFollowModel"]}
    share = float(random.choice([0.05, 0.1, 0.2, 0.5]))
    return [(1 - share, car), (share, heavy)]


def fleet_from(designs: pd.DataFrame) -> Fleet:
    """The fleets that the model derives from the designs' `mix` and `step`."""
    fleets = []
    for mix, step in zip(designs.mix, designs.step, strict=True):
        types = {
            str(index): {_GRAPH_NAMES.get(name, name): value for name, value in kind.items()}
            for index, (_, kind) in enumerate(mix)
        }
        shares = {str(index): share for index, (share, _) in enumerate(mix)}
        fleets.append(
            fleet_of(nx.DiGraph(vehicle_types=types, sumo={"step_length": step}), [{"vehicles": shares}])
        )
    return Fleet(*map(np.concatenate, zip(*fleets, strict=True)))
