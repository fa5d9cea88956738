"""The check of everything that `solve` reads from a graph."""

from collections.abc import Callable, Container, Hashable, Iterable, Iterator
from itertools import chain
from operator import index as as_index
from typing import Any, TypeAlias

import networkx as nx

from sumo_stochnode._graph import rules
from sumo_stochnode._graph.fit import CORRECTIONS, FIT
from sumo_stochnode._graph.profiles import is_constant
from sumo_stochnode._graph.rules import shown
from sumo_stochnode._graph.schedule import SCHEDULE
from sumo_stochnode._support.errors import GraphError
from sumo_stochnode._support.types import Attributes

Records: TypeAlias = dict[Any, Any]  # by the link, movement or id that owns each
Faults: TypeAlias = Iterator[tuple[Any, str]]  # each with its owner
Check: TypeAlias = Callable[[Any, Attributes], list[str]]

_LISTS = (list, tuple)


def validate(graph: nx.DiGraph) -> None:
    """Raise a `GraphError` that lists every fault of the graph, if it has any.

    Attributes of your own are allowed, unless one nearly spells a known attribute that is absent.

    Args:
        graph: The scenario to check.
    """
    if not isinstance(graph, nx.DiGraph) or graph.is_multigraph():
        raise GraphError([f"It must be a networkx.DiGraph, not a {type(graph).__name__}."])
    inspection = _Inspection(graph)
    _refuse(chain(inspection.setting_faults(), inspection.road_faults()))


def validate_all_but_roads(graph: nx.DiGraph) -> None:
    """`validate` for a graph with no traffic yet, whose roads were checked as they were read."""
    inspection = _Inspection(graph)
    _refuse(chain(inspection.setting_faults(), inspection.control_faults()))


def _refuse(faults: Iterator[str]) -> None:
    if sentences := [f"{fault}." for fault in faults]:
        raise GraphError(sentences)


def _at_links(faults: Faults) -> Iterator[str]:
    return (f'link "{link}": {fault}' for link, fault in faults)


def _at_movements(faults: Iterable[tuple[Any, str]]) -> Iterator[str]:
    return (f'movement "{source}" -> "{target}": {fault}' for (source, target), fault in faults)


def _listed(record: Any, key: str) -> Any:
    """The list under a key; empty where it is absent or faulty, which the record's own check reports."""
    value = record.get(key) if isinstance(record, dict) else None
    return value if isinstance(value, _LISTS) else ()


def _keyed(record: Attributes, key: str) -> Attributes:
    value = record.get(key)
    return value if isinstance(value, dict) else {}


def _record_faults(schema: rules.Schema, records: Records) -> Faults:
    if not schema.accepts_all(list(records.values())):
        yield from ((owner, fault) for owner, record in records.items() for fault in schema.faults(record))


def _list_faults(schema: rules.Schema, owners: Records, key: str, check: Check | None = None) -> Faults:
    """The faults in the owners' lists under a key. `check` looks further at the records of good form."""
    lists = {
        owner: data[key] for owner, data in owners.items() if key in data and isinstance(data[key], _LISTS)
    }
    well_formed = schema.accepts_all(list(chain.from_iterable(lists.values())))
    if well_formed and not check:
        return
    for owner, records in lists.items():
        for index, record in enumerate(records):
            faults = [] if well_formed else schema.faults(record)
            for fault in check(owner, record) if check and not faults else faults:
                yield owner, f"{key}[{index}]: {fault}"


class _Inspection:
    """One pass over a graph, with the look-up tables that its cross-references need."""

    def __init__(self, graph: nx.DiGraph) -> None:
        self.attributes = graph.graph
        self.links = dict(graph.nodes(data=True))
        self.onward = dict(graph.adjacency())
        self.types = _keyed(graph.graph, "vehicle_types")
        self.signals = _keyed(graph.graph, "signals")
        self.footways = _keyed(graph.graph, "footways")
        self.lane_counts = {link: len(_listed(data, "lanes")) or 1 for link, data in self.links.items()}
        self.state_lengths = {signal: _state_length(program) for signal, program in self.signals.items()}

    def setting_faults(self) -> Iterator[str]:
        """Each fault of the graph's own attributes, after the place where it is."""
        yield from (f"graph: {fault}" for fault in self._graph_faults())
        for name, fault in _record_faults(rules.VEHICLE_TYPE, self.types):
            yield f'vehicle type "{name}": {fault}'
        for signal, program in self.signals.items():
            yield from (f'signal "{signal}": {fault}' for fault in _program_faults(program))
        for name, footway in self.footways.items():
            for fault in rules.FOOTWAY.faults(footway) or self._signal_faults(footway):
                yield f'footway "{name}": {fault}'

    def road_faults(self) -> Iterator[str]:
        """Those of the links and movements."""
        turns = {(link, target): data for link, own in self.onward.items() for target, data in own.items()}
        turn_faults = list(_record_faults(rules.MOVEMENT, turns))
        yield from _at_links(chain(self._link_faults(), self._fraction_faults(dict(turn_faults))))
        turn_faults += _list_faults(rules.CONNECTION, turns, "connections", self._connection_faults)
        yield from _at_movements(turn_faults)

    def control_faults(self) -> Iterator[str]:
        """Those among them of speed signs, signals and barriers, where the rest is known to be right."""
        yield from _at_links(
            _list_faults(rules.SPEED_LIMIT, self.links, "speed_limits", self._closure_faults)
        )
        yield from _at_movements(
            ((link, target), f"connections[{index}]: {fault}")
            for link, turns in self.onward.items()
            for target, data in turns.items()
            for index, way in enumerate(data["connections"])
            if "signal" in way or "barrier" in way
            for fault in self._way_control_faults(way)
        )

    def _graph_faults(self) -> Iterator[str]:
        yield from rules.GRAPH.faults(self.attributes)
        begin, end = self.attributes.get("begin", 0), self.attributes.get("end")
        if rules.is_number(begin) and rules.is_number(end) and end <= begin:
            yield f"end ({end}) must be later than begin ({begin})"
        if not self.links:
            yield "it has no links"
        for key, schema in ((FIT, rules.GRAPH_FIT), (SCHEDULE, rules.GRAPH_SCHEDULE)):
            if isinstance(record := self.attributes.get(key), dict):
                yield from (f"{key}: {fault}" for fault in schema.faults(record))

    def _link_faults(self) -> Faults:
        links = self.links
        yield from _record_faults(rules.LINK, links)
        yield from _list_faults(rules.LANE, links, "lanes")
        yield from _list_faults(rules.STREAM, links, "streams")
        yield from _list_faults(rules.ENTRY_STREAM, links, "entry_streams")
        yield from _list_faults(rules.STOP, links, "stops", self._lane_faults)
        yield from _list_faults(rules.CLOSURE, links, "closures", self._closure_faults)
        yield from _list_faults(rules.SPEED_LIMIT, links, "speed_limits", self._closure_faults)
        for link, data in links.items():
            if isinstance(walkers := data.get("walkers"), dict):
                for fault in rules.WALKERS.faults(walkers) or self._lane_faults(link, walkers):
                    yield link, f"walkers: {fault}"
        yield from self._fit_faults()
        entries = {link: _keyed(data, "entry") for link, data in links.items() if "entry" in data}
        yield from ((link, f"entry: {fault}") for link, fault in _record_faults(rules.ENTRY, entries))
        for link, data in links.items():
            if "vehicles" in data and not self.types.keys() >= (names := _keyed(data, "vehicles").keys()):
                unknown = next(name for name in names if name not in self.types)
                yield link, f'vehicles names the type "{unknown}", which vehicle_types does not have'

    def _fit_faults(self) -> Faults:
        if not (times := _listed(self.attributes.get(FIT), "times")):
            return
        fits = {link: _keyed(data, FIT) for link, data in self.links.items() if FIT in data}
        yield from ((link, f"{FIT}: {fault}") for link, fault in _record_faults(rules.LINK_FIT, fits))
        for link, fit in fits.items():
            if {len(_listed(fit, key)) for key in CORRECTIONS} not in ({0}, {len(times) - 1}):
                names = ", ".join(CORRECTIONS)
                yield link, f"{FIT}: each of {names} needs a number for each of the graph's intervals"

    def _fraction_faults(self, faulty_turns: Container[Any]) -> Faults:
        for link, turns in self.onward.items():
            if len(turns) > 1:
                fractions = [
                    fraction
                    for target, data in turns.items()
                    if (fraction := data.get("fraction")) is not None
                    and ((link, target) not in faulty_turns or rules.FRACTIONS.accepts(fraction))
                ]
                if (highest := _highest_sum(fractions)) > 1 + 10 * rules.ROUNDING:
                    yield link, f"its fractions add up to {highest:.6g}, which is more than 1"

    def _lane_faults(self, link: Hashable, record: Attributes, key: str = "lane") -> list[str]:
        count = self.lane_counts[link]
        return (
            []
            if record[key] < count
            else [f'{key} is {record[key]}, but the last lane of link "{link}" is {count - 1}']
        )

    def _closure_faults(self, link: Hashable, closure: Attributes) -> list[str]:
        return self._lane_faults(link, closure) + ["end must be later than begin"] * bool(
            closure["end"] <= closure["begin"]
        )

    def _connection_faults(self, turn: tuple[Hashable, Hashable], way: Attributes) -> list[str]:
        faults = []
        if way["from_lane"] or way["to_lane"]:
            faults = self._lane_faults(turn[0], way, "from_lane") + self._lane_faults(turn[1], way, "to_lane")
        if "signal" in way or "barrier" in way:
            faults += self._way_control_faults(way)
        for crossing in way.get("crosses") or ():
            found = rules.CROSSES.faults(crossing)
            if not found and crossing["footway"] not in self.footways:
                found = [f'it names "{crossing["footway"]}", which footways does not have']
            faults += [f"crosses: {fault}" for fault in found]
        for key in ("yields_to", "foes"):
            for foe in way.get(key) or ():
                if not self._is_connection(foe):
                    faults.append(f"{key} names {shown(foe)}, which is no [link, lane, next link, lane]")
        return faults

    def _way_control_faults(self, way: Attributes) -> list[str]:
        faults = self._signal_faults(way)
        if "barrier" in way:
            faults += [f"barrier: {fault}" for fault in self._barrier_faults(way["barrier"])]
        return faults

    def _signal_faults(self, record: Attributes) -> list[str]:
        if (signal := record.get("signal")) is None:
            return []
        if signal not in self.signals:
            return [f'it names the signal "{signal}", which signals does not have']
        if (index := record.get("signal_index")) is None:
            return ["signal_index is missing"]
        if index >= self.state_lengths[signal]:
            return [f'signal_index {index} is past the end of a state of signal "{signal}"']
        return []

    def _barrier_faults(self, barrier: Attributes) -> list[str]:
        return rules.BARRIER.faults(barrier) or [
            f"tracks names {shown(track)}, which is no [link, next link]"
            for track in barrier["tracks"]
            if not (
                rules.is_list(track) and len(track) == 2 and self._is_connection((track[0], 0, track[1], 0))
            )
        ]

    def _is_connection(self, foe: Any) -> bool:
        try:
            source, from_lane, target, to_lane = foe
            counts = self.lane_counts
            return (
                target in self.onward[source]
                and 0 <= as_index(from_lane) < counts[source]
                and 0 <= as_index(to_lane) < counts[target]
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
    if not faults and "rings" in program:
        faults += [f"rings: {fault}" for fault in rules.RINGS.faults(program["rings"])]
        for index, phase in enumerate(_listed(program["rings"], "phases")):
            faults += [f"rings: phases[{index}]: {fault}" for fault in rules.RING_PHASE.faults(phase)]
    if not faults and not any(phase["duration"] for phase in program["phases"]):
        faults.append("its phases last 0 seconds in all")
    return faults
