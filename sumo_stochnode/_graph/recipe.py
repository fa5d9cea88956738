"""Variants: functions from graph to graph."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import networkx as nx

Variant: TypeAlias = Callable[[nx.DiGraph], nx.DiGraph]


@dataclass(frozen=True)
class Recipe:
    """A variant made of the package's own edits, which leave the graph that they are given alone."""

    steps: tuple[Variant, ...]
    start: nx.DiGraph | None = None  # another scenario, to take the place of the base

    def __call__(self, graph: nx.DiGraph) -> nx.DiGraph:
        graph = graph if self.start is None else self.start
        for step in self.steps:
            graph = step(graph)
        return graph
