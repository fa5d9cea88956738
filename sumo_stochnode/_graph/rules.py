"""What each attribute of the graph may hold, and the check of one record against its rules."""

import math
from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Mapping
from contextlib import suppress
from functools import lru_cache
from numbers import Real
from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np

from sumo_stochnode._graph.fit import CORRECTIONS

_MAY_BE_NONE = (
    "demand",
    "service_rate",
    "jam_density",
    "wave_speed",
    "allow",
    "signal",
    "signal_index",
    "to",
)


class Rule(NamedTuple):
    """A test of one value, and the words that finish "it must be ..."."""

    accepts: Callable[[Any], bool]
    expected: str


class Schema:
    """The rules of one kind of record. Keys that it does not know are the user's own.

    Keys in `added` came after the first release, so a near spelling of one may be a user's older attribute.
    """

    def __init__(
        self,
        required: Mapping[str, Rule],
        optional: Mapping[str, Rule],
        added: Mapping[str, Rule] | None = None,
    ) -> None:
        self.required = tuple(required)
        self.rules = {**required, **optional, **(added or {})}
        self.spelt = [name for name, rule in {**required, **optional}.items() if rule is not UNCHECKED]

    def faults(self, record: Any) -> list[str]:
        """What is wrong with the record."""
        if not isinstance(record, dict):
            return [f"it must be a dictionary, not {shown(record)}"]
        found = [f"{key} is missing" for key in self.required if key not in record]
        for key, value in record.items():
            rule = self.rules.get(key)
            if rule is None:
                meant = _meant(key, self)
                if meant is not None and meant not in record:
                    found.append(f'"{key}" looks like a misspelling of "{meant}"; correct or rename it')
            elif not rule.accepts(value) and not (value is None and key in _MAY_BE_NONE):
                found.append(f"{key} must be {rule.expected}, not {shown(value)}")
        return found

    def accepts_all(self, records: list[Any]) -> bool:
        """Whether no record has a fault. Key by key and once for each value, this is far quicker."""
        if not set(map(type, records)) <= {dict}:
            return not any(map(self.faults, records))
        layouts: dict[tuple[Any, ...], list[Any]] = defaultdict(list)
        for record in records:
            layouts[tuple(record)].append(record)
        columns: dict[Any, list[Any]] = defaultdict(list)
        for keys, alike in layouts.items():
            misspelt = any(_meant(key, self) not in (None, *keys) for key in keys - self.rules.keys())
            if misspelt or not set(keys).issuperset(self.required):
                return False
            for key in keys:
                if self.rules.get(key, UNCHECKED) is not UNCHECKED:
                    columns[key] += map(itemgetter(key), alike)
        for key, column in columns.items():
            values = _distinct(column)
            if key in _MAY_BE_NONE:
                values = [value for value in values if value is not None]
            if not all(map(self.rules[key].accepts, values)):
                return False
        return True


def _distinct(values: list[Any]) -> Collection[Any]:
    kinds = set(map(type, values)) - {type(None)}
    if kinds == {list} and isinstance(next(filter(None, values), [None])[0], int):  # lists of lanes
        with suppress(TypeError):
            return {None if value is None else tuple(value) for value in values}
    return set(values) if kinds in ({float}, {int}, {str}, {bool}) else values


@lru_cache(maxsize=1024)
def _meant(key: Any, schema: Schema) -> str | None:
    """The checked attribute that an unknown key nearly spells."""
    from difflib import get_close_matches

    return next(iter(get_close_matches(str(key).lower(), schema.spelt, n=1, cutoff=0.82)), None)


def shown(value: Any) -> str:
    """A value as a message quotes it, cut if it is long."""
    text = repr(value)
    return text if len(text) <= 60 else f"{text[:57]}..."


def is_number(value: Any) -> bool:
    """Whether the value is a finite number."""
    if type(value) is float:
        return math.isfinite(value)
    if isinstance(value, int):
        return type(value) is not bool and abs(value) < 1e300
    return isinstance(value, Real) and math.isfinite(value)


def is_index(value: Any) -> bool:
    """Whether the value is a whole number that is not negative."""
    return (type(value) is int or isinstance(value, np.integer)) and bool(value >= 0)


def is_list(value: Any) -> bool:
    """Whether the value is a list or a tuple."""
    return isinstance(value, (list, tuple))


def _is_profile(profile: Any, highest: float) -> bool:
    if not isinstance(profile, (list, tuple, np.ndarray)):
        return is_number(profile) and 0 <= profile <= highest
    previous = -math.inf
    try:
        for start, value in profile:
            if not (previous < start and 0 <= value <= highest):
                return False
            previous = start
    except (TypeError, ValueError):
        return False
    return math.isfinite(previous)


def are_numbers(values: Any) -> bool:
    """Whether the value is a list of finite numbers."""
    if not (is_list(values) or isinstance(values, np.ndarray)):
        return False
    # The usual case needs no call for each.
    return (set(map(type, values)) == {float} and math.isfinite(sum(values))) or all(map(is_number, values))


def _are_amounts(values: Any) -> bool:
    return is_list(values) and are_numbers(values) and bool(min(values, default=0) >= 0)


def _is_shares(shares: Any) -> bool:
    return isinstance(shares, dict) and all(map(NOT_NEGATIVE.accepts, shares.values()))


def one_of(*choices: str) -> Rule:
    """The rule for a keyword."""
    return Rule(choices.__contains__, "one of " + ", ".join(f'"{choice}"' for choice in choices))


ROUNDING = 1e-6  # by which shares may exceed 1
UNCHECKED = Rule(lambda value: True, "anything")
NUMBER = Rule(is_number, "a finite number")
POSITIVE = Rule(lambda value: is_number(value) and value > 0, "a positive number")
NOT_NEGATIVE = Rule(lambda value: is_number(value) and value >= 0, "a number of at least 0")
SHARE = Rule(lambda value: is_number(value) and 0 <= value <= 1 + ROUNDING, "a number from 0 to 1")
INDEX = Rule(is_index, "a whole number of at least 0")
FLAG = Rule(lambda value: isinstance(value, (bool, np.bool_)), "true or false")
TEXT = Rule(lambda value: isinstance(value, str), "text")
LIST = Rule(is_list, "a list")
FILLED_LIST = Rule(lambda value: is_list(value) and len(value) > 0, "a list that is not empty")
CLASSES = Rule(lambda value: isinstance(value, (list, tuple, set, frozenset)), "a list of vehicle classes")
DICTIONARY = Rule(lambda value: isinstance(value, dict), "a dictionary")
SHARES = Rule(_is_shares, "a dictionary of shares of at least 0")
NUMBERS = Rule(
    lambda value: isinstance(value, dict) and all(map(is_number, value.values())), "a dictionary of numbers"
)
RATES = Rule(
    lambda value: _is_profile(value, 1e300),
    "a number of at least 0, or (from, value) pairs of such numbers in rising time",
)
FRACTIONS = Rule(
    lambda value: _is_profile(value, 1 + ROUNDING),
    "a number from 0 to 1, or (from, value) pairs of such numbers in rising time",
)
_AMOUNTS = Rule(_are_amounts, "a list of numbers of at least 0")

GRAPH = Schema(
    {"end": NUMBER},
    {"begin": NUMBER, "when_full": one_of("wait", "drop"), "signals": DICTIONARY, "vehicle_types": DICTIONARY}
    | {"mixture_weight": SHARE}
    | dict.fromkeys(("journeys", "stranded", "timing", "crossings", "warnings", "sumo", "name"), UNCHECKED),
    {"footways": DICTIONARY, "sumo_fit": DICTIONARY, "sumo_schedule": DICTIONARY},
)
LINK = Schema(
    {"length": POSITIVE, "speed": POSITIVE},
    {
        "jam_density": POSITIVE,
        "wave_speed": POSITIVE,
        "service_rate": NOT_NEGATIVE,
        "demand": RATES,
        "random_share": SHARE,
        "lanes": FILLED_LIST,
        "vehicles": SHARES,
        "entry": DICTIONARY,
        "exit_position": NOT_NEGATIVE,
        "stops": LIST,
        "streams": LIST,
        "entry_streams": LIST,
        "closures": LIST,
        "roundabout": FLAG,
        "mixture_weight": SHARE,
    }
    | dict.fromkeys(("junction", "junction_type", "name", "shape", "priority"), UNCHECKED),
    {"speed_limits": LIST, "walkers": DICTIONARY, "sumo_fit": DICTIONARY, "sumo_schedule": _AMOUNTS},
)
_FACTOR = Rule(lambda value: is_number(value) and 0.1 <= value <= 10, "a factor from 0.1 to 10")
_TIMES = Rule(
    lambda value: (
        is_list(value) and len(value) > 1 and all(map(is_number, value)) and all(np.diff(value) > 0)
    ),
    "a list of at least two rising times",
)
GRAPH_FIT = Schema({"times": _TIMES}, {})
GRAPH_SCHEDULE = Schema(
    {"times": _TIMES, "departures": POSITIVE, "checksum": NUMBER},
    {"parts": Rule(lambda value: is_index(value) and value > 0, "a whole number of at least 1")},
)
LINK_FIT = Schema(
    {},
    {
        "headway": _FACTOR,
        "green": NUMBER,
        "gap": _FACTOR,
        "effect": NUMBER,
        "layout": INDEX,
        "junction": INDEX,
    }
    | dict.fromkeys(CORRECTIONS, _AMOUNTS),
)
LANE = Schema(
    {},
    {"allow": CLASSES, "speed_ratio": POSITIVE, "id": UNCHECKED, "shape": UNCHECKED},
    {"width": NOT_NEGATIVE},
)
ENTRY = Schema(
    {},
    {"position": NOT_NEGATIVE, "speed": NOT_NEGATIVE, "crowding": NOT_NEGATIVE}
    | dict.fromkeys(("lanes", "speeds", "positions"), SHARES),
)
STOP = Schema(
    {"lane": INDEX, "duration": NOT_NEGATIVE, "rate": RATES},
    {"position": NOT_NEGATIVE, "parking": FLAG},
    {
        "spaces": INDEX,
        "least": NOT_NEGATIVE,
        "speed": NOT_NEGATIVE,
        "start": NUMBER,
        "random": FLAG,
        "vehicles": SHARES,
    },
)
CLOSURE = Schema({"lane": INDEX, "begin": NUMBER, "end": NUMBER}, {"diverted": FLAG}, {"scenario": FLAG})
SPEED_LIMIT = Schema({"lane": INDEX, "begin": NUMBER, "end": NUMBER, "speed": POSITIVE}, {})
_BOTH_WAYS = Rule(
    lambda value: is_list(value) and len(value) == 2 and all(map(RATES.accepts, value)),
    "two profiles of rates",
)
WALKERS = Schema({"lane": INDEX, "flow": _BOTH_WAYS}, {})
_SIGNAL = Rule(lambda value: isinstance(value, str) or is_index(value), "a signal's id")
FOOTWAY = Schema(
    {"length": NOT_NEGATIVE, "flow": _BOTH_WAYS},
    {"width": NOT_NEGATIVE, "priority": FLAG, "signal": _SIGNAL, "signal_index": INDEX},
)
CROSSES = Schema({"footway": TEXT}, {"at": NOT_NEGATIVE, "yields": FLAG})
BARRIER = Schema(
    {"tracks": FILLED_LIST},
    dict.fromkeys(("time_gap", "min_green", "opening_delay", "opening_time", "yellow_time"), NOT_NEGATIVE)
    | {"space_gap": NUMBER},
)
_LANES = Rule(
    lambda value: is_list(value) and len(value) > 0 and all(map(is_index, value)), "a list of lanes"
)
STREAM = Schema(
    {"to": Rule(lambda value: isinstance(value, Hashable), "a link"), "lanes": _LANES},
    {
        "spare": _LANES,
        "next_lanes": _LANES,
        "next_spare": _LANES,
        "share": FRACTIONS,
    },
)
ENTRY_STREAM = Schema({"lanes": _LANES, "share": FRACTIONS}, {"spare": _LANES})
MOVEMENT = Schema({}, {"fraction": FRACTIONS, "direction": TEXT, "connections": FILLED_LIST})
CONNECTION = Schema(
    {"from_lane": INDEX, "to_lane": INDEX},
    {
        "length": NOT_NEGATIVE,
        "speed": POSITIVE,
        "state": one_of(*"Mm=swZOo"),
        "allow": CLASSES,
        "signal": _SIGNAL,
        "signal_index": INDEX,
        "yields_to": LIST,
        "foes": LIST,
        "wait_at": NOT_NEGATIVE,
        "visibility": NOT_NEGATIVE,
        "keep_clear": FLAG,
    },
    {"crosses": LIST, "barrier": DICTIONARY},
)
PROGRAM = Schema(
    {"phases": FILLED_LIST},
    {
        "type": one_of("static", "actuated", "delay_based", "NEMA"),
        "program": UNCHECKED,
        "offset": NUMBER,
        "parameters": DICTIONARY,
        "switches": LIST,
        "time": NUMBER,
    },
    {"detectors": NUMBERS, "rings": DICTIONARY},
)
PHASE = Schema(
    {
        "duration": NOT_NEGATIVE,
        "state": Rule(
            lambda value: isinstance(value, str) and not value.strip("GgsyYruoO"),
            "text of the letters G, g, s, y, Y, r, u, o and O",
        ),
    },
    dict.fromkeys(("min_duration", "max_duration", "earliest_end", "latest_end"), NOT_NEGATIVE),
)
RINGS = Schema({"phases": FILLED_LIST}, {"start": NUMBER})
RING_PHASE = Schema(
    {"ring": INDEX, "state": PHASE.rules["state"]},
    dict.fromkeys(("min_duration", "max_duration", "extension", "yellow", "red"), NOT_NEGATIVE)
    | {"name": UNCHECKED, "main": FLAG, "coordinated": FLAG, "recall": one_of("", "min", "max")},
)
VEHICLE_TYPE = Schema(
    {},
    dict.fromkeys(("length", "max_speed", "accel", "decel", "speed_factor"), POSITIVE)
    | dict.fromkeys(("min_gap", "sigma", "tau", "speed_dev"), NOT_NEGATIVE)
    | {"vclass": TEXT, "car_following": TEXT},
    {"width": POSITIVE, "parameters": NUMBERS},
)
