"""What braking and accelerating at junctions cost. Equation 23 of docs/model.md."""

from typing import NamedTuple

import numpy as np

from sumo_stochnode import _driving as driving
from sumo_stochnode._models.slotted import fitted
from sumo_stochnode._models.slotted.network.build import Network, once
from sumo_stochnode._models.slotted.network.gates import geometry_of
from sumo_stochnode._models.slotted.network.layout import NONE
from sumo_stochnode._models.slotted.network.streams import EXIT
from sumo_stochnode._models.slotted.records.tables import NEGLIGIBLE
from sumo_stochnode._models.slotted.run import Tallies
from sumo_stochnode._support.arrays import sums
from sumo_stochnode._support.types import BoolArray, FloatArray, IntArray

_FURTHEST_PLACE = 10.0  # Chosen: from here on, a vehicle crosses the line at the platoon's speed


class _Prices(NamedTuple):
    """Seconds for each vehicle before, inside and after the junction, as (3, slots)."""

    rolling: FloatArray
    queued: FloatArray  # but for the slots at a red light, where it depends on the queue's length
    counts: FloatArray  # 1 where a loss is booked at all
    restarts: BoolArray  # by slot: its queue crosses the line from rest
    lit: IntArray  # the slots at a light
    at_light: driving.Restart  # theirs


def manoeuvre_losses(network: Network, tallies: Tallies) -> FloatArray:
    """The losses before, inside and after each slot's junction, as (3, periods, slots)."""
    layout, prices = network.layout, _prices(network)
    queue, queued = layout.gate_queue[layout.slot_gate], tallies.slots["queued"] * prices.restarts
    rolled, restart = np.maximum(tallies.slots["passed"] - queued, 0.0), prices.queued.copy()
    if len(prices.lit):
        # Of the n vehicles that a red light holds, a typical one has (n − 1) / 2 ahead of it.
        held, first = (
            sums(queue, tallies.slots[name].sum(axis=0), len(layout.queue_link))[queue[prices.lit]]
            for name in ("queued", "started")
        )
        place = np.clip((held / (first + NEGLIGIBLE) - 1) / 2, 0.0, _FURTHEST_PLACE)
        restart[:, prices.lit] = prices.at_light.at(place)[:3]
    return np.asarray((rolled * prices.rolling[:, None] + queued * restart[:, None]) * prices.counts[:, None])


@once
def _prices(network: Network) -> _Prices:
    layout, ways, gate = network.layout, network.ways, network.layout.slot_gate
    # A queue before a lane's end is moving at speed again when it crosses the line.
    merges = (network.roads.width[layout.gate_queue] > 1) & ways.has_state("M") | ways.has_state("Z")
    # So is one behind a stop on the lane, whose blockage includes the start.
    has_stop = np.isin(layout.gate_queue, [halt.queue for halt in network.stops.halts])
    is_booth = (network.stops.booth_share > 0)[layout.gate_queue]
    merges |= has_stop & ~ways.signalled & (~network.giving_way() | is_booth)
    crosses = (layout.gate_turn != EXIT) & ~network.queues.exponential[layout.gate_queue]
    enters, leaves = crosses & ~ways.from_box, crosses & (layout.gate_box == NONE)
    lit = np.flatnonzero((ways.signalled & ~ways.from_box)[gate])
    return _Prices(
        (np.array(network.gates.passing[:3]) * np.where(ways.has_state("m="), fitted.LOOKING, 1.0))[:, gate],
        (np.array(network.gates.restart[:3]) * np.where(ways.signalled, 1.0, fitted.RESTARTING))[:, gate],
        np.array((enters, leaves, leaves), float)[:, gate],
        ~merges[gate],
        lit,
        driving.restart_losses(*geometry_of(layout, network.roads, ways, gate[lit])),
    )
