"""Cross-check the model and SUMO, and list the edges on which they disagree."""

import argparse
import math
import sys
from functools import partial
from typing import TYPE_CHECKING

from sumo_stochnode._cli.options import (
    add_model_options,
    add_scenario_options,
    add_sumo_options,
    check_outputs,
    duration,
    input_files,
    non_negative_number,
    read_scenario,
)
from sumo_stochnode._cli.writing import table_writers, write_outputs
from sumo_stochnode._support.errors import InputError

if TYPE_CHECKING:
    from sumo_stochnode._compare.scores import Scores

_THRESHOLDS = {  # option -> (the score that it bounds, what that is)
    "--max-flow-error": ("flow_error", "error in flow"),
    "--max-travel-time-error": ("travel_time_error", "error in travel time"),
    "--max-time-loss-error": ("time_loss_error", "error in time loss"),
    "--max-waiting-time-error": ("waiting_time_error", "error in waiting time"),
    "--max-queue-error": ("queue_error", "error in the 95th percentile of the queue"),
    "--min-geh-share": ("geh_share", "share of edges and periods with a GEH below 5"),
    "--max-disagreements": ("disagreements", "number of edges that disagree"),
}
_THRESHOLD_MISSED = 1
_USUAL_PERIOD = 900.0


def add_options(parser: argparse.ArgumentParser) -> None:
    add_scenario_options(parser)
    add_model_options(parser, period=False)
    add = add_sumo_options(parser, "run SUMO N times").add_argument
    add("--period", type=duration, metavar="TIME", help="with --seeds, the length of an interval (900 s)")
    add = parser.add_argument_group("output").add_argument
    add("-o", "--output", required=True, metavar="DIR", help="folder for the tables and report.html")
    add("--xlsx", action="store_true", help="also write the tables as comparison.xlsx, with ids as text")
    add = parser.add_argument_group(
        "thresholds (0.1 means 10%; the exit status is 1 if one is missed)"
    ).add_argument
    for option, (name, meaning) in _THRESHOLDS.items():
        add(option, dest=name, type=non_negative_number, metavar="LIMIT", help=meaning)


def main(options: argparse.Namespace) -> int:
    from sumo_stochnode._compare import compare
    from sumo_stochnode._compare.comparison import findings
    from sumo_stochnode._report import dump_report

    graph = read_scenario(options, period=options.period or _USUAL_PERIOD, tables=True)
    inputs = [*input_files(options, graph), *(options.edgedata or ())]
    check_outputs(options.output, ["comparison.csv", "disagreements.csv", "report.html"], inputs)
    choices = {
        name: getattr(options, name) for name in ("seeds", "edgedata", "model", "step", "period", "workers")
    }
    comparison = compare(graph, **choices, progress=True)
    missed = _missed_thresholds(comparison.scores, options)
    found = findings(comparison)
    tables = {"comparison": found.edge_table(), "disagreements": found.disagreement_table()}
    writers = table_writers(tables, workbook="comparison.xlsx" if options.xlsx else None)
    writers["report.html"] = partial(dump_report, comparison)
    print(comparison, write_outputs(options.output, writers, inputs), sep="\n\n", flush=True)
    for line in missed:
        print(line, file=sys.stderr)
    return _THRESHOLD_MISSED if missed else 0


def _missed_thresholds(scores: "Scores", options: argparse.Namespace) -> list[str]:
    missed = []
    for option, (name, meaning) in _THRESHOLDS.items():
        limit, value = getattr(options, name), getattr(scores, name)
        if limit is None:
            continue
        if math.isnan(value):
            raise InputError(f"{option} cannot be checked: SUMO's data does not give the {meaning}.")
        if value < limit if option.startswith("--min") else value > limit:
            missed.append(f"Missed {option} {limit:g}: the {meaning} is {round(value, 4):g}.")
    return missed
