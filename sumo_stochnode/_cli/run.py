"""Solve a scenario, and write its edge statistics, queues and junction analysis."""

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
from sumo_stochnode._cli.paths import add_path_option, named_paths
from sumo_stochnode._cli.writing import Writers, table_writers, write_outputs
from sumo_stochnode._support.collector import collector_paused
from sumo_stochnode._support.progress import stage

if TYPE_CHECKING:
    from sumo_stochnode._result.named_paths import DrivenPath
    from sumo_stochnode._result.result import Result
    from sumo_stochnode._result.tables import Columns


def add_options(parser: argparse.ArgumentParser) -> None:
    add_scenario_options(parser)
    add_model_options(parser)
    add_path_option(parser)
    add = parser.add_argument_group("output").add_argument
    add("-o", "--output", required=True, metavar="DIR", help="folder for the results")
    add("--lanes", action="store_true", help="also write lanedata.xml, lanes.csv and junction_lanes.csv")
    add("--report", action="store_true", help="also write report.html")
    add("--xlsx", action="store_true", help="also write the tables as results.xlsx, with ids as text")
    add("--geojson", action="store_true", help="also write edges.geojson and junctions.geojson")


@collector_paused()
def main(options: argparse.Namespace) -> int:
    from sumo_stochnode._models.door import prepare
    from sumo_stochnode._models.prepared import Detail
    from sumo_stochnode._result.named_paths import drive_paths

    check_outputs(options.output, ["edgedata.xml", "queues.xml", "edges.csv", "movements.csv"])
    graph = read_scenario(options, period=options.period, tables=True)
    wanted = named_paths(options, graph)
    with stage("Solving"):
        prepared = prepare(graph, options.model, step=options.step, period=options.period, is_valid=True)
        result = prepared.result(Detail.JUNCTIONS)
        paths = drive_paths(result, wanted)
        tables = _tables(result, paths, options)
    written = write_outputs(
        options.output, _writers(result, tables, paths, options), input_files(options, graph)
    )
    print(result, *_remarks(result, tables, options), written, sep="\n\n")
    return 0


def _tables(result: "Result", paths: "list[DrivenPath]", options: argparse.Namespace) -> "dict[str, Columns]":
    from sumo_stochnode._result.named_paths import path_table
    from sumo_stochnode._result.result import contents

    found = contents(result)
    tables = {"edges": found.edge_table(), "movements": found.movement_table()}
    if options.lanes:
        tables["lanes"] = found.lane_table()
    if found.solution.study:
        tables |= {"junctions": found.junction_table(), "approaches": found.junction_table("approach")}
        if options.lanes:
            tables["junction_lanes"] = found.junction_table("lane")
    if paths:
        tables["paths"] = path_table(result, paths)
    return tables


def _writers(
    result: "Result", tables: "dict[str, Columns]", paths: "list[DrivenPath]", options: argparse.Namespace
) -> Writers:
    from sumo_stochnode._report import dump_report
    from sumo_stochnode._report.geojson import dump_edge_lines, dump_junction_points
    from sumo_stochnode._report.view_settings import dump_view_settings
    from sumo_stochnode.converters._write.edgedata import dump_edgedata, dump_lanedata, dump_queues

    writers: Writers = {
        "edgedata.xml": partial(dump_edgedata, result),
        "queues.xml": partial(dump_queues, result),
        "queues.view.xml": dump_view_settings,
    }
    if options.lanes:
        writers["lanedata.xml"] = partial(dump_lanedata, result)
    writers |= table_writers(tables, workbook="results.xlsx" if options.xlsx else None)
    if options.geojson:
        writers["edges.geojson"] = partial(dump_edge_lines, result)
        if "junctions" in tables:
            writers["junctions.geojson"] = partial(dump_junction_points, result)
    if options.report:
        writers["report.html"] = partial(dump_report, result, paths=paths)
    return writers


def _remarks(result: "Result", tables: "dict[str, Columns]", options: argparse.Namespace) -> list[str]:
    from sumo_stochnode._report.geojson import has_projection
    from sumo_stochnode._result.junctions.summary import describe_junctions
    from sumo_stochnode._result.named_paths import describe_paths
    from sumo_stochnode._result.result import contents

    if "junctions" in tables:
        remarks = [describe_junctions(contents(result).analysis)]
    else:
        remarks = [f'The model "{result.model}" has no junction analysis. Use "slotted" for one.']
    if "paths" in tables:
        remarks.append(describe_paths(tables["paths"]))
    if options.geojson and not has_projection(contents(result).graph):
        remarks.append("The network has no projection, so the GeoJSON is in its own metres.")
    return list(filter(None, remarks))
