"""What every model hands to `Result`: plain arrays by period, with no derived statistics."""

from collections.abc import Hashable
from typing import NamedTuple

from sumo_stochnode._result.study import Study
from sumo_stochnode._support.types import FloatArray, IntArray


class Distributions(NamedTuple):
    """Distributions of unequal length. `mass[period, start[i] + n]` is P(n vehicles) at place i."""

    start: IntArray  # (places + 1,)
    mass: FloatArray  # (periods, start[-1])

    def of(self, place: int) -> FloatArray:
        """The distributions of one place, as (periods, vehicles)."""
        return self.mass[:, self.start[place] : self.start[place + 1]]


class Measures(NamedTuple):
    """Expected totals of links, or of lanes. Each array is (periods, places) unless it says otherwise."""

    entered: FloatArray  # vehicles that came from upstream
    departed: FloatArray  # vehicles inserted here
    left: FloatArray  # vehicles that went downstream
    arrived: FloatArray  # vehicles that ended their trip here
    vehicle_seconds: FloatArray  # time with the front on the place
    distance: FloatArray  # metres driven on it
    time_loss: FloatArray  # vehicle seconds lost against the desired speed
    waiting_time: FloatArray  # vehicle seconds spent halting
    spillback: FloatArray  # share of the period with a queue that reaches the upstream end
    halting: Distributions  # halting vehicles, pooled over the period with the empty moments
    storage: FloatArray  # (places,) vehicles that fit when they stand, all lanes together
    spacing: FloatArray  # (places,) metres of lane that a standing vehicle takes
    vehicle_length: FloatArray  # (places,) mean length in metres
    lane_count: IntArray  # (places,) lanes that the place's traffic may use


class Entries(NamedTuple):
    """Demand at each link's entrance, as (periods, links)."""

    demand: FloatArray  # vehicles that wanted to depart
    dropped: FloatArray  # vehicles lost at a full link
    backlog: FloatArray  # vehicles waiting to enter at the period's end
    delay: FloatArray  # vehicle seconds spent waiting to enter


class Turns(NamedTuple):
    """Turning movements. The measures are (periods, turns)."""

    source: IntArray  # (turns,) index of the link
    target: IntArray  # (turns,)
    vehicles: FloatArray  # vehicles that made the turn
    time_loss: FloatArray  # vehicle seconds that they lost on the source link and in the junction
    queue: FloatArray  # mean number of halting vehicles that want the turn


class LaneMeasures(NamedTuple):
    """Measures by lane, from the models that tell lanes apart."""

    link: IntArray  # (lanes,) index of the link
    position: IntArray  # (lanes,) index into the link's `lanes`
    measures: Measures


class Bands(NamedTuple):
    """Between which SUMO's long-run mean of the time loss lies four times in five."""

    low: FloatArray  # (periods, links)
    high: FloatArray
    total: tuple[float, float]  # of the network and the whole time


class Solution(NamedTuple):
    """One model's answer for one graph."""

    model: str
    step: float  # seconds; 0 for the event simulation
    times: FloatArray  # (periods,) the end of each period; the last one is cut at the graph's end
    link_ids: list[Hashable]  # every node of the graph, in the order of the arrays
    links: Measures
    entries: Entries
    turns: Turns
    queue: Distributions  # DQ of each link at `times`
    occupancy: Distributions  # UQ of each link at `times`
    inside: FloatArray  # (periods, links) vehicles on the link, or crossing into it, at `times`
    lanes: LaneMeasures | None = None
    cautions: dict[Hashable, list[str]] | None = None  # link -> short reasons to trust it less
    warnings: tuple[str, ...] = ()
    replications: int = 0  # runs behind a simulated answer
    study: Study | None = None  # from the models that know junctions
    bands: Bands | None = None  # from the models whose errors are measured
