"""How trips spread over routes when the delays that SUMO's router sees vary from moment to moment.

A route is traced backwards through the tree of mean costs. Wherever another road joins it, the two ways
since they parted are compared, and the other takes the chance that it looks quicker. Nothing is sampled.
"""

import math
from typing import NamedTuple

import numpy as np

from sumo_stochnode._routing.dijkstra import Arcs, Search
from sumo_stochnode._routing.legs import Found
from sumo_stochnode._support.jit import subkernel
from sumo_stochnode._support.types import FloatArray, IntArray

LEAST_SHARE = 0.04  # Numerical: of a trip's vehicles, for a route to be told apart
MOST_ROUTES = 2 * math.ceil(1 / LEAST_SHARE) + 2  # of one leg
_QUINTILES = (-1.40, -0.53, 0.0, 0.53, 1.40)  # Derived: means of the five fifths of the standard normal
_HOPELESS = 4  # Numerical: standard deviations by which a way is slower, from which it never wins
_LEAST_CHANCE = 0.01  # Numerical: that the best way keeps


class Delays(NamedTuple):
    """The part of each link's cost that comes from traffic. It is taken as lognormal."""

    mean: FloatArray
    variance: FloatArray


class Approaches(NamedTuple):
    """The turns into link i are `turn[start[i]:start[i + 1]]`, and come from the links in `source`."""

    start: IntArray
    turn: IntArray
    source: IntArray


class Trace(NamedTuple):
    """Working memory: the route so far, from its end, and the branches that are still to follow."""

    path: IntArray
    depth_of: IntArray  # (links,) place in `path`; stale unless `path` agrees
    option: IntArray  # links that may come before the route so far
    option_cost: FloatArray  # of the best way through each
    odds: FloatArray
    branch_link: IntArray
    branch_depth: IntArray
    branch_share: FloatArray


def new_trace(links: int) -> Trace:
    """Memory for networks of this size."""
    path, depth_of, option = np.zeros((3, links), dtype=np.int64)
    branch_link, branch_depth = np.zeros((2, MOST_ROUTES + 1), dtype=np.int64)
    cost, odds = np.zeros((2, links))
    return Trace(path, depth_of, option, cost, odds, branch_link, branch_depth, np.zeros(MOST_ROUTES))


@subkernel
def _chance_to_exceed(
    mean: float, variance: float, other_mean: float, other_variance: float, gap: float
) -> float:
    """P(X > Y + gap) for independent lognormal X and Y, where X varies more."""
    if variance <= 0:
        return 1.0 if mean > other_mean + gap else 0.0
    width = math.sqrt(math.log1p(variance / mean**2))
    other_width = math.sqrt(math.log1p(other_variance / other_mean**2)) if other_variance > 0 else 0.0
    chance = 0.0
    for quintile in _QUINTILES:
        level = gap + other_mean * math.exp(other_width * (quintile - other_width / 2))
        chance += (
            math.erfc((math.log(level / mean) / width + width / 2) / math.sqrt(2)) / 2 if level > 0 else 1.0
        )
    return chance / len(_QUINTILES)


@subkernel
def _chance_of_other(
    search: Search, delay: Delays, trace: Trace, depth: int, best: int, other: int, slack: float
) -> float:
    """How often the way through link `other` looks quicker than that through `best`, `slack` cheaper."""
    best_mean = best_variance = other_mean = other_variance = 0.0
    while best != other:
        if other < 0 or (best >= 0 and search.cost[best] > search.cost[other]):
            best_mean += delay.mean[best]
            best_variance += delay.variance[best]
            best = search.previous[best]
        elif trace.depth_of[other] < depth and trace.path[trace.depth_of[other]] == other:
            return 0.0  # it would drive a loop
        else:
            other_mean += delay.mean[other]
            other_variance += delay.variance[other]
            other = search.previous[other]
    if slack**2 > _HOPELESS**2 * (best_variance + other_variance):
        return 0.0
    gap = slack + best_mean - other_mean  # on empty roads
    if best_variance >= other_variance:
        return _chance_to_exceed(best_mean, best_variance, other_mean, other_variance, gap)
    return 1.0 - _chance_to_exceed(other_mean, other_variance, best_mean, best_variance, -gap)


@subkernel
def _branch(
    search: Search, delay: Delays, trace: Trace, options: int, depth: int, share: float, size: int
) -> int:
    """Share the vehicles among the first `options` options, and stack those. Returns the stack's size."""
    best = 0
    for option in range(options):
        if trace.option_cost[option] < trace.option_cost[best]:
            best = option
    if trace.option_cost[best] == np.inf:
        return size
    whole = 1.0
    for option in range(options):
        slack, chance = trace.option_cost[option] - trace.option_cost[best], 0.0
        if option != best and slack < np.inf and share >= 2 * LEAST_SHARE:
            chance = _chance_of_other(
                search, delay, trace, depth, trace.option[best], trace.option[option], slack
            )
        trace.odds[option] = chance / max(1.0 - chance, _LEAST_CHANCE)
        whole += trace.odds[option]
    rest, top = share, size
    for option in range(options):
        part = share * trace.odds[option] / whole
        if part >= LEAST_SHARE and rest - part >= LEAST_SHARE / 2:
            trace.branch_link[top], trace.branch_depth[top], trace.branch_share[top] = (
                trace.option[option],
                depth,
                part,
            )
            rest -= part
            top += 1
    trace.branch_link[top], trace.branch_depth[top], trace.branch_share[top] = trace.option[best], depth, rest
    return top + 1


@subkernel
def spread_over_routes(
    roads: Arcs,
    approaches: Approaches,
    search: Search,
    delay: Delays,
    ends: IntArray,
    trace: Trace,
    found: Found,
    count: int,
) -> int:
    """To `count` found routes, add those from a grown tree's roots to `ends`. Returns the new count."""
    for option in range(len(ends)):
        trace.option[option] = ends[option]
        trace.option_cost[option] = search.cost[ends[option]] + roads.link_cost[ends[option]]
    options, depth, share, size = len(ends), 0, 1.0, 0
    while True:
        if options:
            size = _branch(search, delay, trace, options, depth, share, size)
        if size == 0:
            return count
        size -= 1
        link, share = trace.branch_link[size], trace.branch_share[size]
        depth = trace.branch_depth[size] + 1
        trace.path[depth - 1], trace.depth_of[link], options = link, depth - 1, 0
        if search.previous[link] < 0:
            for step in range(depth):
                found.link[found.start[count] + step] = trace.path[depth - 1 - step]
            found.start[count + 1], found.share[count] = found.start[count] + depth, share
            count += 1
            continue
        options = approaches.start[link + 1] - approaches.start[link]
        for option in range(options):
            source, turn = (
                approaches.source[approaches.start[link] + option],
                approaches.turn[approaches.start[link] + option],
            )
            trace.option[option] = source
            trace.option_cost[option] = search.cost[source] + roads.link_cost[source] + roads.turn_cost[turn]
