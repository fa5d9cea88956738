"""What a model can tell on demand, by running again: how its stop lines fare, and how paths are driven."""

from collections.abc import Hashable, Sequence
from typing import NamedTuple, Protocol

import networkx as nx

from sumo_stochnode._support.types import BoolArray, FloatArray, IntArray


class Site(NamedTuple):
    """What the graph said of a link's downstream end when it was solved."""

    node: Hashable | None
    node_type: str
    street: str
    on_roundabout: bool


class StopLines(NamedTuple):
    """One entry for each lane and turn with traffic. The measures are (periods, entries)."""

    links: list[Hashable]  # those with traffic, to which `source` and `target` point
    sites: list[Site]  # by link
    source: IntArray
    target: IntArray
    position: IntArray  # of the lane in its link
    signal: list[Hashable | None]
    is_free: BoolArray  # nothing but the next link ever holds its vehicles
    room: FloatArray  # metres of queue that the lane holds
    usual_flow: FloatArray  # vehicles a second, over the whole time
    vehicles: FloatArray
    stopped: FloatArray  # vehicles that had to queue
    queue_delay: FloatArray  # vehicle seconds
    other_delay: FloatArray  # of braking, waiting inside the junction and speeding up
    capacity: FloatArray  # vehicles a second, if the lane had an endless queue for this turn alone
    back: FloatArray  # metres that the lane's queue stays within for 95% of the time


class Passage(NamedTuple):
    """Vehicles that stand for all who drive a path, equally many for each period of entry."""

    entry: FloatArray  # (periods, vehicles) when they leave the link before the path
    leaving: FloatArray  # (links, periods, vehicles) and each of its links; infinite if they do not
    times: FloatArray  # (steps + 1,) the bounds of the model's steps
    green: dict[int, FloatArray]  # by place in the path, at signals: the share of each step that is green
    free_seconds: FloatArray  # (links,) of driving each link


class Study(Protocol):
    """It holds its own copy of the scenario, so later edits of the graph change nothing."""

    def stop_lines(self) -> StopLines: ...

    def passages(self, paths: Sequence[Sequence[Hashable]]) -> list[Passage]: ...

    def driven(self) -> nx.DiGraph:
        """The links and turns with traffic. A turn has the `seconds` of driving its next link."""
