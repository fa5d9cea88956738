"""`read_sumo`: read a SUMO scenario, and assign its trips."""

from typing import Any

import networkx as nx

from sumo_stochnode._support.errors import InputError
from sumo_stochnode._support.types import FilePath
from sumo_stochnode.converters._read.request import FileList
from sumo_stochnode.converters._read.scenario import read_scenario


def read_sumo(
    config: FilePath | None = None,
    *,
    net: Any = None,
    routes: FileList | None = None,
    additional: FileList | None = None,
    turns: FileList | None = None,
    begin: float | str | None = None,
    end: float | str | None = None,
    scale: float | None = None,
    reroute: bool = True,
    strict: bool = False,
) -> nx.DiGraph:
    """Read a SUMO scenario into the graph that `solve` takes.

    As on SUMO's command line, the other arguments replace what the configuration says, or do without one.
    What is approximated or left out is listed in `graph.graph["warnings"]`; with `strict` it is an
    InputError, as bad input always is.

    Args:
        config: A .sumocfg file.
        net: The network: a file, or a sumolib Net.
        routes: Route files: one, a list, or SUMO's list with commas.
        additional: Additional files, in the same forms.
        turns: Files of turning counts or ratios, which make the flows mere sources.
        begin: The start of the time window, in seconds or as "H:M:S".
        end: Its end, in the same forms.
        scale: A factor on all demand, as SUMO's `--scale`.
        reroute: Whether trips answer to congestion, as in `reroute`, or take the routes of an empty network.
        strict: Whether warnings are errors.
    """
    graph, unloaded = read_scenario(
        config,
        net=net,
        routes=routes,
        additional=additional,
        turns=turns,
        begin=begin,
        end=end,
        scale=scale,
        unloaded=reroute,
    )
    if strict and (warnings := graph.graph["warnings"]):
        raise InputError("\n  ".join(["In strict mode these warnings are errors:", *warnings]))
    if reroute:
        from sumo_stochnode._assignment.rounds import assign  # `convert --no-reroute` needs no model

        assign(graph, unloaded)
    return graph
