"""Run SUMO twice on the first quarter hour of a scenario, and see where the model differs. Needs SUMO.

python examples/cross_check.py [city.sumocfg]
"""

import sys
from importlib.resources import files

import sumo_stochnode as sn

config = sys.argv[1] if len(sys.argv) > 1 else files("sumo_stochnode") / "_demo" / "district.sumocfg"
begin = sn.read_sumo(config).graph["begin"]
comparison = sn.compare(sn.read_sumo(config, end=begin + 900), seeds=2)
print(comparison)
sn.write_report(comparison, "cross_check.html")
