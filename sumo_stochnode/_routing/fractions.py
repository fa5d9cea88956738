"""Turning fractions, and their finer split into streams by the lanes that vehicles want."""

import numpy as np

from sumo_stochnode._graph.profile_arrays import table_profiles
from sumo_stochnode._routing.counting import Spans, count, spans_for
from sumo_stochnode._routing.journeys import TypeMixes
from sumo_stochnode._routing.lane_use import LanePlanner, entry_crowding, lanes_in, with_spares
from sumo_stochnode._routing.network import RoadMap
from sumo_stochnode._routing.tally import TravelTimes, Walks
from sumo_stochnode._routing.traffic import Traffic
from sumo_stochnode._support.arrays import distinct, numbered, row_sums
from sumo_stochnode._support.jit import kernel
from sumo_stochnode._support.types import Attributes, FloatArray, IntArray

_FEW = 1e-9  # Numerical: of the vehicles in a link's busiest bin


def set_fractions(
    network: RoadMap,
    fleet: TypeMixes,
    walks: Walks,
    traffic: Traffic,
    times: TravelTimes,
    edges: FloatArray,
    width: float | None,
) -> tuple[Spans, FloatArray, FloatArray]:
    """Set the movements' `fraction`, and the links' `streams` and `entry_streams`.

    Bins are `width` long, or there is only one. Returns the spans that the shares hold for, the vehicles as
    (links, spans), and the fractions as (turns, spans).
    """
    routes, turns = traffic.routes, len(network.turns)
    planner = LanePlanner(network, fleet.drivers)
    found = planner.suited(routes, fleet.driver_of[traffic.journey])
    suited = with_spares(routes, found, planner.unneeded(routes, found, traffic.volume))
    masks, lanes = numbered(suited)
    lane_sets, kinds = [lanes_in(mask) for mask in masks.tolist()], len(masks)

    next_lanes = np.where(routes.turn >= 0, np.roll(lanes, -1), 0)
    pairs, pair = numbered(lanes * kinds + next_lanes)
    keys, stream_at = numbered(walks.row * len(pairs) + pair)
    link = np.append(network.source, np.arange(len(network.links)))[keys // len(pairs)]
    spans = spans_for(traffic.packets, edges, width, len(keys))
    edges, counts = spans.edges, count(walks._replace(row=stream_at), traffic.packets, times, spans, link)
    used = np.flatnonzero(counts.any(axis=1))
    keys, link, counts = keys[used], link[used], counts[used]
    row, (own_lanes, wanted_lanes) = keys // len(pairs), np.divmod(pairs[keys % len(pairs)], kinds)
    vehicles = row_sums(link, counts, len(network.links))
    shares = _shares(link, counts, vehicles)

    rows, firsts, per_row = np.unique(row, return_index=True, return_counts=True)
    turning = rows < turns
    fractions = np.zeros((turns, len(edges) - 1))
    fractions[rows[turning]] = np.add.reduceat(shares, firsts)[turning]
    for turn, profile in table_profiles(rows[turning], fractions[rows[turning]], edges).items():
        network.turns[turn]["fraction"] = profile

    # A stream's share is its movement's fraction unless the link's traffic divides by lanes.
    groups = np.bincount(distinct(link * kinds + own_lanes) // kinds)
    divided = np.flatnonzero((groups[link] > 1) | (np.repeat(per_row, per_row) > 1))
    profiles = table_profiles(divided, shares[divided], edges)
    table = zip(link.tolist(), row.tolist(), own_lanes.tolist(), wanted_lanes.tolist(), strict=True)
    for number, (owner, turn, own, wanted) in enumerate(table):
        stream: Attributes = {"to": None, **_lanes(lane_sets[own])}
        if turn < turns:
            stream.update(to=network.ids[network.target[turn]], **_lanes(lane_sets[wanted], "next_"))
        if number in profiles:
            stream["share"] = profiles[number]
        network.links[owner].setdefault("streams", []).append(stream)

    # Inserted vehicles are counted on walks that end on their first link.
    start = routes.start[:-1]
    crowding = entry_crowding(routes.link[start], suited[start], found.furthest, traffic.volume)
    for first, factor in crowding.items():
        network.links[first]["entry"]["crowding"] = factor
    keys, entry_at = np.unique(routes.link[start] * kinds + lanes[start], return_inverse=True)
    first_links = Walks(
        np.arange(len(start) + 1), routes.link[start], entry_at, walks.driven[start], walks.extra[start]
    )
    counts = count(first_links, traffic.packets, times._replace(entry=0 * times.entry), spans, keys // kinds)
    used = np.flatnonzero(counts.any(axis=1))
    used = used[groups[keys[used] // kinds] > 1]
    keys, link, counts = keys[used], numbered(keys[used] // kinds)[1], counts[used]
    shares = _shares(link, counts, row_sums(link, counts, len(keys)))
    for key, profile in table_profiles(keys, shares, edges).items():
        entry = {**_lanes(lane_sets[key % kinds]), "share": profile}
        network.links[key // kinds].setdefault("entry_streams", []).append(entry)
    return spans, vehicles[:, :-1], fractions


def _lanes(lane_set: tuple[list[int], list[int]], prefix: str = "") -> Attributes:
    lanes, spare = lane_set
    return {prefix + "lanes": [*lanes], prefix + "spare": [*spare]} if spare else {prefix + "lanes": [*lanes]}


def _shares(link: IntArray, counts: FloatArray, entering: FloatArray) -> FloatArray:
    """Each row's share of its link's vehicles, in every bin but the last. `entering` is by link and bin."""
    shares = np.empty((len(counts), counts.shape[1] - 1))
    _fill_shares(link, counts, entering, _FEW * entering.max(axis=1), shares)
    return shares


@kernel
def _fill_shares(
    link: IntArray, counts: FloatArray, entering: FloatArray, few: FloatArray, shares: FloatArray
) -> None:
    """Vehicles come late rather than early, so an empty bin repeats the last one with traffic."""
    for row in range(len(link)):
        own, everyone, known = counts[row], entering[link[row]], 0
        while known + 1 < len(own) and everyone[known] <= few[link[row]]:
            known += 1
        for span in range(shares.shape[1]):
            known = span if everyone[span] > few[link[row]] else known
            shares[row, span] = own[known] / everyone[known]
