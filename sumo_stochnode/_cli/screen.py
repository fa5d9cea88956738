"""Solve what-if variants of a scenario, and rank them against it.

After an interruption, the same command goes on from the variants that are finished. The exit status is 1 if
a variant failed.
"""

import argparse
from contextlib import suppress
from functools import partial
from pathlib import Path

from sumo_stochnode._cli.options import (
    add_model_options,
    add_scenario_options,
    check_outputs,
    input_files,
    positive_count,
    positive_number,
    read_scenario,
)
from sumo_stochnode._cli.paths import add_path_option, named_paths
from sumo_stochnode._cli.writing import publish, table_writers
from sumo_stochnode._support.errors import InputError
from sumo_stochnode._support.folders import claimed
from sumo_stochnode._support.progress import stage
from sumo_stochnode._support.wording import printable

_OUTPUTS = ("variants.csv", "variant_edges.csv", "report.html")


def add_options(parser: argparse.ArgumentParser) -> None:
    add_scenario_options(parser)
    add_model_options(parser)
    add_path_option(parser)
    add = parser.add_argument_group("variants").add_argument
    add(
        "--scales",
        type=_scales,
        default=[],
        metavar="FACTOR[,FACTOR]",
        help="a variant for each demand scale",
    )
    add("--variants", metavar="FILE", help="a TOML file of named variants")
    for option, edit in (
        ("--close-edges", "close each of the N busiest edges in turn, and rank them by harm"),
        ("--close-lanes", "the same with one lane of each"),
        ("--add-lanes", "add a lane to each of the N busiest edges in turn, and rank them by gain"),
    ):
        add(option, type=positive_count, default=0, metavar="N", help=edit)
    add("--rank-by", choices=("time", "delay", "time_per_vehicle"), default="time", help="default: time")
    add("--reserve", action="store_true", help="find the demand scale at which the base first spills back")
    add(
        "--probability",
        type=positive_number,
        default=0.1,
        metavar="SHARE",
        help="that counts as spillback (0.1)",
    )
    add(
        "--min-length",
        type=float,
        default=30.0,
        metavar="METRES",
        help="of an edge for spillback to count (30)",
    )
    add("--verify", type=positive_count, default=0, metavar="K", help="run the best K variants in SUMO")
    add("--seeds", type=positive_count, default=5, metavar="N", help="SUMO runs of each, for --verify (5)")
    add = parser.add_argument_group("where to run").add_argument
    add("--workers", type=positive_count, metavar="N", help="local processes (default: all cores)")
    add("--scheduler", metavar="ADDRESS", help="a Dask scheduler, such as tcp://HOST:8786")
    add = parser.add_argument_group("output").add_argument
    add("-o", "--output", required=True, metavar="DIR", help="folder for the results")
    add("--xlsx", action="store_true", help="also write the tables as variants.xlsx, with ids as text")


def main(options: argparse.Namespace) -> int:
    swept = options.close_edges, options.close_lanes, options.add_lanes
    if not (options.scales or options.variants or options.reserve or any(swept)):
        raise InputError(
            "There is nothing to screen. Give --scales, --variants, --close-edges, --close-lanes, "
            "--add-lanes or --reserve."
        )
    from sumo_stochnode._screen import presentation
    from sumo_stochnode._screen.method import Method
    from sumo_stochnode._screen.page import dump_screening_report
    from sumo_stochnode._screen.ranking import edge_table
    from sumo_stochnode._screen.reserve import find_reserve
    from sumo_stochnode._screen.screening import (
        Question,
        Running,
        files_written,
        gather_variants,
        run_screening,
        verified_configs,
    )
    from sumo_stochnode._screen.weak_spots import Sweep
    from sumo_stochnode.converters._sumo.program import usable_release

    check_outputs(options.output, _OUTPUTS)
    graph = read_scenario(options, period=options.period)
    inputs = [*input_files(options, graph), *([options.variants] if options.variants else [])]
    check_outputs(options.output, _OUTPUTS, inputs)
    question = Question(
        gather_variants(graph, options.variants, options.scales), Sweep(*swept), options.rank_by
    )
    method = Method(
        options.model, options.step, options.period, options.reroute, options.probability, options.min_length
    )._replace(paths=tuple(named_paths(options, graph).items()))
    running = Running(
        options.workers, options.scheduler, Path(options.output), options.verify, options.seeds, progress=True
    )
    with claimed(options.output) as results:  # all along, since finished variants are saved as they come
        earlier = verified_configs(results.path)
        notes = []
        try:
            screening = run_screening(graph, question, method, running)
            if options.verify:
                notes.append(f"SUMO's figures are those of release {usable_release()}.")
            if options.reserve:
                with stage("Finding the reserve capacity"):
                    notes.append(presentation.describe_reserve(find_reserve(graph, method), method))
        except BaseException:
            with suppress(OSError, InputError):  # the first failure is the one to report
                results.adopt(files_written(results.path, earlier))
            raise
        edges = edge_table(screening.outcomes, screening.job.reported)
        tables = {"variants": screening.table, "variant_edges": edges}
        if screening.paths:
            tables["paths"] = screening.path_table()
        writers = table_writers(tables, workbook="variants.xlsx" if options.xlsx else None)
        writers["report.html"] = partial(dump_screening_report, screening, notes)
        written = publish(results, options.output, writers, inputs, files_written(results.path, earlier))
    print(presentation.summary(screening), *map(printable, notes), written, sep="\n\n")
    return int(any(screening.table["error"]))


def _scales(text: str) -> list[float]:
    return [positive_number(word) for word in text.split(",")]
