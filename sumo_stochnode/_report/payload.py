"""The data that the page's script reads, as compact JSON."""

import base64
import gzip
import json
from typing import Any

import numpy as np

from sumo_stochnode._report.content import Content
from sumo_stochnode._report.geometry import link_shapes
from sumo_stochnode._report.junctions import junction_data
from sumo_stochnode._report.lanes import lane_queues
from sumo_stochnode._report.layers import UNUSED, Layer, colour_classes, worst_period
from sumo_stochnode._report.sections import rounded, section_data
from sumo_stochnode._report.time_space import path_data
from sumo_stochnode._report.variants import variants_data
from sumo_stochnode._result.measures import Distributions
from sumo_stochnode._result.result import Result, contents
from sumo_stochnode._support.types import BoolArray, FloatArray, IntArray

_PMF_UNITS = 10_000
_PLAIN_CHARACTERS = 4_000_000  # longer data is packed


def page_json(data: dict[str, Any]) -> str:
    """A JSON object, or if that is long, a JSON string with the object gzipped in Base64."""
    text = json.dumps(data, separators=(",", ":"), allow_nan=False)
    if len(text) > _PLAIN_CHARACTERS:
        return json.dumps(base64.b64encode(gzip.compress(text.encode(), 6, mtime=0)).decode())
    return text.replace("<", "\\u003c")  # so that no id can end the script element


def page_data(content: Content) -> dict[str, Any]:
    """Edges with traffic come first, and only they have values."""
    result = content.result
    order = np.argsort(~content.used, kind="stable")
    used = order[: np.count_nonzero(content.used)]
    edge_of, by_lane = np.argsort(order), contents(result).solution.lanes
    lanes, longest = lane_queues(result, used)
    return {
        "bounds": contents(result).bounds.tolist(),
        "firstPeriod": worst_period(result),
        "usedCount": len(used),
        "unusedColour": UNUSED,
        "network": _network(result, order),
        "layers": [_layer(layer, content.used) for layer in content.layers],
        "compared": content.compared,
        "pmfUnits": _PMF_UNITS,
        "halting": _distributions(contents(result).solution.links.halting, used),
        "sumoHalting": content.sumo_halting and _distributions(content.sumo_halting, used),
        "tables": [section_data(section) for section in (*content.sections, content.worst)],
        "laneQueues": lanes,
        "laneHalting": by_lane and _distributions(by_lane.measures.halting, longest),
        "junctions": None if content.variants else junction_data(result, edge_of),
        "paths": [path_data(result, path, edge_of) for path in content.paths],
        "screening": content.variants and variants_data(content.variants),
    }


def _network(result: Result, order: IntArray) -> dict[str, Any]:
    graph, links, turns = (
        contents(result).graph,
        contents(result).links.ids[order],
        contents(result).solution.turns,
    )
    shapes, to_scale = link_shapes(graph, links.tolist())
    corner = np.min([shape.min(axis=0) for shape in shapes], axis=0)
    names, position = dict(graph.nodes(data="name")), np.argsort(order)
    traffic = turns.vehicles.sum(axis=0)
    ends = np.column_stack([position[turns.source], position[turns.target], traffic > 1e-3])
    return {
        "toScale": to_scale,
        "lefthand": bool((graph.graph.get("sumo") or {}).get("lefthand")),
        "ids": [str(link) for link in links],
        "names": [str(names.get(link) or "") for link in links],
        "cautions": ["; ".join(result.cautions.get(link, ())) for link in links],
        "shapes": [rounded((shape - corner).ravel(), 1) for shape in shapes],
        "lengths": rounded(contents(result).links.length[order], 0),
        "lanes": contents(result).solution.links.lane_count[order].tolist(),
        "storage": rounded(contents(result).solution.links.storage[order], 0),
        "turns": ends[np.argsort(traffic, kind="stable")].tolist(),
    }


def _layer(layer: Layer, used: BoolArray) -> dict[str, Any]:
    breaks, colours = colour_classes(layer, used)
    values = [rounded(period, layer.decimals) for period in layer.values[:, used]]
    return layer._asdict() | {"values": values, "breaks": breaks, "colours": colours}


def _distributions(distributions: Distributions, edges: IntArray) -> list[list[list[int]]]:
    """By edge and period, whole parts of `_PMF_UNITS`, up to the last that is not zero."""

    def trimmed(pmfs: FloatArray) -> list[list[int]]:
        parts = np.round(pmfs * _PMF_UNITS).astype(int)
        lengths = parts.shape[1] - np.argmax(parts[:, ::-1] > 0, axis=1)
        return [row[:length] for row, length in zip(parts.tolist(), lengths, strict=True)]

    return [trimmed(distributions.of(edge)) for edge in edges]
