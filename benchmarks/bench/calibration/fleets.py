"""Random mixes of vehicle types that span what SUMO's users drive."""

import networkx as nx
import numpy as np
import pandas as pd

from sumo_stochnode._driving import Fleet, Types

Mix = list[tuple[float, dict]]
Choices = dict[str, tuple[float, list]]  # by attribute: the chance that it is set, and its values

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
BICYCLE = CAR | {
    "vClass": "bicycle",
    "length": 1.6,
    "width": 0.65,
    "minGap": 0.5,
    "accel": 1.2,
    "decel": 3.0,
    "maxSpeed": 13.89,
    "desiredMaxSpeed": 5.56,
}
MOPED = CAR | {"vClass": "moped", "length": 2.1, "width": 0.78, "accel": 1.1, "decel": 7.0, "maxSpeed": 12.5}
TRACTOR = TRUCK | {"width": 2.4, "maxSpeed": 8.33}
_CAR_CHOICES: Choices = {
    "length": (0.5, [4.0, 4.3, 4.5, 6.5]),
    "minGap": (0.6, [1.0, 1.5, 2.0]),
    "accel": (0.5, [0.8, 0.8, 1.2, 1.8, 3.0]),
    "decel": (0.15, [3.0, 3.5, 6.0]),
    "sigma": (0.4, [0.0, 0.2, 0.8, 0.8]),
    "tau": (0.15, [1.2, 1.5]),
    "speedDev": (0.3, [0.0, 0.0, 0.05, 0.15]),
    "carFollowModel": (0.2, ["IDM"]),
}
_TAU: Choices = {"tau": (0.65, [0.6, 0.8, 1.2, 1.5, 1.8])}
_DAWDLING: Choices = {name: _CAR_CHOICES[name] for name in ("sigma", "tau")}
_DELTA: Choices = {"delta": (0.2, [2.0, 6.0])}
# Each kind of driver that has formulas of its own: its car-following model, and what varies.
DRIVERS: dict[str, tuple[str, Choices]] = {
    "IDM": ("IDM", _TAU | _DELTA),
    "EIDM": ("EIDM", _TAU | _DELTA),
    "ACC": ("ACC", _TAU),
    "CACC": ("CACC", {"tau": (0.75, [0.5, 0.6, 0.6, 0.8, 1.2, 1.5]), "tauCACCToACC": (0.3, [1.3, 1.6])}),
    "W99": (
        "W99",
        {"cc1": (0.7, [0.6, 0.9, 1.1, 1.5, 2.0]), "cc2": (0.5, [2.0, 4.0, 12.0]), "cc8": (0.3, [1.2, 3.5])},
    ),
    "Wiedemann": (
        "Wiedemann",
        {"security": (0.5, [0.1, 0.3, 0.7, 1.0]), "estimation": (0.5, [0.1, 0.3, 0.7, 1.0])},
    ),
    "startupDelay": ("Krauss", _DAWDLING | {"startupDelay": (1.0, [0.2, 0.5, 1.0, 1.5, 2.0])}),
    "actionStepLength": ("Krauss", _DAWDLING | {"actionStepLength": (1.0, [2, 3, 5, 10])}),
}
_GRAPH_NAMES = {
    "minGap": "min_gap",
    "speedDev": "speed_dev",
    "maxSpeed": "max_speed",
    "desiredMaxSpeed": "max_speed",
    "vClass": "vclass",
    "carFollowModel": "car_following",
}


def draw_mix(random: np.random.Generator) -> Mix:
    """Default cars three times in ten; otherwise other cars, some with heavy vehicles among them."""
    if random.random() < 0.3:
        return [(1.0, CAR)]
    car = CAR | _vary(random, _CAR_CHOICES)
    if random.random() < 0.7:
        return [(1.0, car)]
    heavy = [TRUCK, BUS][random.integers(2)] | {"carFollowModel": car["carFollowModel"]}
    share = float(random.choice([0.05, 0.1, 0.2, 0.5]))
    return [(1 - share, car), (share, heavy)]


def draw_drivers(random: np.random.Generator, drivers: str, step: float) -> Mix:
    """Cars of one kind of `DRIVERS`. One mix in four shares the road with default cars."""
    model, own = DRIVERS[drivers]
    choices = {name: _CAR_CHOICES[name] for name in ("length", "minGap", "accel", "decel", "speedDev")} | own
    car = CAR | {"carFollowModel": model} | _vary(random, choices)
    if "actionStepLength" in car:  # drawn in steps
        car["actionStepLength"] = round(min(car["actionStepLength"] * step, 1.0), 1)
    if car["tau"] < step:  # such drivers collide
        car["tau"] = step
    if random.random() < 0.75:
        return [(1.0, car)]
    share = float(random.choice([0.25, 0.5, 0.75]))
    return [(share, car), (1 - share, CAR)]


def _vary(random: np.random.Generator, choices: Choices) -> dict:
    return {
        name: values[random.integers(len(values))]
        for name, (chance, values) in choices.items()
        if random.random() < chance
    }


def rough_capacity(mix: Mix, limit: float) -> float:
    """Vehicles an hour on one lane. It places the designs' demand, and so depends on no fitted constant."""
    return 3600 / sum(
        share * (1.25 * kind.get("cc1", kind["tau"]) + (kind["length"] + kind["minGap"]) / (0.8 * limit))
        for share, kind in mix
    )


def fleet_from(designs: pd.DataFrame) -> Fleet:
    """The fleets that the model derives from the designs' `mix`, `step` and `limit`."""
    fleets, only = {}, np.zeros(1, np.int64)
    for design in designs.drop_duplicates(["name", "step"]).to_dict("records"):
        types = {str(index): _graph_type(kind) for index, (_, kind) in enumerate(design["mix"])}
        options = {"step_length": design["step"], "lateral_resolution": design.get("resolution")}
        link = {
            "vehicles": {str(index): share for index, (share, _) in enumerate(design["mix"])},
            "speed": design.get("limit"),
            "lanes": [{"width": design.get("width")}],
        }
        graph = nx.DiGraph(vehicle_types=types, sumo=options)
        fleets[design["name"], design["step"]] = Types(graph).of_lanes([link], only, only)
    rows = [fleets[key] for key in zip(designs.name, designs.step, strict=True)]
    return Fleet(*map(np.concatenate, zip(*rows, strict=True)))


def _graph_type(kind: dict) -> dict:
    """A vType's attributes as the graph has them. Those that it has no name for are its parameters."""
    named = {_GRAPH_NAMES.get(name, name): value for name, value in kind.items()}
    return named | {"parameters": kind}
