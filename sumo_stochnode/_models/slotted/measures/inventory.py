"""All the graph's links, lanes and turns, with or without traffic, and where those with traffic stand."""

from collections.abc import Hashable
from itertools import chain
from typing import NamedTuple

import networkx as nx
import numpy as np

from sumo_stochnode._models.slotted.network.build import Network
from sumo_stochnode._models.slotted.network.queues import places_on
from sumo_stochnode._support.arrays import columns, numbers, starts
from sumo_stochnode._support.types import Attributes, FloatArray, IntArray


class Inventory(NamedTuple):
    """In the graph's order."""

    ids: list[Hashable]
    lane_start: IntArray  # (links + 1,)
    lane_count: IntArray  # without sidewalks
    places: IntArray  # standing vehicles on one lane
    spacing: FloatArray
    vehicle_length: FloatArray
    source: IntArray  # (turns,)
    target: IntArray
    link_place: IntArray  # of each link with traffic
    turn_place: IntArray  # of each turn with traffic


def take_inventory(graph: nx.DiGraph, network: Network) -> Inventory:
    """List the graph, and find the part of it that the network holds."""
    turning = network.turning
    links: list[Attributes] = [data for _, data in graph.nodes(data=True)]
    index = {link: number for number, link in enumerate(graph)}
    lanes, roadway = columns([_count_lanes(link.get("lanes")) for link in links], 2)
    is_exponential = ~np.isnan(numbers(links, "service_rate", np.nan))
    vehicle_length, spacing = network.types.sizes(links)

    onward = [successors for _, successors in graph.adjacency()]
    source = np.repeat(np.arange(len(links)), list(map(len, onward)))
    target = np.fromiter(map(index.__getitem__, chain.from_iterable(onward)), np.int64, len(source))
    link_place = np.array([index[link] for link in turning.ids], np.int64)
    keys = source * len(links) + target
    order = np.argsort(keys)
    own_keys = link_place[turning.source] * len(links) + link_place[turning.target]
    return Inventory(
        list(index),
        starts(lanes),
        roadway,
        places_on(numbers(links, "length", 0.0), spacing, is_exponential),
        spacing,
        vehicle_length,
        source,
        target,
        link_place,
        order[np.searchsorted(keys, own_keys, sorter=order)],
    )


def _count_lanes(lanes: list[Attributes] | None) -> tuple[int, int]:
    """All lanes, and those that are not sidewalks."""
    if not lanes or len(lanes) == 1:
        return 1, 1
    sidewalks = [lane.get("allow") for lane in lanes].count(["pedestrian"])
    return len(lanes), max(len(lanes) - sidewalks, 1)
