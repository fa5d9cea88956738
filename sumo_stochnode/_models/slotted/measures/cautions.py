"""Where the result deserves less trust, and why."""

from collections.abc import Hashable
from typing import Any

import networkx as nx
import numpy as np

from sumo_stochnode._graph.programs import programs_of
from sumo_stochnode._models.slotted.network.build import Network
from sumo_stochnode._models.slotted.network.constants import SHORT_APPROACH
from sumo_stochnode._models.slotted.network.signals import is_actuated
from sumo_stochnode._models.slotted.run import Arrays, Tallies, shortest_headway
from sumo_stochnode._support.arrays import column_sums, sums
from sumo_stochnode._support.types import BoolArray
from sumo_stochnode._support.wording import count_of

_NEAR_CAPACITY = 0.9  # share of a period's vehicles that have to queue
_LONG_QUEUE = 2.0  # mean vehicles of a lane's point queue
_OFTEN_FULL = 0.1  # share of a period
_STANDSTILL = 150.0  # mean seconds that a vehicle spends at the head of its queue
_SOME_TELEPORTS = 0.5


def find_cautions(
    graph: nx.DiGraph, arrays: Arrays, tallies: Tallies
) -> tuple[dict[Hashable, list[str]], tuple[str, ...]]:
    """Reasons by link, and warnings about the whole run."""
    network, link = arrays.network, arrays.network.layout.queue_link
    reasons = _from_traffic(arrays, tallies) | _from_layout(graph, network)
    cautions: dict[Hashable, list[str]] = {}
    for reason, applies in reasons.items():
        for number in np.unique(link[applies]).tolist():
            cautions.setdefault(network.turning.ids[number], []).append(reason)

    warnings = []
    if locked := len(np.unique(link[reasons["gridlock"]])):
        warnings.append(f"Traffic comes to a standstill on {count_of(locked, 'edge')}.")
    if (teleported := tallies.slots["teleported"].sum()) >= _SOME_TELEPORTS:
        warnings.append(
            f"Vehicles that stand for so long that SUMO would teleport them: about {teleported:.0f}."
        )
    if arrays.timeline.step > 1.01 * shortest_headway(network):
        warnings.append(
            f"A step of {arrays.timeline.step:.3g} s lowers some capacities: a lane passes at most one "
            "vehicle a step."
        )
    return cautions, tuple(warnings)


def _from_traffic(arrays: Arrays, tallies: Tallies) -> dict[str, Any]:
    """The queues to which each reason applies in some period."""
    layout, regular = arrays.network.layout, ~arrays.network.queues.exponential
    queue, seconds = layout.gate_queue[layout.slot_gate], tallies.steps * arrays.timeline.step
    passed, queued = (column_sums(queue, tallies.slots[name], len(regular)) for name in ("passed", "queued"))
    mean_queue = tallies.queues["delay"] / tallies.steps
    is_long = regular & (mean_queue > _LONG_QUEUE)
    # A short period may fall within one red light, so a standstill must last for several.
    stalled = (mean_queue > 0.5) & (seconds > _STANDSTILL * passed)
    return {
        "near capacity": (is_long & (queued > _NEAR_CAPACITY * passed)).any(axis=0),
        "spillback": (is_long & (tallies.queues["spillback"] > _OFTEN_FULL * tallies.samples)).any(axis=0),
        "gridlock": _longest_runs(stalled) * seconds.max() > _STANDSTILL,
    }


def _longest_runs(applies: BoolArray) -> Any:
    """By column, the most rows in a row that are true."""
    rows = np.arange(1, len(applies) + 1)[:, None]
    return (rows - np.maximum.accumulate(np.where(applies, 0, rows), axis=0)).max(axis=0)


def _from_layout(graph: nx.DiGraph, network: Network) -> dict[str, Any]:
    layout, signals = network.layout, graph.graph.get("signals") or {}
    names = {name for name, signal in signals.items() if any(map(is_actuated, programs_of(signal)))}
    by_gate = (
        [ways[0].get("signal") in names for ways in layout.gate_ways] if names else 0 * layout.gate_queue
    )
    actuated = sums(layout.gate_queue, by_gate, len(layout.queue_link)) > 0
    return {
        "actuated signal": actuated,
        "short actuated approach": actuated & (network.roads.length < SHORT_APPROACH),
        "lanes merge": (network.roads.width > 1) | (network.mean_by_queue(network.ways.has_state("Z")) > 0),
        "stops": np.isin(
            np.arange(len(actuated)), [halt.queue for halt in network.stops.halts if halt.on_lane]
        ),
    }
