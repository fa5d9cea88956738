"""What to read: the configuration's files and times, with the caller's arguments in their place."""

import math
import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

from sumo_stochnode._support.errors import InputError
from sumo_stochnode._support.types import FilePath
from sumo_stochnode.converters._read.config import Config
from sumo_stochnode.converters._read.departures import Window
from sumo_stochnode.converters._xml import parse_number, parse_time

MAX_HORIZON = 31 * 86_400.0  # seconds

FileList: TypeAlias = FilePath | Iterable[FilePath]


class Files(NamedTuple):
    net: Any  # a Path, or a sumolib Net
    routes: list[Path]
    additional: list[Path]
    turns: list[Path]


def chosen_files(
    config: Config, net: Any, routes: FileList | None, additional: FileList | None, turns: FileList | None
) -> Files:
    if net is None:
        nets = config.paths("net-file")
        if len(nets) != 1:
            problem = f"one network is needed (net-file, -n or net=), not {len(nets)}."
            raise InputError(f"{config.prefix}{problem}{config.doubts}")
        net = nets[0]
    return Files(
        Path(net) if isinstance(net, (str, os.PathLike)) else net,
        config.paths("route-files") if routes is None else _paths(routes),
        config.paths("additional-files") if additional is None else _paths(additional),
        config.paths("turn-ratio-files") if turns is None else _paths(turns),
    )


def chosen_window(
    config: Config, begin: float | str | None, end: float | str | None, scale: float | None
) -> Window:
    first = config.time("begin", 0.0) if begin is None else _argument("begin", begin)
    last = config.time("end", -1.0, least=-1) if end is None else _argument("end", end)
    factor = config.number("scale", 1.0) if scale is None else _argument("scale", scale)
    if last < 0:
        return Window(first, math.inf, factor)
    if last <= first:
        raise InputError(f"{config.prefix}the end, {last:g} s, must be after the begin, {first:g} s.")
    check_horizon(first, last, f"{config.prefix}the time window")
    return Window(first, last, factor)


def check_horizon(begin: float, end: float, subject: str) -> None:
    if end - begin > MAX_HORIZON:
        raise InputError(
            f"{subject} runs from {begin:g} s to {end:g} s, past the limit of {MAX_HORIZON / 86_400:g} days. "
            "Set an earlier end."
        )


def _argument(name: str, given: float | str) -> float:
    try:
        value = (parse_number if name == "scale" else parse_time)(str(given))
        if value >= 0 or (name, value) == ("end", -1):
            return value
    except ValueError:
        pass
    form = "number" if name == "scale" else "time (seconds or H:M:S)"
    raise InputError(f"{name} must be a finite {form} of at least 0, not {given}.")


def _paths(files: FileList) -> list[Path]:
    """One path, several, or SUMO's list with commas."""
    if isinstance(files, str) and not os.path.exists(files):  # noqa: PTH110 (Path raises for a long list)
        return [Path(name.strip()) for name in files.split(",") if name.strip()]
    return [Path(files)] if isinstance(files, (str, os.PathLike)) else [Path(file) for file in files]
