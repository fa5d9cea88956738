"""Where the result deserves less trust, and why."""

from collections.abc import Hashable

import networkx as nx
import numpy as np

from sumo_stochnode._lanes.signals import is_actuated, programs_of
from sumo_stochnode._lanes.tables import column_sums
from sumo_stochnode._models.slotted.run import Prepared, Tallies, shortest_headway
from sumo_stochnode._types import BoolArray
from sumo_stochnode._wording import count_of

_NEAR_CAPACITY = 0.9  # share of the vehicles that have to queue
_OFTEN_BLOCKED = 0.1  # share of a period in which a lane is full
_SUMO_TELEPORT_TIME = 300.0


def find_cautions(
    graph: nx.DiGraph, prepared: Prepared, tallies: Tallies
) -> tuple[dict[Hashable, list[str]], tuple[str, ...]]:
    """Reasons by link, and warnings about the whole run."""
    network, layout = prepared.network, prepared.network.layout
    regular = ~network.queues.exponential
    count, queue = len(layout.queue_link), layout.gate_queue[layout.slot_gate]
    passed, queued = (column_sums(queue, tallies.slots[name], count) for name in ("passed", "queued"))
    mean_queue, seconds = tallies.queues["delay"] / tallies.steps, tallies.steps * prepared.timeline.step
    patience = (graph.graph.get("sumo") or {}).get("time_to_teleport", 0.0)
    head_wait = seconds * np.minimum(mean_queue, 1.0) / (passed + 1e-9)
    stalled = (mean_queue > 0.5) & (
        head_wait > min(patience if patience > 0 else np.inf, _SUMO_TELEPORT_TIME) / 2
    )

    reasons: dict[str, BoolArray] = {
        "near capacity": regular & ((queued > _NEAR_CAPACITY * passed) & (mean_queue > 2)).any(axis=0),
        "spillback": regular
        & (tallies.queues["spillback"] > _OFTEN_BLOCKED * tallies.samples).any(axis=0)
        & (mean_queue.max(axis=0) > 2),
        "gridlock": (stalled & (seconds > _SUMO_TELEPORT_TIME / 2)).any(axis=0),
        "actuated signal": _at_actuated_signals(graph, prepared),
        "stops": np.array([bool(link.get("stops")) for link in network.turning.links], bool)[
            layout.queue_link
        ],
    }
    cautions: dict[Hashable, list[str]] = {}
    for reason, applies in reasons.items():
        for link in np.unique(layout.queue_link[applies]).tolist():
            cautions.setdefault(network.turning.ids[link], []).append(reason)

    warnings = []
    if locked := len(np.unique(layout.queue_link[reasons["gridlock"]])):
        teleports = " SUMO would teleport vehicles out of it; the model does not." if patience > 0 else ""
        warnings.append(f"Traffic comes to a standstill on {count_of(locked, 'edge')}.{teleports}")
    if prepared.timeline.step > 1.01 * shortest_headway(network):
        warnings.append(
            f"A lane passes at most one vehicle a step, so a step of {prepared.timeline.step:g} s lowers some capacities."
        )
    return cautions, tuple(warnings)


def _at_actuated_signals(graph: nx.DiGraph, prepared: Prepared) -> BoolArray:
    layout = prepared.network.layout
    signals = graph.graph.get("signals") or {}
    actuated = {name for name, signal in signals.items() if any(map(is_actuated, programs_of(signal)))}
    applies = np.zeros(len(layout.queue_link), bool)
    if actuated:
        applies[layout.gate_queue[[ways[0].get("signal") in actuated for ways in layout.gate_ways]]] = True
    return applies
