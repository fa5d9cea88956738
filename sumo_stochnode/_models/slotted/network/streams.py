"""Each link's traffic in streams: one turn, the lanes that suit it, and the lanes that it wants next.

The streams of a link that share their lanes form a group. A vehicle belongs to a group from the moment
that it enters the link, so a full turn pocket holds back only the vehicles that want it.
"""

from typing import Any, NamedTuple, TypeAlias

import networkx as nx
import numpy as np

from sumo_stochnode._graph.profile_arrays import flatten, tabulate
from sumo_stochnode._graph.schedule import expected_vehicles
from sumo_stochnode._models.slotted.network.turning import Flows, Turning, busy_time, nominal_flows
from sumo_stochnode._support.arrays import column_sums, columns, distinct, sums
from sumo_stochnode._support.jit import kernel
from sumo_stochnode._support.types import Attributes, FloatArray, IntArray

EXIT = -1  # in place of a turn or a next group
_ANY = -2  # in place of a next group that is not known
_TOLERANCE = 1e-7  # Numerical: of a share

Lanes: TypeAlias = tuple[int, ...]
LaneSet: TypeAlias = tuple[Lanes, Lanes]  # those that suit, and the spare ones
_UNKNOWN: LaneSet = ((), ())
_MISMATCH = 1e-6  # Numerical: between a link's streams and its fractions, from which it counts as edited
_NO_FLOW = 1e-15  # Numerical: vehicles a second; keeps weights above 0


class Streams(NamedTuple):
    """Groups and streams, both sorted by link."""

    times: FloatArray  # (bins,) when each set of shares starts to hold
    group_link: IntArray
    group_lanes: list[LaneSet]
    entry_share: FloatArray  # (bins, groups of the links with demand) of the link's demand
    group: IntArray  # (streams,)
    turn: IntArray
    next_group: IntArray
    share: FloatArray  # (bins, streams) of the group's traffic
    flow: FloatArray  # (streams,) mean vehicles a second
    link_flows: Flows
    expected: FloatArray | None  # (bins, groups) vehicles at free flow, if their order is known


class _Wish(NamedTuple):
    """A stream as the graph gives it."""

    link: int
    turn: int
    lanes: LaneSet
    next_lanes: LaneSet
    row: int  # in the table of shares: fractions, then exits, then the stored profiles


def find_streams(graph: nx.DiGraph, turning: Turning, begin: float, end: float) -> Streams:
    """Use the links' `streams` where they still agree with the fractions, and the connections elsewhere."""
    wishes, profiles = _stored_wishes(turning)
    origins = len(turning.demand.start) - 1
    entries = [
        (link, (tuple(entry["lanes"]), tuple(entry.get("spare") or ())), entry["share"])
        for link in range(origins)
        for entry in turning.links[link].get("entry_streams") or ()
    ]
    stored = flatten(profiles + [entry[2] for entry in entries], begin)
    changes = np.concatenate((turning.fractions.time, stored.time))
    times = distinct(np.append(changes[(changes > begin) & (changes < end)], begin))
    fractions = tabulate(turning.fractions, times)
    turned = column_sums(turning.source, fractions, len(turning.ids))
    fractions /= np.maximum(turned, 1.0).take(turning.source, axis=1)
    exits = np.where(turned < 1 - _TOLERANCE, 1 - turned, 0.0)
    table = np.hstack((fractions, exits, tabulate(stored, times)))

    wishes = _current_wishes(turning, wishes, table)
    groups: dict[tuple[int, LaneSet], int] = {}
    group = np.array([groups.setdefault((wish.link, wish.lanes), len(groups)) for wish in wishes], np.int64)
    group_link = np.array([link for link, _ in groups], np.int64)
    turn, row = columns([(wish.turn, wish.row) for wish in wishes], 2)
    share = table.take(row, axis=1)
    group_share = column_sums(group, share, len(groups))
    wish, next_group, is_split = _next_groups(turning, wishes, groups, group_link)
    if is_split.any():
        share = share.take(wish, axis=1) * np.where(is_split, group_share.take(next_group, axis=1), 1.0)

    rates, durations = busy_time(turning, times, end)
    # Vehicles are still under way after the last has left, so every bin keeps some weight.
    durations = durations + _TOLERANCE * np.diff(times, append=end) / (end - begin)
    flows = nominal_flows(turning, rates, durations @ fractions, np.array([begin, end]))
    turns = turning.source, turning.target, turning.fractions
    expected = expected_vehicles(graph, turning.ids, turning.demand, turns, times) if len(times) > 1 else None
    flow = np.maximum((durations @ share) * flows.flow[group_link[group[wish]]], _NO_FLOW)
    _put_within_groups(share, group[wish], np.zeros(len(groups)), np.zeros(len(groups), np.int64))
    return Streams(
        times,
        group_link,
        [lanes for _, lanes in groups],
        _entry_shares(entries, table[:, table.shape[1] - len(entries) :], groups, group_share, origins),
        group[wish],
        turn[wish],
        next_group,
        share,
        flow,
        flows,
        None if expected is None else expected.take(group_link, axis=1) * group_share,
    )


def _stored_wishes(turning: Turning) -> tuple[list[_Wish], list[Any]]:
    """The streams on the graph whose turns and lanes still exist, and the profiles of their shares."""
    turns, links = len(turning.turns), len(turning.ids)
    ends = zip(turning.source.tolist(), turning.target.tolist(), strict=True)
    turn_of = {(source, turning.ids[target]): turn for turn, (source, target) in enumerate(ends)}
    wishes: list[_Wish] = []
    profiles: list[Any] = []
    for link, data in enumerate(turning.links):
        for stream in data.get("streams") or ():
            own = tuple(stream["lanes"]), tuple(stream.get("spare") or ())
            lanes = own[0] + own[1]
            if stream.get("to") is None:
                turn, row, usable = EXIT, turns + link, max(lanes) < len(data.get("lanes") or (0,))
            else:
                turn = row = turn_of.get((link, stream["to"]), EXIT)
                usable = turn != EXIT and _are_connected(lanes, turning.turns[turn], data)
            if usable:
                if stream.get("share") is not None:
                    row = turns + links + len(profiles)
                    profiles.append(stream["share"])
                wanted = tuple(stream.get("next_lanes") or ()), tuple(stream.get("next_spare") or ())
                wishes.append(_Wish(link, turn, own, wanted, row))
    return wishes, profiles


def _are_connected(lanes: Lanes, turn: Attributes, link: Attributes) -> bool:
    if not (connections := turn.get("connections")):
        return max(lanes) < len(link.get("lanes") or (0,))
    return {connection["from_lane"] for connection in connections}.issuperset(lanes)


def _current_wishes(turning: Turning, wishes: list[_Wish], table: FloatArray) -> list[_Wish]:
    """Replace the streams of each link on which they do not add up to the fractions: it was edited.

    The streams that lead into such a link no longer know which of its lanes they want.
    """
    turns, links = len(turning.turns), len(turning.ids)
    link, turn, row = columns([(wish.link, wish.turn, wish.row) for wish in wishes], 3)
    totals = column_sums(np.where(turn == EXIT, turns + link, turn), table.take(row, axis=1), turns + links)
    totals -= table[:, : turns + links]
    wrong = np.abs(totals, out=totals).max(axis=0) > _MISMATCH
    in_use = (table.sum(axis=0) > 0).tolist()
    if not wrong.any():
        return [wish for wish in wishes if in_use[wish.row]]
    stale = (sums(np.append(turning.source, np.arange(links)), wrong, links) > 0).tolist()
    leads_to_stale = [*(stale[target] for target in turning.target.tolist()), False]  # the last is EXIT's
    current = [
        wish._replace(next_lanes=_UNKNOWN) if leads_to_stale[wish.turn] else wish
        for wish in wishes
        if not stale[wish.link]
    ]
    for number in np.flatnonzero(stale).tolist():
        lanes = _road_lanes(turning.links[number])
        for onto in range(turning.turn_start[number], turning.turn_start[number + 1]):
            connected = {way["from_lane"] for way in turning.turns[onto].get("connections") or ()}
            suited = tuple(sorted(connected.intersection(lanes) or connected or lanes))
            current.append(_Wish(number, onto, (suited, ()), _UNKNOWN, onto))
        current.append(_Wish(number, EXIT, (lanes, ()), _UNKNOWN, turns + number))
    return sorted((wish for wish in current if in_use[wish.row]), key=lambda wish: wish.link)


def _road_lanes(link: Attributes) -> Lanes:
    """The lanes for traffic whose class is not known: those for cars, or else all but the sidewalks."""
    lanes: list[Attributes] = link.get("lanes") or [{}]
    allowed: list[Any] = [lane.get("allow") for lane in lanes]
    return (
        tuple(lane for lane, allow in enumerate(allowed) if allow is None or "passenger" in allow)
        or tuple(lane for lane, allow in enumerate(allowed) if set(allow) - {"pedestrian"})
        or tuple(range(len(allowed)))
    )


def _next_groups(
    turning: Turning,
    wishes: list[_Wish],
    groups: dict[tuple[int, LaneSet], int],
    group_link: IntArray,
) -> tuple[IntArray, IntArray, IntArray]:
    """Each stream's wish and next group. A wish whose next lanes are unknown is split over all the groups."""
    targets = turning.target.tolist()
    first_group = np.searchsorted(group_link, np.arange(len(turning.ids) + 1)).tolist()
    rows = []
    for number, wish in enumerate(wishes):
        if wish.turn == EXIT:
            rows.append((number, EXIT, 0))
            continue
        target = targets[wish.turn]
        known = groups.get((target, wish.next_lanes), _ANY)
        if known == _ANY:
            rows += [(number, group, 1) for group in range(first_group[target], first_group[target + 1])]
        else:
            rows.append((number, known, 0))
    wish_of, next_group, is_split = columns(rows, 3)
    return wish_of, next_group, is_split


@kernel
def _put_within_groups(share: FloatArray, group: IntArray, total: FloatArray, known: IntArray) -> None:
    """Turn shares of a link's traffic into those of a group's. The last two are working memory, by group.

    A group that is not expected in a bin keeps its last shares, or has its first.
    """
    for row in range(len(share)):
        own = share[row]
        for number in range(len(total)):
            total[number] = 0.0
        for stream in range(len(group)):
            total[group[stream]] += own[stream]
        for stream in range(len(group)):
            if total[group[stream]] > 0:
                own[stream] /= total[group[stream]]
                for earlier in range(known[group[stream]], row):
                    share[earlier, stream] = own[stream]
            elif row:
                own[stream] = share[row - 1, stream]
        for number in range(len(total)):
            if total[number] > 0 or known[number]:
                known[number] = row + 1


def _entry_shares(
    entries: list[tuple[int, LaneSet, Any]],
    stored: FloatArray,
    groups: dict[tuple[int, LaneSet], int],
    group_share: FloatArray,
    origins: int,
) -> FloatArray:
    """The groups of inserted vehicles. Those of no known group are shared out as all traffic is."""
    group = np.array([groups.get(entry[:2], _ANY) for entry in entries], np.int64)
    link = np.array([link for link, _ in groups if link < origins], np.int64)
    known = column_sums(group[group != _ANY], stored[:, group != _ANY], len(link))
    unknown = np.maximum(1 - column_sums(link, known, origins), 0.0).take(link, axis=1)
    share = known + unknown * group_share[:, : len(link)]
    share /= column_sums(link, share, origins).take(link, axis=1)
    return share
