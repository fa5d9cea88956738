"""Rank a few ideas for the demo district, and find how much demand it takes before a queue spills back.

python examples/screen_ideas.py
"""

from functools import partial
from importlib.resources import files

import sumo_stochnode as sn
from sumo_stochnode import edits


def longer_green(graph, seconds):
    """Give Market Street more of signal F's cycle. A variant may change the graph that it gets."""
    graph.graph["signals"]["F"]["phases"][0]["duration"] += seconds
    return graph


graph = sn.read_sumo(files("sumo_stochnode") / "_demo" / "district.sumocfg")
ideas = {f"green +{seconds} s": partial(longer_green, seconds=seconds) for seconds in (5, 10, 20)}
ideas["third lane"] = partial(edits.set_lanes, edge=["E_F", "F_east"], count=3)
ideas["roadworks"] = partial(edits.close_lane, edge="D_E", lane=0, begin=900, end=1800)
ideas["close School Lane"] = partial(edits.close_edge, edge=["B_E", "E_B"])

table = sn.screen(graph, ideas, scales=[0.9, 1.1])
print(
    table[["variant", "total_delay", "change", "unserved", "spillback_edges"]].round(2).to_string(index=False)
)

scale, edge = sn.reserve_capacity(graph)
print(f"{edge} spills back first, at {scale:.0%} of the demand.")
