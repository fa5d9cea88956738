"""Each link's lanes, storage and lags, from its own attributes or else from its vehicles."""

from collections import Counter
from collections.abc import Hashable
from typing import NamedTuple

import networkx as nx
import numpy as np

from sumo_stochnode import _driving as driving
from sumo_stochnode._driving import fleet_of
from sumo_stochnode._support.types import Attributes, BoolArray, FloatArray, IntArray

# Chosen: spaces a lane beyond those that free flow ties up. Exponential service needs them to pass its rate.
SPARE_SPACES = 5


class PooledRoads(NamedTuple):
    """Every link of the graph, in the graph's order."""

    ids: list[Hashable]
    lanes: list[list[int]]  # those that the link's traffic uses
    lane_count: IntArray
    fleet: driving.Fleet
    has_service_rate: BoolArray
    length: FloatArray
    limit: FloatArray
    storage: FloatArray  # vehicles that really fit
    spaces: IntArray  # the models' ℓ: the storage, raised on links that it would turn into bottlenecks
    headway: FloatArray  # on one lane that nothing interrupts
    free_time: FloatArray  # seconds to drive the link
    forward_lag: FloatArray  # the same, with the junction before it
    backward_lag: FloatArray


def read_roads(graph: nx.DiGraph) -> PooledRoads:
    ids, links = list(graph), [link for _, link in graph.nodes(data=True)]

    def given(key: str, otherwise: FloatArray | float = np.nan) -> FloatArray:
        values = np.array([link.get(key) for link in links], float)
        return np.where(np.isnan(values), otherwise, values)

    fleet = fleet_of(graph, links)
    lanes = [_used_lanes(link, graph.graph.get("vehicle_types") or {}) for link in links]
    lane_count = np.array([len(used) for used in lanes])
    has_service_rate = ~np.isnan(given("service_rate"))
    length = given("length")
    limit = given("speed") * [_speed_ratio(link, used) for link, used in zip(links, lanes, strict=True)]
    free_time = length / np.where(has_service_rate, limit, driving.desired_speed(fleet, limit))
    forward_lag = free_time + [_crossing_time(graph, link) for link in ids]
    backward_lag = length / given("wave_speed", fleet.spacing / driving.wave_time(fleet))
    headway = driving.moving_headway(fleet, limit)

    storage = lane_count * length / fleet.spacing
    unthrottled = lane_count * ((forward_lag + backward_lag) / headway + SPARE_SPACES)
    spaces = np.rint(np.maximum(storage, np.where(has_service_rate, 1, unthrottled))).astype(np.int64)
    return PooledRoads(
        ids=ids,
        lanes=lanes,
        lane_count=lane_count,
        fleet=fleet,
        has_service_rate=has_service_rate,
        length=length,
        limit=limit,
        storage=np.where(has_service_rate, spaces, storage),
        spaces=spaces,
        headway=headway,
        free_time=free_time,
        forward_lag=forward_lag,
        backward_lag=backward_lag,
    )


def _used_lanes(link: Attributes, types: dict[str, Attributes]) -> list[int]:
    """The lanes open to the link's most common vehicle class, so that a bus lane adds nothing for cars."""
    lanes = link.get("lanes") or [{}]
    shares: Counter[str] = Counter()
    for name, share in (link.get("vehicles") or {}).items():
        shares[types[name].get("vclass") or "passenger"] += share
    vclass = max(sorted(shares), key=shares.__getitem__, default="passenger")
    if vclass == "ignoring":  # it may use any lane, but keeps to the road
        vclass = "passenger"
    used = [index for index, lane in enumerate(lanes) if lane.get("allow") is None or vclass in lane["allow"]]
    return used or list(range(len(lanes)))


def _speed_ratio(link: Attributes, used: list[int]) -> float:
    lanes = link.get("lanes") or [{}]
    return float(max(lanes[index].get("speed_ratio") or 1.0 for index in used))


def _crossing_time(graph: nx.DiGraph, link: Hashable) -> float:
    """Seconds across the junction before the link, as the median over the connections into it."""
    times = sorted(
        (connection.get("length") or 0.0) / (connection.get("speed") or graph.nodes[link]["speed"])
        for movement in graph.pred[link].values()
        for connection in movement.get("connections") or [{"length": 0.0}]
    )
    return float(times[len(times) // 2]) if times else 0.0
