"""Where links lie on a map."""

from collections import Counter
from collections.abc import Hashable, Sequence

import networkx as nx
import numpy as np

from sumo_stochnode._support.types import Attributes, FloatArray

_JUNCTION_GAP = 0.06  # share of a sketched link that is left free at either end
_MOST_FOR_NEAT_LAYOUT = 400  # junctions


def link_shapes(
    graph: nx.DiGraph, links: Sequence[Hashable], *, sketch: bool = True
) -> tuple[list[FloatArray], bool]:
    """Each link's polyline as (points, 2), and whether these are true positions and not a sketch."""
    lines = {link: _centre_line(attributes) for link, attributes in graph.nodes(data=True)}
    shapes = {link: line for link, line in lines.items() if line is not None}
    if 2 * len(shapes) < len(links):
        return _sketch(graph, links) if sketch else [], False
    centre = np.mean([shape[0] for shape in shapes.values()], axis=0)

    def bridge(link: Hashable) -> FloatArray:
        """A link that was added to an imported graph runs straight between its neighbours."""
        before, after = (graph.pred[link], graph.succ[link]) if link in graph else ((), ())
        start = next((shapes[other][-1] for other in before if other in shapes), None)
        end = next((shapes[other][0] for other in after if other in shapes), None)
        if start is None or end is None or np.array_equal(start, end):
            anchor = next(point for point in (start, end, centre) if point is not None)
            return np.array([anchor, anchor + 20.0])
        return np.array([start, end])

    return [shapes[link] if link in shapes else bridge(link) for link in links], True


def shifted_right(shape: FloatArray, distance: float) -> FloatArray:
    along = np.gradient(shape, axis=0)
    along /= np.maximum(np.hypot(*along.T), 1e-9)[:, None]
    return np.asarray(shape + distance * along[:, ::-1] * [1, -1])


def _centre_line(link: Attributes) -> FloatArray | None:
    """The middle of the lanes that vehicles use, or else the link's own shape."""
    lanes = [lane.get("shape") for lane in link.get("lanes") or () if lane.get("allow") != ["pedestrian"]]
    if lanes and all(shape is not None and len(shape) == len(lanes[0]) > 1 for shape in lanes):
        return np.asarray(np.mean(lanes, axis=0)[:, :2])
    shape = link.get("shape")
    return np.asarray(shape, float)[:, :2] if shape is not None and len(shape) > 1 else None


def _sketch(graph: nx.DiGraph, links: Sequence[Hashable]) -> list[FloatArray]:
    """Lay out the junctions that the turns imply, and join them by lines."""
    position = {link: index for index, link in enumerate(links)}
    junctions = nx.utils.UnionFind()  # of link ends: 2 i is the start of link i, and 2 i + 1 its end
    for source, target in graph.edges:
        if source in position and target in position:
            junctions.union(2 * position[source] + 1, 2 * position[target])
    ends = [(junctions[2 * index], junctions[2 * index + 1]) for index in range(len(links))]
    roads = nx.Graph(ends)
    if len(roads) <= _MOST_FOR_NEAT_LAYOUT and nx.is_connected(roads):
        layout = nx.kamada_kawai_layout(roads)
    else:
        layout = nx.spring_layout(roads, seed=0, iterations=max(1, min(50, 20_000 // len(roads))))
    drawn: Counter[tuple[int, int]] = Counter()
    shapes = []
    for start, end in ends:
        shapes.append(500 * _line(layout[start], layout[end], bends=drawn[start, end]))
        drawn[start, end] += 1
    return shapes


def _line(start: FloatArray, end: FloatArray, *, bends: int) -> FloatArray:
    """A straight line; bent aside if others join the same junctions; a small ring for a loop."""
    along = end - start
    if not along.any():
        angles = np.linspace(0.4, 2 * np.pi - 0.4, 12)
        return np.asarray(start + 0.15 * (bends + 1) * np.column_stack([1 - np.cos(angles), np.sin(angles)]))
    middle = start + along / 2 + 0.15 * bends * np.array([along[1], -along[0]])
    return np.array([start + _JUNCTION_GAP * along, middle, end - _JUNCTION_GAP * along])
