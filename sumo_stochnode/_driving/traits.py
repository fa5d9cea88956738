"""A vehicle type as a Krauss driver with traits, which say how its own driving departs from Krauss's."""

import math
from itertools import starmap
from operator import mul
from typing import NamedTuple

from sumo_stochnode._driving import constants as fit
from sumo_stochnode._driving.coverage import OWN_PARAMETERS, stand_in
from sumo_stochnode._driving.trait_table import WEIGHTS
from sumo_stochnode._support.types import Attributes

# Each is a field of `Fleet`, which says what it means.
TRAITS = (
    "spacing",
    "idm_share",
    "wave_lag",
    "first_lag",
    "sluggishness",
    "platoon_slowing",
    "moving_lag",
    "moving_slowing",
    "eager_entry_lag",
    "exacting_entry_lag",
    "standing_entry_lag",
    "merge_lag",
    "bunching",
    "distance_keeping",
    "independence",
    "halt_lag",
    "halt_erosion",
)


class Driver(NamedTuple):
    """The parameters of a vehicle type as SUMO uses them."""

    model: str  # one that has formulas
    tau: float
    accel: float
    sigma: float
    step: float  # seconds between its decisions
    min_gap: float
    parameters: dict[str, float]


def driver_of(kind: Attributes, step: float) -> Driver:
    """The driver of one of the graph's `vehicle_types`, in a simulation of this step length."""
    model = stand_in(kind["car_following"])
    parameters = OWN_PARAMETERS[model] | (kind.get("parameters") or {})
    tau, accel = (parameters["cc1"], parameters["cc8"]) if model == "W99" else (kind["tau"], kind["accel"])
    sigma = kind["sigma"] if model.startswith("Krauss") else 0.0
    deciding = max(parameters.get("actionStepLength", step), step)
    return Driver(model, tau, accel, sigma, deciding, kind["min_gap"], parameters)


def behind_another_model(driver: Driver) -> Driver:
    """CACC needs a leader that talks to it. Behind any other it is ACC, with a time gap of its own."""
    if driver.model != "CACC":
        return driver
    return driver._replace(model="ACC", tau=driver.parameters["tauCACCToACC"])


def traits_of(driver: Driver, step: float) -> dict[str, float]:
    """Each trait is a weighted sum of the driver's features, equation D3 of docs/driving.md."""
    traits = dict.fromkeys(TRAITS, 0.0) | derived_traits(driver)
    for row, features in features_of(driver, step).items():
        for trait, weights in WEIGHTS.get(row, {}).items():
            traits[trait] += sum(starmap(mul, zip(weights, features, strict=True)))
    return traits


def derived_traits(driver: Driver) -> dict[str, float]:
    """Those that follow from IDM's equilibrium, gap = (minGap + tau·v) / √(1 − (v / desired)^delta)."""
    if driver.model != "IDM":
        return {}
    low, _, high = fit.FEATURE_RANGES["delta"]
    slowing = -math.log(fit.IDM_EASED) / min(max(driver.parameters["delta"], low), high)
    return {
        "idm_share": 1.0,
        "moving_lag": driver.tau * (1 / math.sqrt(1 - fit.IDM_EASED) - 1),
        "moving_slowing": slowing,
        "distance_keeping": fit.IDM_KEEPING * math.expm1(slowing),
    }


def features_of(driver: Driver, step: float) -> dict[str, list[float]]:
    """By row of `WEIGHTS`. No feature goes beyond the range that the fit has seen."""

    def departure(name: str, value: float) -> float:
        low, usual, high = fit.FEATURE_RANGES[name]
        return (min(max(value, low), high) - usual) / (high - low)

    tau, steps, rate = departure("tau", driver.tau), departure("step", step), departure("rate", 1 / step)
    common = [tau, departure("min_gap", driver.min_gap), departure("inertia", 1 / driver.accel)]
    common += [steps, steps * tau, rate, rate * tau]
    own = [
        departure(name, driver.parameters[name])
        for name in OWN_PARAMETERS[driver.model]
        if name in fit.FEATURE_RANGES
    ]
    delay = max(driver.parameters.get("startupDelay", 0.0), 0.0)
    return {
        driver.model: [1.0, *common, *own],
        "startupDelay": [delay, min(delay, step), delay * driver.sigma, delay * steps],
    }
