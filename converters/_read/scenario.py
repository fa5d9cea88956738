"""A SUMO scenario becomes the graph."""

import math
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import networkx as nx

from sumo_stochnode._graph.schedule import SCHEDULE
from sumo_stochnode._graph.validation import validate, validate_all_but_roads
from sumo_stochnode._routing.demand import Routed, can_change, load_routed, route_demand
from sumo_stochnode._routing.network import MINOR_PENALTY, TURNAROUND_PENALTY
from sumo_stochnode._support.collector import collector_paused
from sumo_stochnode._support.errors import InputError
from sumo_stochnode._support.types import Attributes, FilePath
from sumo_stochnode.converters._read.clearing import clearing_time
from sumo_stochnode.converters._read.config import Config
from sumo_stochnode.converters._read.departures import Window
from sumo_stochnode.converters._read.loader import Loader
from sumo_stochnode.converters._read.network import NetFile
from sumo_stochnode.converters._read.omissions import Omissions
from sumo_stochnode.converters._read.request import FileList, Files, chosen_files, chosen_window
from sumo_stochnode.converters._read.sumolib_net import elements_of
from sumo_stochnode.converters._read.vehicle_classes import RAIL_CLASSES
from sumo_stochnode.converters._xml import read_elements

# Options that go into the graph's `sumo` only where they differ from these defaults of SUMO's.
_KEPT_IF_SET = {
    "time-to-impatience": 180.0,
    "ignore-junction-blocker": -1.0,
    "weights.minor-penalty": MINOR_PENALTY,
    "weights.turnaround-penalty": TURNAROUND_PENALTY,
}


class Reading(NamedTuple):
    graph: nx.DiGraph
    unloaded: Routed | None  # where the demand and the fractions have yet to be derived


def read_scenario(
    config: FilePath | None = None,
    *,
    net: Any = None,
    routes: FileList | None = None,
    additional: FileList | None = None,
    turns: FileList | None = None,
    begin: float | str | None = None,
    end: float | str | None = None,
    scale: float | None = None,
    unloaded: bool = False,
) -> Reading:
    """The valid graph, with its trips on the routes of an empty network. See `read_sumo`.

    With `unloaded`, a graph with trips may lack its demand and fractions, which `assign` then derives.
    """
    options = Config(config)
    files = chosen_files(options, net, routes, additional, turns)
    window = chosen_window(options, begin, end, scale)
    omissions = Omissions()
    options.report_unmodelled(omissions)
    with collector_paused(lasting=True):
        elements = (
            read_elements(files.net) if isinstance(files.net, Path) else elements_of(files.net, omissions)
        )
        network = NetFile(elements, omissions, internal_links=not options.flag("no-internal-links"))
        graph = network.graph
        graph.graph["sumo"] = _settings(options, window, network, omissions)
        loader = Loader(network, options, window, omissions)
        loader.read(files.additional + files.turns, files.routes)
        graph.graph["sumo"] = _origin(config, files, loader.files) | graph.graph["sumo"]
        routed = _add_traffic(graph, loader, window, options, unloaded)
    graph.graph["warnings"] = omissions.sentences() + graph.graph.get("warnings", [])
    return Reading(graph, routed)


def _origin(config: FilePath | None, files: Files, loaded: list[Path]) -> Attributes:
    config_file = str(Path(config).absolute()) if config is not None else None
    net_file = str(files.net.absolute()) if isinstance(files.net, Path) else None
    inputs = [config_file, net_file, *(str(path.absolute()) for path in loaded)]
    return {
        "config": config_file,
        "net": net_file,
        "routes": [str(path.absolute()) for path in files.routes],
        "additional": [str(path.absolute()) for path in files.additional],
        "inputs": [path for path in dict.fromkeys(inputs) if path],
    }


def _settings(options: Config, window: Window, network: NetFile, omissions: Omissions) -> Attributes:
    settings: Attributes = {
        "scale": window.scale,
        "step_length": options.time("step-length", 1.0, least=0.001),
        "time_to_teleport": options.time("time-to-teleport", 300.0, least=-math.inf),
        "ignore_route_errors": options.flag("ignore-route-errors"),
        "lefthand": network.lefthand,
    }
    for name, usual in _KEPT_IF_SET.items():
        if (value := options.time(name, usual, least=-math.inf)) != usual:
            settings[name.replace("-", "_").replace(".", "_")] = value
    if (resolution := options.number("lateral-resolution", -1, least=-math.inf)) > 0:
        settings["lateral_resolution"] = resolution
    steps = options.number("device.rerouting.adaptation-steps", 180, least=-math.inf)
    if (memory := steps * options.time("device.rerouting.adaptation-interval", 1.0)) <= 0:
        kind = "An adaptation-steps or adaptation-interval of 0 is ignored: trips answer to congestion"
        omissions.add(kind, options.prefix.removesuffix(": "))
    elif memory != 180:
        settings["routing_memory"] = memory
    location = network.location.attributes if network.location else {}
    if (projection := location.get("projParameter", "!").strip()) not in ("", "!", "-", "."):
        with suppress(ValueError):  # the model needs no positions, so a bad offset only costs the projection
            east, north, *_ = map(float, location.get("netOffset", "0,0").split(","))
            if math.isfinite(east + north):
                settings |= {"projection": projection, "net_offset": [east, north]}
    return settings


def _add_traffic(
    graph: nx.DiGraph, loader: Loader, window: Window, options: Config, unloaded: bool
) -> Routed | None:
    """Put the window, signals and demand on the network's graph."""
    journeys = loader.vehicles.journeys.records()
    if not journeys:
        raise InputError(_why_no_demand(loader, window, options))
    if loader.turns.given:
        loader.turns.cut_to_sources(journeys)
    types = loader.vehicles.types.records(journeys)
    end = window.end if window.end < math.inf else clearing_time(graph, journeys, types, window.begin)
    with_trains = any(record["vclass"] in RAIL_CLASSES for record in types.values())
    signals = loader.signals.finish(end, all_off=options.flag("tls.all-off"), with_trains=with_trains)
    graph.graph.update(begin=window.begin, end=end, signals=signals, vehicle_types=types, journeys=journeys)
    loader.speed_signs.apply(window.begin, end)
    validate_all_but_roads(graph)
    routed = route_demand(graph)
    if not graph.graph["journeys"]:
        raise InputError(f"{options.prefix}no demand is left. {graph.graph['warnings'][-1]}")
    unloaded = unloaded and can_change(graph) and not (loader.turns.given or loader.rerouters.given)
    if not unloaded:
        load_routed(graph, *routed)
    loader.rerouters.apply(graph, by_turn_ratios=loader.turns.given)
    loader.walkers.apply(graph)
    if loader.turns.given:
        loader.turns.set_fractions(graph)
        del graph.graph["journeys"]  # they no longer describe the traffic
        for record in (graph.graph, *graph.nodes.values()):
            record.pop(SCHEDULE, None)
        validate(graph)
    return routed if unloaded else None


def _why_no_demand(loader: Loader, window: Window, options: Config) -> str:
    subject = options.prefix or "".join(f"{path}: " for path in loader.files[-1:])
    until = f"to {window.end:g} s" if window.end < math.inf else "on"
    earliest, latest = loader.departure_range
    if earliest > latest:
        cause = "The route files hold no vehicle, trip or flow with a departure time; persons do not count."
    elif window.scale == 0:
        cause = "The scale is 0."
    else:
        cause = f"The vehicles and flows start between {earliest:g} s and {latest:g} s."
    cause += options.doubts
    return f"{subject}there is no demand in the time window from {window.begin:g} s {until}. {cause}"
