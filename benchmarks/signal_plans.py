"""Delay per vehicle in SUMO under the present plan, under ours, and under those of tlsCycleAdaptation.py.

    python benchmarks/signal_plans.py FOLDER [NAME ...] [--cache DIR] [--plans present,splits]

FOLDER holds one folder for each scenario, with a scenario.sumocfg. The delay is time loss plus the wait to
enter, with the vehicles that are still driving or waiting at the end, as the mean of ten seeds.
"""

import argparse
import hashlib
import json
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path
from statistics import mode

import numpy as np

import sumo_stochnode as sn
from sumo_stochnode._optimize.selection import controlled_movements
from sumo_stochnode.converters._sumo.runner import Job, find_program, run_jobs, scenario_of
from sumo_stochnode.converters._sumo.trip_totals import measure_trips

SEEDS = range(101, 111)
DRIVEN_ROUTES = "driven.rou.xml"


def our_plan(graph, folder, **options):
    wall, processor = time.perf_counter(), time.process_time()
    plan = sn.optimize(graph, **options)
    wall, processor = time.perf_counter() - wall, time.process_time() - processor
    print(
        f"{folder.name}: predicted {plan.after / plan.before - 1:+.1%} after {plan.solves} solves, "
        f"{wall:.0f} s, {processor:.0f} s of CPU",
        file=sys.stderr,
    )
    path = folder / f"{'offsets' if options['offsets'] else 'splits'}.add.xml"
    sn.write_plan(plan, path)
    return path


def webster_plan(graph, folder, *, keep_cycles):
    """SUMO's tool, given the hour's vehicles on the routes that they drive in SUMO, and the usual yellow."""
    scenario, routes = scenario_of(graph), folder / DRIVEN_ROUTES
    if not routes.exists():
        details = ("write-unfinished", "intended-depart", "last-route", "sorted")
        outputs = ("--vehroute-output", DRIVEN_ROUTES, *(f"--vehroute-output.{each}" for each in details))
        jobs = [Job(scenario._replace(options=outputs), seed=1)]
        (driven,) = run_jobs(
            jobs, lambda job, _: job.scenario, lambda out: (out / DRIVEN_ROUTES).read_bytes()
        )
        routes.write_bytes(driven)
    path = folder / f"webster{'-e' if keep_cycles else ''}.add.xml"
    tool = find_program().parents[1] / "tools" / "tlsCycleAdaptation.py"
    arguments = ["-n", scenario.net, "-r", routes, "-b", str(scenario.begin), "-o", path, "-p", "webster"]
    phases = [phase for program in graph.graph["signals"].values() for phase in program["phases"]]
    arguments += ["-y", str(round(mode(phase["duration"] for phase in phases if "y" in phase["state"])))]
    command = [sys.executable, tool, *arguments, *["-e"] * keep_cycles]
    if subprocess.run(command, capture_output=True).returncode:
        skipped = ",".join(signals_with_unused_places(graph))
        print(f"{folder.name}: tlsCycleAdaptation.py failed, so it skips {skipped}", file=sys.stderr)
        subprocess.run([*command, "--skip", skipped], check=True, capture_output=True)
    return path


def signals_with_unused_places(graph):
    """The tool can fail on states with a place that no connection uses."""
    places = {signal: {way[2] for way in ways} for signal, ways in controlled_movements(graph).items()}
    return [signal for signal, used in places.items() if len(used) <= max(used)]


def planners(**options):
    return {
        "present": lambda graph, folder: None,
        "splits": partial(our_plan, offsets=False, **options),
        "offsets": partial(our_plan, offsets=True, **options),
        "webster": partial(webster_plan, keep_cycles=False),
        "webster-e": partial(webster_plan, keep_cycles=True),
    }


def delays_in_sumo(graph, plan, folder, seeds=SEEDS):
    """Each seed's delay per vehicle. SUMO runs only for inputs and seeds that the folder has not seen."""
    scenario, digest = scenario_of(graph), hashlib.sha256()
    for name in graph.graph["sumo"]["inputs"]:
        digest.update(Path(name).read_bytes())
    if plan:
        scenario = scenario._replace(additional=(*scenario.additional, str(plan)))
        digest.update(plan.read_bytes().rpartition(b"-->")[2])  # a leading comment may hold the date
    record = folder / f"{digest.hexdigest()[:16]}.json"
    known = json.loads(record.read_text()) if record.exists() else {}
    if missing := [seed for seed in seeds if str(seed) not in known]:
        (runs,) = measure_trips([scenario], missing)
        known |= {str(seed): run.total_delay / run.vehicles for seed, run in zip(missing, runs, strict=True)}
        record.write_text(json.dumps(known))
    return np.array([known[str(seed)] for seed in seeds])


def table_row(config, plans, folder):
    folder.mkdir(parents=True, exist_ok=True)
    graph, cells = sn.read_sumo(config, reroute=False), [folder.name]
    present = delays_in_sumo(graph, None, folder).mean()
    for name, planner in plans.items():
        delays = delays_in_sumo(graph, planner(graph, folder), folder)
        change = "" if name == "present" else f" ({delays.mean() / present - 1:+.0%})"
        cells.append(f"{delays.mean():.1f} ± {delays.std(ddof=1) / len(delays) ** 0.5:.1f}{change}")
    return cells


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("names", nargs="*", help="scenarios (default: all)")
    parser.add_argument("--cache", type=Path, help="keep the plans and SUMO's results here")
    parser.add_argument("--plans", default=",".join(planners()), help="columns (default: %(default)s)")
    parser.add_argument("--time-limit", type=float, help="instead of the default, for a busy machine")
    options = parser.parse_args()
    known = planners(**{"time_limit": options.time_limit} if options.time_limit else {})
    plans = {name: known[name] for name in options.plans.split(",")}
    names = options.names or sorted(path.parent.name for path in options.folder.glob("*/scenario.sumocfg"))
    print("| Scenario |", " | ".join(plans), "|\n" + "|---" * (len(plans) + 1) + "|")
    with tempfile.TemporaryDirectory() as scratch:
        cache = (options.cache or Path(scratch)).resolve()
        for name in names:
            cells = table_row(options.folder / name / "scenario.sumocfg", plans, cache / name)
            print("|", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    main()
