"""Walking the additional and route files in SUMO's order, and handing each element to its reader."""

import heapq
import math
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from sumo_stochnode._support.errors import InputError
from sumo_stochnode.converters._read.config import Config, existing_file
from sumo_stochnode.converters._read.departures import Window
from sumo_stochnode.converters._read.network import NetFile
from sumo_stochnode.converters._read.omissions import Omissions
from sumo_stochnode.converters._read.persons import TRIGGERS, Persons
from sumo_stochnode.converters._read.rerouters import Rerouters
from sumo_stochnode.converters._read.signals import Signals
from sumo_stochnode.converters._read.speed_signs import SpeedSigns
from sumo_stochnode.converters._read.stops import PLACES
from sumo_stochnode.converters._read.turns import Turns
from sumo_stochnode.converters._read.vehicles import Vehicles
from sumo_stochnode.converters._xml import Element, read_elements

MAX_INCLUDE_DEPTH = 32
MAX_INCLUDES = 10_000

_VEHICLES = ("vehicle", "trip", "flow")
_DEPARTING = frozenset((*_VEHICLES, "person", "personFlow", "container", "containerFlow"))
_SIGNAL_ELEMENTS = ("tlLogic", "WAUT", "wautJunction")
_CONTAINERS = ("interval", "routes", "additional", "tazs")


class Loader:
    """Reads every file of a scenario but its network."""

    def __init__(self, network: NetFile, config: Config, window: Window, omissions: Omissions) -> None:
        self.signals = Signals(network, config, window.begin, omissions)
        self.vehicles = Vehicles(network, config, window, omissions)
        self.turns = Turns(network, config, omissions)
        self.files: list[Path] = []
        self.departure_range = math.inf, -math.inf  # of all vehicles, in the window or not
        self.rerouters = Rerouters(network, self.vehicles, omissions)
        self.speed_signs = SpeedSigns(network, omissions)
        self._persons = Persons(network, self.vehicles, config, window, omissions)
        self.walkers = self._persons.walkers
        self._window = window
        self._omissions = omissions
        self._audit = network.audit
        self._route_steps = config.time("route-steps", 200.0, least=-math.inf)
        self._readers: dict[str, Callable[[Element], object]] = {
            "vType": self.vehicles.types.add_type,
            "vTypeDistribution": self.vehicles.types.add_distribution,
            "route": self.vehicles.planner.routes.add,
            "routeDistribution": self.vehicles.planner.routes.add,
            "taz": self.vehicles.planner.trip_ends.add_zone,
            "tlLogic": self.signals.add_logic,
            **dict.fromkeys(("inductionLoop", "e1Detector"), self.signals.add_detector),
            "rerouter": lambda element: self.rerouters.add(self._completed(element)),
            "variableSpeedSign": lambda element: self.speed_signs.add(self._completed(element)),
            "WAUT": self.signals.add_waut,
            "wautJunction": self.signals.add_waut_junction,
            "edgeRelation": self.turns.add_relation,
            "fromEdge": self.turns.add_from_edge,
            "sink": self.turns.add_sinks,
            **dict.fromkeys(PLACES, self.vehicles.planner.stops.add_place),
        }

    def read(self, additional: Sequence[Path], routes: Sequence[Path]) -> None:
        for path in additional:
            deque(self._load(path, is_additional=True), maxlen=0)
        # SUMO reads its route files side by side, so a later file can define what an earlier one uses.
        loads = [self._load(path, is_additional=False) for path in routes]
        deque(heapq.merge(*loads), maxlen=0)
        self._persons.finish()

    def _load(self, path: Path, *, is_additional: bool) -> Iterator[float]:
        """Read a file. In a route file, pause at each new stretch of departures and drop unsorted ones."""
        in_steps = self._route_steps > 0 and not is_additional
        latest = 0.0
        step = 0.0
        for element in self._elements(path, ()):
            self._audit.check([element], "additional")
            if element.tag not in _DEPARTING:
                self._define(element, is_additional)
            elif (element.attributes.get("depart") or element.attributes.get("begin")) in TRIGGERS:
                if element.tag in _VEHICLES:
                    self._persons.add_waiting_vehicle(element)
            elif (start := self._window.start_of(element)) < latest and in_steps:
                if count := self._window.departures(element, start).vehicles:
                    kind = "Departures that are out of order in their route file are dropped, as in SUMO"
                    self._omissions.add(kind, element, count)
            else:
                self._depart(element, start)
                if "line" not in element.attributes:  # public transport may stand ahead of its time
                    latest = start
                if in_steps and (reached := (latest - self._window.begin) // self._route_steps) > step:
                    step = reached
                    yield step

    def _depart(self, element: Element, start: float) -> None:
        if element.tag not in _VEHICLES:
            self._persons.add(element, start)
            return
        earliest, latest = self.departure_range
        if not earliest <= start <= latest:
            self.departure_range = min(earliest, start), max(latest, start)
        self.vehicles.add(element, start)

    def _define(self, element: Element, is_additional: bool) -> None:
        if element.tag in _SIGNAL_ELEMENTS and not is_additional:
            self._omissions.add("Signal programs in route files are ignored, as in SUMO", element)
        elif element.tag in ("rerouter", "variableSpeedSign") and not is_additional:
            self._omissions.add(f"A {element.tag} in a route file is ignored, as in SUMO", element)
        elif element.tag in self._readers:
            self._readers[element.tag](element)

    def _elements(self, path: Path, including: tuple[Path, ...]) -> Iterator[Element]:
        """The elements of a file, with those of the files that it includes in their place."""
        self.files.append(path)
        chain = (*including, path.resolve())
        elements = read_elements(path, containers=_CONTAINERS)
        root = next(elements)
        if root.tag == "net" or root.tag.lower().endswith("configuration"):
            kind = "network" if root.tag == "net" else "configuration"
            raise InputError(f"{root.place}: this is a {kind}, not a route or additional file.")
        if root.tag in _DEPARTING or root.tag in self._readers:  # an included file may be a single element
            root.children = list(elements)
            yield root
        for element in elements:
            if element.tag == "include":
                yield from self._elements(self._included(element, chain), chain)
            else:
                yield element

    def _completed(self, trigger: Element) -> Element:
        """A rerouter or speed sign with the intervals or steps of the files that it names."""
        chain = (Path(trigger.file).resolve(),)
        paths = [self._included(include, chain) for include in trigger.all("include")]
        if trigger.attributes.get("file"):
            paths.append(existing_file(trigger.text("file"), Path(trigger.file).parent, trigger))
        for path in paths:
            self.files.append(path)
            root, *root.children = read_elements(path)
            self._audit.check(parts := _timed_parts(root), trigger.tag)
            trigger.children += parts
        return trigger

    def _included(self, include: Element, chain: tuple[Path, ...]) -> Path:
        path = existing_file(include.text("href"), Path(include.file).parent, include)
        if path.resolve() in chain:
            names = " -> ".join(file.name for file in (*chain, path))
            raise include.error(f"closes a cycle of files that include each other: {names}")
        if len(chain) > MAX_INCLUDE_DEPTH or len(self.files) > MAX_INCLUDES:
            raise include.error(
                f"passes the limit of {MAX_INCLUDES} files, or of {MAX_INCLUDE_DEPTH} nested ones"
            )
        return path


def _timed_parts(element: Element) -> list[Element]:
    """The intervals and steps in an element, under whatever names it wraps them."""
    if element.tag in ("interval", "step"):
        return [element]
    return [part for child in element.children for part in _timed_parts(child)]
