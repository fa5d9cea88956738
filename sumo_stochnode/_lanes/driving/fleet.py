"""The mix of vehicle types on a link, reduced to the averages that the formulas need."""

from typing import NamedTuple

import networkx as nx
import numpy as np

from sumo_stochnode._lanes.driving.constants import DEFAULT_CAR
from sumo_stochnode._types import Attributes, FloatArray, IntArray


class Fleet(NamedTuple):
    """Averages over the vehicles of each link, lane or connection."""

    length: FloatArray
    spacing: FloatArray  # length and minimum gap
    accel: FloatArray  # harmonic mean, because times add up
    decel: FloatArray
    sigma: FloatArray  # 0 for the types that do not dawdle
    tau: FloatArray
    max_speed: FloatArray  # harmonic mean
    speed_factor: FloatArray
    speed_dev: FloatArray  # within and between the types
    idm_share: FloatArray
    dawdle: FloatArray  # mean m/s that a driver stays below the speed that it could drive
    step: FloatArray  # SUMO's step length


def fleet_of(graph: nx.DiGraph, link_attributes: list[Attributes]) -> Fleet:
    """The fleet of each link, from its `vehicles`; default cars where it has none."""
    types = graph.graph.get("vehicle_types") or {}
    step = float((graph.graph.get("sumo") or {}).get("step_length", 1.0))
    column = {name: index for index, name in enumerate(types, start=1)}
    shares = np.zeros((len(link_attributes), len(types) + 1))
    for row, link in enumerate(link_attributes):
        for name, share in (link.get("vehicles") or {}).items():
            shares[row, column.get(name, 0)] += share
    shares[shares.sum(axis=1) <= 0, 0] = 1.0
    shares /= shares.sum(axis=1, keepdims=True)
    table = np.array([_additive(DEFAULT_CAR | kind) for kind in ({}, *types.values())])
    length, spacing, inertia, decel, sigma, tau, pace, factor, square, idm, dawdle = table.T @ shares.T
    deviation = np.sqrt(np.maximum(square - factor**2, 0.0))
    steps = np.full(len(length), step)
    return Fleet(
        length,
        spacing,
        1 / inertia,
        decel,
        sigma,
        tau,
        1 / pace,
        factor,
        deviation,
        idm,
        dawdle * step,
        steps,
    )


def _additive(kind: Attributes) -> tuple[float, ...]:
    """One type's properties, each in the form whose mean over a mix is meaningful."""
    is_idm = kind["car_following"] in ("IDM", "IDMM", "EIDM")
    sigma = 0.0 if is_idm else kind["sigma"]
    return (
        kind["length"],
        kind["length"] + kind["min_gap"],
        1 / kind["accel"],
        kind["decel"],
        sigma,
        kind["tau"],
        1 / kind["max_speed"],
        kind["speed_factor"],
        kind["speed_factor"] ** 2 + kind["speed_dev"] ** 2,
        float(is_idm),
        sigma * kind["accel"] / 2,
    )


def take(fleet: Fleet, index: IntArray) -> Fleet:
    """The fleets at `index`, such as that of each lane's link."""
    return Fleet(*(values[index] for values in fleet))


def desired_speed(fleet: Fleet, limit: FloatArray) -> FloatArray:
    """The speed against which SUMO counts time loss: length over the mean free travel time."""
    factor = fleet.speed_factor / (1 + (fleet.speed_dev / fleet.speed_factor) ** 2)
    return np.minimum(limit * factor, fleet.max_speed)


def net_accel(fleet: Fleet) -> FloatArray:
    """The acceleration that dawdling leaves."""
    return fleet.accel * (1 - fleet.sigma / 2)
