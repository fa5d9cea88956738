"""The links with demand, and the shares in which their vehicles turn."""

import numpy as np

from sumo_stochnode._models.slotted.network.build import Network
from sumo_stochnode._models.slotted.network.layout import NONE
from sumo_stochnode._models.slotted.records.demand import Demand, Entry, Group, Order, Source
from sumo_stochnode._models.slotted.records.tables import (
    NEVER,
    Table,
    fill,
    ranges,
    ranges_by,
)
from sumo_stochnode._support.arrays import starts_by, sums
from sumo_stochnode._support.types import BoolArray, FloatArray, IntArray

_SQUEEZING = 0.25  # Chosen: of a lane's capacity, what vehicles that may start anywhere on it can always take


def entry_cells(network: Network) -> IntArray:
    """The cells of the links with demand, by group."""
    group = network.layout.cell_group
    origins = len(network.turning.demand.start) - 1
    cells = np.flatnonzero((group != NONE) & (network.streams.group_link[group] < origins))
    return cells[np.argsort(group[cells], kind="stable")]


def is_detour(network: Network, cells: IntArray) -> BoolArray:
    """Of the entries' cells: the spare lanes that a vehicle reaches only by changing, once it is inserted."""
    layout = network.layout
    return (layout.cell_spare[cells] > 0) & (network.ends.on_any_lane[layout.cell_queue[cells]] < 0.5)


def unstarted_demand(network: Network, step: float, *, drops: bool) -> Demand:
    """The demand before its first vehicle. Each group of a link with demand is an entry."""
    layout, streams, profiles = network.layout, network.streams, network.turning.demand
    origins, cells = len(profiles.start) - 1, entry_cells(network)
    groups = int(np.searchsorted(streams.group_link, origins))
    cell_start = starts_by(layout.cell_group[cells], groups)
    lane = layout.cell_queue[cells[cell_start[:-1]]]
    pace, backlog_pace = (
        np.where(network.queues.exponential, 1.0, step / headway)[lane]
        for headway in (network.ends.headway, network.ends.backlog_headway)
    )
    direct = sums(layout.cell_group[cells], ~is_detour(network, cells), groups)
    shares = np.hstack((streams.share, np.ones((len(streams.share), 1))))
    return Demand(
        fill(
            Source,
            origins,
            next_change=profiles.start[:-1],
            last_change=profiles.start[1:],
            **ranges_by("entry", streams.group_link[:groups], origins),
        ),
        fill(
            Entry,
            groups,
            group=np.arange(groups),
            pace=pace,
            backlog_pace=backlog_pace,
            bound=np.where(direct < np.diff(cell_start), direct, NEVER),
            squeezing=_SQUEEZING * network.ends.anywhere[lane],
            **ranges("option", len(layout.option_cell) + cell_start),
        ),
        (profiles.time - network.begin) / step,
        profiles.value * step,
        np.append((streams.times - network.begin) / step, NEVER),
        np.ascontiguousarray(streams.entry_share),
        shares,
        shares[0].copy(),
        np.zeros(1, np.int64),
        *_orders(network),
        layout.cell_group,
        streams.group,
        (network.end - network.begin) / step,
        drops,
    )


def _orders(network: Network) -> tuple[Table[Order], Table[Group], FloatArray]:
    streams = network.streams
    if streams.expected is None:
        return fill(Order, 0), fill(Group, 0), np.zeros((0, 0))
    link, links = streams.group_link[streams.group], len(network.turning.ids)
    start = starts_by(link, links)
    changes = sums(link, np.ptp(streams.share, axis=0), links) > 0
    expected = np.ascontiguousarray(np.cumsum(streams.expected, axis=0))
    expected[-1] = NEVER
    orders = fill(Order, links, first_stream=start[:-1], last_stream=np.where(changes, start[1:], start[:-1]))
    return orders, fill(Group, len(streams.group_link), until=expected[0]), expected
