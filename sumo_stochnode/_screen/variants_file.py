"""The variants file: named edits in TOML, with grids over their values. docs/screening.md describes it."""

import math
import tomllib
from collections.abc import Callable, Iterable, Iterator
from datetime import time
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any

import networkx as nx

from sumo_stochnode import edits
from sumo_stochnode._graph import arguments
from sumo_stochnode._graph.recipe import GridPoint, Recipe, Variant
from sumo_stochnode._graph.rules import shown
from sumo_stochnode._routing.demand import count_vehicles
from sumo_stochnode._routing.diversion import set_stranded
from sumo_stochnode._support.errors import InputError
from sumo_stochnode._support.text import read_text
from sumo_stochnode._support.types import Attributes, FilePath
from sumo_stochnode.converters._xml import parse_time

VERSION = 1
MAX_VARIANTS = 100_000
_MAX_BYTES = 16 << 20

# For each edit, the keys that it needs and those that it may have.
_KEYS = {
    "read_sumo": ((), ("config", "net", "routes", "additional")),
    "scale_demand": (("factor",), ("origins",)),
    "close_lane": (("edge", "lane"), ("begin", "end")),
    "close_edge": (("edge",), ("begin", "end")),
    "set_speed": (("edge", "speed"), ()),
    "set_lanes": (("edge", "count"), ()),
    "load_plan": (("file",), ()),
}
_NUMBERS: dict[str, Callable[[str, Any], None]] = {
    "factor": arguments.check_number,
    "speed": partial(arguments.check_number, positive=True),
    "count": partial(arguments.check_count, most=arguments.MAX_LANES),
}

Step = tuple[str, Attributes]  # an edit's name and its arguments


def read_variants(path: FilePath, graph: nx.DiGraph) -> dict[str, Variant]:
    """The file's variants of the graph. Every file that they name is read now, and every name checked."""
    document = _load(path)
    recipes = _Recipes(graph, Path(path).parent)
    variants: dict[str, Variant] = {}
    for family, table in document["variants"].items():
        try:
            for name, steps, point in _expand(family, list(_steps(table)), MAX_VARIANTS - len(variants)):
                if name in variants:
                    raise InputError(f'The name "{name}" comes up twice.')
                variants[name] = recipes.make(steps, point)
        except InputError as error:
            raise InputError(f'{path}: variant "{family}": {error}') from None
    return variants


def _load(path: FilePath) -> Attributes:
    text = read_text(path, limit=_MAX_BYTES)
    try:
        document = tomllib.loads(text.replace("\r\n", "\n").replace("\r", "\n"))
        _check_keys(document, ("version", "variants"))
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: this is not valid TOML: {error}.") from None
    version = document.get("version", VERSION)
    if isinstance(version, bool) or not isinstance(version, int | float):
        raise InputError(f"{path}: the version must be a number without quotes. Write: version = {VERSION}")
    if version != VERSION:
        raise InputError(f"{path}: the version is {shown(version)}, and this release reads {VERSION}.")
    if not (isinstance(document.get("variants"), dict) and document["variants"]):
        raise InputError(
            f"{path}: the file has no variant. Start each with a line such as [variants.roadworks]."
        )
    return document


def _check_keys(table: Attributes, known: Iterable[str], place: str = "") -> None:
    names = list(known)
    for key in table:
        if key not in names:
            raise InputError(
                f'The key "{key}"{place} is unknown. The nearest is "{arguments.nearest(key, names)}".'
            )


def _steps(table: Any) -> Iterator[Step]:
    """A variant's edits in the file's order. An edit is one table, or a list of them."""
    if not (isinstance(table, dict) and table):
        raise InputError(f"It must be a table with at least one of: {', '.join(_KEYS)}.")
    _check_keys(table, _KEYS)
    for edit, uses in table.items():
        needed, optional = _KEYS[edit]
        for given in uses if isinstance(uses, list) and uses and edit != "read_sumo" else [uses]:
            if not (isinstance(given, dict) and given):
                raise InputError(f"{edit} must be a table such as {{ {(needed or optional)[0]} = ... }}.")
            _check_keys(given, (*needed, *optional), f" of {edit}")
            if missing := [key for key in needed if key not in given]:
                raise InputError(f'{edit} lacks the key "{missing[0]}".')
            yield edit, given


def _expand(family: str, steps: list[Step], room: int) -> Iterator[tuple[str, list[Step], GridPoint]]:
    """A variant for each combination of the values written as `{ grid = [...] }`."""
    axes = {
        (number, key): _grid(key, value)
        for number, (_, given) in enumerate(steps)
        for key, value in given.items()
        if isinstance(value, dict)
    }
    if math.prod(map(len, axes.values())) > room:
        raise InputError(f"The file passes the limit of {MAX_VARIANTS} variants.")
    for values in product(*axes.values()):
        chosen = [(edit, dict(given)) for edit, given in steps]
        words = [family]
        for (number, key), value in zip(axes, values, strict=True):
            chosen[number][1][key] = value
            words.append(f"{key}={'+'.join(map(str, value)) if isinstance(value, list) else value}")
        keyed = tuple((key, value) for (_, key), value in zip(axes, values, strict=True))
        yield " ".join(words), chosen, GridPoint(family, keyed)


def _grid(key: str, table: Attributes) -> list[Any]:
    _check_keys(table, ["grid"], f" in {key}")
    if not (isinstance(table.get("grid"), list) and table["grid"]):
        raise InputError(f"The grid of {key} must be a list of values.")
    return list(table["grid"])


def _seconds(key: str, value: Any) -> Any:
    """Seconds from a number, from "H:M:S", or from TOML's own time of day."""
    try:
        return parse_time(str(value)) if isinstance(value, (str, time)) else value
    except ValueError:
        raise InputError(f'{key} must be seconds or "H:M:S", not {shown(value)}.') from None


class _Recipes:
    """Turns checked steps into variants, reading each other scenario once."""

    def __init__(self, base: nx.DiGraph, folder: Path) -> None:
        self._base = base
        self._folder = folder
        self._scenarios: dict[str, nx.DiGraph] = {}

    def make(self, steps: list[Step], point: GridPoint) -> Recipe:
        start = next((self._scenario(given) for edit, given in steps if edit == "read_sumo"), None)
        graph = self._base if start is None else start
        relaned = any(edit == "set_lanes" for edit, _ in steps)
        made = [self._step(graph, edit, given, relaned) for edit, given in steps if edit != "read_sumo"]
        return Recipe(tuple(made), start, point)

    def _step(self, graph: nx.DiGraph, edit: str, given: Attributes, relaned: bool) -> Variant:
        if edit == "load_plan":
            from sumo_stochnode.converters._read.signal_plan import read_plan

            return read_plan(graph, self._path("file", given["file"]))
        given = {
            key: _seconds(key, value) if key in ("begin", "end") else value for key, value in given.items()
        }
        for key in _NUMBERS.keys() & given.keys():
            _NUMBERS[key](key, given[key])
        for key in {"edge", "origins"} & given.keys():
            given[key] = arguments.known_links(graph, given[key])
        if edit.startswith("close"):
            arguments.closure_window(graph, given.get("begin"), given.get("end"))
        if "lane" in given and not relaned:  # with other lanes, only the edit itself can tell
            for link in given["edge"]:
                arguments.check_lane(graph, link, given["lane"])
        return partial(getattr(edits, edit), **given)

    def _path(self, key: str, name: Any) -> Path:
        if not isinstance(name, str) or "\0" in name:
            raise InputError(f"{key} must be the name of a file, not {shown(name)}.")
        return self._folder / name

    def _scenario(self, given: Attributes) -> nx.DiGraph:
        if repr(given) not in self._scenarios:
            self._scenarios[repr(given)] = self._read(given)
        return self._scenarios[repr(given)]

    def _read(self, given: Attributes) -> nx.DiGraph:
        """The named files in place of the base's, over the base's time window."""
        from sumo_stochnode._assignment.reading import read_sumo

        base = self._base.graph
        origin = base.get("sumo") or {}
        kept = () if "config" in given else (*_KEYS["read_sumo"][1], "scale")
        files: Attributes = {key: origin[key] for key in kept if origin.get(key)}
        for key, names in given.items():
            several = key in ("routes", "additional") and isinstance(names, list)
            files[key] = [self._path(key, name) for name in names] if several else self._path(key, names)
        begin, end = base.get("begin") or 0, base["end"]
        graph = read_sumo(files.pop("config", None), **files, begin=begin, end=end, reroute=False)
        if all(graph.graph["sumo"].get(key) == origin.get(key) for key in ("routes", "scale")):
            # The same demand on another network: what ignore-route-errors left out is stranded.
            before, after = (
                count_vehicles(each, each.graph.get("journeys") or []) for each in (self._base, graph)
            )
            if before - after > 0.5:
                set_stranded(graph, [{"id": "left out", "rate": (before - after) / (end - begin)}])
        return graph
