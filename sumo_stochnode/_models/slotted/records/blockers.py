"""What shuts a gate for a while, and what changes at a set time."""

from typing import NamedTuple

from sumo_stochnode._models.slotted.records.tables import Index, Table
from sumo_stochnode._support.types import FloatArray


class Blocker:
    """`network.blockers.Blocker` explains it."""

    overlaps: bool
    source: int
    light: int  # a gate
    queue: int
    next_span: Index
    last_span: Index
    ring: int  # where its part of `endings` starts
    ring_mask: int
    ahead: float  # standing vehicles
    shortens: bool  # whether it keeps its lane from using those places now
    rate: float
    duration: float
    waiting: float  # for their green
    present: float  # the mean number of blockages under way
    shut: float  # P(there is one)
    met: float  # the same as it counts for a vehicle that comes at a random moment
    closing: float  # P(one begins in this step, given none)
    opening: float  # P(the last one ends in this step, given one)


class Span:
    """From this time on, a blocker has this rate and duration."""

    time: float
    rate: float
    duration: float


class Hold:
    """A blocker as one gate meets it."""

    blocker: Index
    weight: float  # P(a vehicle that meets it is held)
    leak: float  # P(a held vehicle gets past it in a step)


class SpeedChange:
    """From this time on, a queue has these fields, and its gates this share of their usual pace."""

    queue: Index
    forward: int
    time: float
    late_share: float
    keep: float
    intake: float
    pace: float


class Events(NamedTuple):
    """Things that happen at a time and a place."""

    blockers: Table[Blocker]
    spans: Table[Span]
    holds: Table[Hold]
    endings: FloatArray  # rings of the blockages that end in each step to come
    speed_changes: Table[SpeedChange]
