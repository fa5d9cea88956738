"""The option --path, which names the paths whose travel times are wanted."""

import argparse
from collections.abc import Hashable
from typing import TYPE_CHECKING

from sumo_stochnode._support.errors import InputError

if TYPE_CHECKING:
    import networkx as nx


def add_path_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument_group("paths").add_argument(
        "--path",
        dest="paths",
        action="append",
        metavar="[NAME=]EDGE,EDGE",
        help="write the travel times along these edges, or the quickest way between them, to paths.csv",
    )


def named_paths(options: argparse.Namespace, graph: "nx.DiGraph") -> dict[str, list[Hashable]]:
    """Each path by its name, with `...` between its edges. Checked as far as can be before the solve."""
    if options.paths and options.model != "slotted":
        raise InputError(f'--path needs the phases and lanes of the model "slotted", not "{options.model}".')
    links = {str(link): link for link in graph} if options.paths else {}
    paths: dict[str, list[Hashable]] = {}
    for text in options.paths or ():
        name, _, listed = text.partition("=") if "=" in text else ("", "", text)
        if not (edges := listed.replace(",", " ").split()):
            raise InputError(f"--path {text} names no edge. Write it as NAME=FIRST,LAST.")
        if unknown := [edge for edge in edges if edge not in links]:
            raise InputError(f'--path {text} uses edge "{unknown[0]}", which the network does not have.')
        if (name := name or f"from {edges[0]} to {edges[-1]}") in paths:
            raise InputError(f'Two paths are named "{name}". Write each as NAME=FIRST,LAST.')
        paths[name] = [part for edge in edges for part in (..., links[edge])][1:]
    return paths
