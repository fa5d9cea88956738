"""The kernels' records for gates, foes and signals at the start of a run."""

import numpy as np

from sumo_stochnode._models.prepared import Capacities, Programs
from sumo_stochnode._models.slotted import fitted
from sumo_stochnode._models.slotted.network.build import Network
from sumo_stochnode._models.slotted.network.constants import TIME_TO_IMPATIENCE
from sumo_stochnode._models.slotted.network.layout import NONE
from sumo_stochnode._models.slotted.records.junctions import Foe, Gate, Habits, Junctions
from sumo_stochnode._models.slotted.records.tables import (
    NEVER,
    Table,
    fill,
    joined,
    ranges_by,
)
from sumo_stochnode._models.slotted.start.events import start_events
from sumo_stochnode._models.slotted.start.signals import start_signals
from sumo_stochnode._support.arrays import distinct, sums, weighted_means
from sumo_stochnode._support.types import BoolArray, FloatArray, IntArray

_UNLIT = dict.fromkeys(("green", "release", "green_chance", "red_chance"), 1.0) | {"ended_by": -1}
_UNLIT |= dict.fromkeys(("extended", "open_from", "open_until"), -NEVER)
_OTHERS_IN_CIRCLE = 3  # Derived: the arms of a crossroads but one
# Chosen, against the bench's minor roads: seconds after which a driver forces a gap, on average. The corpus
# hardly tells, as it has few long waits.
_PATIENCE = 150.0
_SLOWEST_PACE = 1e-12  # Numerical: vehicles a step


def start_junctions(network: Network, programs: Programs, capacities: Capacities, step: float) -> Junctions:
    """The junctions under these signal programs and factors on capacity."""
    conflicts = network.gates.conflicts
    gates = _gates(network, _capacity_factors(network, capacities), step)
    # The light of a pedestrian crossing is a gate that no vehicle uses.
    gates = joined(
        gates, fill(Gate, len(network.blockers.lights), **_UNLIT, priority_pace=1, yielding_pace=1)
    )
    yielders = np.flatnonzero(gates["gives_way"])
    gates["memory"][yielders] = np.arange(len(yielders))
    signalled = network.ways.signalled[conflicts.gate]
    lane = network.layout.gate_queue[conflicts.foe]
    foes = fill(
        Foe,
        len(conflicts.foe),
        gate=conflicts.foe,
        weight=conflicts.standing_window / network.gates.standing_window[conflicts.gate],
        far=conflicts.far_window / step,
        when_blocked=np.where(conflicts.merges, fitted.BLOCKED_FOE_MERGES, fitted.BLOCKED_FOE_CROSSES),
        when_waiting=np.where(signalled, fitted.WAITING_FOE_AT_SIGNAL, fitted.WAITING_FOE),
        ends_lane=np.diff(conflicts.gate * len(network.roads.flow) + lane, append=-1) != 0,
        endless=~signalled * fitted.WAITING_FOE * fitted.ENDLESS_QUEUE,
        followed=fitted.LET_THROUGH * _followed(network),
        in_circle=conflicts.circle != NONE,
    )
    return Junctions(
        gates,
        foes,
        np.zeros((len(yielders), 2 ** int(np.log2(gates["standing_window"].max(initial=0) + 3) + 1))),
        start_signals(network, programs, gates, step),
        start_events(network, gates, step),
        Habits(*(getattr(fitted, name.upper()) for name in Habits._fields)),
    )


def _followed(network: Network) -> FloatArray:
    """By conflict: the flow on the foe's lane that gives way to the gate, over the flow that is its foe."""
    conflicts, queue, flow = network.gates.conflicts, network.layout.gate_queue, network.ways.flow
    count = len(network.roads.flow)
    meeting = conflicts.gate * count + queue[conflicts.foe]
    halting = _matching(meeting, conflicts.foe * count + queue[conflicts.gate], flow[conflicts.gate])
    return halting / _matching(meeting, meeting, flow[conflicts.foe])


def _matching(wanted: IntArray, keys: IntArray, values: FloatArray) -> FloatArray:
    """For each of `wanted`, the sum of the values with that key."""
    known, place = np.unique(np.concatenate([keys, wanted]), return_inverse=True)
    return sums(place[: len(keys)], values, len(known))[place[len(keys) :]]


def _lock_shares(network: Network) -> FloatArray:
    """By gate: how readily its circle locks, against one of straight ways with equal traffic."""
    conflicts, queue, flow = network.gates.conflicts, network.layout.gate_queue, network.ways.flow
    shares = np.zeros(len(queue))
    for circle in distinct(conflicts.circle[conflicts.circle != NONE]):
        gates = distinct(conflicts.gate[conflicts.circle == circle])
        lanes, lane = np.unique(queue[gates], return_inverse=True)
        circling = sums(lane, flow[gates], len(lanes))
        on_lane = circling / network.roads.flow[lanes]
        shares[gates] = on_lane[lane] ** _OTHERS_IN_CIRCLE * circling.min() / circling.max()
    return shares


def _capacity_factors(network: Network, capacities: Capacities) -> FloatArray:
    """By gate. A factor shortens the headways and the gaps that drivers need alike."""
    turning = network.turning
    by_turn = np.ones(len(turning.turns) + 1)  # the last is for the vehicles that exit
    if capacities:
        ends = zip(turning.source.tolist(), turning.target.tolist(), strict=True)
        by_turn[:-1] = [
            capacities.get((turning.ids[source], turning.ids[target]), 1.0) for source, target in ends
        ]
    return by_turn[network.layout.gate_turn]


def _gates(network: Network, factor: FloatArray, step: float) -> Table[Gate]:
    layout, given, ways = network.layout, network.gates, network.ways
    count = len(given.headway)
    service_rate = network.roads.service_rate[layout.gate_queue]
    exponential = ~np.isnan(service_rate)
    priority, yielding, moving = (
        np.clip(np.where(exponential, service_rate, 1 / headway) * step * factor, _SLOWEST_PACE, 1.0)
        for headway in (given.headway, given.follow_up, given.moving_headway)
    )
    gives_way, is_foe = network.giving_way(), np.bincount(given.conflicts.foe, minlength=count) > 0
    queue = layout.gate_queue
    # Taking a share of a stream at random leaves that share of its regularity.
    link_flow, timetabled = (values[layout.queue_link[queue]] for values in network.streams.link_flows[1:3])
    regular = fitted.REGULARITY * timetabled * np.minimum(ways.flow / link_flow, 1.0)
    regular -= fitted.PLATOONING * (1 - network.roads.inserted[queue])
    impatient = network.time_to_impatience / TIME_TO_IMPATIENCE if network.time_to_impatience > 0 else NEVER
    after = weighted_means(given.conflicts.gate, given.conflicts.after, ways.flow[given.conflicts.foe], count)
    lag = np.maximum(fitted.QUEUE_AFTER * after / step - 1, 0.0)  # foes are seen a step late anyway
    return fill(
        Gate,
        count,
        lingering=lag / (1 + lag),
        queue=layout.gate_queue,
        **_UNLIT,
        approach_pace=1 / (network.roads.limit[queue] * step),
        pace=yielding,
        priority_pace=priority,
        yielding_pace=yielding,
        moving_pace=np.where(exponential | ways.from_box, 1.0, moving),
        closing_up=fitted.CLOSING_UP * given.closing_up * ~exponential / step,
        roll=np.where(exponential, priority, 1.0),
        regularity=np.minimum(fitted.BUNCHING + regular, 1.0),
        unblocked=1.0,
        unblocked_following=1.0,
        standing_window=np.maximum(given.standing_window / (step * factor), 0.5),
        rolling_window=np.maximum(
            np.minimum(given.rolling_window, given.standing_window) / (step * factor), 0.5
        ),
        # A green ends before a driver grows impatient.
        patience=np.where(exponential | ways.signalled, 0.0, step / (_PATIENCE * impatient)),
        occupancy=given.occupancy / (step * factor),
        flowing=np.where(ways.has_state("Z"), fitted.ZIPPER_FLOWING, 1.0),
        breaking_queue=fitted.ZIPPER_QUEUE,
        deadlock=fitted.DEADLOCK / step * _lock_shares(network),
        yielding=True,
        must_stop=given.must_stop,
        is_open=~(ways.signalled & ~ways.from_box)
        & ~gives_way
        & ~network.blocked()
        & (layout.gate_box == NONE),
        gives_way=gives_way,
        is_watched=gives_way | is_foe,
        booked=-2,
        looked=-2,
        headway=1 / yielding,
        waits_inside=_head_is_past_the_line(network),
        has_box=layout.gate_box != NONE,
        is_foe=is_foe,
        **dict.fromkeys(
            ("gap_standing", "gap_rolling", "gap_following", "gap_opening", "clear", "foes_standing"), 1.0
        ),
        **ranges_by("foe", given.conflicts.gate, count),
    )


def _head_is_past_the_line(network: Network) -> BoolArray:
    """By gate: whether a vehicle that waits behind a full box, if any, has its front in the junction."""
    box, spacing = network.layout.gate_box, network.roads.fleet.spacing[network.layout.gate_queue]
    return network.ways.wait_at > np.where(box == NONE, 0, network.queues.storage[box]) * spacing
