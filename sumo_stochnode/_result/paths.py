"""Paths through the network, and the time that it takes to drive them."""

from collections.abc import Hashable, Sequence
from itertools import pairwise

import networkx as nx
import numpy as np

from sumo_stochnode._result.study import Passage
from sumo_stochnode._result.tables import Columns
from sumo_stochnode._support.errors import InputError
from sumo_stochnode._support.types import FloatArray


def completed(path: Sequence[Hashable], driven: nx.DiGraph) -> list[Hashable]:
    """The path with each `...` replaced by the quickest way in free flow, among the turns with traffic."""
    if not path or path[0] is ... or path[-1] is ...:
        raise InputError("A path needs at least one edge, and an edge at either end.")
    for link in path:
        if link is not ... and link not in driven:
            raise InputError(f"No traffic uses edge {link!r}, so the model has no travel time for it.")
    links = [path[0]]
    for before, link in pairwise(path):
        is_open = before is ...
        if link is ...:
            continue
        if is_open and nx.has_path(driven, links[-1], link):
            links += nx.shortest_path(driven, links[-1], link, "seconds")[1:]
        elif driven.has_edge(links[-1], link):
            links.append(link)
        elif is_open:
            raise InputError(f"No traffic leads from edge {links[-1]!r} to {link!r}.")
        else:
            raise InputError(
                f"No traffic turns from edge {links[-1]!r} onto {link!r}. Name the edges between them, "
                "or put ... there for the quickest way."
            )
    return links


def travel_table(passage: Passage, bounds: FloatArray) -> Columns:
    """By period of entry. A figure is infinite if it depends on vehicles that never get through."""
    seconds = passage.leaving[-1] - passage.entry
    p50, p95 = np.quantile(seconds, [0.5, 0.95], axis=1, method="inverted_cdf")
    times = {"begin": bounds[:-1].copy(), "end": bounds[1:].copy()}
    return times | {"mean": seconds.mean(axis=1), "p50": p50, "p95": p95}
