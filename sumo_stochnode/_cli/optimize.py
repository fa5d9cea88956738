"""Choose the green splits of fixed-time signals, and write them as a file for `sumo -a`.

Cycles, phase order, yellow, all-red and minimum greens are kept. The exit status is 1 if --verify does not
confirm the gain.
"""

import argparse
import math
from pathlib import Path
from typing import TYPE_CHECKING

from sumo_stochnode._cli.options import (
    add_model_options,
    add_scenario_options,
    duration,
    file_list,
    input_files,
    positive_count,
    positive_number,
    read_scenario,
)
from sumo_stochnode._support.errors import InputError
from sumo_stochnode._support.wording import command_line, printable

if TYPE_CHECKING:
    import networkx as nx

    from sumo_stochnode.converters._sumo.runner import Scenario

# Those that are not given keep the defaults of `optimize`.
_PASSED_ON = (
    *("signals", "objective", "offsets", "fix_actuated", "min_green", "model", "step", "reroute"),
    *("headroom", "random_starts", "seed", "time_limit", "refine", "workers"),
)
# A plan that was chosen for its runs looks too good in them, so other seeds always check it.
_SEEDS_AFTER_REFINING = 5


def add_options(parser: argparse.ArgumentParser) -> None:
    add_scenario_options(parser)
    add_model_options(parser, period=False)
    add = parser.add_argument_group("what may change").add_argument
    add("--signals", type=file_list, action="extend", metavar="ID[,ID]", help="default: all")
    add("--offsets", action="store_true", help="optimise the offsets too")
    add("--fix-actuated", action="store_true", help="make fixed-time plans of actuated signals")
    add("--min-green", type=positive_number, metavar="SECONDS", help="cut no green below this (5)")
    add = parser.add_argument_group("search").add_argument
    add("--objective", choices=("delay", "queue"), help="total delay (default), or the mean of E[DQ]")
    add("--headroom", type=float, metavar="SHARE", help="search at this much more demand, such as 0.1 (0)")
    add(
        "--random-starts", type=positive_count, metavar="N", help="start from N random plans, not the present"
    )
    add("--seed", type=int, metavar="N", help="of the random starts (1)")
    add("--time-limit", type=duration, metavar="TIME", help="end the search by then (480 s)")
    add("--refine", type=positive_count, metavar="N", help="run up to N plans in SUMO, and calibrate to each")
    add("--workers", type=positive_count, metavar="N", help="solves at a time (default: all cores)")
    add = parser.add_argument_group("output").add_argument
    add("-o", "--output", required=True, metavar="FILE", help="the plan, such as plan.add.xml")
    add(
        "--verify",
        type=positive_count,
        metavar="N",
        help="run both plans in SUMO with N seeds (5 after --refine)",
    )


def main(options: argparse.Namespace) -> int:
    from sumo_stochnode._optimize import optimize
    from sumo_stochnode._optimize.plan import write_plan
    from sumo_stochnode._optimize.verification import check_verifiable, verify_plan
    from sumo_stochnode.converters._write.signal_plan import check_plan_path

    check_plan_path(options.output, [])
    # `optimize` reroutes the trips under each plan, the present one included.
    graph = read_scenario(argparse.Namespace(**vars(options) | {"reroute": False}), period=math.inf)
    check_plan_path(options.output, input_files(options, graph))
    if seeds := options.verify or (_SEEDS_AFTER_REFINING if options.refine else 0):
        check_verifiable(graph, seeds)
    given = {name: value for name in _PASSED_ON if (value := getattr(options, name)) is not None}
    plan = optimize(graph, **given, progress=True)
    write_plan(plan, options.output)
    print(plan, _how_to_try(graph, options.output), sep="\n\n", flush=True)
    if not seeds:
        return 0
    if not plan.programs:
        print("\nThere is no change for SUMO to verify.")
        return 0
    from sumo_stochnode._optimize.summary import describe_verification
    from sumo_stochnode.converters._sumo.program import usable_release

    check = verify_plan(graph, plan, seeds, workers=options.workers, progress=True)
    print("", describe_verification(check), f"This was SUMO {usable_release()}.", sep="\n")
    return int(not check.confirmed)


def _without_commas(scenario: "Scenario") -> "Scenario":
    from sumo_stochnode.converters._sumo.stand_ins import listable

    def named(path: str) -> str:
        return listable(path, Path.cwd())

    return scenario._replace(
        config=scenario.config and named(scenario.config),
        net=named(scenario.net),
        routes=tuple(map(named, scenario.routes)),
        additional=tuple(map(named, scenario.additional)),
    )


def _how_to_try(graph: "nx.DiGraph", output: str) -> str:
    from sumo_stochnode.converters._sumo.runner import scenario_of
    from sumo_stochnode.converters._write.signal_plan import with_plan

    try:
        command = command_line(["sumo", *_without_commas(with_plan(scenario_of(graph), output)).arguments()])
    except InputError:  # SUMO cannot run the scenario as it was given
        return printable(f"Wrote {output}. In SUMO, name it last among the additional files.")
    advice = "Try it with this command, which repeats the additional files because -a replaces them:"
    return f"Wrote {printable(output)}. {advice}\n  {printable(command)}"
