"""Vehicles by span of time. Spans are short where most vehicles are listed and have only just set out.

There it is known which vehicle comes when, and so which way it turns at which moment of a signal's cycle.
"""

from typing import NamedTuple

import numpy as np

from sumo_stochnode._routing.tally import TravelTimes, Walks, tally, tally_punctual
from sumo_stochnode._routing.traffic import Packets, grid
from sumo_stochnode._support.arrays import column_sums, distinct, sums
from sumo_stochnode._support.types import FloatArray, IntArray

_PARTS = (20, 10, 5)  # Numerical: of a bin; the first that keeps within the next number
_MOST_COUNTS = 500_000  # Numerical: rows times the short spans in which vehicles depart
# Numerical: the shares of a link's vehicles that are on time, between which that begins to count. With
# fewer its bins stay whole. A sharp limit would make a result jump when a few trips change their route.
_FEW, _ENOUGH = 0.1, 0.5


class Spans(NamedTuple):
    """Bins of `width` seconds, each cut into as many parts."""

    edges: FloatArray  # of the parts
    width: float
    parts: int

    @property
    def bin(self) -> IntArray:
        """Of each part."""
        return np.arange(len(self.edges) - 1) // self.parts


def spans_for(packets: Packets, edges: FloatArray, width: float | None, rows: int) -> Spans:
    """The shortest spans that the size of the scenario allows. Without a `width`, one for the whole time."""
    if width is None:
        return Spans(edges[[0, -1]], float(edges[-1] - edges[0]), 1)
    busy = len(distinct((packets.first - edges[0]) // width)) * rows
    is_listed = (packets.first == packets.last).any()
    parts = next((parts for parts in _PARTS if is_listed and parts * busy <= _MOST_COUNTS), 1)
    return Spans(grid(edges[0], edges[-1], width / parts), width, parts)


def count(walks: Walks, packets: Packets, times: TravelTimes, spans: Spans, link: IntArray) -> FloatArray:
    """As (rows, spans and one more for after the end). `link` is that of each row."""
    begin, of_part = spans.edges[0], np.append(spans.bin, spans.bin[-1] + 1)
    whole = np.zeros((len(link), of_part[-1] + 1))
    tally(walks, packets, times, begin, spans.width, whole)
    if spans.parts == 1:
        return whole
    punctual, links = np.zeros((len(link), len(of_part))), int(link.max(initial=0)) + 1
    tally_punctual(walks, packets, times, begin, spans.width / spans.parts, punctual)
    on_time, everyone = (sums(link, each.sum(axis=1), links) for each in (punctual, whole))
    share = np.divide(on_time, everyone, out=np.zeros(links), where=everyone > 0)
    punctual *= (np.interp(share, (_FEW, _ENOUGH), (0.0, 1.0)) * (np.bincount(link) > 1))[link, None]
    rest = np.maximum(whole - column_sums(of_part, punctual, whole.shape[1]), 0.0) / np.bincount(of_part)
    counts: FloatArray = rest[:, of_part] + punctual
    return counts
