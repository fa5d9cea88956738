"""How a vehicle enters and leaves the road: departLane, departPos, departSpeed and arrivalPos."""

import math
from typing import NamedTuple

from sumo_stochnode.converters._read.config import Config
from sumo_stochnode.converters._read.journeys import Manner
from sumo_stochnode.converters._xml import Element


class _Attribute(NamedTuple):
    key: str  # in a journey
    keywords: tuple[str, ...]
    least: float = 0
    option: str = ""  # that sets its default


_POSITIONS = ("random", "random_free", "random_location", "free", "base", "last", "stop", "splitFront")
_ATTRIBUTES = {
    "departLane": _Attribute(
        "depart_lane",
        ("random", "free", "allowed", "best", "best_prob", "first"),
        option="default.departlane",
    ),
    "departSpeed": _Attribute(
        "depart_speed",
        ("random", "max", "desired", "speedLimit", "last", "avg"),
        option="default.departspeed",
    ),
    "departPos": _Attribute("depart_position", _POSITIONS, -math.inf),
    "arrivalPos": _Attribute("arrival_position", ("random", "max", "center"), -math.inf),
}


class Manners:
    """Reads these attributes, each combination of them once."""

    ATTRIBUTES = tuple(_ATTRIBUTES)

    def __init__(self, config: Config) -> None:
        self._defaults = {
            attribute.key: _value(config.option(attribute.option), "value", attribute)
            for attribute in _ATTRIBUTES.values()
            if config.text(attribute.option)
        }
        self._known: dict[tuple[str | None, ...], Manner] = {}

    def of(self, vehicle: Element) -> Manner:
        texts = tuple(map(vehicle.attributes.get, _ATTRIBUTES))
        if texts not in self._known:
            given = {
                attribute.key: _value(vehicle, name, attribute)
                for name, attribute in _ATTRIBUTES.items()
                if name in vehicle.attributes
            }
            self._known[texts] = tuple((self._defaults | given).items())
        return self._known[texts]


def _value(element: Element, name: str, attribute: _Attribute) -> str | float:
    text = element.text(name).strip()
    if text in attribute.keywords:
        return text
    if text[:1].isalpha():
        raise element.bad_value(name, f"a finite number or one of {', '.join(attribute.keywords)}")
    return (
        element.integer(name)
        if attribute.key == "depart_lane"
        else element.number(name, least=attribute.least)
    )
