"""Variants: functions from graph to graph."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

import networkx as nx

Variant: TypeAlias = Callable[[nx.DiGraph], nx.DiGraph]


class GridPoint(NamedTuple):
    """A variant's place among those that differ from it only in some values."""

    family: str
    values: tuple[tuple[str, Any], ...]  # each key with its value


@dataclass(frozen=True)
class Recipe:
    """A variant made of the package's own edits, which leave the graph that they are given alone."""

    steps: tuple[Variant, ...]
    start: nx.DiGraph | None = None  # another scenario, to take the place of the base
    point: GridPoint | None = None
    sumo_scale: float | None = None  # if the steps do just what SUMO's --scale does with this factor

    def __call__(self, graph: nx.DiGraph) -> nx.DiGraph:
        graph = graph if self.start is None else self.start
        for step in self.steps:
            graph = step(graph)
        return graph
