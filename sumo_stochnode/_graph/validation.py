"""The check of everything that `solve` reads from a graph."""

from collections.abc import Hashable, Iterator
from typing import Any

import networkx as nx

from sumo_stochnode._errors import GraphError
from sumo_stochnode._graph import rules
from sumo_stochnode._graph.profiles import is_constant
from sumo_stochnode._graph.rules import is_index, is_list, shown
from sumo_stochnode._types import Attributes


def validate(graph: nx.DiGraph) -> None:
    """Raise a `GraphError` that lists every fault of the graph, if it has any.

    Attributes of your own are allowed, unless one nearly spells a known attribute that is absent.
    """
    if not isinstance(graph, nx.DiGraph) or graph.is_multigraph():
        raise GraphError([f"It must be a networkx.DiGraph, not a {type(graph).__name__}."])
    faults = [f"{place}: {fault}." for place, fault in _Inspection(graph).faults()]
    if faults:
        raise GraphError(faults)


def _listed(record: Any, key: str) -> Any:
    """The list under a key; empty where it is absent or faulty, which the record's own check reports."""
    value = record.get(key) if isinstance(record, dict) else None
    return value if is_list(value) else ()


def _keyed(record: Attributes, key: str) -> Attributes:
    value = record.get(key)
    return value if isinstance(value, dict) else {}


class _Inspection:
    """One pass over a graph, with the look-up tables that its cross-references need."""

    def __init__(self, graph: nx.DiGraph) -> None:
        self.graph = graph
        self.types = _keyed(graph.graph, "vehicle_types")
        self.signals = _keyed(graph.graph, "signals")
        self.lane_counts = {link: len(_listed(data, "lanes")) or 1 for link, data in graph.nodes(data=True)}
        self.state_lengths = {signal: _state_length(program) for signal, program in self.signals.items()}
        self.turns = dict(graph.adjacency())

    def faults(self) -> Iterator[tuple[str, str]]:
        """Each fault, with the place where it is."""
        yield from (("graph", fault) for fault in self._graph_faults())
        for name, vehicle_type in self.types.items():
            yield from (
                (f'vehicle type "{name}"', fault) for fault in rules.VEHICLE_TYPE.faults(vehicle_type)
            )
        for signal, program in self.signals.items():
            yield from ((f'signal "{signal}"', fault) for fault in _program_faults(program))
        for link, data in self.graph.nodes(data=True):
            for fault in self._link_faults(link, data):
                yield f'link "{link}"', fault
            fractions = []
            for target, movement in self.turns[link].items():
                faults = rules.MOVEMENT.faults(movement)
                fraction = movement.get("fraction")
                if fraction is not None and (not faults or rules.FRACTIONS.accepts(fraction)):
                    fractions.append(fraction)
                for index, connection in enumerate(_listed(movement, "connections")):
                    for fault in self._connection_faults(link, target, connection):
                        faults.append(f"connections[{index}]: {fault}")
                for fault in faults:
                    yield f'movement "{link}" -> "{target}"', fault
            if len(fractions) > 1 and (highest := _highest_sum(fractions)) > 1 + 10 * rules.ROUNDING:
                yield f'link "{link}"', f"its fractions add up to {highest:.6g}, which is more than 1"

    def _graph_faults(self) -> Iterator[str]:
        yield from rules.GRAPH.faults(self.graph.graph)
        begin, end = self.graph.graph.get("begin", 0), self.graph.graph.get("end")
        if rules.is_number(begin) and rules.is_number(end) and end <= begin:
            yield f"end ({end}) must be later than begin ({begin})"
        if not self.lane_counts:
            yield "it has no links"

    def _link_faults(self, link: Hashable, data: Attributes) -> list[str]:
        faults = rules.LINK.faults(data)
        for index, lane in enumerate(_listed(data, "lanes")):
            for fault in rules.LANE.faults(lane):
                faults.append(f"lanes[{index}]: {fault}")
        if entry := _keyed(data, "entry"):
            faults += [f"entry: {fault}" for fault in rules.ENTRY.faults(entry)]
        for name in _keyed(data, "vehicles"):
            if name not in self.types:
                faults.append(f'vehicles names the type "{name}", which vehicle_types does not have')
        for key, schema in (("stops", rules.STOP), ("closures", rules.CLOSURE)):
            for index, record in enumerate(_listed(data, key) if key in data else ()):
                found = schema.faults(record) or self._lane_faults(link, record, "lane")
                if not found and key == "closures" and record["end"] <= record["begin"]:
                    found = ["end must be later than begin"]
                faults += [f"{key}[{index}]: {fault}" for fault in found]
        return faults

    def _lane_faults(self, link: Hashable, record: Attributes, key: str) -> list[str]:
        count = self.lane_counts[link]
        if record[key] < count:
            return []
        return [f'{key} is {record[key]}, but the last lane of link "{link}" is {count - 1}']

    def _connection_faults(self, link: Hashable, target: Hashable, connection: Any) -> list[str]:
        faults = rules.CONNECTION.faults(connection)
        if faults:
            return faults
        faults += self._lane_faults(link, connection, "from_lane")
        faults += self._lane_faults(target, connection, "to_lane")
        signal, index = connection.get("signal"), connection.get("signal_index")
        if signal is not None:
            if signal not in self.signals:
                faults.append(f'it names the signal "{signal}", which signals does not have')
            elif index is None:
                faults.append("signal_index is missing")
            elif index >= self.state_lengths[signal]:
                faults.append(f'signal_index {index} is past the end of a state of signal "{signal}"')
        for key in ("yields_to", "foes"):
            for foe in connection.get(key) or ():
                if not self._is_connection(foe):
                    faults.append(f"{key} names {shown(foe)}, which is no [link, lane, next link, lane]")
        return faults

    def _is_connection(self, foe: Any) -> bool:
        try:
            source, from_lane, target, to_lane = foe
            return bool(
                target in self.turns[source]
                and is_index(from_lane)
                and from_lane < self.lane_counts[source]
                and is_index(to_lane)
                and to_lane < self.lane_counts[target]
            )
        except (KeyError, TypeError, ValueError):
            return False


def _highest_sum(fractions: list[Any]) -> float:
    """The highest value that the sum of valid fraction profiles takes."""
    first = 0.0
    changes: dict[float, float] = {}
    for profile in fractions:
        if is_constant(profile):
            first += profile
            continue
        previous = profile[0][1]
        first += previous
        for start, value in profile:
            changes[start] = changes.get(start, 0.0) + value - previous
            previous = value
    highest = current = first
    for start in sorted(changes):
        current += changes[start]
        if current > highest:
            highest = current
    return highest


def _state_length(program: Any) -> float:
    """The length of the shortest state of a program and of those that follow it."""
    phases = [phase for part in (program, *_listed(program, "switches")) for phase in _listed(part, "phases")]
    states = [phase.get("state") for phase in phases if isinstance(phase, dict)]
    return min((len(state) for state in states if isinstance(state, str)), default=float("inf"))


def _program_faults(program: Any) -> list[str]:
    faults = _cycle_faults(program)
    for index, switch in enumerate(_listed(program, "switches")):
        found = _cycle_faults(switch)
        if isinstance(switch, dict) and switch.get("time") is None:
            found.append("time is missing")
        faults += [f"switches[{index}]: {fault}" for fault in found]
    return faults


def _cycle_faults(program: Any) -> list[str]:
    faults = rules.PROGRAM.faults(program)
    for index, phase in enumerate(_listed(program, "phases")):
        faults += [f"phases[{index}]: {fault}" for fault in rules.PHASE.faults(phase)]
    if not faults and not any(phase["duration"] for phase in program["phases"]):
        faults.append("its phases last 0 seconds in all")
    return faults
