"""The mix of vehicle types on a link, reduced to the averages that the formulas need."""

from typing import NamedTuple

import networkx as nx
import numpy as np

from sumo_stochnode._driving.constants import DEFAULT_CAR, SLOW_TYPE_SPEED, WIDEST_SPEED_SPREAD
from sumo_stochnode._support.arrays import numbers
from sumo_stochnode._support.types import Attributes, FloatArray, IntArray


class Fleet(NamedTuple):
    """Averages over the vehicles of each link, lane or connection."""

    length: FloatArray
    spacing: FloatArray  # length and minimum gap
    accel: FloatArray  # harmonic mean, because times add up
    decel: FloatArray
    sigma: FloatArray  # 0 for the types that do not dawdle
    tau: FloatArray
    max_speed: FloatArray  # harmonic mean of the types that are not slow
    slow_share: FloatArray  # bicycles, buses and others that a road's limit may not bind
    slow_speed: FloatArray  # harmonic mean of their top speeds
    speed_factor: FloatArray
    speed_dev: FloatArray  # within and between the types
    idm_share: FloatArray
    dawdle: FloatArray  # mean m/s that a driver stays below the speed that it could drive
    accel_spread: FloatArray  # coefficient of variation of 1 / accel between the types
    step: FloatArray  # SUMO's step length


def fleet_of(graph: nx.DiGraph, link_attributes: list[Attributes]) -> Fleet:
    """The fleet of each link, from its `vehicles`; default cars where it has none."""
    types = graph.graph.get("vehicle_types") or {}
    step = float((graph.graph.get("sumo") or {}).get("step_length") or 1.0)
    column = {name: index for index, name in enumerate(types, start=1)}
    shares = np.zeros((len(link_attributes), len(types) + 1))
    for row, link in enumerate(link_attributes):
        for name, share in (link.get("vehicles") or {}).items():
            shares[row, column.get(name, 0)] += share
    shares[shares.sum(axis=1) <= 0, 0] = 1.0
    shares /= shares.sum(axis=1, keepdims=True)
    table = [
        _additive(DEFAULT_CAR),
        *(_additive(DEFAULT_CAR | kind) for kind in types.values()),
    ]
    mean = dict(zip(table[0], np.array([list(row.values()) for row in table]).T @ shares.T, strict=True))
    tiny = 1e-12
    return Fleet(
        length=mean["length"],
        spacing=mean["spacing"],
        accel=1 / mean["inertia"],
        decel=mean["decel"],
        sigma=mean["sigma"],
        tau=mean["tau"],
        max_speed=(np.abs(1 - mean["slow"]) + tiny) / (mean["fast_pace"] + tiny),
        slow_share=mean["slow"],
        slow_speed=(mean["slow"] + tiny) / (mean["slow_pace"] + tiny),
        speed_factor=mean["factor"],
        speed_dev=np.sqrt(np.maximum(mean["factor_square"] - mean["factor"] ** 2, 0.0)),
        idm_share=mean["idm"],
        dawdle=mean["dawdle"] * step,
        accel_spread=np.sqrt(np.maximum(mean["inertia_square"] / mean["inertia"] ** 2 - 1, 0.0)),
        step=np.full(len(shares), step),
    )


def fleet_of_links(graph: nx.DiGraph, links: list[Attributes]) -> Fleet:
    """The vehicles of each link, standing as closely as its `jam_density` says."""
    fleet = fleet_of(graph, links)
    jam_density = numbers(links, "jam_density", np.nan)
    spacing = np.where(np.isnan(jam_density), fleet.spacing, 1 / jam_density)
    return fleet._replace(spacing=spacing, length=np.minimum(fleet.length, spacing))


def _additive(kind: Attributes) -> dict[str, float]:
    """One type's properties, each in the form whose mean over a mix is meaningful."""
    is_idm = kind["car_following"] in ("IDM", "IDMM", "EIDM")
    is_slow = kind["max_speed"] < SLOW_TYPE_SPEED
    sigma = 0.0 if is_idm else kind["sigma"]
    return {
        "length": kind["length"],
        "spacing": kind["length"] + kind["min_gap"],
        "inertia": 1 / kind["accel"],
        "inertia_square": 1 / kind["accel"] ** 2,
        "decel": kind["decel"],
        "sigma": sigma,
        "tau": kind["tau"],
        "slow": is_slow,
        "slow_pace": is_slow / kind["max_speed"],
        "fast_pace": (not is_slow) / kind["max_speed"],
        "factor": kind["speed_factor"],
        "factor_square": kind["speed_factor"] ** 2 + kind["speed_dev"] ** 2,
        "idm": is_idm,
        "dawdle": sigma * kind["accel"] / 2,
    }


def take(fleet: Fleet, index: IntArray) -> Fleet:
    """The fleets at `index`, such as that of each lane's link."""
    return Fleet(*(values[index] for values in fleet))


def desired_speed(fleet: Fleet, limit: FloatArray) -> FloatArray:
    """The speed against which SUMO counts time loss: length over the mean free travel time."""
    fast, slow = _wished_speeds(fleet, limit)
    return 1 / ((1 - fleet.slow_share) / fast + fleet.slow_share / slow)


def speed_spread(fleet: Fleet, limit: FloatArray) -> FloatArray:
    """The coefficient of variation of the drivers' desired speeds."""
    fast, slow = _wished_speeds(fleet, limit)
    between = fleet.slow_share * (1 - fleet.slow_share) * (1 - slow / fast) ** 2
    return np.minimum(np.sqrt((fleet.speed_dev / fleet.speed_factor) ** 2 + between), WIDEST_SPEED_SPREAD)


def _wished_speeds(fleet: Fleet, limit: FloatArray) -> tuple[FloatArray, FloatArray]:
    allowed = limit * fleet.speed_factor / (1 + (fleet.speed_dev / fleet.speed_factor) ** 2)
    return np.minimum(allowed, fleet.max_speed), np.minimum(allowed, fleet.slow_speed)


def net_accel(fleet: Fleet) -> FloatArray:
    """The acceleration that dawdling leaves."""
    return fleet.accel * (1 - fleet.sigma / 2)
