"""Gates that lead into a short lane shortly before a minor link. `driving.clearing` has the mechanism.

Equation 7 of docs/model.md.
"""

import numpy as np

from sumo_stochnode import _driving as driving
from sumo_stochnode._models.slotted import fitted
from sumo_stochnode._models.slotted.network.constants import SIGHT
from sumo_stochnode._models.slotted.network.layout import NONE, Layout
from sumo_stochnode._models.slotted.network.roads import Roads, Ways
from sumo_stochnode._models.slotted.records.tables import NEGLIGIBLE
from sumo_stochnode._support.arrays import weighted_means
from sumo_stochnode._support.types import FloatArray

_SHORT = 5  # Chosen: spacings; a longer lane takes whatever a queue can send
_FURTHER_LINKS = 3  # Numerical


def throttle_by_short_exits(
    layout: Layout, roads: Roads, ways: Ways, fleet: driving.Fleet, headway: FloatArray
) -> FloatArray:
    """Each gate's `headway`, raised where keeping the junction clear lets its queue pass only in batches."""
    link = layout.queue_link[layout.gate_queue]
    count = int(layout.queue_link.max(initial=-1)) + 2  # the last entry answers for NONE
    length = np.full(count, np.inf)
    length[layout.queue_link] = roads.length
    short = ways.keep_clear & (length[ways.target] < _SHORT * fleet.spacing) & (layout.gate_box == NONE)
    if not short.any():
        return headway

    def on_next_link(values: FloatArray) -> FloatArray:
        return weighted_means(link, values, ways.flow * ~ways.from_box, count)[ways.target]

    # A driver sees the junctions at the end of its lane and of the next, and further ones while it has
    # seen less road than junction.
    minor = ways.has_state("m=sw") + ways.greens.stopping + ways.greens.permissive
    at_end, next_length = on_next_link(minor), on_next_link(ways.length)
    sees_on = length[ways.target] <= np.maximum(
        SIGHT * fleet.length, fleet.length + ways.length + next_length
    )
    ahead = at_end
    for _ in range(_FURTHER_LINKS):
        in_sight = on_next_link(np.maximum(minor, ahead))
        ahead = np.where(sees_on, in_sight, at_end)

    exit_length = np.where(short, length[ways.target], 0.0)
    least = driving.clearing_headway(
        fleet, ways.length, exit_length, next_length, at_end / np.maximum(in_sight, NEGLIGIBLE)
    )
    # Vehicles of the lane's other turns come between these, and give the short lane time to empty.
    own_share = ways.flow / roads.flow[layout.gate_queue]
    added: FloatArray = fitted.CLEARING * short * in_sight * own_share * np.maximum(least - headway, 0.0)
    return headway + added
