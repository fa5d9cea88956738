"""Finding routes for many legs at once, with one tree for each origin."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from itertools import chain, pairwise
from typing import NamedTuple, TypeAlias

import numpy as np

from sumo_stochnode._routing.dijkstra import Arcs, Search, grow_tree, new_search
from sumo_stochnode._routing.network import starts_of
from sumo_stochnode._support.jit import kernel, subkernel
from sumo_stochnode._support.threads import thread_count, threaded_map
from sumo_stochnode._support.types import FloatArray, IntArray

Place: TypeAlias = tuple[int, ...]  # links to choose from
Leg: TypeAlias = tuple[Place, Place]
Path: TypeAlias = bytes  # link indices as int64, which are quick to compare and to join
Spread: TypeAlias = list[tuple[Path, float]]  # routes with their shares

INDEX_BYTES = 8
_WORTH_THREADS = 50_000  # Numerical: legs times links
# Numerical: one call of a kernel returns so many routes for each leg, or that many in all, of so many links.
_USUAL_ROUTES, _BATCH_ROUTES, _USUAL_LINKS = 8, 1 << 13, 64


class Legs(NamedTuple):
    """Legs sorted by origin. Each end is a place p, which is any of `link[start[p]:start[p + 1]]`."""

    origin: IntArray
    destination: IntArray
    start: IntArray
    link: IntArray
    cost: FloatArray  # of starting on each of those links


class Found(NamedTuple):
    """Route r is `link[start[r]:start[r + 1]]`, and takes a share of its leg's vehicles."""

    start: IntArray
    link: IntArray
    share: FloatArray
    leg: IntArray
    most: int  # routes of one leg


# Works from a leg on, until `Found` is full. Returns the next leg, and how many routes it has found.
Finder: TypeAlias = Callable[[Search, IntArray, Legs, int, Found], tuple[int, int]]


def table_of(legs: Sequence[Leg], costs: Mapping[Place, FloatArray] | None = None) -> Legs:
    """Of sorted legs. It costs nothing to start at a place that `costs` lacks."""
    places = {place: number for number, place in enumerate(dict.fromkeys(chain.from_iterable(legs)))}
    origin, destination = (np.array([places[leg[end]] for leg in legs], np.int64) for end in (0, 1))
    links, start = np.fromiter(chain.from_iterable(places), np.int64), starts_of(list(places))
    cost = np.zeros(len(links))
    for place, own in (costs or {}).items():
        cost[start[places[place]] : start[places[place] + 1]] = own
    return Legs(origin, destination, start, links, cost)


def quickest(roads: Arcs, legs: Legs) -> list[Path]:
    """The cheapest path of each leg; empty where there is none."""
    found = find_routes(lambda: partial(_find_quickest, roads), roads, legs, list(range(len(legs.origin))), 1)
    return [found[leg][0][0] if found[leg] else b"" for leg in range(len(found))]


def find_routes(
    new_finder: Callable[[], Finder], roads: Arcs, legs: Legs, wanted: list[int], most: int
) -> dict[int, Spread]:
    """At `most` so many routes for each of some legs, in rising order. Each thread gets a finder."""
    parts, threads = [wanted], thread_count()
    if threads > 1 and len(wanted) * len(roads.link_cost) >= _WORTH_THREADS:
        part = np.unique(legs.origin[wanted], return_inverse=True)[1] % threads
        parts = [np.compress(part == number, wanted).tolist() for number in range(threads)]
    found = threaded_map(lambda own: _routes_of(new_finder(), roads, legs, own, most), parts)
    return dict(chain.from_iterable(map(dict.items, found)))


def _routes_of(finder: Finder, roads: Arcs, legs: Legs, wanted: list[int], most: int) -> dict[int, Spread]:
    spreads: dict[int, Spread] = {leg: [] for leg in wanted}
    legs = legs._replace(origin=legs.origin[wanted], destination=legs.destination[wanted])
    links, room = len(roads.link_cost), min(_USUAL_ROUTES * len(wanted), _BATCH_ROUTES) + most
    search, marks = new_search(links, len(roads.target)), np.zeros(links, np.int64)
    start, leg = np.zeros((2, room + 1), np.int64)
    found = Found(start, np.empty(_USUAL_LINKS * room + most * links, np.int64), np.zeros(room), leg, most)
    done = 0
    while done < len(wanted):
        done, count = finder(search, marks, legs, done, found)
        joined, bounds = found.link[: start[count]].tobytes(), (start[: count + 1] * INDEX_BYTES).tolist()
        rows = zip(leg[:count].tolist(), pairwise(bounds), found.share[:count].tolist(), strict=True)
        for place, (first, last), share in rows:
            spreads[wanted[place]].append((joined[first:last], share))
    return spreads


@kernel
def _find_quickest(
    roads: Arcs, search: Search, marks: IntArray, legs: Legs, leg: int, found: Found
) -> tuple[int, int]:
    count = 0
    while leg < len(legs.origin) and has_room(found, count):
        last, touched = grow_for(roads, search, marks, legs, leg, 1.0)
        while leg < last and has_room(found, count):
            cost, best = np.inf, -1
            for link in legs.link[span_of(legs, legs.destination[leg])]:
                total = search.cost[link] + roads.link_cost[link]
                if total < cost or (total == cost and link < best):
                    cost, best = total, link
            if best >= 0:
                _add_path(search, best, found, count)
                found.leg[count] = leg
                count += 1
            leg += 1
        forget(search, touched)
    return leg, count


@subkernel
def _add_path(search: Search, last: int, found: Found, count: int) -> None:
    end, link = found.start[count], last
    while link >= 0:
        end, link = end + 1, search.previous[link]
    found.start[count + 1], found.share[count] = end, 1.0
    for place in range(end - 1, found.start[count] - 1, -1):
        found.link[place], last = last, search.previous[last]


@subkernel
def grow_for(
    roads: Arcs, search: Search, marks: IntArray, legs: Legs, leg: int, overshoot: float
) -> tuple[int, int]:
    """Grow the tree of a leg and of the next ones from its origin. Returns the leg after those, and what
    to `forget` afterwards. `marks` is all zeros, before and after.
    """
    origin, last, missing = legs.origin[leg], leg, 0
    while last < len(legs.origin) and legs.origin[last] == origin:
        for link in legs.link[span_of(legs, legs.destination[last])]:
            missing += 1 - marks[link]
            marks[link] = 1
        last += 1
    cost = legs.cost[span_of(legs, origin)]
    touched = grow_tree(roads, search, legs.link[span_of(legs, origin)], cost, marks, missing, overshoot)
    for each in range(leg, last):
        for link in legs.link[span_of(legs, legs.destination[each])]:
            marks[link] = 0
    return last, touched


@subkernel
def forget(search: Search, touched: int) -> None:
    for place in range(touched):
        search.cost[search.seen[place]] = np.inf


@subkernel
def span_of(legs: Legs, place: int) -> slice:
    return slice(legs.start[place], legs.start[place + 1])


@subkernel
def has_room(found: Found, count: int) -> bool:
    """Whether one more leg's routes fit in, however long they are."""
    return bool(
        count + found.most <= len(found.share) and found.start[count] <= _USUAL_LINKS * len(found.share)
    )
