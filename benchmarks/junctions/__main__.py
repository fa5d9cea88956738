"""Check the junction analysis against SUMO.

python -m benchmarks.junctions capacity --cache DIR
python -m benchmarks.junctions paths SCENARIO.sumocfg ... --cache DIR
python -m benchmarks.junctions queues SCENARIO.sumocfg ... --cache DIR
"""

import argparse
from pathlib import Path

from benchmarks.junctions import capacity, paths, queues

parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
parser.add_argument("check", choices=["capacity", "paths", "queues"])
parser.add_argument("scenarios", nargs="*", type=Path, help="configurations with a begin and an end")
parser.add_argument("--cache", type=Path, required=True, help="a folder that keeps SUMO's side")
parser.add_argument("--seeds", type=int, default=5, help="SUMO runs of each scenario (5)")
options = parser.parse_args()
if options.check == "capacity":
    capacity.report(options.cache)
elif not options.scenarios:
    parser.error("name at least one scenario")
for config in options.scenarios:
    {"paths": paths, "queues": queues}[options.check].report(config, options.cache, options.seeds)
