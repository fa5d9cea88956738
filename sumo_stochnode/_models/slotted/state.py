"""The kernels' records for an empty network, with seconds turned into steps."""

from typing import Any

import numpy as np

from sumo_stochnode._lanes import driving
from sumo_stochnode._lanes.layout import NONE
from sumo_stochnode._lanes.network import Network
from sumo_stochnode._lanes.tables import starts, starts_by, sums, weighted_means
from sumo_stochnode._models.slotted.kernels import records
from sumo_stochnode._models.slotted.kernels.records import Demand, Lanes, Records
from sumo_stochnode._types import BoolArray, FloatArray, IntArray

_BUSY = 0.0503  # vehicles a step; a quieter lane takes its arrivals in batches of about this size
_RAREST_TURN = 0.1213  # of the steps; neither number is round, so that no cycle falls in with them
_TAIL, _EXPONENTIAL_TAIL = 1e-3, 1e-6  # the paper's links take short steps, and fill their states slowly
_DISPERSION = 0.08  # standard deviation of a link's travel time over its mean
_LANE_CHANGE_LENGTH = 60.0  # metres of road on which half the drivers who would gain by it change lane
_STAY_ON_SPARE, _MOVE_TO_SPARE = 0.3, 0.003  # its appeal, against a suitable lane with as many vehicles
_TIMETABLE_RANDOMNESS = 0.15  # variance over mean of arrivals that keep to a timetable


def fill(kind: np.dtype[Any], count: int, **fields: Any) -> Records:
    """An array of records with these fields, and zeros in the others."""
    table = np.zeros(count, kind)
    for name, values in fields.items():
        table[name] = values
    return table


def ranges(name: str, start: IntArray) -> dict[str, IntArray]:
    """The fields `first_<name>` and `last_<name>` of groups with these starts."""
    return {f"first_{name}": start[:-1], f"last_{name}": start[1:]}


def empty_lanes(network: Network, step: float) -> Lanes:
    """The queues, and the ways between them."""
    layout = network.layout
    queues = _queues(network, step)
    size = queues["storage"].astype(np.int64) + 2
    row_start = starts(size * (2 + queues["exponential"]))
    ring_start = starts(queues["ring_mask"] + 1)
    queues["fresh_row"], queues["stuck_row"], queues["ring"] = (
        row_start[:-1],
        row_start[:-1] + size,
        ring_start[:-1],
    )
    mass = np.zeros(row_start[-1])
    mass[row_start[:-1]] = 1.0
    queues["blocking_row"] = row_start[:-1] + 2 * size
    mass[queues["blocking_row"][queues["exponential"] > 0]] = 1.0

    lane_start = starts_by(layout.queue_link[: layout.lanes], len(network.turning.ids))
    has_choice = sums(
        network.streams.group_link,
        [len(lanes) + len(spare) > 1 for lanes, spare in network.streams.group_lanes],
        len(lane_start) - 1,
    )
    feed_stream = np.where(layout.feed_stream == NONE, len(network.streams.flow), layout.feed_stream)
    widest = int(np.bincount(layout.queue_link, size).max(initial=0))
    return Lanes(
        queues,
        mass,
        fill(records.MOMENT, ring_start[-1]),
        _slots(network),
        _options(network),
        fill(
            records.CELL,
            len(layout.cell_queue),
            **ranges("feed", starts_by(layout.feed_cell, len(layout.cell_queue))),
        ),
        fill(records.FEED, len(feed_stream), slot=layout.feed_slot, stream=feed_stream),
        fill(records.LINK, len(has_choice), **ranges("lane", lane_start)),
        np.flatnonzero(has_choice).astype(np.uint32),
        _closures(network, step),
        np.zeros(len(queues), np.uint32),
        np.zeros(3 * (widest + 2)),
    )


def _queues(network: Network, step: float) -> Records:
    layout, roads, given = network.layout, network.roads, network.queues
    count, regular = len(roads.length), ~given.exponential
    is_lane = np.arange(count) < layout.lanes
    headway = weighted_means(layout.gate_queue, network.gates.headway, network.ways.flow, count)
    lag = _forward_lags(network, step)
    turn_rate = np.where(regular & is_lane, np.clip(roads.flow * step / _BUSY, _RAREST_TURN, 1.0), 1.0)
    lag = np.maximum(lag - (1 / turn_rate - 1) / 2, 1.0)
    spread = regular * np.minimum(_DISPERSION * roads.length / given.speed / step, lag - 1)
    spread = np.sqrt(0.25 + spread**2) - 0.5  # the mean of a geometric delay with that deviation
    forward = np.floor(lag - spread + 1e-9)

    # Lags of whole steps must not throttle a short lane: it holds what flows through them, and one more.
    intake = np.where(regular & is_lane, np.minimum(step / given.moving_headway, 1.0), 1.0)
    limit, lent = _storage(network)
    storage = np.where(regular & is_lane, np.maximum(limit, np.ceil(lag * intake + 0.6)), limit)
    wave = roads.wave_time / roads.width / step
    longest_return = (storage - 1) * np.maximum(headway / step, 1.0) - lag
    backward = np.where(
        regular,
        np.clip(
            np.round(limit * wave - 1),
            0,
            np.maximum(np.round(longest_return), 0),
        ),
        np.round(roads.length / roads.fleet.spacing * wave),
    )
    settling, erosion = (seconds / step for seconds in driving.halt_erosion(roads.fleet))
    settling = settling + 1
    span = np.maximum(
        np.maximum(forward + 2, backward + 1),
        regular * (storage * wave + settling + erosion * np.sqrt(storage)) + 3,
    )
    lane_share = np.minimum(roads.flow / network.streams.link_flows.flow[layout.queue_link], 1.0)
    timetabled = network.streams.link_flows.timetabled[layout.queue_link] * (1 - _TIMETABLE_RANDOMNESS)
    return fill(
        records.QUEUE,
        count,
        exponential=given.exponential,
        is_awake=given.exponential,
        gives_way=sums(layout.gate_queue, giving_way(network), count) > 0,
        is_foe=np.bincount(layout.gate_queue[network.gates.conflicts.foe], minlength=count) > 0,
        turn=0.37,
        turn_rate=turn_rate,
        tail=np.where(regular, _TAIL * min(step / 1.5, 1.0) ** 2, _EXPONENTIAL_TAIL),
        green=1.0,
        **ranges("gate", starts_by(layout.gate_queue, count)),
        storage=storage,
        limit=limit,
        places=given.places,
        forward=forward,
        late_share=np.maximum(lag - spread - forward, 0.0),
        keep=spread / (1 + spread),
        backward=backward * is_lane,
        ring_mask=2 ** np.ceil(np.log2(span)) - 1,
        intake=intake,
        space=intake,
        appeal=1.0,
        recent=records.TINY,
        randomness=_randomness(network, timetabled, lane_share),
        wave=wave,
        pace=roads.fleet.spacing / roads.width / given.speed / step,
        braking=0.9 * driving.halting_delay(roads.fleet, roads.limit) / step,
        headway=np.maximum(headway / step, 1.0),
        settling=settling,
        erosion=erosion,
        lent=given.on_lane * lent,
        irregular=0.5
        + 1.3 * weighted_means(layout.gate_queue, ~network.ways.signalled, network.ways.flow, count),
        on_lane=given.on_lane * (1 - lent),
        in_junction=given.in_junction * (1 - lent),
        **ranges("slot", starts_by(layout.gate_queue[layout.slot_gate], count)),
        **ranges("cell", starts_by(layout.cell_queue, count)),
    )


def giving_way(network: Network) -> BoolArray:
    """The gates that foes or stops may shut."""
    return (network.gates.standing_window > 0) | (network.stops.rate[network.layout.gate_queue] > 0)


def _storage(network: Network) -> tuple[FloatArray, FloatArray]:
    """Whole numbers of vehicles, and the share of each lane's road that the lanes after it have taken.

    A lane that must hold more than it really does takes the difference from the lanes that lead into it.
    """
    layout, given, flow = network.layout, network.queues, network.ways.option_flow
    count = len(given.storage)
    source, target = network.option_ends()
    adjusts = ~given.exponential & (np.arange(count) < layout.lanes)
    share = flow / network.roads.flow[source] * np.minimum(flow / network.roads.flow[target] * 2, 1.0)
    gate = layout.slot_gate[layout.option_slot]
    share *= ~network.ways.signalled[gate] & (network.gates.standing_window[gate] == 0)
    taken = np.zeros(count)
    for _ in range(4):
        storage = np.where(adjusts, np.maximum(np.round(given.storage - taken), 1), given.storage)
        taken = (
            sums(source, np.maximum(storage - given.storage + taken, 0.0)[target] * share, count) * adjusts
        )
    return np.round(storage), np.minimum(taken / (given.on_lane + given.in_junction + 1e-9), 1.0)


def _randomness(network: Network, timetabled: FloatArray, lane_share: FloatArray) -> FloatArray:
    """Variance over mean of each queue's arrivals. Drivers who choose among lanes even them out."""
    layout, streams = network.layout, network.streams
    on_lane = (layout.cell_group != NONE) & (layout.cell_spare == 0)
    group, queue = layout.cell_group[on_lane], layout.cell_queue[on_lane]
    choices = np.bincount(group)[group]
    flow = sums(streams.group, streams.flow, len(streams.group_link))[group] / choices
    shared = np.maximum(weighted_means(queue, choices, flow, len(lane_share)), 1.0)
    return (1 - timetabled * np.minimum(lane_share * shared, 1.0)) / shared


def _forward_lags(network: Network, step: float) -> FloatArray:
    """Steps to the stop line, at least one. The lanes around a shorter one make up for its excess."""
    layout = network.layout
    lag = network.queues.travel_time / step
    source, target = network.option_ends()
    flow, onto_lane = network.ways.option_flow, target < layout.lanes
    lag = lag - weighted_means(target, source >= layout.lanes, flow, len(lag))
    excess = np.maximum(1 - lag, 0.0) * ~network.queues.exponential
    lag -= sums(source, excess[target] * flow * onto_lane, len(lag)) / network.roads.flow
    return np.maximum(lag, 1.0)


def _slots(network: Network) -> Records:
    layout, flow = network.layout, network.ways.option_flow
    count, queues = len(layout.slot_gate), len(layout.queue_link)
    link = layout.queue_link[layout.gate_queue[layout.slot_gate[layout.option_slot]]]
    target = layout.cell_queue[layout.option_cell]
    _, pair = np.unique(link * queues + target, return_inverse=True)
    share = np.minimum(np.bincount(pair, flow)[pair] / network.roads.flow[target], 1.0)
    return fill(
        records.SLOT,
        count,
        gate=layout.slot_gate,
        dominance=weighted_means(layout.option_slot, share, flow, count),
        **ranges("option", starts_by(layout.option_slot, count)),
    )


def _entry_cells(network: Network) -> IntArray:
    """The cells of the links with demand, by group."""
    group = network.layout.cell_group
    origins = len(network.turning.demand.start) - 1
    cells = np.flatnonzero((group != NONE) & (network.streams.group_link[group] < origins))
    return cells[np.argsort(group[cells], kind="stable")]


def _options(network: Network) -> Records:
    """The slots' options, then those of the inserted vehicles."""
    layout, entry_cells = network.layout, _entry_cells(network)
    target, changes = layout.cell_queue[layout.option_cell], layout.option_changes
    length = network.roads.length[target] ** 2
    prior = np.maximum((length / (length + _LANE_CHANGE_LENGTH**2)) ** changes, 1e-4)
    prior *= np.where(
        layout.cell_spare[layout.option_cell], np.where(changes, _MOVE_TO_SPARE, _STAY_ON_SPARE), 1.0
    )
    origin = layout.cell_queue[entry_cells]
    entry_prior = np.where(layout.cell_spare[entry_cells], network.queues.on_any_lane[origin], 1.0)
    part = np.minimum(network.ways.option_flow / network.roads.flow[target], 1.0)
    return fill(
        records.OPTION,
        len(prior) + len(origin),
        cell=np.append(layout.option_cell, entry_cells),
        queue=np.append(target, origin),
        prior=np.append(prior, entry_prior),
        share=1.0,
        part=np.append(part, 0 * origin),
    )


def _closures(network: Network, step: float) -> Records:
    layout, rows = network.layout, []
    for link, data in enumerate(network.turning.links):
        for closure in data.get("closures") or ():
            if closure.get("diverted"):
                continue  # the streams already keep off the lane
            begin, end = ((closure[key] - network.begin) / step for key in ("begin", "end"))
            closed = (layout.queue_link == link) & (layout.queue_position == closure["lane"])
            rows += [(begin, end, queue) for queue in np.flatnonzero(closed[: layout.lanes])]
    return np.array(rows, records.CLOSURE)


def unstarted_demand(network: Network, step: float, *, drops: bool) -> Demand:
    """The sources, and the shares in which their vehicles turn."""
    streams, profiles, given = network.streams, network.turning.demand, network.queues
    origins, cells = len(profiles.start) - 1, _entry_cells(network)
    groups = int(np.searchsorted(streams.group_link, origins))
    cell_start = starts_by(network.layout.cell_group[cells], groups)
    queue = network.layout.cell_queue[cells[cell_start[:-1]]]
    pace = np.where(given.exponential, 1.0, given.insertion_lanes * step / given.insertion.headway)
    return Demand(
        fill(
            records.SOURCE,
            origins,
            next_change=profiles.start[:-1],
            last_change=profiles.start[1:],
            **ranges("entry", starts_by(streams.group_link[:groups], origins)),
        ),
        fill(
            records.ENTRY,
            groups,
            group=np.arange(groups),
            pace=pace[queue],
            **ranges("option", len(network.layout.option_cell) + cell_start),
        ),
        (profiles.time - network.begin) / step,
        profiles.value * step,
        np.append((streams.times - network.begin) / step, 1e18),
        np.ascontiguousarray(streams.entry_share),
        np.hstack((streams.share, np.ones((len(streams.share), 1)))),
        (network.end - network.begin) / step,
        drops,
    )
