"""The vehicles that start their trips."""

from typing import NamedTuple

from sumo_stochnode._models.slotted.records.tables import Index, Table
from sumo_stochnode._support.types import FloatArray, IntArray


class Source:
    """A link with demand."""

    next_change: int
    last_change: Index
    first_entry: Index
    last_entry: Index
    rate: float
    backlog: float

    # Totals of the period.
    demand: float
    dropped: float
    delay: float


class Entry:
    """The part of a source's demand that wants one group of lanes."""

    group: Index
    first_option: Index
    last_option: Index
    demand: float
    backlog: float
    waiting: float
    offered: float
    seniority: float
    pace: float  # vehicles a step on each lane
    bound: float  # the lanes on which they start, if they may change to a spare one at once; else endless
    squeezing: float  # vehicles a step that find a place on a lane that flows at capacity
    backlog_pace: float  # the same once a backlog has formed


class Order:
    """The streams of a link whose shares go by the count of its vehicles; none if they never change."""

    first_stream: Index
    last_stream: Index


class Group:
    """How far a group's vehicles have got in their order."""

    bin: Index
    entered: float
    until: float  # the count with which the next bin starts


class Demand(NamedTuple):
    """Where vehicles come from, and where they turn."""

    sources: Table[Source]
    entries: Table[Entry]
    change_time: FloatArray
    change_rate: FloatArray
    bin_start: FloatArray  # (bins + 1,)
    entry_share: FloatArray  # (bins, entries)
    stream_share: FloatArray  # (bins, streams + 1); the last is 1, for boxes
    shares: FloatArray  # those that hold now
    clock_bin: IntArray  # (1,)
    orders: Table[Order]  # by link; empty where turns go by the clock
    groups: Table[Group]
    expected: FloatArray  # (bins, groups) vehicles by each bin's end
    cell_group: IntArray
    stream_group: IntArray
    end: float
    drops: bool
