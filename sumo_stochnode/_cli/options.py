"""Options that several commands share, and the scenario that they name."""

import argparse
import math
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sumo_stochnode._models import MODELS
from sumo_stochnode._support.errors import InputError
from sumo_stochnode._support.files import check_writable, scenario_inputs
from sumo_stochnode._support.progress import stage

if TYPE_CHECKING:
    import networkx as nx

_SUMO_OPTIONS = ("config", "net", "routes", "additional", "turns", "begin", "end", "scale")


def add_scenario_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("scenario (as for sumo: an option replaces the configuration's value)")
    files: dict[str, Any] = {"type": file_list, "action": "extend", "metavar": "FILE[,FILE]"}
    add = group.add_argument
    add("-c", "--configuration-file", dest="config", metavar="FILE", help="a .sumocfg")
    add("-n", "--net-file", dest="net", metavar="FILE", help="the network")
    add("-r", "--route-files", dest="routes", help="routes, trips and flows", **files)
    add("-a", "--additional-files", dest="additional", help="signal plans, types...", **files)
    add("--turn-ratio-files", dest="turns", help="turning counts or ratios, as for jtrrouter", **files)
    add("-b", "--begin", type=clock_time, metavar="TIME", help="seconds or H:M:S")
    add("-e", "--end", type=clock_time, metavar="TIME", help="seconds or H:M:S")
    add("--scale", type=positive_number, metavar="FACTOR", help="multiply the demand")
    add("--no-reroute", dest="reroute", action="store_false", help="keep trips on their free-flow routes")
    add("--graph", metavar="FILE", help="a graph from `convert` or `calibrate`, in place of the above")
    add("--strict", action="store_true", help="stop at a warning about the input")


def add_model_options(parser: argparse.ArgumentParser, *, period: bool = True) -> None:
    add = parser.add_argument_group("model").add_argument
    add("--model", choices=MODELS, default=MODELS[0], help="default: %(default)s")
    add("--step", type=positive_number, metavar="SECONDS", help="time step (default: the model's own)")
    if period:
        add("--period", type=duration, default=900.0, metavar="TIME", help="length of an interval (900 s)")


def add_sumo_options(parser: argparse.ArgumentParser, seeds: str) -> "argparse._ArgumentGroup":
    """Where SUMO's figures come from. `seeds` is the help for that option."""
    group = parser.add_argument_group("SUMO's side")
    add = group.add_mutually_exclusive_group(required=True).add_argument
    add("--seeds", type=positive_count, metavar="N", help=seeds)
    add("--edgedata", nargs="+", action="extend", metavar="FILE", help="edgeData or laneData, a file a run")
    add = group.add_argument
    add("--workers", type=positive_count, metavar="N", help="SUMO runs at a time (default: all cores)")
    return group


def read_scenario(
    options: argparse.Namespace, *, period: float | None = None, tables: bool = False
) -> "nx.DiGraph":
    """The graph that the scenario options name, once it is clear that the work on it fits the machine.

    `period` is that of the solve to come, if there is one, and `tables` says that it will be written out.
    """
    given = {name: value for name in _SUMO_OPTIONS if (value := getattr(options, name)) is not None}
    if options.graph is not None and given:
        raise InputError("A --graph holds its whole scenario. Leave out -c, -n, -r and SUMO's other options.")
    if options.graph is None and "config" not in given and "net" not in given:
        raise InputError("Name a scenario: -c city.sumocfg, or -n city.net.xml -r city.rou.xml, or --graph.")
    from sumo_stochnode._cli.sizing import check_size
    from sumo_stochnode._graph.storage import read_graph
    from sumo_stochnode.converters._read import scenario

    with stage("Reading and routing"):
        graph, unloaded = (
            scenario.read_scenario(**given, unloaded=options.reroute)
            if given
            else (read_graph(options.graph), None)
        )
    if options.strict and (warnings := graph.graph.get("warnings")):
        raise InputError("\n  ".join(["--strict makes these warnings errors:", *warnings]))
    reroutes = bool(given) and options.reroute
    check_size(graph, options, period=period, tables=tables, reroutes=reroutes)
    if reroutes:
        from sumo_stochnode._assignment.rounds import assign

        with stage("Rerouting"):
            assign(graph, unloaded)
    return graph


def input_files(options: argparse.Namespace, graph: "nx.DiGraph") -> list[str]:
    """Every file behind the scenario, which no output may replace."""
    return [*scenario_inputs(graph.graph), *([options.graph] if options.graph else [])]


def check_outputs(folder: str, names: Iterable[str], inputs: Iterable[str] = ()) -> None:
    """Refuse an output folder before the work, not after it."""
    sources = list(inputs)
    for name in names:
        check_writable(Path(folder, name), inputs=sources)


def file_list(text: str) -> list[str]:
    return [name.strip() for name in text.split(",") if name.strip()]


def clock_time(text: str) -> float:
    from sumo_stochnode.converters._xml import parse_time

    try:
        return parse_time(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a time in seconds, H:M:S or D:H:M:S") from None


def duration(text: str) -> float:
    if (seconds := clock_time(text)) <= 0:
        raise argparse.ArgumentTypeError(f"{text!r} is not above 0")
    return seconds


def non_negative_number(text: str) -> float:
    with suppress(ValueError):
        if 0 <= float(text) < math.inf:
            return float(text)
    raise argparse.ArgumentTypeError(f"{text!r} is negative, or not a finite number")


def positive_number(text: str) -> float:
    if (number := non_negative_number(text)) == 0:
        raise argparse.ArgumentTypeError(f"{text!r} is not above 0")
    return number


def positive_count(text: str) -> int:
    if not (text.isdecimal() and int(text) > 0):
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number above 0")
    return int(text)
