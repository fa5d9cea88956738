"""The arrays behind a `Result`, and the places and periods that they speak of."""

from collections.abc import Hashable
from functools import cached_property

import networkx as nx
import numpy as np

from sumo_stochnode._result import tables
from sumo_stochnode._result.measures import LaneMeasures, Solution
from sumo_stochnode._result.places import Places, lane_places, link_places
from sumo_stochnode._support.errors import InputError


class Contents:
    """The package's side of a `Result`. Its tables are plain columns, which need no pandas."""

    def __init__(self, graph: nx.DiGraph, solution: Solution) -> None:
        self.graph = graph
        self.solution = solution
        self.bounds = np.concatenate([[float(graph.graph.get("begin", 0))], solution.times])
        self.links = link_places(graph, solution.link_ids)
        self._lanes = lane_places(graph, self.links, solution.lanes) if solution.lanes else None

    def edge_table(self) -> tables.Columns:
        return tables.edge_table(self.solution, self.links, self.bounds)

    def movement_table(self) -> tables.Columns:
        return tables.movement_table(self.solution, self.links, self.bounds)

    def lane_table(self) -> tables.Columns:
        return tables.lane_table(*self.by_lane(), self.links, self.bounds)

    def by_lane(self) -> tuple[LaneMeasures, Places]:
        if self.solution.lanes is None or self._lanes is None:
            raise InputError(
                f'The model "{self.solution.model}" does not tell lanes apart. Use "slotted" for lanes.'
            )
        return self.solution.lanes, self._lanes

    def position(self, link: Hashable) -> int:
        """A link's place in the arrays."""
        if link not in self._positions:
            from difflib import get_close_matches

            names = {str(known): known for known in self._positions}
            hints = [f" Did you mean {names[name]!r}?" for name in get_close_matches(str(link), names, n=1)]
            raise InputError(f"The result has no link {link!r}.{''.join(hints)}")
        return self._positions[link]

    @cached_property
    def _positions(self) -> dict[Hashable, int]:
        return {link: position for position, link in enumerate(self.solution.link_ids)}
