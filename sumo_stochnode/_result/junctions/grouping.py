"""Which links end at the same junction. A joined signal or a roundabout is one."""

from collections.abc import Hashable, Iterable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from sumo_stochnode._result.study import StopLines
from sumo_stochnode._support.arrays import components, in_order_seen, starts_by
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
    sites = lines.sites
    nodes = [site.node for site in sites]
    on_roundabout = np.array([site.on_roundabout for site in sites], bool)
    pairs = [
        (lines.source, lines.source[_first_alike(keys)])
        for keys in (lines.target.tolist(), map(nodes.__getitem__, lines.source.tolist()), lines.signal)
    ]
    pairs.append((lines.source, np.where(on_roundabout[lines.target], lines.target, lines.source)))
    one, other = np.hstack(pairs)
    firsts, junction = in_order_seen(components(one, other, len(sites))[lines.source])

    starts_at = np.full(len(sites), -1)
    starts_at[lines.target] = junction
    is_short = (length <= _LONGEST_INNER) | on_roundabout
    is_inner = (starts_at[lines.source] == junction) & is_short[lines.source]
    is_inner &= np.bincount(junction, ~is_inner, len(firsts))[junction] > 0
    order, start = (
        np.lexsort((-lines.usual_flow, junction)).tolist(),
        starts_by(junction, len(firsts)).tolist(),
    )
    return Grouping(
        [_describe(lines, order[first:last]) for first, last in pairwise(start)], junction, is_inner
    )


def _first_alike(keys: Iterable[Hashable]) -> list[int]:
    """The place of the first key that equals each. None equals nothing."""
    seen: dict[Hashable, int] = {}
    return [place if key is None else seen.setdefault(key, place) for place, key in enumerate(keys)]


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
