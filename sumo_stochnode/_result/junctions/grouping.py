"""Which links end at the same junction. A joined signal or a roundabout is one."""

from collections.abc import Hashable
from typing import NamedTuple

import networkx as nx
import numpy as np

from sumo_stochnode._result.study import StopLines
from sumo_stochnode._support.types import BoolArray, FloatArray, IntArray

SIGNAL = "signal"
UNCONTROLLED = "none"
_LONGEST_INNER = 60.0  # Chosen: metres; a longer link between the nodes of one signal is an approach
_CONTROLS = {"allway_stop": "all-way stop", "zipper": "zipper", "rail_crossing": "rail crossing"}


class Junction(NamedTuple):
    id: Hashable
    nodes: list[Hashable]  # SUMO's junctions
    signals: list[Hashable]
    streets: str
    control: str


class Grouping(NamedTuple):
    junctions: list[Junction]
    junction: IntArray  # by entry of the stop lines
    is_inner: BoolArray  # likewise: its link lies within the junction


def group_junctions(lines: StopLines, length: FloatArray) -> Grouping:
    """`length` is by link of `lines`."""
    ends, sites = nx.utils.UnionFind(), lines.sites
    sources = lines.source.tolist()
    for source, target, signal in zip(sources, lines.target.tolist(), lines.signal, strict=True):
        joined = [("before", target), ("node", sites[source].node), ("signal", signal)]
        ends.union(source, *(key for key in joined if key[1] is not None))
        if sites[target].on_roundabout:
            ends.union(source, target)
    numbers: dict[Hashable, int] = {}
    junction = np.array([numbers.setdefault(ends[source], len(numbers)) for source in sources], np.int64)

    starts_at = np.full(len(sites), -1)
    starts_at[lines.target] = junction
    is_short = (length <= _LONGEST_INNER) | np.array([site.on_roundabout for site in sites], bool)
    is_inner = (starts_at[lines.source] == junction) & is_short[lines.source]
    is_inner &= np.bincount(junction, ~is_inner, len(numbers))[junction] > 0
    members: list[list[int]] = [[] for _ in numbers]
    for entry in np.argsort(-lines.usual_flow, kind="stable").tolist():
        members[junction[entry]].append(entry)
    return Grouping([_describe(lines, entries) for entries in members], junction, is_inner)


def _describe(lines: StopLines, entries: list[int]) -> Junction:
    """From its stop lines, the busiest first."""
    sites = [lines.sites[lines.source[entry]] for entry in entries]
    nodes = sorted({site.node for site in sites if site.node is not None}, key=str)
    signals = sorted({signal for entry in entries if (signal := lines.signal[entry]) is not None}, key=str)
    if signals:
        control = SIGNAL
    elif any(site.on_roundabout for site in sites):
        control = "roundabout"
    elif lines.is_free[entries].all():
        control = UNCONTROLLED
    else:
        control = _CONTROLS.get(sites[0].node_type, "priority")
    names = [
        *(signals if len(nodes) != 1 else ()),
        *nodes,
        f"end of {lines.links[lines.source[min(entries)]]}",
    ]
    streets = list(dict.fromkeys(site.street for site in sites if site.street))
    return Junction(names[0], nodes, signals, " / ".join(streets[:3]), control)
