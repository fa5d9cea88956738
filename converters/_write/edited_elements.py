"""Copies of the user's elements for another file, and flows with other times or numbers."""

from collections import defaultdict
from pathlib import Path

from sumo_stochnode._support.types import Attributes
from sumo_stochnode.converters._read.demand_files import Spacing
from sumo_stochnode.converters._sumo.configuration import located
from sumo_stochnode.converters._sumo.stand_ins import INPUTS
from sumo_stochnode.converters._write.nodes import Node, copied, node
from sumo_stochnode.converters._xml import Element, parse_time

_RATES = ("period", "vehsPerHour", "perHour", "personsPerHour", "containersPerHour", "probability")
_TIMING = ("begin", "end", "number", *_RATES)


class FlowTimer:
    """Rounds even flows to whole vehicles, and carries what is left over to the next of their type."""

    def __init__(self) -> None:
        self._owed: dict[str | None, float] = defaultdict(lambda: 0.5)

    def retime(self, flow: Node, spacing: Spacing, begin: float, end: float, factor: float) -> bool:
        """Give a flow `factor` times its vehicles between two times. Returns whether any are left."""
        timing: Attributes
        if not spacing.random:
            vehicles = factor * ((end - begin) / spacing.gap if spacing.gap else spacing.number)
            number, self._owed[flow.get("type")] = divmod(self._owed[flow.get("type")] + vehicles, 1)
            timing = {"number": int(number)}
        elif "probability" in flow.attrib and factor <= spacing.gap:
            timing = {"probability": factor / spacing.gap}
        else:
            timing = {"period": f"exp({factor / spacing.gap:.12g})"}
        kept = {name: value for name, value in flow.attrib.items() if name not in _TIMING}
        flow.attrib = node("flow", kept | {"begin": begin, "end": end} | timing).attrib
        return bool(factor and timing.get("number", 1))


def standalone(element: Element) -> Node:
    """A copy that means the same in another folder, and outside the interval that it stood in."""
    copy = copied(element)
    if element.parent and element.parent.tag == "interval" and element.tag.lower().endswith("flow"):
        inherited = {
            name: text for name, text in element.parent.attributes.items() if name in ("begin", "end")
        }
        if "number" in copy.attrib and not copy.attrib.keys().isdisjoint(_RATES):
            inherited.pop("end", None)  # SUMO refuses a flow that has all three
        copy.attrib = inherited | copy.attrib
    for each in copy.iter():
        for name in [name for name in each.attrib if (each.tag, name) in INPUTS]:
            each.set(name, str(located(each.attrib[name], Path(element.file).absolute().parent)))
    return copy


def delay_stops(flow: Node, seconds: float) -> None:
    """A flow's timetable is that of its first vehicle."""
    for stop in flow.iter("stop") if seconds else ():
        for name in {"until", "arrival"} & stop.attrib.keys():
            stop.set(name, f"{parse_time(stop.attrib[name]) + seconds:.3f}")
