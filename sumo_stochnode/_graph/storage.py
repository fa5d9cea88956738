"""The graph as a file: NetworkX's node-link JSON with a format version."""

import gzip
import json
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np

from sumo_stochnode._graph.fit import FIT
from sumo_stochnode._graph.validation import validate
from sumo_stochnode._support.errors import GraphError, InputError
from sumo_stochnode._support.files import replacing, scenario_inputs
from sumo_stochnode._support.text import read_text
from sumo_stochnode._support.types import Attributes, FilePath

FORMAT = "sumo-stochnode-graph"
VERSION = 1
CALIBRATED_VERSION = 2  # a release that knows no calibration must refuse the file, not solve it without


def write_graph(graph: nx.DiGraph, path: FilePath) -> None:
    """Save a graph as JSON, gzipped if the name ends in `.gz`. Solving what is read back gives the same.

    Args:
        graph: The scenario, which must be valid.
        path: The file to write.
    """
    validate(graph)
    _check_storable(graph, path)
    version = CALIBRATED_VERSION if FIT in graph.graph else VERSION
    document = {"format": FORMAT, "version": version, **nx.node_link_data(graph, edges="edges")}
    try:
        content = json.dumps(document, separators=(",", ":"), allow_nan=False, default=_plain).encode()
    except (TypeError, ValueError) as error:
        raise InputError(f"{path}: the graph cannot be stored as JSON: {error}.") from error
    with replacing(path, inputs=scenario_inputs(graph.graph)) as scratch:
        scratch.write_bytes(gzip.compress(content, 6, mtime=0) if Path(path).suffix == ".gz" else content)


def read_graph(path: FilePath) -> nx.DiGraph:
    """Load and validate a graph that `write_graph` or `stochnode convert` saved.

    Args:
        path: The JSON file, gzipped or not.
    """
    document = _load(path)
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError(f'{path}: this is not a saved graph. Make one with "stochnode convert".')
    if isinstance(document.get("version"), str):
        raise InputError(f'{path}: "version" must be a number without quotes, such as {VERSION}.')
    if document.get("version") not in (VERSION, CALIBRATED_VERSION):
        raise InputError(
            f"{path}: the format version is {document.get('version')!r}, and this release reads versions "
            f"{VERSION} and {CALIBRATED_VERSION}. A later release of sumo-stochnode may read it."
        )
    try:
        graph = _build(document)
        validate(graph)
    except GraphError as error:
        raise GraphError([f"{path}: {fault}" for fault in error.faults]) from None
    except KeyError as error:
        raise InputError(f"{path}: the key {error} is missing from the graph, a node or an edge.") from error
    except (AttributeError, TypeError, ValueError) as error:
        raise InputError(f"{path}: the graph, nodes or edges are not in node-link form: {error}.") from error
    return graph


def _check_storable(graph: nx.DiGraph, path: FilePath) -> None:
    """Refuse what JSON would change without a word."""
    faults = [
        f'link "{link}" has an attribute "id"' for link, data in graph.nodes(data=True) if "id" in data
    ] + [
        f'movement "{source}" -> "{target}" has an attribute "source" or "target"'
        for source, target, data in graph.edges(data=True)
        if "source" in data or "target" in data
    ]
    for table in ("signals", "vehicle_types"):
        names = graph.graph.get(table) or ()
        faults += [f"the id {name!r} in {table} is not text" for name in names if not isinstance(name, str)]
    if faults:
        raise InputError(f"{path}: the graph cannot be stored as node-link JSON: {faults[0]}. Rename it.")


def _plain(value: Any) -> Any:
    if isinstance(value, (np.ndarray, np.generic)):
        return value.tolist()
    if isinstance(value, (set, frozenset)):
        return sorted(value)
    raise TypeError(f"a {type(value).__name__} is not plain data")


def _load(path: FilePath) -> Any:
    text = read_text(path)
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(f"{path}, line {error.lineno}: this is not valid JSON: {error.msg}.") from error
    except (RecursionError, ValueError) as error:
        raise InputError(f"{path}: the JSON is nested too deeply or holds too long a number.") from error


def _link_id(value: Any) -> Any:
    """JSON has no tuples, and a list cannot be a node."""
    return tuple(map(_link_id, value)) if isinstance(value, list) else value


def _build(document: Attributes) -> nx.DiGraph:
    graph = nx.DiGraph()
    graph.graph.update(document["graph"])
    graph.add_nodes_from((_link_id(node.pop("id")), node) for node in document["nodes"])
    links, edges = len(graph), document["edges"]
    graph.add_edges_from((_link_id(edge.pop("source")), _link_id(edge.pop("target")), edge) for edge in edges)
    if links < len(document["nodes"]) or graph.number_of_edges() < len(edges):
        raise GraphError(["a link or a movement is listed twice."])
    if any(isinstance(link, tuple) for link in graph):
        _restore_tuple_ids(graph)
    return graph


def _restore_tuple_ids(graph: nx.DiGraph) -> None:
    """Mend the places where attributes name links."""
    for row in (graph.graph.get("timing") or {}).get("links", ()):
        row["link"] = _link_id(row["link"])
    for _, streams in graph.nodes(data="streams"):
        for stream in streams or ():
            stream["to"] = _link_id(stream.get("to"))
    for _, _, connections in graph.edges(data="connections"):
        for connection in connections or ():
            for key in {"yields_to", "foes"} & connection.keys():
                connection[key] = [list(_link_id(foe)) for foe in connection[key] or ()]
    for journey in (*(graph.graph.get("journeys") or ()), *(graph.graph.get("stranded") or ())):
        routes = [part.get("route") for part in (journey, *journey.get("detours", ()))]
        for links in filter(None, (*routes, *journey.get("waypoints", ()), *journey.get("closed_lanes", ()))):
            links[:] = map(_link_id, links)
        for stop in journey.get("stops", ()):
            stop["link"] = _link_id(stop["link"])
