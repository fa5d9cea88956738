"""Which signals to optimise, and why the others are left alone."""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from typing import NamedTuple

import networkx as nx

from sumo_stochnode._graph.arguments import nearest
from sumo_stochnode._optimize.greens import Heads, shortest_greens
from sumo_stochnode._optimize.timing import Timing, timing_of
from sumo_stochnode._support.errors import InputError
from sumo_stochnode._support.types import Attributes

_NAMED = 5  # signals in one note


class Rules(NamedTuple):
    """What may change."""

    offsets: bool
    fix_actuated: bool
    min_green: float


def known_signals(graph: nx.DiGraph, signals: Iterable[Hashable] | None) -> list[Hashable]:
    """The chosen signals, or all, once the graph is known to have them."""
    programs = graph.graph.get("signals") or {}
    if not programs:
        raise InputError("The scenario has no traffic signal that runs, so there is nothing to optimise.")
    if signals is None:
        return sorted(programs, key=str)
    chosen = list(signals) if isinstance(signals, Iterable) and not isinstance(signals, str) else [signals]
    if not chosen:
        raise InputError("The list of signals is empty.")
    for signal in chosen:
        if signal not in programs:
            raise InputError(
                f'The scenario has no signal "{signal}". The nearest is "{nearest(signal, programs)}".'
            )
    return sorted(set(chosen), key=str)


def controlled_movements(graph: nx.DiGraph) -> dict[Hashable, list[tuple[Hashable, Hashable, int]]]:
    """Each signal's connections, as their two links and their place in its states."""
    controlled = defaultdict(list)
    for source, target, connections in graph.edges(data="connections"):
        for way in connections or ():
            if way.get("signal") is not None:
                controlled[way["signal"]].append((source, target, way["signal_index"]))
    return controlled


def select(
    graph: nx.DiGraph, signals: list[Hashable], used: nx.DiGraph, rules: Rules
) -> tuple[list[Timing], list[str]]:
    """The timings of the signals that can be optimised, and notes on the rest. `used` has the traffic."""
    controlled, timings, left_alone = controlled_movements(graph), [], defaultdict(list)
    tick = (graph.graph.get("sumo") or {}).get("step_length", 1.0)
    for signal in signals:
        program = graph.graph["signals"][signal]
        crossings = (graph.graph.get("crossings") or {}).get(signal, ())
        heads = Heads(
            frozenset(index for _, _, index in controlled[signal]),
            {crossing["signal_index"]: crossing["length"] for crossing in crossings},
        )
        timing = timing_of(signal, program, shortest_greens(program["phases"], heads, rules.min_green), tick)
        has_traffic = any(used.has_edge(source, target) for source, target, _ in controlled[signal])
        if reason := _why_not(timing, has_traffic, rules):
            left_alone[reason].append(signal)
        else:
            timings.append(timing)
    return timings, [f"Left alone, {reason}: {_listed(ids)}." for reason, ids in left_alone.items()]


def is_fixed_time(program: Attributes) -> bool:
    return bool(program.get("type", "static") == "static")


def _why_not(timing: Timing, has_traffic: bool, rules: Rules) -> str | None:
    if "switches" in timing.present:
        return "as a WAUT switches the programs"
    if not (is_fixed_time(timing.present) or rules.fix_actuated):
        return "as actuated (--fix-actuated makes fixed-time plans of them)"
    if not has_traffic:
        return "for want of traffic"
    if not (timing.has_choice or rules.offsets):
        return "as no green time can move between phases"
    return None


def _listed(signals: list[Hashable]) -> str:
    more = f" and {len(signals) - _NAMED:,} more" if len(signals) > _NAMED else ""
    return ", ".join(f'"{signal}"' for signal in signals[:_NAMED]) + more
