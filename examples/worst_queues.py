"""List the edges that spill back, and draw the map and the worst queue.

python examples/worst_queues.py [city.sumocfg]
"""

import sys
from importlib.resources import files

from matplotlib import pyplot

import sumo_stochnode as sn
from sumo_stochnode import plots

config = sys.argv[1] if len(sys.argv) > 1 else files("sumo_stochnode") / "_demo" / "district.sumocfg"
result = sn.solve(sn.read_sumo(config), period=300)

worst = result.edges().groupby("edge")[["spillback_probability", "queue_p95", "storage"]].max()
worst = worst.sort_values(["spillback_probability", "queue_p95"], ascending=False)
print(worst.head().round(2))

figure, (map_axes, queue_axes) = pyplot.subplots(1, 2, figsize=(12, 4.5), layout="constrained")
plots.plot_map(result, "queue_p95", ax=map_axes)
plots.plot_queue(result, worst.index[0], ax=queue_axes)
figure.savefig("worst_queues.png")
