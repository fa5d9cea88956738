"""When a vehicle or flow departs within the time window."""

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

from sumo_stochnode._routing.flows import EvenFlow
from sumo_stochnode.converters._xml import MAX_MAGNITUDE, Element

MAX_EXACT_PER_FLOW = 5_000  # an evenly spaced flow of more vehicles is kept as a rate
MAX_EXACT_IN_ALL = 2_000_000  # and so is every flow once this many have been listed

_DAY = 86_400.0
_RATES = ("period", "vehsPerHour", "perHour", "personsPerHour", "containersPerHour", "probability")
_POISSON = re.compile(r"exp\((.*)\)")


class Departures(NamedTuple):
    """Exact times with the vehicles that each stands for, or else a rate from `begin` to `end`."""

    times: Sequence[float] = ()
    weight: float = 1.0
    rate: float = 0.0
    begin: float = 0.0
    end: float = 0.0
    random: bool = False
    flow: EvenFlow | None = None  # that the times come from

    @property
    def vehicles(self) -> float:
        return len(self.times) * self.weight + self.rate * (self.end - self.begin)


class Window:
    """The simulated time, which ends at infinity if no end is set, and the scale of all demand."""

    def __init__(self, begin: float, end: float, scale: float) -> None:
        self.begin = begin
        self.end = end
        self.scale = scale
        self._exact_left = MAX_EXACT_IN_ALL

    def start_of(self, element: Element) -> float:
        """The time by which SUMO sorts a vehicle, person or flow."""
        if not is_flow(element):
            return self.begin if element.text("depart") == "begin" else element.time("depart")
        holder = _holder_of(element, "begin")
        return self.begin if holder.attributes.get("begin", "begin") == "begin" else holder.time("begin")

    def departures(
        self, element: Element, start: float, scale: float = 1.0, count_scale: float | None = None
    ) -> Departures:
        """Those of a vehicle or flow that starts at `start`.

        `scale` comes on top of the window's. `count_scale` takes its place for the number of a spaced flow.
        """
        count_scale = self.scale * (scale if count_scale is None else count_scale)
        scale *= self.scale
        if not is_flow(element):
            return Departures((start,) if self.begin <= start < self.end and scale else (), scale)
        gap, number, end, random = self._spacing(element, start)
        if not (number and scale) or start >= self.end:
            return Departures()
        first, end = max(start, self.begin), min(end, self.end)
        if random:
            # Before the window SUMO counts the vehicles of a Poisson flow off, but draws none by probability.
            gone = 0.0 if "probability" in element.attributes else (first - start) / gap
            end = min(end, first + (number * scale - gone) * gap / scale) if gone < number else first
            return (
                Departures(rate=scale / gap, begin=first, end=end, random=True)
                if end > first
                else Departures()
            )
        if gap == 0:
            count = math.floor(number * count_scale + 0.5)
            if start < self.begin or count > min(MAX_EXACT_PER_FLOW, self._exact_left):
                return Departures((start,) if start >= self.begin else (), count)
        skipped = math.ceil((first - start) / gap - 1e-9) if gap else 0  # at the file's own gap
        if skipped >= number:
            return Departures()
        first = start + skipped * gap
        return self._spaced(
            EvenFlow(first, gap / scale, number * count_scale, skipped, min(end, MAX_MAGNITUDE))
        )

    def _spaced(self, flow: EvenFlow) -> Departures:
        count = flow.vehicles()
        if count > min(MAX_EXACT_PER_FLOW, self._exact_left):
            end = min(flow.first + count * flow.gap, flow.last)
            return (
                Departures(rate=1 / flow.gap, begin=flow.first, end=end) if end > flow.first else Departures()
            )
        self._exact_left -= count
        return Departures([time for time in flow.times() if self.begin <= time < self.end], flow=flow)

    def _spacing(self, flow: Element, start: float) -> tuple[float, float, float, bool]:
        """A flow's mean gap, its number and end (either may be infinite), and whether it is random."""
        rates = [name for name in _RATES if name in flow.attributes]
        number = flow.integer("number") if "number" in flow.attributes else math.inf
        if len(rates) > 1:
            raise flow.error(f"has both {rates[0]} and {rates[1]}. Keep one")
        if not rates and number == math.inf:
            raise flow.error("needs one of number, period, vehsPerHour and probability")
        if rates and number < math.inf and "end" in flow.attributes:
            raise flow.error(f"has {rates[0]}, number and end. Keep two of them")
        holder = _holder_of(flow, "end")
        if "end" in holder.attributes:
            end = holder.time("end")
            if end < start:
                raise flow.error(f"ends at {end:g} s, before it begins at {start:g} s")
        elif rates and number < math.inf:
            end = math.inf
        else:
            end = self.end if self.end < math.inf else start + _DAY
        if not rates:
            return max(0.0, end - start) / max(number, 1), number, end, False
        gap, random = _gap(flow, rates[0])
        if number == math.inf and not random:
            # SUMO counts with the gap in whole milliseconds, which can add a vehicle at the very end.
            number = max(0, math.ceil((end - start) / (round(gap, 3) or gap) - 1e-9))
        return gap, number, end, random


def is_flow(element: Element) -> bool:
    return element.tag.endswith(("flow", "Flow"))


def is_spaced(element: Element) -> bool:
    """Whether it is a flow that SUMO scales by its gaps, and not by copying and dropping vehicles."""
    return is_flow(element) and "probability" not in element.attributes


def _holder_of(flow: Element, name: str) -> Element:
    """The flow, or the interval around it from which it inherits the attribute."""
    inherits = name not in flow.attributes and flow.parent is not None and flow.parent.tag == "interval"
    return flow.parent if inherits and flow.parent else flow


def _gap(flow: Element, name: str) -> tuple[float, bool]:
    if name == "probability":
        return 1 / max(flow.positive(name, most=1), 1e-15), True
    if name != "period":
        return 3600 / max(flow.positive(name), 1e-15), False
    if poisson := _POISSON.fullmatch(flow.text(name).strip()):
        rate = Element(flow.tag, {**flow.attributes, name: poisson[1]}, flow.file, flow.line).positive(name)
        return 1 / max(rate, 1e-15), True
    if flow.time(name) < 1e-15:
        raise flow.bad_value(name, "above 0")
    return flow.time(name), False
