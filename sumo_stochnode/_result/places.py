"""The links or lanes that a result speaks of, copied from the graph so that later edits leave it alone."""

from collections.abc import Hashable, Iterable, Sequence
from typing import Any, NamedTuple

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from sumo_stochnode._result.measures import LaneMeasures
from sumo_stochnode._support.types import FloatArray


class Places(NamedTuple):
    """Ids, lengths in metres and speed limits, in the order of a model's arrays."""

    ids: NDArray[np.object_]
    length: FloatArray
    speed: FloatArray


def object_array(items: Iterable[Any]) -> NDArray[np.object_]:
    """A flat array of the items, even if they are tuples, as the nodes of a NetworkX grid are."""
    return np.fromiter(items, dtype=object)


def link_places(graph: nx.DiGraph, link_ids: Sequence[Hashable]) -> Places:
    links = dict(graph.nodes(data=True))
    length, speed = (np.array([links[link][key] for link in link_ids], float) for key in ("length", "speed"))
    return Places(object_array(link_ids), length, speed)


def lane_places(graph: nx.DiGraph, links: Places, lanes: LaneMeasures) -> Places:
    lanes_of = dict(graph.nodes(data="lanes"))
    ids, speed_ratios = [], []
    for link, position in zip(links.ids[lanes.link], lanes.position.tolist(), strict=True):
        lane = lanes_of[link][position] if lanes_of[link] else {}
        ids.append(lane.get("id") or f"{link}_{position}")
        speed_ratios.append(lane.get("speed_ratio") or 1.0)
    return Places(object_array(ids), links.length[lanes.link], links.speed[lanes.link] * speed_ratios)
