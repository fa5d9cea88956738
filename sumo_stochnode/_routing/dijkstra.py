"""Shortest-path trees. A small cached kernel starts sooner than SciPy's, and can stop early."""

from typing import NamedTuple

import numpy as np

from sumo_stochnode._support.jit import kernel, subkernel
from sumo_stochnode._support.types import FloatArray, IntArray


class Arcs(NamedTuple):
    """A network with its costs. The turns of link i are `turn_start[i]` to `turn_start[i + 1]`."""

    turn_start: IntArray
    target: IntArray
    link_cost: FloatArray
    turn_cost: FloatArray


class Search(NamedTuple):
    """Working memory of a search, which leaves it ready for the next."""

    cost: FloatArray  # (links,) of the best way found to each link's start
    previous: IntArray  # (links,)
    seen: IntArray  # (links,) the links whose cost is finite
    heap_key: FloatArray
    heap_link: IntArray


def new_search(links: int, turns: int) -> Search:
    """Memory for searches on a network of this size."""
    previous, seen, heap_link = (np.zeros(size, dtype=np.int64) for size in (links, links, links + turns))
    return Search(np.full(links, np.inf), previous, seen, np.zeros(links + turns), heap_link)


@subkernel
def _goes_first(key: float, link: int, other_key: float, other_link: int) -> bool:
    """Ties go to the earlier link, as in SUMO."""
    return (key < other_key) | ((key == other_key) & (link < other_link))


@subkernel
def push(search: Search, size: int, key: float, link: int) -> int:
    """Add a link to the binary heap, and return the heap's new size."""
    keys, links = search.heap_key, search.heap_link
    place = size
    while place > 0:
        parent = (place - 1) >> 1
        if not _goes_first(key, link, keys[parent], links[parent]):
            break
        keys[place], links[place] = keys[parent], links[parent]
        place = parent
    keys[place], links[place] = key, link
    return size + 1


@subkernel
def pop(search: Search, size: int) -> int:
    """Remove the top of the heap, and return the heap's new size.

    The hole sinks to the bottom, and the last link rises from there. That leaves few branches to foresee.
    """
    keys, links = search.heap_key, search.heap_link
    last, place = size - 1, 0
    while 2 * place + 1 < last:
        left = 2 * place + 1
        child = left + _goes_first(keys[left + 1], links[left + 1], keys[left], links[left])
        keys[place], links[place] = keys[child], links[child]
        place = child
    if place < last:
        push(search, place, keys[last], links[last])
    return last


@kernel
def grow_tree(
    roads: Arcs,
    search: Search,
    roots: IntArray,
    root_cost: FloatArray,
    wanted: IntArray,
    missing: int,
    overshoot: float,
) -> int:
    """Grow a tree from distinct `roots` until it holds the `missing` links that `wanted` marks with 1.

    It then goes on to `overshoot` times the cost of the last of them. Returns how many links of
    `search.seen` it touched: set their cost back to infinity afterwards.
    """
    size, touched = 0, 0
    for number in range(len(roots)):
        link = roots[number]
        if root_cost[number] + roads.link_cost[link] < np.inf:
            search.cost[link], search.previous[link], search.seen[touched] = root_cost[number], -1, link
            touched += 1
            size = push(search, size, root_cost[number], link)
    radius = np.inf
    while size > 0 and search.heap_key[0] < radius:
        cost, link = search.heap_key[0], search.heap_link[0]
        size = pop(search, size)
        if cost > search.cost[link]:
            continue
        missing -= wanted[link]
        if missing == 0 and wanted[link]:
            radius = overshoot * cost
        cost += roads.link_cost[link]
        for turn in range(roads.turn_start[link], roads.turn_start[link + 1]):
            target, reached = roads.target[turn], cost + roads.turn_cost[turn]
            if reached < search.cost[target]:
                if search.cost[target] == np.inf:
                    search.seen[touched] = target
                    touched += 1
                search.cost[target], search.previous[target] = reached, link
                size = push(search, size, reached, target)
    return touched


def path_to(search: Search, link: int) -> list[int]:
    """From a root of the last tree to a link in it."""
    path = [link]
    while (link := search.previous.item(link)) >= 0:
        path.append(link)
    return path[::-1]
