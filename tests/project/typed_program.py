"""A user's program, which .ci/run type-checks against the installed package. It is never run.

Under --strict an ignore that is not needed is an error, so each one shows that a mistake is caught.
"""

from typing import assert_type

from matplotlib.axes import Axes

import sumo_stochnode as sn
from sumo_stochnode import edits

graph = sn.read_sumo("city.sumocfg")
result = sn.solve(edits.close_edge(graph, "B_E"), period=300)
assert_type(result, sn.Result)
assert_type(result.totals.total_delay, float)
assert_type(sn.plots.plot_map(result), Axes)
assert_type(sn.optimize(graph).before, float)
assert_type(sn.compare(graph, seeds=2).result, sn.Result)

sn.slove(graph)  # type: ignore[attr-defined]
sn.solve(graph, period="long")  # type: ignore[arg-type]
sn.edits.set_speed(graph, "B_E")  # type: ignore[call-arg]
sn.write_edgedata("edgedata.xml", result)  # type: ignore[arg-type]
