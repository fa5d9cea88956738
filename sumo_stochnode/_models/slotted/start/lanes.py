"""The empty queues, and the ways between them."""

import numpy as np

from sumo_stochnode._models.slotted import fitted
from sumo_stochnode._models.slotted.network.build import Network
from sumo_stochnode._models.slotted.network.changing import weaving_burden
from sumo_stochnode._models.slotted.network.layout import NONE
from sumo_stochnode._models.slotted.network.spare_lanes import SpareLanes, find_spare_lanes
from sumo_stochnode._models.slotted.records.lanes import Cell, Closure, Feed, Lanes, Link, Option, Slot
from sumo_stochnode._models.slotted.records.queues import Arrivals, Moment
from sumo_stochnode._models.slotted.records.tables import (
    Table,
    fill,
    ranges_by,
)
from sumo_stochnode._models.slotted.start.queues import empty_queues
from sumo_stochnode._models.slotted.start.sources import entry_cells, is_detour
from sumo_stochnode._support.arrays import starts, weighted_means

_LEAST_APPEAL = 1e-4  # Numerical: of a lane that is hard to reach, which may be the only one


def empty_lanes(network: Network, step: float, teleport_time: float) -> Lanes:
    """The network before any vehicle has entered."""
    layout, streams = network.layout, network.streams
    queues = empty_queues(network, step, teleport_time)
    size = queues["storage"].astype(np.int64) + 2
    row_start = starts(size * (2 + queues["exponential"]))
    coming, past = starts(queues["coming_mask"] + 1), starts(queues["past_mask"] + 1)
    queues["coming"], queues["past"] = coming[:-1], past[:-1]
    for number, name in enumerate(("fresh_row", "stuck_row", "blocking_row")):
        queues[name] = row_start[:-1] + number * size
    mass = np.zeros(row_start[-1])
    mass[queues["fresh_row"]] = mass[queues["blocking_row"][network.queues.exponential]] = 1.0

    links, cells = len(network.turning.ids), len(layout.cell_queue)
    group_sizes = np.bincount(layout.cell_group[layout.cell_group != NONE])
    stream = np.where(layout.feed_stream == NONE, len(streams.flow), layout.feed_stream)
    widest_link = int(np.bincount(layout.queue_link, size).max(initial=0))
    spare = find_spare_lanes(network)
    return Lanes(
        queues,
        mass,
        fill(Arrivals, coming[-1]),
        fill(Moment, past[-1]),
        _slots(network, spare),
        _options(network, spare),
        fill(Cell, cells, queue=layout.cell_queue, **ranges_by("feed", layout.feed_cell, cells)),
        fill(Feed, len(stream), slot=layout.feed_slot, stream=stream),
        fill(
            Link,
            links,
            has_choice=np.bincount(streams.group_link[group_sizes > 1], minlength=links) > 0,
            balance=fitted.BALANCE,
            avoiding=fitted.AVOIDING,
            **ranges_by("lane", layout.queue_link[: layout.lanes], links),
        ),
        _closures(network, step),
        np.zeros(len(queues), np.uint32),
        np.zeros(3 * (widest_link + 2)),
    )


def _slots(network: Network, spare: SpareLanes) -> Table[Slot]:
    layout, flow = network.layout, network.ways.option_flow
    count = len(layout.slot_gate)
    source, target = layout.option_ends
    _, pair = np.unique(layout.queue_link[source] * len(layout.queue_link) + target, return_inverse=True)
    link_share = np.minimum(np.bincount(pair, flow)[pair] / network.roads.flow[target], 1.0)
    return fill(
        Slot,
        count,
        gate=layout.slot_gate,
        returning=spare.returning,
        dominance=weighted_means(layout.option_slot, link_share, flow, count),
        **ranges_by("option", layout.option_slot, count),
    )


def _options(network: Network, spare: SpareLanes) -> Table[Option]:
    """The slots' options, then those of the inserted vehicles."""
    layout, entries = network.layout, entry_cells(network)
    target, origin = layout.cell_queue[layout.option_cell], layout.cell_queue[entries]
    length, changes = network.roads.length[target] ** 2, layout.option_changes
    prior = np.maximum(
        (fitted.CHANGING * length / (length + fitted.LANE_CHANGE_LENGTH**2)) ** changes, _LEAST_APPEAL
    )
    detour, on_any = layout.option_detour > 0, network.ends.on_any_lane[origin]
    prior *= np.where(detour, spare.seeking[layout.option_cell], spare.staying[layout.option_cell])
    entry_prior = np.where(layout.cell_spare[entries], np.maximum(on_any, spare.seeking[entries]), 1.0)
    roads, over = network.roads, network.roads.left_lane
    burden = weaving_burden(roads.fleet, roads.length, roads.changing)[over] * (over != NONE)
    part = np.minimum(network.ways.option_flow / network.roads.flow[target], 1.0)
    detours = np.append(detour, is_detour(network, entries))
    chooser = np.append(layout.option_slot, len(layout.slot_gate) + layout.cell_group[entries])
    return fill(
        Option,
        len(target) + len(origin),
        cell=np.append(layout.option_cell, entries),
        queue=np.append(target, origin),
        prior=np.append(prior, entry_prior)
        * fitted.KEEP_RIGHT ** layout.queue_position[np.append(target, origin)],
        share=1.0,
        over=np.append(np.maximum(over, 0), origin),
        burden=np.append(burden, np.zeros(len(origin))),
        is_detour=detours,
        has_detour=np.bincount(chooser, detours)[chooser] > 0,
        part=np.append(part, np.zeros(len(origin))),
    )


def _closures(network: Network, step: float) -> Table[Closure]:
    given = network.closures
    acts = given.headway > 0
    begin, end = ((times[acts] - network.begin) / step for times in (given.begin, given.end))
    space = step / given.headway[acts]
    return fill(Closure, len(space), queue=given.queue[acts], begin=begin, end=end, space=space)
