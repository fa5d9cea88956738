"""Fit the model to runs of SUMO, and save the fit in a graph for the --graph of the other commands."""

import argparse

from sumo_stochnode._cli.options import add_scenario_options, add_sumo_options, input_files, read_scenario
from sumo_stochnode._support.files import check_writable
from sumo_stochnode._support.progress import stage
from sumo_stochnode._support.wording import printable


def add_options(parser: argparse.ArgumentParser) -> None:
    add_scenario_options(parser)
    add_sumo_options(parser, "fit to N runs of SUMO, and check the fit on one more")
    parser.set_defaults(model="slotted", step=None)  # the only model that can be calibrated
    parser.add_argument("-o", "--output", required=True, metavar="FILE", help="the graph to write")


def main(options: argparse.Namespace) -> int:
    from sumo_stochnode._calibrate import calibrate
    from sumo_stochnode._calibrate.observations import INTERVAL
    from sumo_stochnode._calibrate.summary import describe
    from sumo_stochnode._graph.storage import write_graph

    check_writable(options.output, inputs=options.edgedata or ())
    graph = read_scenario(options, period=INTERVAL)
    check_writable(options.output, inputs=input_files(options, graph))
    fitted = calibrate(
        graph, seeds=options.seeds, edgedata=options.edgedata, workers=options.workers, progress=True
    )
    with stage("Writing"):
        write_graph(fitted, options.output)
    print(
        describe(fitted),
        printable(f"Wrote {options.output}. Name it as the --graph of the other commands."),
        sep="\n\n",
    )
    return 0
