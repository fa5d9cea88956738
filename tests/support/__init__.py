"""Helpers that build small scenarios and run the real SUMO on them."""

from support.networks import build_net, crossroads, road
from support.sumo import binary, read_edgedata, run_sumo, run_tool, sumo_home, write_scenario, write_xml

__all__ = [
    "binary",
    "build_net",
    "crossroads",
    "read_edgedata",
    "road",
    "run_sumo",
    "run_tool",
    "sumo_home",
    "write_scenario",
    "write_xml",
]
