"""Save a scenario as a graph in JSON, which `run --graph` and NetworkX read."""

import argparse

from sumo_stochnode._cli.options import add_scenario_options, input_files, read_scenario
from sumo_stochnode._support.files import check_writable
from sumo_stochnode._support.progress import stage
from sumo_stochnode._support.wording import count_of, printable, warning_lines


def add_options(parser: argparse.ArgumentParser) -> None:
    add_scenario_options(parser)
    parser.add_argument("-o", "--output", required=True, metavar="FILE", help="the graph to write")


def main(options: argparse.Namespace) -> int:
    from sumo_stochnode._graph.storage import write_graph

    graph = read_scenario(options)
    check_writable(options.output, inputs=input_files(options, graph))
    with stage("Writing"):
        write_graph(graph, options.output)
    size = f"{count_of(len(graph), 'link')}, {count_of(graph.number_of_edges(), 'movement')}"
    lines = [*warning_lines(graph.graph.get("warnings") or ()), printable(f"Wrote {options.output}: {size}")]
    print("\n".join(lines))
    return 0
