"""An edited graph as ordinary SUMO inputs: what differs from its own files is written, the rest named."""

from collections.abc import Iterable, Iterator
from pathlib import Path

import networkx as nx

from sumo_stochnode._support.errors import InputError
from sumo_stochnode._support.files import replacing_all, scenario_inputs
from sumo_stochnode.converters._read.demand_files import DemandFiles, read_demand_files
from sumo_stochnode.converters._read.scenario import read_scenario
from sumo_stochnode.converters._sumo.configuration import kept_options
from sumo_stochnode.converters._sumo.runner import Scenario, scenario_of
from sumo_stochnode.converters._sumo.stand_ins import listable
from sumo_stochnode.converters._write.edited_demand import EditedDemand, edited_demand, same_demand
from sumo_stochnode.converters._write.edited_net import changed_net, closure_rerouters
from sumo_stochnode.converters._write.nodes import Node, dump, node

CONFIG = "variant.sumocfg"
_NET, _ROUTES, _EXTRAS = "variant.net.xml", "variant.rou.xml", "variant.add.xml"


class VariantWriter:
    """Finds a graph's edits by comparing it with its files, each set of which it imports once."""

    def __init__(self) -> None:
        self._originals: dict[Scenario, nx.DiGraph] = {}
        self._demand: dict[Scenario, DemandFiles] = {}

    def write(self, graph: nx.DiGraph, folder: Path, scale: float = 1.0) -> Scenario:
        """Write the folder's variant.sumocfg and what it needs, and return the scenario to run.

        `scale` is a further factor for SUMO's `--scale`.
        """
        folder, scenario = folder.absolute(), scenario_of(graph)
        original = self._original(scenario)
        _check_expressible(original, graph)
        files: dict[str, Node] = {}
        extras = [*_changed_programs(original, graph), *closure_rerouters(graph)]
        if (net := changed_net(original, graph)) is not None:
            files[_NET] = net
            scenario = scenario._replace(net=str(folder / _NET))
        if not same_demand(original, graph):
            if scenario_of(graph) not in self._demand:
                self._demand[scenario_of(graph)] = read_demand_files(original)
            demand = edited_demand(self._demand[scenario_of(graph)], original, graph)
            scenario = _with_demand(scenario, demand, folder, files)
            extras += demand.zones
        if extras:
            files[_EXTRAS] = node("additional", {}, extras)
            scenario = scenario._replace(additional=(*scenario.additional, str(folder / _EXTRAS)))
        # A vehicle that is under way when its last road closes has no route until the road opens.
        lenient = any(each.tag == "rerouter" for each in extras)
        scenario = scenario._replace(scale=scenario.scale * scale)
        files[CONFIG] = _configuration(scenario, folder, lenient=lenient)
        with replacing_all(folder, files, inputs=scenario_inputs(graph.graph)) as paths:
            for name, root in files.items():
                dump(root, paths[name])
        return scenario._replace(config=str(folder / CONFIG))

    def _original(self, scenario: Scenario) -> nx.DiGraph:
        if scenario not in self._originals:
            self._originals[scenario] = read_scenario(
                scenario.config,
                net=scenario.net,
                routes=scenario.routes,
                additional=scenario.additional,
                begin=scenario.begin,
                end=scenario.end,
                scale=scenario.scale,
            ).graph
        return self._originals[scenario]


def _with_demand(scenario: Scenario, demand: EditedDemand, folder: Path, files: dict[str, Node]) -> Scenario:
    """Put the changed route and additional files among `files`, and name them in the scenario."""

    def renamed(names: tuple[str, ...], root: str) -> tuple[str, ...]:
        found = list(names)
        for number, path in enumerate(map(Path, names)):
            if path in demand.files:
                name = f"edited{number}.{root[:3]}.xml"
                files[name], found[number] = node(root, {}, demand.files[path]), str(folder / name)
        return tuple(found)

    routes = renamed(scenario.routes, "routes")
    if demand.added:
        files[_ROUTES], routes = node("routes", {}, demand.added), (*routes, str(folder / _ROUTES))
    return scenario._replace(routes=routes, additional=renamed(scenario.additional, "additional"))


def _check_expressible(original: nx.DiGraph, graph: nx.DiGraph) -> None:
    """Refuse the edits that would otherwise be lost on the way to SUMO."""
    if "journeys" not in graph.graph:
        raise InputError("SUMO needs routes or trips, and this graph's traffic is given as fractions.")
    model_only = ("length", "service_rate", "jam_density", "wave_speed")
    if set(graph) != set(original) or set(graph.edges) != set(original.edges):
        change = "adds or removes links or movements"
    elif any(
        data.get(key) != original.nodes[link].get(key)
        for link, data in graph.nodes(data=True)
        for key in model_only
    ):
        change = f"changes a link's {', '.join(model_only[:-1])} or {model_only[-1]}"
    elif graph.graph["vehicle_types"] != original.graph["vehicle_types"]:
        change = "changes the vehicle types"
    else:
        return
    raise InputError(f"The variant {change}, which cannot be written as SUMO inputs.")


def _changed_programs(original: nx.DiGraph, graph: nx.DiGraph) -> Iterator[Node]:
    for signal, program in graph.graph["signals"].items():
        if program == original.graph["signals"].get(signal):
            continue
        if program.get("switches") or program.get("type") == "NEMA" or program.get("rings"):
            raise InputError(
                f'Signal "{signal}" is NEMA, chooses its phases or switches programs, '
                "so its edit cannot be written."
            )
        keys = {"duration": "duration", "state": "state", "minDur": "min_duration", "maxDur": "max_duration"}
        keys |= {"earliestEnd": "earliest_end", "latestEnd": "latest_end"}
        children = [
            node("phase", {name: phase.get(key) for name, key in keys.items()}) for phase in program["phases"]
        ]
        children += [
            node("param", {"key": key, "value": value})
            for key, value in program.get("parameters", {}).items()
        ]
        attributes = {"id": signal, "programID": "stochnode-variant", "type": program.get("type", "static")}
        yield node("tlLogic", attributes | {"offset": program.get("offset")}, children)


def _configuration(scenario: Scenario, folder: Path, *, lenient: bool) -> Node:
    """The scenario's own options, less its outputs, with the variant's files."""

    def listed(paths: Iterable[str | Path]) -> str:
        return ",".join(
            Path(path).name if Path(path).parent == folder else listable(path, folder) for path in paths
        )

    values = {
        "net-file": listed([scenario.net]),
        "route-files": listed(scenario.routes),
        "additional-files": listed(scenario.additional),
        "begin": scenario.begin,
        "end": scenario.end,
        "scale": scenario.scale,
    } | ({"ignore-route-errors": True} if lenient else {})
    options = kept_options(scenario.config) if scenario.config else []
    values |= {name: listed(files) or value for name, value, files in options if name not in values}
    return node(
        "configuration", {}, (node(name, {"value": value}) for name, value in values.items() if value != "")
    )
