"""Following packets along their routes, to count when they reach each link."""

import math
from typing import NamedTuple

from sumo_stochnode._routing.traffic import Packets
from sumo_stochnode._support.jit import kernel, subkernel
from sumo_stochnode._support.types import FloatArray, IntArray

# Chosen: a vehicle is counted over a span that widens by this share of its time on the road, up to so many
# seconds. Its delays are known only on average.
_TIMING_DOUBT, _MOST_DOUBT = 0.4, 120.0
# Chosen: a listed vehicle is on time with the chance this · exp(−(seconds since its departure / that)²), and
# then within the same share of that time and a few seconds.
_PUNCTUAL, _PUNCTUAL_FOR, _LEAST_DOUBT = 0.9, 40.0, 2.0
_FOLLOWED = 2.0  # Numerical: multiples of that time


class TravelTimes(NamedTuple):
    """Seconds by link and period. Periods start at the graph's begin, and the last one holds for ever."""

    period: float
    link: FloatArray  # (links, periods) to drive a link, by the time of entering it
    entry: FloatArray  # (links, periods) to be inserted, by the time of wanting to depart


class Walks(NamedTuple):
    """Routes end to end, with what to do at each of their links."""

    start: IntArray  # (routes + 1,)
    link: IntArray
    row: IntArray  # where the counts take the vehicles that enter the link
    driven: FloatArray  # share of the link's travel time that is spent
    extra: FloatArray  # seconds at stops and in the next junction


@subkernel
def _look_up(table: FloatArray, link: int, moment: float, period: float) -> float:
    """Interpolate between the periods' middles, so that no vehicle overtakes at a period's edge."""
    last = table.shape[1] - 1
    place = min(max(moment / period - 0.5, 0.0), float(last))
    lower = int(place)
    return float(
        table[link, lower] + (place - lower) * (table[link, min(lower + 1, last)] - table[link, lower])
    )


@subkernel
def _spread(counts: FloatArray, row: int, first: float, last: float, vehicles: float) -> None:
    """Add vehicles that pass evenly between two times, given in bins. The last bin has no end."""
    final = counts.shape[1] - 1
    low, high = int(min(first, final)), int(min(last, final))
    if high <= low:
        counts[row, low] += vehicles
        return
    for column in range(low, high + 1):
        until = last if column == high else column + 1.0
        counts[row, column] += vehicles * (until - max(first, column)) / (last - first)


def tally(
    walks: Walks,
    packets: Packets,
    times: TravelTimes,
    begin: float,
    width: float,
    counts: FloatArray,
    *,
    until: float = math.inf,
) -> None:
    """Add each packet to `counts[row, bin]` at every link that it enters. Bins are `width` seconds long.

    A packet is followed to the first link that it enters wholly after the bin `until` has begun.
    """
    _tally(walks, packets, times, begin, width, until, counts)


@kernel
def _tally(
    walks: Walks,
    packets: Packets,
    times: TravelTimes,
    begin: float,
    width: float,
    until: float,
    counts: FloatArray,
) -> None:
    for packet in range(len(packets.owner)):
        start, end = walks.start[packets.owner[packet]], walks.start[packets.owner[packet] + 1]
        first, last = packets.first[packet] - begin, packets.last[packet] - begin
        first += _look_up(times.entry, walks.link[start], first, times.period)
        last += _look_up(times.entry, walks.link[start], last, times.period)
        departure = first
        for place in range(start, end):
            doubt = min(_TIMING_DOUBT * (first - departure), _MOST_DOUBT)
            early, late = max(first - doubt, 0.0) / width, (last + doubt) / width
            _spread(counts, walks.row[place], early, late, packets.vehicles[packet])
            if early >= until:
                break
            link, driven, is_single = walks.link[place], walks.driven[place], first == last
            first += driven * _look_up(times.link, link, first, times.period) + walks.extra[place]
            if is_single:
                last = first
            else:
                last += driven * _look_up(times.link, link, last, times.period) + walks.extra[place]


@kernel
def tally_punctual(
    walks: Walks, packets: Packets, times: TravelTimes, begin: float, width: float, counts: FloatArray
) -> None:
    """As `tally`, for the part of the listed vehicles that has only just set out, and so is on time."""
    for packet in range(len(packets.owner)):
        if packets.last[packet] > packets.first[packet]:
            continue
        start, end = walks.start[packets.owner[packet]], walks.start[packets.owner[packet] + 1]
        departure = packets.first[packet] - begin
        time = departure + _look_up(times.entry, walks.link[start], departure, times.period)
        for place in range(start, end):
            age, doubt = (time - departure) / _PUNCTUAL_FOR, _LEAST_DOUBT + _TIMING_DOUBT * (time - departure)
            if age > _FOLLOWED:
                break
            vehicles = packets.vehicles[packet] * _PUNCTUAL * math.exp(-(age**2))
            _spread(
                counts, walks.row[place], max(time - doubt, 0.0) / width, (time + doubt) / width, vehicles
            )
            on_link = _look_up(times.link, walks.link[place], time, times.period)
            time += walks.driven[place] * on_link + walks.extra[place]
