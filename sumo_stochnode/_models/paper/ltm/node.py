"""The general node model of Tampère, Corthout, Cattrysse and Immers (2011)."""

from typing import NamedTuple

import numpy as np

from sumo_stochnode._models.paper.pooled.network import PooledLinks
from sumo_stochnode._support.arrays import starts
from sumo_stochnode._support.jit import subkernel
from sumo_stochnode._support.types import FloatArray, IntArray

_UNDECIDED = -1.0


class Nodes(NamedTuple):
    """The links that compete for room, node by node, and one step's flows. Flows are (links,)."""

    first: IntArray  # (nodes + 1,) into `approach`
    approach: IntArray  # (links,) the links that end at each node
    sending: FloatArray  # what each link has to send
    receiving: FloatArray  # what each link can take. The nodes leave in it what they do not use.
    passed: FloatArray  # what each link does send
    claim: FloatArray  # capacity that undecided links direct at each link


def find_nodes(network: PooledLinks) -> Nodes:
    """Links end at the same node if they turn into a common link, directly or through others."""
    from networkx.utils import UnionFind

    links = len(network.spaces)
    groups, feeder = UnionFind(range(links)), dict[int, int]()
    sources = np.repeat(np.arange(links), np.diff(network.first_turn))
    for source, target in zip(sources.tolist(), network.target.tolist(), strict=True):
        groups.union(source, feeder.setdefault(target, source))
    nodes = [sorted(group) for group in groups.to_sets()]
    approach = np.array([link for node in nodes for link in node], np.int64)
    return Nodes(starts([len(node) for node in nodes]), approach, *(np.zeros(links) for _ in range(4)))


@subkernel
def cross_node(network: PooledLinks, nodes: Nodes, node: int, capacity: FloatArray, rows: IntArray) -> None:
    """Decide what each approach passes. `rows` locates each link's fractions.

    Each round finds the exit that can serve the smallest share of the capacity directed at it. Approaches
    that want less than that share get what they want. If there are none, that exit's approaches get it.
    """
    approaches = nodes.approach[nodes.first[node] : nodes.first[node + 1]]
    undecided = 0
    for link in approaches:
        nodes.passed[link] = _UNDECIDED if nodes.sending[link] > 0 else 0.0
        undecided += nodes.sending[link] > 0
    while undecided:
        tightest, served = _tightest_exit(network, nodes, approaches, capacity, rows)
        some_want_less = False
        for link in approaches:
            if nodes.passed[link] == _UNDECIDED and nodes.sending[link] <= served * capacity[link]:
                some_want_less = True
        for link in approaches:
            if nodes.passed[link] != _UNDECIDED:
                continue
            if some_want_less:
                decided = nodes.sending[link] <= served * capacity[link]
            else:
                decided = _turns_into(network, link, rows[link], tightest)
            if decided:
                _grant(network, nodes, link, rows[link], min(nodes.sending[link], served * capacity[link]))
                undecided -= 1


@subkernel
def _tightest_exit(
    network: PooledLinks, nodes: Nodes, approaches: IntArray, capacity: FloatArray, rows: IntArray
) -> tuple[int, float]:
    """The exit with the least room for each unit of capacity directed at it, and that ratio."""
    for link in approaches:
        for turn in range(network.first_turn[link], network.first_turn[link + 1]):
            if nodes.passed[link] == _UNDECIDED:
                nodes.claim[network.target[turn]] += capacity[link] * network.fraction[rows[link] + turn]
    tightest, served = -1, np.inf
    for link in approaches:
        for target in network.target[network.first_turn[link] : network.first_turn[link + 1]]:
            if nodes.claim[target] > 0 and nodes.receiving[target] / nodes.claim[target] < served:
                tightest, served = target, nodes.receiving[target] / nodes.claim[target]
            nodes.claim[target] = 0.0
    return tightest, served


@subkernel
def _turns_into(network: PooledLinks, link: int, row: int, target: int) -> bool:
    for turn in range(network.first_turn[link], network.first_turn[link + 1]):
        if network.target[turn] == target and network.fraction[row + turn] > 0:
            return True
    return False


@subkernel
def _grant(network: PooledLinks, nodes: Nodes, link: int, row: int, flow: float) -> None:
    nodes.passed[link] = flow
    for turn in range(network.first_turn[link], network.first_turn[link + 1]):
        target = network.target[turn]
        nodes.receiving[target] = max(nodes.receiving[target] - flow * network.fraction[row + turn], 0.0)
