"""Estimating a run's time, memory and output before it starts."""

import argparse
import math
import shutil
import sys
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import networkx as nx

from sumo_stochnode._assignment.assignment import PERIOD
from sumo_stochnode._graph.profiles import peak
from sumo_stochnode._routing.demand import can_change
from sumo_stochnode._support.errors import InputError
from sumo_stochnode._support.progress import notify
from sumo_stochnode._support.wording import count_of

# Chosen, as round figures from runs of the demo district and of a town. They serve only this estimate.
_STEP = {"slotted": 1.5}  # seconds, where none is given
_OTHER_STEP = 0.5
_LANE_STEP_SECONDS = {"slotted": 2e-7, "ltm": 1e-7}
_OTHER_LANE_STEP_SECONDS = 2e-6
_FINE_STEP, _FINE_POWER = 0.5, 0.4  # below this step, each one costs more, since more states hold mass
_ROW_SECONDS, _ROW_FILE_BYTES, _ROW_BYTES = 1e-5, 650, 850  # of an edge in a period
_PLACE_METRES, _PLACE_BYTES = 7.5, 64  # of room for a vehicle, whose distributions are kept for each period
_CELL_BYTES, _STEP_BYTES = 200, 40  # of a step's drive on a lane, and of a step of the longest period
_EXTRA_OUTPUT = {"lanes": (1.0, 1.0), "xlsx": (0.4, 50.0), "report": (0.2, 1.2)}  # bytes and time, as shares

_LONG_SECONDS, _MUCH_MEMORY, _MUCH_OUTPUT = 10, 1e9, 1e8
_MANY_STEPS, _MANY_PERIODS = 50_000, 500
_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


class Size(NamedTuple):
    steps: int
    periods: int
    seconds: float
    memory: float  # bytes
    output: float  # bytes


class _Roads(NamedTuple):
    """Totals over the lanes that traffic reaches. The models leave the others out."""

    lanes: int
    metres: float
    drive_seconds: float


def check_size(
    graph: nx.DiGraph, options: argparse.Namespace, *, period: float | None, tables: bool, reroutes: bool
) -> None:
    """Say so if the work is large, and refuse it if it cannot fit. The arguments are `read_scenario`'s."""
    size = estimate(graph, options, period=period, tables=tables, reroutes=reroutes)
    work = f"{count_of(size.steps, 'step')} and {count_of(size.periods, 'period')}"
    advice = "Choose a longer --period or --step, or a shorter time window."
    if size.memory > _MUCH_MEMORY / 10 and size.memory > (free := free_memory()):
        needs = f"about {_bytes(size.memory)} of memory, and {_bytes(free)} are free"
        raise InputError(f"{work} need {needs}. {advice}")
    if size.output and size.output > (free := _free_disk(options.output)):
        needs = f"about {_bytes(size.output)} of files, and the disk has {_bytes(free)} free"
        raise InputError(f"{options.output}: {work} make {needs}. {advice}")
    limits = Size(_MANY_STEPS, _MANY_PERIODS, _LONG_SECONDS, _MUCH_MEMORY, _MUCH_OUTPUT)
    if any(value > limit for value, limit in zip(size, limits, strict=True)):
        rest = f", and writes {_bytes(size.output)}" if tables else " for each solve"
        notify(
            f"This is a large run of {work}. As a rough estimate, it takes {_duration(size.seconds)} and "
            f"{_bytes(size.memory)} of memory{rest}."
        )


def estimate(
    graph: nx.DiGraph, options: argparse.Namespace, *, period: float | None, tables: bool, reroutes: bool
) -> Size:
    """Good to a factor of about three, and without the memory that is in use already."""
    roads, solves = _used_roads(graph), []
    if reroutes and can_change(graph):
        solves.append(_solve_size(graph, roads, "slotted", None, PERIOD))
    if period is not None:
        solves.append(_solve_size(graph, roads, options.model, options.step, period))
    if not solves:
        return Size(0, 0, 0.0, 0.0, 0.0)
    rows = solves[-1].periods * len(graph) * tables
    extras = [shares for name, shares in _EXTRA_OUTPUT.items() if getattr(options, name, False)]
    writing = rows * _ROW_SECONDS * (1 + sum(time for _, time in extras))
    return solves[-1]._replace(
        seconds=sum(solve.seconds for solve in solves) + writing,
        memory=max(solve.memory for solve in solves),
        output=rows * _ROW_FILE_BYTES * (1 + sum(size for size, _ in extras)),
    )


def _solve_size(graph: nx.DiGraph, roads: _Roads, model: str, step: float | None, period: float) -> Size:
    duration = graph.graph["end"] - (graph.graph.get("begin") or 0)
    period = max(min(period, duration), 1e-9)
    step = max(min(step or _STEP.get(model, _OTHER_STEP), period), 1e-9)
    steps, periods = math.ceil(duration / step), math.ceil(duration / period)
    cost = _LANE_STEP_SECONDS.get(model, _OTHER_LANE_STEP_SECONDS) * max(_FINE_STEP / step, 1) ** _FINE_POWER
    memory = periods * (_PLACE_BYTES * roads.metres / _PLACE_METRES + _ROW_BYTES * len(graph))
    memory += (_CELL_BYTES * roads.drive_seconds + _STEP_BYTES * period) / step
    return Size(steps, periods, steps * roads.lanes * cost, memory, 0.0)


def _used_roads(graph: nx.DiGraph) -> _Roads:
    waiting = [link for link, demand in graph.nodes(data="demand") if demand and peak(demand) > 0]
    reached = set(waiting)
    while waiting:
        for target, turn in graph.succ[waiting.pop()].items():
            if target not in reached and peak(turn.get("fraction") or 0.0) > 0:
                reached.add(target)
                waiting.append(target)
    if not reached:  # trips whose traffic is derived once they have chosen their routes
        reached.update(*(journey["route"] for journey in graph.graph.get("journeys") or ()))
    links = [(len(link.get("lanes") or [None]), link) for link in map(graph.nodes.__getitem__, reached)]
    return _Roads(
        sum(lanes for lanes, _ in links),
        sum(lanes * link["length"] for lanes, link in links),
        sum(lanes * link["length"] / link["speed"] for lanes, link in links),
    )


def free_memory() -> float:
    """Bytes, swap included, within the limits of a container or of `ulimit -v`."""
    import psutil

    own = psutil.Process().memory_info()
    limits = [psutil.virtual_memory().available + psutil.swap_memory().free]
    for file in _CONTAINER_LIMITS:
        with suppress(OSError, ValueError):
            limits.append(int(Path(file).read_text()) - own.rss)
    if sys.platform == "linux":
        import resource

        if (space := resource.getrlimit(resource.RLIMIT_AS)[0]) != resource.RLIM_INFINITY:
            limits.append(space - own.vms)
    return float(max(min(limits), 0))


def _free_disk(output: str) -> float:
    path = Path(output).absolute()
    try:
        return shutil.disk_usage(next(each for each in (path, *path.parents) if each.exists())).free
    except (OSError, StopIteration):
        return math.inf  # writing will say what is wrong


def _bytes(count: float) -> str:
    return f"{count / 1e9:,.1f} GB" if count >= 1e9 else f"{math.ceil(count / 1e6)} MB"


def _duration(seconds: float) -> str:
    if seconds < 100:
        return f"{math.ceil(seconds)} s"
    return f"{seconds / 60:.0f} minutes" if seconds < 7200 else f"{seconds / 3600:,.0f} hours"
