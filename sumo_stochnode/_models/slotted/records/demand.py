"""The vehicles that start their trips."""

from typing import NamedTuple

from sumo_stochnode._models.slotted.records.tables import Index, Table
from sumo_stochnode._support.types import FloatArray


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
    squeezing: float  # vehicles a step that find a place on a lane that flows at capacity
    backlog_pace: float  # the same once a backlog has formed


class Demand(NamedTuple):
    """Where vehicles come from, and where they turn."""

    sources: Table[Source]
    entries: Table[Entry]
    change_time: FloatArray
    change_rate: FloatArray
    bin_start: FloatArray  # (bins + 1,)
    entry_share: FloatArray  # (bins, groups)
    stream_share: FloatArray  # (bins, streams + 1); the last is 1, for boxes
    end: float
    drops: bool
