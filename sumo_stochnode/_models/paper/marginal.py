"""The mixture's links with no interaction across nodes.

A link is offered the traffic that would reach it if nothing queued anywhere, and nothing blocks its
exit. So each link conserves vehicles, but what leaves one is not what enters the next.
"""

import networkx as nx

from sumo_stochnode._models.paper import mixture
from sumo_stochnode._result.measures import Solution


def run(graph: nx.DiGraph, step: float | None, period: float) -> Solution:
    solution = mixture.run(graph, step, period, coupled=False)
    unbalanced = (
        'The "marginal" model solves each edge on its own, so its totals do not add up to the demand.'
    )
    return solution._replace(warnings=(*solution.warnings, unbalanced))
