"""The route and additional files element by element, each vehicle with what the importer makes of it."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import networkx as nx

from sumo_stochnode._support.types import Attributes
from sumo_stochnode.converters._read.config import Config
from sumo_stochnode.converters._read.departures import Departures, Window, is_flow
from sumo_stochnode.converters._read.journeys import Alternatives
from sumo_stochnode.converters._read.loader import Loader
from sumo_stochnode.converters._read.network import NetFile
from sumo_stochnode.converters._read.omissions import Omissions
from sumo_stochnode.converters._read.vehicle_types import DEFAULT_TYPE
from sumo_stochnode.converters._xml import Element, read_elements


class Spacing(NamedTuple):
    """Of a flow as it is written, before any scale."""

    gap: float
    number: float  # may be infinite
    random: bool


class Reading(NamedTuple):
    """A vehicle, trip or flow that departs in the time window."""

    departures: Departures
    plans: Alternatives
    spacing: Spacing | None  # None but for a flow


class DemandFiles(NamedTuple):
    files: dict[Path, list[Element]]  # with included files in their place
    starts: dict[Element, float]  # of all that departs, persons too
    readings: dict[Element, Reading]
    journeys: list[Attributes]  # before any rerouter has changed them


def read_demand_files(graph: nx.DiGraph) -> DemandFiles:
    """Read the files behind an imported graph once more."""
    origin, omissions = graph.graph["sumo"], Omissions()
    config = Config(origin["config"])
    internal_links = not config.flag("no-internal-links")
    network = NetFile(read_elements(origin["net"]), omissions, internal_links=internal_links)
    network.graph.graph["sumo"] = origin
    window = _RecordingWindow(graph.graph["begin"], graph.graph["end"], origin["scale"])
    loader = _RecordingLoader(network, config, window, omissions)
    loader.read(*([Path(name) for name in origin[key]] for key in ("additional", "routes")))
    return loader.found._replace(journeys=loader.vehicles.journeys.records())


class _RecordingWindow(Window):
    last = Departures()

    def departures(
        self, element: Element, start: float, scale: float = 1.0, count_scale: float | None = None
    ) -> Departures:
        self.last = super().departures(element, start, scale, count_scale)
        return self.last

    def spacing_of(self, element: Element, start: float) -> Spacing | None:
        if not is_flow(element):
            return None
        gap, number, _, random = self._spacing(element, start)
        return Spacing(gap, number, random)


class _RecordingLoader(Loader):
    _window: _RecordingWindow

    def __init__(
        self, network: NetFile, config: Config, window: _RecordingWindow, omissions: Omissions
    ) -> None:
        super().__init__(network, config, window, omissions)
        self.found = DemandFiles({}, {}, {}, [])

    def _elements(self, path: Path, including: tuple[Path, ...]) -> Iterator[Element]:
        kept = [] if including else self.found.files.setdefault(path, [])
        for element in super()._elements(path, including):
            kept.append(element)
            yield element

    def _completed(self, trigger: Element) -> Element:
        """Complete a copy, so that the element that is kept stays as it was written."""
        copy = trigger.without_children()
        copy.children = list(trigger.children)
        return super()._completed(copy)

    def _depart(self, element: Element, start: float) -> None:
        super()._depart(element, start)
        self.found.starts[element] = start
        if element.tag in ("vehicle", "trip", "flow") and (departures := self._window.last).vehicles:
            fleets = self.vehicles.types.fleets(element.attributes.get("type", DEFAULT_TYPE), element)
            plans = self.vehicles.planner.alternatives(element, fleets, start)
            self.found.readings[element] = Reading(departures, plans, self._window.spacing_of(element, start))
