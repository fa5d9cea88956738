"""Solve what-if variants of a scenario, and rank them against it.

After an interruption, the same command goes on from the variants that are finished. The exit status is 1 if
a variant failed.
"""

import argparse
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
from sumo_stochnode._cli.writing import publish, table_writers
from sumo_stochnode._support.errors import InputError
from sumo_stochnode._support.folders import claimed
from sumo_stochnode._support.progress import stage
from sumo_stochnode._support.wording import printable

_OUTPUTS = ("variants.csv", "report.html")


def add_options(parser: argparse.ArgumentParser) -> None:
    add_scenario_options(parser)
    add_model_options(parser)
    add = parser.add_argument_group("variants").add_argument
    add(
        "--scales",
        type=_scales,
        default=[],
        metavar="FACTOR[,FACTOR]",
        help="a variant for each demand scale",
    )
    add("--variants", metavar="FILE", help="a TOML file of named variants")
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
    add("--xlsx", action="store_true", help="also write the table as variants.xlsx, with ids as text")


def main(options: argparse.Namespace) -> int:
    if not (options.scales or options.variants or options.reserve):
        raise InputError("There is nothing to screen. Give --scales, --variants or --reserve.")
    from sumo_stochnode._screen import presentation
    from sumo_stochnode._screen.evaluation import Method
    from sumo_stochnode._screen.reserve import find_reserve
    from sumo_stochnode._screen.screening import Running, files_written, gather_variants, run_screening
    from sumo_stochnode.converters._sumo.program import usable_release

    check_outputs(options.output, _OUTPUTS)
    graph = read_scenario(options, period=options.period)
    inputs = [*input_files(options, graph), *([options.variants] if options.variants else [])]
    check_outputs(options.output, _OUTPUTS, inputs)
    variants = gather_variants(graph, options.variants, options.scales)
    method = Method(
        options.model, options.step, options.period, options.reroute, options.probability, options.min_length
    )
    running = Running(
        options.workers, options.scheduler, Path(options.output), options.verify, options.seeds, progress=True
    )
    with claimed(options.output) as results:  # all along, since finished variants are saved as they come
        screening = run_screening(graph, variants, method, running)
        notes = [f"SUMO's figures are those of release {usable_release()}."] if options.verify else []
        if options.reserve:
            with stage("Finding the reserve capacity"):
                notes.append(presentation.describe_reserve(find_reserve(graph, method), method))
        writers = table_writers(
            {"variants": screening.table}, workbook="variants.xlsx" if options.xlsx else None
        )
        writers["report.html"] = partial(presentation.dump_screening_report, screening, notes)
        written = publish(results, options.output, writers, inputs, files_written(screening, results.path))
    print(presentation.summary(screening), *map(printable, notes), written, sep="\n\n")
    return int(any(screening.table["error"]))


def _scales(text: str) -> list[float]:
    return [positive_number(word) for word in text.split(",")]
