"""Edges and junctions with their measures as GeoJSON, for maps in other programs."""

import json
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np

from sumo_stochnode._report.geometry import link_shapes
from sumo_stochnode._report.sections import rounded
from sumo_stochnode._result.result import Result, contents
from sumo_stochnode._result.tables import Columns
from sumo_stochnode._support.errors import InputError
from sumo_stochnode._support.files import replacing, scenario_inputs
from sumo_stochnode._support.types import FilePath, FloatArray

_DECIMALS, _DEGREE_DECIMALS, _METRE_DECIMALS = 4, 7, 2
_BLOCK_ROWS = 20_000


def write_geojson(result: Result, path: FilePath, *, junctions: bool = False) -> None:
    """Write a feature for each row of `result.edges()`, or of `result.junctions()`.

    Positions are longitude and latitude if the network has a projection, and otherwise its own metres.

    Args:
        result: What `solve` or `simulate` returned.
        path: The file to write. It may not be one of the scenario's inputs.
        junctions: Whether to write the junctions as points, in place of the edges as lines.
    """
    with replacing(path, inputs=scenario_inputs(contents(result).graph.graph)) as scratch:
        (dump_junction_points if junctions else dump_edge_lines)(result, scratch)


def has_projection(graph: nx.DiGraph) -> bool:
    return "projection" in (graph.graph.get("sumo") or {})


def dump_edge_lines(result: Result, path: Path) -> None:
    found = contents(result)
    links, place = found.links.ids.tolist(), _placing(found.graph)
    shapes, to_scale = link_shapes(found.graph, links, sketch=False)
    lines = [{"type": "LineString", "coordinates": place(shape)} for shape in shapes]
    names = dict(found.graph.nodes(data="name"))
    streets = np.array([str(names.get(link) or "") for link in links], object)
    table = found.edge_table() | {"street": np.tile(streets, len(result.times))}
    _dump(table, lines if to_scale else [None], path)


def dump_junction_points(result: Result, path: Path) -> None:
    """A junction lies amid the ends of the links that enter and leave it."""
    found = contents(result)
    lines, junction = found.analysis.lines, found.analysis.grouping.junction
    shapes, to_scale = link_shapes(found.graph, lines.links, sketch=False) if lines.links else ([], False)
    ends: list[list[FloatArray]] = [[] for _ in found.analysis.grouping.junctions]
    for own, source, target in zip(junction, lines.source, lines.target, strict=True) if to_scale else ():
        ends[own] += [shapes[source][-1], shapes[target][0]]
    place = _placing(found.graph)
    middles = ((np.min(own, axis=0) + np.max(own, axis=0)) / 2 for own in ends if own)
    points = [{"type": "Point", "coordinates": place(middle[None])[0]} for middle in middles]
    _dump(found.junction_table(), points if to_scale else [None], path)


def _placing(graph: nx.DiGraph) -> Callable[[FloatArray], list[list[float]]]:
    """From points of the network to positions."""
    if not has_projection(graph):
        return lambda points: list(points.round(_METRE_DECIMALS).tolist())
    from pyproj import Transformer
    from pyproj.exceptions import ProjError

    name, offset = graph.graph["sumo"]["projection"], graph.graph["sumo"]["net_offset"]
    problem = f'The network\'s projParameter "{name}" gives no longitude and latitude'
    try:
        transformer = Transformer.from_crs(name, "EPSG:4326", always_xy=True)
    except ProjError as error:
        raise InputError(f"{problem}: {error}") from None

    def place(points: FloatArray) -> list[list[float]]:
        degrees = np.column_stack(transformer.transform(*(points - offset).T.tolist()))
        if not np.isfinite(degrees).all():
            raise InputError(f"{problem} for the point {points[0].tolist()}.")
        return list(degrees.round(_DEGREE_DECIMALS).tolist())

    return place


def _dump(table: Columns, geometries: Sequence[Any], path: Path) -> None:
    """The rows go period by period, so the geometries repeat."""
    texts, count = [_json(geometry) for geometry in geometries], len(table["begin"])
    with path.open("w", encoding="utf-8", newline="\n") as file:
        file.write('{"type":"FeatureCollection","features":[')
        for first in range(0, count, _BLOCK_ROWS):
            block = (column[first : first + _BLOCK_ROWS] for column in table.values())
            cells = [list(map(str, own)) if own.dtype == object else rounded(own, _DECIMALS) for own in block]
            for number, row in enumerate(zip(*cells, strict=True), first):
                file.write(
                    f'{"," if number else ""}\n{{"type":"Feature","geometry":{texts[number % len(texts)]},'
                )
                file.write(f'"properties":{_json(dict(zip(table, row, strict=True)))}}}')
        file.write("\n]}\n")


def _json(value: Any) -> str:
    return json.dumps(value, separators=(",", ":"), allow_nan=False)
