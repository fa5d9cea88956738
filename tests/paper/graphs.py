"""Small hand-built graphs, and exact answers for them."""

import math

import networkx as nx
import numpy as np

import sumo_stochnode as sn

POOLED_MODELS = ("mixture", "marginal", "ltm", "simulate")


def link(service_rate, spaces=10, **attributes):
    """One of the paper's links. Each space adds 0.5 s of forward lag and 1 s of backward lag."""
    road = {"length": 5 * spaces, "speed": 10, "wave_speed": 5, "jam_density": 0.2}
    return road | {"service_rate": service_rate} | attributes


def network(links, turns=(), *, end=600, when_full="drop", **attributes):
    graph = nx.DiGraph(end=end, when_full=when_full, **attributes)
    graph.add_nodes_from(links.items())
    graph.add_weighted_edges_from(turns, weight="fraction")
    return graph


def run(graph, model, *, period=900, step=None, replications=400):
    if model == "simulate":
        return sn.simulate(graph, replications=replications, period=period)
    return sn.solve(graph, model, period=period, step=step)


def column(result, edge, name):
    """One edge's values, period by period."""
    edges = result.edges()
    return edges.loc[edges.edge == edge, name].to_numpy()


def mean(pmf):
    return pmf @ np.arange(pmf.shape[-1])


def total_variation(first, second):
    return np.abs(first - second).sum(axis=-1) / 2


def lone_link_steady_state(demand, service_rate, spaces, lags):
    """DQ and UQ of a link that drops what does not fit: a queue and a delay in a closed product form."""
    queue, occupancy = np.zeros(spaces + 1), np.zeros(spaces + 1)
    for queued in range(spaces + 1):
        for lagged in range(spaces + 1 - queued):
            weight = (demand / service_rate) ** queued * (demand * lags) ** lagged / math.factorial(lagged)
            queue[queued] += weight
            occupancy[queued + lagged] += weight
    return queue / queue.sum(), occupancy / occupancy.sum()
