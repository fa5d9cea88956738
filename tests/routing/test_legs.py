"""Many quickest paths at once, against NetworkX."""

from itertools import pairwise

import networkx as nx
import numpy as np
import pytest

from sumo_stochnode._routing import legs
from sumo_stochnode._routing.dijkstra import Arcs
from sumo_stochnode._support.arrays import starts_by

LINKS = 300


@pytest.mark.parametrize(("batch", "threads"), [(8192, "1"), (3, "1"), (3, "3")])
def test_each_leg_gets_its_cheapest_path_or_none(monkeypatch, batch, threads):
    monkeypatch.setattr(legs, "_BATCH_ROUTES", batch)
    monkeypatch.setenv("NUMBA_NUM_THREADS", threads)
    chance, graph = np.random.default_rng(4), nx.gnm_random_graph(LINKS, 2 * LINKS, seed=4, directed=True)
    source, target = np.array(sorted(graph.edges)).T
    link_cost, turn_cost = chance.uniform(1, 9, LINKS), chance.uniform(0, 3, len(source))
    for one, other, cost in zip(source, target, link_cost[source] + turn_cost, strict=True):
        graph.edges[one, other]["weight"] = cost
    ends = zip(chance.integers(0, 20, 400).tolist(), chance.integers(0, LINKS - 1, 400).tolist(), strict=True)
    wanted = sorted({((origin,), (end, end + 1)) for origin, end in ends})
    roads = Arcs(starts_by(source, LINKS), target.copy(), link_cost, turn_cost)
    paths = [np.frombuffer(path, np.int64) for path in legs.quickest(roads, legs.table_of(wanted))]
    assert 0 < sum(not len(path) for path in paths) < len(paths) / 2
    for ((origin,), place), path in zip(wanted, paths, strict=True):
        costs = nx.single_source_dijkstra_path_length(graph, origin)
        best = min(costs.get(end, np.inf) + link_cost[end] for end in place)
        if not len(path):
            assert best == np.inf
            continue
        assert path[0] == origin and path[-1] in place
        driven = sum(graph.edges[turn]["weight"] for turn in pairwise(path.tolist()))
        assert driven + link_cost[path[-1]] == pytest.approx(best)
