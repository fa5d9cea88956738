"""What a screening adds to the page: each variant's change with its band, and how its edges differ."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from sumo_stochnode._report.layers import DIVERGING
from sumo_stochnode._report.sections import rounded
from sumo_stochnode._support.types import FloatArray

_EDGE_ROWS = 150_000  # of all variants together
_FEWEST_EDGES = 30  # of one variant, however many there are
_QUEUES = 5_000  # of all variants together


class EdgeMeasure(NamedTuple):
    label: str
    unit: str
    decimals: int
    scale: float = 1.0


class Shown(NamedTuple):
    """One variant. Changes are shares of the base's value."""

    name: str
    rank: int
    change: tuple[float, float, float]  # of what is ranked by: the low end, the value and the high end
    sumo_change: float
    summary: str
    edges: Sequence[str]  # that differ, the largest difference first
    differences: FloatArray  # (edges, measures)
    queues: Sequence[list[float]]  # P(n vehicles halt) on the first of the edges


class Curve(NamedTuple):
    """Variants that differ in one value. A line joins those that agree in the grid's other values."""

    title: str
    lines: dict[str, list[tuple[float | str, str]]]  # by those other values: each value with its variant


class Variants(NamedTuple):
    ranked_by: str
    variants: Sequence[Shown]  # best first, with the base
    first: str  # the one that the page opens on
    curves: Sequence[Curve]
    measures: Sequence[EdgeMeasure]  # the first is the one that edges and junctions are listed by
    base: dict[str, FloatArray]  # the measures of each edge
    base_queues: dict[str, list[float]]
    junctions: dict[str, str]  # at the end of each edge
    spillback: tuple[int, str]  # the base's number of edges, and what counts
    notes: Sequence[str]


def variants_data(screening: Variants) -> dict[str, Any]:
    """The form that the page's script reads. The more variants there are, the fewer edges each keeps."""
    count = len(screening.variants)
    edges, queues = max(_EDGE_ROWS // count, _FEWEST_EDGES), max(_QUEUES // count, 1)
    scales = np.array([measure.scale for measure in screening.measures])

    def rows(values: FloatArray) -> list[list[float | None]]:
        columns = zip((values.reshape(-1, len(scales)) * scales).T, screening.measures, strict=True)
        return [rounded(column, measure.decimals + 1) for column, measure in columns]

    return {
        "rankedBy": screening.ranked_by,
        "first": screening.first,
        "colours": DIVERGING,
        "measures": [measure._asdict() for measure in screening.measures],
        "curves": [{"title": curve.title, "lines": list(curve.lines.items())} for curve in screening.curves],
        "baseEdges": list(screening.base),
        "baseValues": rows(np.array(list(screening.base.values()))),
        "baseQueues": list(screening.base_queues.items()),
        "junctions": list(screening.junctions.items()),
        "variants": [
            {
                "name": variant.name,
                "rank": variant.rank,
                "change": rounded(np.nan_to_num(variant.change), 5),
                "sumoChange": rounded(np.array([variant.sumo_change]), 5)[0],
                "summary": variant.summary,
                "edges": variant.edges[:edges],
                "leftOut": max(len(variant.edges) - edges, 0),
                "differences": rows(variant.differences[:edges]),
                "queues": variant.queues[:queues],
            }
            for variant in screening.variants
        ],
    }
