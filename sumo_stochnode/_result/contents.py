"""The arrays behind a `Result`, and the places and periods that they speak of."""

from collections.abc import Hashable, Iterable, Sequence
from functools import cached_property

import networkx as nx
import numpy as np

from sumo_stochnode._result import tables
from sumo_stochnode._result.junctions.analysis import Analysis
from sumo_stochnode._result.measures import LaneMeasures, Solution
from sumo_stochnode._result.paths import completed
from sumo_stochnode._result.places import Places, lane_places, link_places
from sumo_stochnode._result.study import Passage, Study
from sumo_stochnode._support.errors import InputError

_LEVELS = {"junction": "junctions", "approach": "approaches", "lane": "lanes"}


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
        return tables.movement_table(self.solution, self.links, self.bounds, self._turn_analysis())

    def junction_table(self, by: str = "junction") -> tables.Columns:
        if by not in _LEVELS:
            raise InputError(f"There is no table by {by!r}. Choose one of: {', '.join(_LEVELS)}.")
        level = getattr(self.analysis, _LEVELS[by])
        return tables.stack_periods(level.keys, self.bounds, level.values)

    @cached_property
    def analysis(self) -> Analysis:
        """Of the junctions. Unless the run was made for them, it takes one more."""
        lines = self._study().stop_lines()
        link = np.array([self._positions[link] for link in lines.links], np.int64)
        return Analysis(self.solution, lines, link, self.links, self.by_lane()[1], np.diff(self.bounds))

    def whole_path(self, path: Iterable[Hashable]) -> list[Hashable]:
        """The links of a path that traffic drives, with any `...` filled in."""
        if isinstance(path, str | bytes) or not isinstance(path, Iterable):
            raise InputError(
                f"A path is a list of edges, such as ['a', 'b'] or ['a', ..., 'z'], not {path!r}."
            )
        links = list(path)
        for link in links:
            if link is not ...:
                self.position(link)
        return completed(links, self._driven)

    def passages(self, paths: Sequence[Sequence[Hashable]]) -> list[Passage]:
        """Of whole paths. It takes one more run of the model for all of them."""
        return self._study().passages(paths) if paths else []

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

    def _study(self) -> Study:
        if self.solution.study is None:
            raise InputError(
                f'This result of the model "{self.solution.model}" has no junction analysis and no travel '
                'times along paths. They need lanes and phases: solve with the model "slotted".'
            )
        return self.solution.study

    def _turn_analysis(self) -> tables.Columns:
        """As (periods, turns), with zeros and no text for a turn that no traffic takes."""
        if self.solution.study is None:
            return {}
        turns, count = self.solution.turns, len(self.links.ids)
        level, lines, link = self.analysis.turns, self.analysis.lines, self.analysis.link
        keys, own = turns.source * count + turns.target, link[lines.source] * count + link[lines.target]
        order = np.argsort(keys)
        place = order[np.searchsorted(keys, own[level.first], sorter=order)]
        columns = {}
        for name, values in (level.keys | level.values).items():
            if name != "flow":
                columns[name] = np.full(
                    turns.vehicles.shape, "" if values.dtype == object else 0, values.dtype
                )
                columns[name][:, place] = values
        return columns

    @cached_property
    def _driven(self) -> nx.DiGraph:
        return self._study().driven()

    @cached_property
    def _positions(self) -> dict[Hashable, int]:
        return {link: position for position, link in enumerate(self.solution.link_ids)}
