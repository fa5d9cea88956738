"""A calibration's settings and corrections as arrays, and the settings' effect on the gates."""

from typing import NamedTuple

import networkx as nx
import numpy as np

from sumo_stochnode._graph.fit import CORRECTIONS, FIT, Fits
from sumo_stochnode._models.prepared import Levers
from sumo_stochnode._models.slotted.network.build import Network
from sumo_stochnode._models.slotted.records.junctions import Junctions
from sumo_stochnode._support.arrays import numbers, sums
from sumo_stochnode._support.types import BoolArray, FloatArray

_SHORTEST_WINDOW = 0.5  # Numerical: steps, as for any gate
_NOTABLE = 0.02  # Chosen: of a link's traffic, from which a gate's kind counts for the link


class Tuning(NamedTuple):
    """By link of the network. The tables are (intervals, links), and 0 for a link without corrections."""

    headway: FloatArray  # factor
    green: FloatArray  # seconds more of each green
    gap: FloatArray  # factor on the windows in which foes shut a gate
    times: FloatArray  # (intervals + 1,)
    vehicles: FloatArray  # the traffic that it was calibrated to
    loss: FloatArray  # the model's in that traffic, under these settings
    corrected_loss: FloatArray
    waiting: FloatArray
    corrected_waiting: FloatArray
    entry_delay: FloatArray
    corrected_entry_delay: FloatArray
    margin: FloatArray  # half the width of the band round `corrected_loss`


def find_tuning(graph: nx.DiGraph, network: Network, fits: Fits) -> Tuning | None:
    """None if no link with traffic has a record."""
    records = [fits.get(link) or {} for link in network.turning.ids] if fits else []
    if not any(records):
        return None
    times = np.array((graph.graph.get(FIT) or {}).get("times", [network.begin, network.end]), float)
    nothing = [0.0] * (len(times) - 1)
    return Tuning(
        numbers(records, "headway", 1.0),
        numbers(records, "green", 0.0),
        numbers(records, "gap", 1.0),
        times,
        *(np.array([record.get(key, nothing) for record in records], float).T for key in CORRECTIONS),
    )


def tuned(junctions: Junctions, network: Network, tuning: Tuning, step: float) -> Junctions:
    """The junctions of a run that has not begun, with each approach's settings. It changes their gates."""
    link = network.layout.queue_link[network.layout.gate_queue]
    gates, own = junctions.gates, slice(len(link))  # the lights of crossings come after
    headway = tuning.headway[link]
    for name in ("pace", "priority_pace", "yielding_pace"):
        gates[name][own] = np.minimum(gates[name][own] / headway, 1.0)
    # A moving lane's pace is cut off at 1, so its own headway must be scaled, not that pace.
    moving = np.minimum(step / (network.gates.moving_headway * headway), 1.0)
    is_free = network.ways.from_box | network.queues.exponential[network.layout.gate_queue]
    gates["moving_pace"][own] = np.where(is_free | (headway == 1), gates["moving_pace"][own], moving)
    gates["headway"][own] = 1 / gates["pace"][own]
    gates["occupancy"][own] *= headway
    for name in ("standing_window", "rolling_window"):
        gates[name][own] = np.maximum(gates[name][own] * tuning.gap[link], _SHORTEST_WINDOW)
    # No vehicle starts before its green, so what the start-up loss cannot give comes out of the yellow.
    lost = gates["lost"][own] - tuning.green[link] / step * _is_lit(network)
    gates["lost"][own] = np.maximum(lost, 0.0)
    gates["yellow_used"][own] -= np.minimum(lost, 0.0)
    rows, steps = junctions.memory.shape
    longer = 2 ** int(np.ceil(np.log2(max(tuning.gap.max(), 1.0))))
    return junctions._replace(memory=np.zeros((rows, steps * longer)))


def find_levers(graph: nx.DiGraph, network: Network, step: float) -> Levers:
    """Which settings can act on each of the graph's links."""
    index = {link: number for number, link in enumerate(graph)}
    place = np.array([index[link] for link in network.turning.ids], np.int64)
    link, ways = place[network.layout.queue_link[network.layout.gate_queue]], network.ways
    flow = sums(link, ways.flow * ~ways.from_box, len(graph))

    def has(gates: BoolArray) -> BoolArray:
        return sums(link, ways.flow * gates, len(graph)) > _NOTABLE * flow

    longest = np.full(len(graph), step)
    np.maximum.at(longest, link, network.gates.headway * (ways.flow > _NOTABLE * flow[link]))
    merges = (network.roads.width[network.layout.gate_queue] > 1) | (network.gates.occupancy > 0)
    return Levers(
        has(_is_lit(network)),
        has(network.giving_way()),
        has(merges | network.gates.must_stop),
        step / longest,
    )


def _is_lit(network: Network) -> BoolArray:
    return network.ways.signalled & ~network.ways.from_box
