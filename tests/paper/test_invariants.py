"""What every model must keep true on any graph: loops, saturated merges and gridlock included."""

import networkx as nx
import numpy as np
import pytest
from hypothesis import example, given, note, settings
from hypothesis import strategies as st
from paper.graphs import POOLED_MODELS, link, mean, network, run

from sumo_stochnode._result.result import contents

END, PERIOD = 250, 100
every_model = pytest.mark.parametrize("model", ["slotted", *POOLED_MODELS])
steps = st.sampled_from([None, 0.5, 2.5])


@st.composite
def links(draw, regular):
    attributes = link(draw(st.sampled_from([0.3, 0.6, 0.05, 3, 0])), draw(st.sampled_from([10, 1, 2, 5, 40])))
    if regular:
        attributes = {"length": draw(st.sampled_from([60, 0.2, 4, 15, 300])), "speed": 13.9}
    rates = st.sampled_from([0.8, 0.2, 0, 5])
    attributes["demand"] = draw(
        rates | st.tuples(st.tuples(st.just(10), rates), st.tuples(st.just(120.3), rates))
    )
    attributes["lanes"] = [{} for _ in range(draw(st.sampled_from([1, 1, 2, 3])))]
    if draw(st.integers(0, 4)) == 4:
        attributes["closures"] = [{"lane": 0, "begin": 60, "end": 170}]
    return attributes


@st.composite
def graphs(draw):
    size, kind = draw(st.integers(1, 6)), draw(st.sampled_from(["exponential", "regular", "mixed"]))
    regular = [draw(st.booleans()) if kind == "mixed" else kind == "regular" for _ in range(size)]
    graph = network(
        {f"link {index}": draw(links(regular[index])) for index in range(size)},
        end=END,
        when_full=draw(st.sampled_from(["wait", "drop"])),
        signals={"light": {"phases": [{"duration": 25, "state": "Gr"}, {"duration": 15, "state": "rG"}]}},
    )
    for source in graph:
        targets = draw(st.lists(st.sampled_from(list(graph)), max_size=3, unique=True))
        # The last weight is the exit's. Where it is 0 throughout a loop, the loop locks.
        weights = st.lists(st.integers(0, 3), min_size=len(targets) + 1, max_size=len(targets) + 1)
        early, late = (np.array(row) / max(sum(row), 1) for row in (draw(weights), draw(weights)))
        for index, target in enumerate(targets):
            graph.add_edge(source, target, fraction=[(0, float(early[index])), (90, float(late[index]))])
            if draw(st.integers(0, 3)) == 3:
                connection = {"from_lane": 0, "to_lane": 0, "signal": "light", "signal_index": index % 2}
                graph.edges[source, target]["connections"] = [connection]
    note(nx.node_link_data(graph, edges="edges"))
    return graph


def gridlock():
    ring = {name: link(0.6, 5, demand=0.5) for name in "abc"}
    return network(ring, [("a", "b", 1), ("b", "c", 1), ("c", "a", 1)], end=END, when_full="wait")


def saturated_merge():
    feeders = {name: link(3, demand=2) for name in "abcde"}
    return network(feeders | {"out": link(0.05, 2)}, [(name, "out", 1) for name in feeders], end=END)


def check_distributions(graph, result):
    for name in graph:
        for pmf in (result.queue_pmf(name), result.occupancy_pmf(name), result.halting_pmf(name)):
            assert pmf.min() >= 0
            assert pmf.sum(axis=1) == pytest.approx(1)


def check_tables(result):
    for table in (result.edges(), result.movements()):
        numbers = table.select_dtypes("number").to_numpy()
        assert np.isfinite(numbers).all()
        assert numbers.min(initial=0) >= -1e-9


def check_conservation(result):
    solution, totals = contents(result).solution, result.totals
    links, entries = solution.links, solution.entries
    gained = links.entered + links.departed - links.left - links.arrived
    assert gained.cumsum(axis=0) == pytest.approx(solution.inside, abs=1e-6)
    assert (entries.demand - links.departed - entries.dropped).cumsum(axis=0) == pytest.approx(
        entries.backlog, abs=1e-6
    )
    # The marginal model conserves vehicles within each link, but by design not across nodes.
    if result.model != "marginal":
        accounted = totals.throughput + totals.inside + totals.waiting + totals.dropped
        assert accounted == pytest.approx(totals.demand, abs=1e-6)


def check_storage(graph, result):
    for name, inside in zip(
        contents(result).solution.link_ids, contents(result).solution.inside.T, strict=True
    ):
        attributes = graph.nodes[name]
        spaces = result.occupancy_pmf(name).shape[1] - 1
        if "service_rate" in attributes:
            assert spaces == attributes["length"] / 5 * len(attributes.get("lanes", [{}]))
        assert inside.max() <= spaces + 1e-6
        assert np.all(mean(result.queue_pmf(name)) <= mean(result.occupancy_pmf(name)) + 1e-6)


@every_model
@settings(max_examples=40)
@given(graph=graphs(), step=steps)
@example(graph=gridlock(), step=None)
@example(graph=saturated_merge(), step=None)
@example(graph=saturated_merge(), step=2.5)
def test_any_graph_gives_sound_results(model, graph, step):
    result = run(graph, model, period=PERIOD, step=step, replications=3)
    check_distributions(graph, result)
    check_tables(result)
    check_conservation(result)
    check_storage(graph, result)


@every_model
@settings(max_examples=15)
@given(graph=graphs(), random=st.randoms(use_true_random=False))
@example(graph=saturated_merge(), random=np.random.default_rng(1))
def test_order_of_nodes_and_arcs_changes_nothing(model, graph, random):
    nodes, arcs = list(graph.nodes(data=True)), list(graph.edges(data=True))
    random.shuffle(nodes)
    shuffled = nx.DiGraph(**graph.graph)
    shuffled.add_nodes_from(reversed(nodes))
    shuffled.add_edges_from(reversed(arcs))
    results = [run(variant, model, period=PERIOD, replications=3) for variant in (graph, shuffled)]
    for name in graph:
        assert results[0].queue_pmf(name) == pytest.approx(results[1].queue_pmf(name), abs=1e-6)
    first, second = (result.edges().sort_values(["edge", "begin"]) for result in results)
    for measure in ("entered", "departed", "left", "arrived", "time_loss", "queue_mean"):
        assert first[measure].to_numpy() == pytest.approx(second[measure].to_numpy(), abs=1e-6, rel=1e-6)


# In `ltm` new trips get only the room that circulating traffic leaves, so there the ring keeps turning.
@pytest.mark.parametrize("model", ["slotted", "mixture", "simulate"])
def test_ring_without_an_exit_locks(model):
    result = run(gridlock(), model, period=PERIOD)
    assert result.totals.throughput == 0
    assert result.totals.inside == pytest.approx(15, abs=0.1)
