"""Which program each signal runs, and when: the last one loaded, unless a WAUT switches them."""

import math
from contextlib import suppress
from copy import deepcopy

from sumo_stochnode._routing.network import on_link
from sumo_stochnode._support.errors import InputError
from sumo_stochnode._support.types import Attributes
from sumo_stochnode.converters._read import sumolib_net
from sumo_stochnode.converters._read.config import Config
from sumo_stochnode.converters._read.network import NetFile
from sumo_stochnode.converters._read.omissions import Omissions
from sumo_stochnode.converters._read.programs import read_offset, read_program
from sumo_stochnode.converters._read.right_of_way import Connection
from sumo_stochnode.converters._xml import Element

MAX_SWITCHES = 10_000  # of one WAUT within the time window

_OFF = "off"
_RAIL_JUNCTIONS = ("rail_signal", "rail_crossing")
# The parameters of a rail crossing, with SUMO's defaults.
BARRIER = {"time-gap": 15.0, "space-gap": -1.0, "min-green": 5.0, "opening-delay": 3.0}
BARRIER |= {"opening-time": 3.0, "yellow-time": 5.0}
# Options that set the default of a parameter, by the type of program.
_DEFAULTS = {
    "actuated": {
        "tls.actuated.jam-threshold": "jam-threshold",
        "tls.actuated.detector-length": "detector-length",
    },
    "delay_based": {"tls.delay_based.detector-range": "detectorRange"},
}
_SHORT_JAM = 3.0  # seconds for which a vehicle that starts from rest may cover a loop


def _takes_starting_for_a_jam(parameters: dict[str, str]) -> bool:
    with suppress(ValueError):
        values = [float(value) for key, value in parameters.items() if key.startswith("jam-threshold")]
        return any(0 < value < _SHORT_JAM for value in values)
    return False


class Signals:
    """Collects tlLogic, WAUT and wautJunction elements in loading order."""

    def __init__(self, network: NetFile, config: Config, begin: float, omissions: Omissions) -> None:
        self._config = config
        self._network = network
        self._begin = begin
        self._omissions = omissions
        self._logics: dict[str, dict[str, Element]] = {}  # by signal, then by programID
        self._offsets: dict[tuple[str, str], float] = {}
        self._active: dict[str, str] = {}
        self._wauts: dict[str, Element] = {}
        self._switched_by: dict[str, Element] = {}
        self._loaded_late: dict[str, str] = {}  # the program loaded last, after a signal's wautJunction
        self._barriers: dict[str, dict[str, float]] = {}
        self._detectors: dict[str, Element] = {}
        for logic in network.signal_elements:
            self._logics.setdefault(logic.text("id"), {})
            self.add_logic(logic)

    def add_logic(self, logic: Element) -> None:
        signal_id, name = logic.text("id"), logic.attributes.get("programID", "<unknown>")
        if signal_id not in self._logics and signal_id not in self._network.controlled:
            raise logic.error(f"is for a signal that {self._network.file} does not have")
        if self._network.junction_types.get(signal_id) in _RAIL_JUNCTIONS:
            for param in logic.all("param"):
                if param.text("key") in BARRIER:
                    value = param.time("value", least=-math.inf if param.text("key") == "space-gap" else 0)
                    self._barriers.setdefault(signal_id, {})[param.text("key")] = value
            return
        known = self._logics.setdefault(signal_id, {})
        if name == _OFF or logic.attributes.get("type") == _OFF:
            self._active[signal_id] = self._loaded_late[signal_id] = _OFF
        elif logic.all("phase"):
            if name in known:
                raise logic.error(f'defines program "{name}" again. Give it another programID')
            known[name] = logic
            self._active[signal_id] = self._loaded_late[signal_id] = name
        elif name in known:
            known[name].children += logic.all("param")
        else:
            raise logic.error(f'has no phases, and there is no program "{name}" whose offset it could set')
        if logic.all("phase") or "offset" in logic.attributes:
            self._offsets[signal_id, name] = read_offset(logic, self._begin)

    def add_detector(self, loop: Element) -> None:
        self._detectors[loop.text("id")] = loop

    def add_waut(self, waut: Element) -> None:
        self._wauts[waut.text("id")] = waut

    def add_waut_junction(self, element: Element) -> None:
        waut_id, signal_id = element.text("wautID"), element.text("junctionID")
        if waut_id not in self._wauts:
            raise element.error(f'names the WAUT "{waut_id}", which is not defined before it')
        if signal_id not in self._logics:
            raise element.error(f'names the signal "{signal_id}", which {self._network.file} does not have')
        if element.attributes.get("procedure") in ("GSP", "Stretch"):
            self._omissions.add("Gradual switches between signal programs are modelled as instant", element)
        self._switched_by[signal_id] = self._wauts[waut_id]
        self._loaded_late.pop(signal_id, None)

    def finish(self, end: float, *, all_off: bool, with_trains: bool) -> dict[str, Attributes]:
        """The graph's `signals`. Connections whose signal never shines lose it."""
        signals = {}
        for signal_id, connections in self._network.controlled.items():
            junction_type = self._network.junction_types.get(signal_id)
            if junction_type in _RAIL_JUNCTIONS:
                if junction_type == "rail_crossing":
                    _add_barrier(connections, BARRIER | self._barriers.get(signal_id, {}))
                elif with_trains:
                    self._omissions.add(
                        "Rail signals only keep trains apart that follow one another",
                        f'junction "{signal_id}"',
                    )
                _open(connections)
                continue
            schedule = [(self._begin, _OFF)] if all_off else self._schedule(signal_id, end)
            if all(name == _OFF for _, name in schedule):
                _switch_off(connections)
                continue
            programs = {
                name: self._program(signal_id, name) for name in dict.fromkeys(dict(schedule).values())
            }
            signals[signal_id] = programs[schedule[0][1]]
            if signal_id in self._switched_by:
                switches = [{**deepcopy(programs[name]), "time": time} for time, name in schedule[1:]]
                signals[signal_id]["switches"] = switches
            _open([connection for connection in connections if "signal" not in connection.record])
        return signals

    def _schedule(self, signal_id: str, end: float) -> list[tuple[float, str]]:
        """The programs that run within the window, each with the time at which it starts."""
        if signal_id not in self._active:
            advice = f" {sumolib_net.ADVICE}." if self._network.file == sumolib_net.NAME else ""
            raise InputError(f'{self._network.file}: signal "{signal_id}" has no program.{advice}')
        waut = self._switched_by.get(signal_id)
        if waut is None:
            return [(self._begin, self._active[signal_id])]
        schedule = {self._begin: waut.text("startProg")}
        for time, name in _switches(waut, self._begin, end):
            schedule[max(time, self._begin)] = name
        schedule[self._begin] = self._loaded_late.get(signal_id, schedule[self._begin])
        for name in schedule.values():
            if name != _OFF and name not in self._logics[signal_id]:
                raise waut.error(f'switches to program "{name}", which signal "{signal_id}" does not have')
        return list(schedule.items())

    def _program(self, signal_id: str, name: str) -> Attributes:
        records = [each.record for each in self._network.controlled[signal_id] if "signal" in each.record]
        needed = 1 + max((record["signal_index"] for record in records), default=0)
        if name == _OFF:
            states = {record["signal_index"]: "o" if record["state"] == "o" else "O" for record in records}
            some_phase = next(iter(self._logics[signal_id].values())).all("phase")[0]
            state = "".join(states.get(index, "o") for index in range(len(some_phase.text("state"))))
            phases = [{"duration": 120.0, "state": state}]
            return {"type": "static", "program": _OFF, "offset": 0.0, "phases": phases, "parameters": {}}
        logic = self._logics[signal_id][name]
        program = read_program(logic, self._offsets[signal_id, name], self._begin, self._omissions)
        if (given := len(program["phases"][0]["state"])) < needed:
            raise logic.error(f"has states of {given} letters, but the signal has {needed} links")
        for option, key in _DEFAULTS.get(program["type"], {}).items():
            if self._config.text(option):
                program["parameters"].setdefault(key, str(self._config.time(option, 0, least=-math.inf)))
        if program["type"] == "actuated" and _takes_starting_for_a_jam(program["parameters"]):
            kind = (
                f"A jam-threshold below {_SHORT_JAM:g} s is only roughly modelled: greens come out too long"
            )
            self._omissions.add(kind, logic)
        if program["type"] != "static" and (detectors := self._named_detectors(logic, program)):
            program["detectors"] = detectors
        return program

    def _named_detectors(self, logic: Element, program: Attributes) -> dict[str, float]:
        """For each lane whose parameter names a loop, the metres from that loop to the stop line."""
        detectors = {}
        for lane_id, name in program["parameters"].items():
            if lane_id not in self._network.lanes or name == "NO_DETECTOR":
                continue
            loop = self._detectors.get(name)
            if loop is None or program["type"] != "actuated" or loop.text("lane") not in self._network.lanes:
                self._omissions.add("Own detectors are ignored, but for the loops of actuated signals", logic)
                continue
            link_id, own_id = (self._network.lanes[each][0] for each in (loop.text("lane"), lane_id))
            length = self._network.links[link_id]["length"]
            metres = length - on_link(loop.number("pos", least=-math.inf), length)
            if link_id != own_id:
                metres += self._network.links[own_id]["length"]
                if not self._network.graph.has_edge(link_id, own_id):
                    self._omissions.add("Signals' own loops that lie off their approach are ignored", loop)
                    continue
            detectors[lane_id] = round(metres, 6)
        return detectors


def _switches(waut: Element, begin: float, end: float) -> list[tuple[float, str]]:
    reference, period = waut.time("refTime", 0.0, least=-math.inf), waut.time("period", 0.0)
    switches = [(reference + each.time("time"), each.text("to")) for each in waut.all("wautSwitch")]
    if period:
        switches = [(time % period, name) for time, name in switches]
    if period and any(time > begin for time, _ in switches):  # SUMO repeats only if a first switch is ahead
        if (end - begin) / period * len(switches) > MAX_SWITCHES:
            raise waut.error(f"switches more often than the limit of {MAX_SWITCHES} times")
        rounds = range(int(end // period) + 1)
        switches = [(time + count * period, name) for count in rounds for time, name in switches]
    return sorted((switch for switch in switches if switch[0] < end), key=lambda switch: switch[0])


def _add_barrier(connections: list[Connection], timing: dict[str, float]) -> None:
    """At a rail crossing the road's connections have a signal, and the tracks have none."""
    tracks = dict.fromkeys((key[0], key[2]) for key, record in connections if "signal" not in record)
    for _, record in connections:
        if tracks and "signal" in record:
            record["barrier"] = {name.replace("-", "_"): value for name, value in timing.items()}
            record["barrier"]["tracks"] = [list(track) for track in tracks]


def _open(connections: list[Connection]) -> None:
    """Let traffic pass with nothing to wait for."""
    for _, record in connections:
        for key in ("signal", "signal_index", "yields_to", "wait_at"):
            record.pop(key, None)
        record["state"] = "M"


def _switch_off(connections: list[Connection]) -> None:
    """Fall back on the junction's right of way. Only drivers on the main road still wait inside it."""
    main_roads = {key[0] for key, record in connections if record["state"] == "O"}
    for key, record in connections:
        record.pop("signal", None)
        record.pop("signal_index", None)
        record["state"] = {"O": "M", "o": "m"}.get(record["state"], record["state"])
        if key[0] not in main_roads:
            record.pop("wait_at", None)
