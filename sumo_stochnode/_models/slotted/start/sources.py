"""The links with demand, and the shares in which their vehicles turn."""

import numpy as np

from sumo_stochnode._models.slotted.network.build import Network
from sumo_stochnode._models.slotted.network.layout import NONE
from sumo_stochnode._models.slotted.records.demand import Demand, Entry, Source
from sumo_stochnode._models.slotted.records.tables import (
    NEVER,
    fill,
    ranges,
    ranges_by,
)
from sumo_stochnode._support.arrays import starts_by
from sumo_stochnode._support.types import IntArray

_SQUEEZING = 0.25  # Chosen: of a lane's capacity, what vehicles that may start anywhere on it can always take


def entry_cells(network: Network) -> IntArray:
    """The cells of the links with demand, by group."""
    group = network.layout.cell_group
    origins = len(network.turning.demand.start) - 1
    cells = np.flatnonzero((group != NONE) & (network.streams.group_link[group] < origins))
    return cells[np.argsort(group[cells], kind="stable")]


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
            squeezing=_SQUEEZING * network.ends.anywhere[lane],
            **ranges("option", len(layout.option_cell) + cell_start),
        ),
        (profiles.time - network.begin) / step,
        profiles.value * step,
        np.append((streams.times - network.begin) / step, NEVER),
        np.ascontiguousarray(streams.entry_share),
        np.hstack((streams.share, np.ones((len(streams.share), 1)))),
        (network.end - network.begin) / step,
        drops,
    )
