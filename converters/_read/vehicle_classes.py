"""SUMO's vehicle classes: their default vehicles, and which of them a lane or connection admits."""

from functools import lru_cache
from typing import NamedTuple

from sumo_stochnode.converters._xml import Element


class ClassDefaults(NamedTuple):
    length: float = 5.0
    min_gap: float = 2.5
    max_speed: float = 200 / 3.6
    accel: float = 2.6
    decel: float = 4.5
    speed_dev: float = 0.0
    sigma: float = 0.5
    desired_speed: float = 10000 / 3.6


_CAR = ClassDefaults(speed_dev=0.1)
_CITY_TRAIN = ClassDefaults(109.5, 5.0, 100 / 3.6, 1.0, 3.0, sigma=0.0)
_ELECTRIC_TRAIN = ClassDefaults(200.0, 5.0, 220 / 3.6, 0.5, 1.3, sigma=0.0)

# As SUMO 1.28 reports them through TraCI.
DEFAULTS = {
    **dict.fromkeys(("passenger", "private", "vip", "hov", "evehicle", "custom1", "custom2"), _CAR),
    **dict.fromkeys(("authority", "army", "cable_car", "ignoring"), ClassDefaults()),
    "taxi": ClassDefaults(speed_dev=0.05),
    "delivery": ClassDefaults(6.5, speed_dev=0.05),
    "emergency": ClassDefaults(6.5),
    "truck": ClassDefaults(7.1, 2.5, 130 / 3.6, 1.3, 4.0, 0.05),
    "trailer": ClassDefaults(16.5, 2.5, 130 / 3.6, 1.1, 4.0, 0.05),
    "bus": ClassDefaults(12.0, 2.5, 100 / 3.6, 1.2, 4.0),
    "coach": ClassDefaults(14.0, 2.5, 100 / 3.6, 2.0, 4.0, 0.05),
    "motorcycle": ClassDefaults(2.2, 2.5, 200 / 3.6, 6.0, 10.0, 0.1),
    "moped": ClassDefaults(2.1, 2.5, 60 / 3.6, 1.1, 7.0, 0.1),
    "bicycle": ClassDefaults(1.6, 0.5, 50 / 3.6, 1.2, 3.0, 0.1, desired_speed=20 / 3.6),
    "scooter": ClassDefaults(1.2, 0.5, 25 / 3.6, 1.2, 3.0, 0.1, desired_speed=20 / 3.6),
    "pedestrian": ClassDefaults(0.215, 0.25, 37.58 / 3.6, 1.5, 2.0, 0.1, desired_speed=5 / 3.6),
    "wheelchair": ClassDefaults(1.2, 0.5, 30 / 3.6, 1.5, 2.0, 0.1, desired_speed=5 / 3.6),
    "tram": ClassDefaults(22.0, 2.5, 80 / 3.6, 1.0, 3.0, sigma=0.0),
    "rail_urban": _CITY_TRAIN,
    "subway": _CITY_TRAIN._replace(accel=2.6, decel=4.5, sigma=0.5),
    "rail": ClassDefaults(135.0, 5.0, 160 / 3.6, 0.25, 1.3, sigma=0.0),
    "rail_electric": _ELECTRIC_TRAIN,
    "rail_fast": _ELECTRIC_TRAIN._replace(max_speed=330 / 3.6),
    "ship": ClassDefaults(17.0, 2.5, 8 / 1.94, 0.1, 0.15, 0.1, sigma=0.0),
    "container": ClassDefaults(6.096),
    "aircraft": ClassDefaults(72.7),
    "drone": ClassDefaults(0.5),
}
WIDTHS = (
    dict.fromkeys(DEFAULTS, 1.8)
    | {"pedestrian": 0.478, "wheelchair": 0.72, "bicycle": 0.65, "scooter": 0.5, "moped": 0.78}
    | {"motorcycle": 0.9, "delivery": 2.16, "emergency": 2.16, "truck": 2.4, "trailer": 2.55, "bus": 2.5}
    | {"coach": 2.6, "tram": 2.4, "rail_urban": 3.0, "subway": 3.0, "rail": 2.84, "rail_electric": 2.95}
    | {"rail_fast": 2.95, "ship": 4.0, "container": 2.438, "aircraft": 79.8, "drone": 0.5}
)
RENAMED = {
    "public_emergency": "emergency",
    "public_authority": "authority",
    "public_army": "army",
    "public_transport": "bus",
    "transport": "truck",
    "lightrail": "tram",
    "cityrail": "rail_urban",
    "rail_slow": "rail",
}
RAIL_CLASSES = frozenset(("tram", "rail_urban", "subway", "rail", "rail_electric", "rail_fast"))
EVERY_CLASS = frozenset(DEFAULTS) - {"ignoring"}  # that class is admitted whatever a lane says


def admitted_by(element: Element) -> frozenset[str]:
    """The classes that an element's `allow` or `disallow` admits."""
    try:
        return _admitted(element.attributes.get("allow", ""), element.attributes.get("disallow", ""))
    except KeyError as error:
        raise element.error(f'names the vehicle class "{error.args[0]}", which SUMO does not have') from None


@lru_cache(maxsize=1024)
def in_order(classes: frozenset[str]) -> tuple[str, ...]:
    return tuple(sorted(classes))


@lru_cache(maxsize=1024)
def _admitted(allow: str, disallow: str) -> frozenset[str]:
    named = {RENAMED.get(word, word) for word in (allow or disallow).split()}
    for unknown in sorted(named - DEFAULTS.keys() - {"all"}):
        raise KeyError(unknown)
    classes = EVERY_CLASS if "all" in named else EVERY_CLASS & named
    return classes if allow else EVERY_CLASS - classes
