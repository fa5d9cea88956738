"""Solve a scenario, and write its edge statistics and queues."""

import argparse
from functools import partial
from typing import TYPE_CHECKING

from sumo_stochnode._cli.options import (
    add_model_options,
    add_scenario_options,
    check_outputs,
    input_files,
    read_scenario,
)
from sumo_stochnode._cli.writing import Writers, table_writers, write_outputs
from sumo_stochnode._support.progress import stage

if TYPE_CHECKING:
    from sumo_stochnode._result.result import Result


def add_options(parser: argparse.ArgumentParser) -> None:
    add_scenario_options(parser)
    add_model_options(parser)
    add = parser.add_argument_group("output").add_argument
    add("-o", "--output", required=True, metavar="DIR", help="folder for the results")
    add("--lanes", action="store_true", help="also write lanedata.xml and lanes.csv")
    add("--report", action="store_true", help="also write report.html")
    add("--xlsx", action="store_true", help="also write the tables as results.xlsx, with ids as text")


def main(options: argparse.Namespace) -> int:
    from sumo_stochnode._models.door import solve

    check_outputs(options.output, ["edgedata.xml", "queues.xml", "edges.csv", "movements.csv"])
    graph = read_scenario(options, period=options.period, tables=True)
    with stage("Solving"):
        result = solve(graph, options.model, step=options.step, period=options.period)
    written = write_outputs(options.output, _writers(result, options), input_files(options, graph))
    print(result, written, sep="\n\n")
    return 0


def _writers(result: "Result", options: argparse.Namespace) -> Writers:
    from sumo_stochnode._result.result import contents
    from sumo_stochnode.converters._write.edgedata import dump_edgedata, dump_lanedata, dump_queues

    tables = {"edges": contents(result).edge_table(), "movements": contents(result).movement_table()}
    writers: Writers = {
        "edgedata.xml": partial(dump_edgedata, result),
        "queues.xml": partial(dump_queues, result),
    }
    if options.lanes:
        tables["lanes"] = contents(result).lane_table()
        writers["lanedata.xml"] = partial(dump_lanedata, result)
    writers |= table_writers(tables, workbook="results.xlsx" if options.xlsx else None)
    if options.report:
        from sumo_stochnode._report import dump_report

        writers["report.html"] = partial(dump_report, result)
    return writers
