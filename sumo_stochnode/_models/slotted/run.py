"""One run of the kernels, period by period."""

from typing import Any, NamedTuple

import numpy as np

from sumo_stochnode._models.prepared import Capacities, Detail, Programs
from sumo_stochnode._models.slotted.engine import Engine
from sumo_stochnode._models.slotted.records.gauges import BURST, BURST_CYCLE, IN_BURSTS, NEVER_READ
from sumo_stochnode._models.slotted.records.junctions import Junctions
from sumo_stochnode._models.slotted.records.tables import (
    Table,
)
from sumo_stochnode._models.slotted.start.arrays import Arrays
from sumo_stochnode._models.slotted.start.gauges import stop_line_count
from sumo_stochnode._models.slotted.start.junctions import start_junctions
from sumo_stochnode._models.slotted.tuning import tuned
from sumo_stochnode._result.measures import Distributions
from sumo_stochnode._result.statistics import quantiles
from sumo_stochnode._support.arrays import sums
from sumo_stochnode._support.threads import thread_count
from sumo_stochnode._support.types import BoolArray, FloatArray

_STEPS_PER_SAMPLE = 6  # Numerical
_FEWEST_SAMPLES = 40  # Numerical: of a period, as far as it has steps
_BACK_LEVEL = 0.95  # Chosen: the share of the time for which a queue stays within its back
_GOLDEN_RATIO = (5**0.5 - 1) / 2

_QUEUE_TOTALS = (
    "entered",
    "departed",
    "delay",
    "presence",
    "spillback",
    "sampled_delay",
    "delay_in_junction",
    "delay_upstream",
    "straddling",
)
_SLOT_TOTALS = ("passed", "queued", "started", "yielding", "teleported", "delay", "halting")
_GAUGE_TOTALS = ("with_priority", "giving_way", "green", "extension")
_SOURCE_TOTALS = ("demand", "dropped", "delay")


class Tallies(NamedTuple):
    """The totals of the kernels' records, with one row a period. Times are in steps."""

    detail: Detail
    steps: FloatArray  # (periods, 1)
    samples: FloatArray  # (periods, 1)
    queues: dict[str, FloatArray]  # with `inside` at the period's end, and the places of the `back`
    slots: dict[str, FloatArray]
    sources: dict[str, FloatArray]
    gauges: dict[str, FloatArray]  # by gate at a stop line, in a run for the junctions
    backlog: FloatArray  # by entry, at the period's end
    link_spillback: FloatArray
    halting: FloatArray
    queue_pmf: FloatArray
    occupancy_pmf: FloatArray
    junctions: Junctions | None = None  # as they started, in a whole run

    def of_period(self, period: int) -> "Tallies":
        """A copy of one row of each total."""

        def row(field: Any) -> Any:
            if isinstance(field, dict):
                return {name: row(totals) for name, totals in field.items()}
            return field[period : period + 1].copy() if isinstance(field, np.ndarray) else field

        return Tallies(*map(row, self))


class Run:
    """From an empty network. It leaves the arrays and the junctions' records unchanged."""

    def __init__(
        self, arrays: Arrays, junctions: Junctions, detail: Detail, samples: int = _FEWEST_SAMPLES
    ) -> None:
        self.tallies = _empty_tallies(arrays, detail)
        if detail >= Detail.WHOLE:
            self.tallies = self.tallies._replace(junctions=junctions)
        self.engine = Engine(arrays, junctions, gauged=detail == Detail.JUNCTIONS, threads=thread_count())
        self._periods, self._samples = arrays.timeline.periods(), samples

    def advance(self) -> bool:
        """Run the next period, and add it to `tallies`. Returns whether there was one."""
        if (steps := next(self._periods, None)) is None:
            return False
        (period, first, last), tallies = steps, self.tallies
        lanes, demand = self.engine.lanes, self.engine.demand
        sampled = _sampled_steps(first, last, self._samples) & (tallies.detail > Detail.TOTALS)
        pmfs = tallies.queue_pmf[period], tallies.occupancy_pmf[period]
        self.engine.run(first, sampled, tallies.halting[period], *pmfs)
        tallies.steps[period], tallies.samples[period] = last - first, max(int(sampled.sum()), 1)
        _collect(lanes.queues, _QUEUE_TOTALS, tallies.queues, period)
        _collect(lanes.slots, _SLOT_TOTALS, tallies.slots, period)
        _collect(demand.sources, _SOURCE_TOTALS, tallies.sources, period)
        _collect(lanes.links, ("spillback",), {"spillback": tallies.link_spillback}, period)
        ghosts = sums(lanes.cells["queue"], lanes.cells["ghosts"] + lanes.cells["passing"], len(lanes.queues))
        tallies.queues["inside"][period] = lanes.queues["inside"] + ghosts
        tallies.backlog[period] = demand.entries["backlog"]
        if tallies.detail == Detail.JUNCTIONS:
            _collect_gauges(self.engine, tallies, period)
        return True


def junctions_for(arrays: Arrays, programs: Programs, capacities: Capacities) -> Junctions:
    """Their records at the start, with any calibration."""
    junctions = start_junctions(arrays.network, programs, capacities, arrays.timeline.step)
    if arrays.tuning:
        return tuned(junctions, arrays.network, arrays.tuning, arrays.timeline.step)
    return junctions


def tally(arrays: Arrays, junctions: Junctions, detail: Detail = Detail.WHOLE) -> Tallies:
    """Of a run from its begin to its end."""
    run = Run(arrays, junctions, detail)
    while run.advance():
        pass
    return run.tallies


def _collect_gauges(engine: Engine, tallies: Tallies, period: int) -> None:
    queues, gates, gauges = engine.lanes.queues, engine.junctions.gates, engine.gauges.gauges
    always_open = np.flatnonzero(engine.gauges.readings == NEVER_READ)
    gauges["green"][always_open] = tallies.steps[period]
    gauges["giving_way"][always_open] = tallies.steps[period] * gates["pace"][always_open]
    _collect(gauges, _GAUGE_TOTALS, tallies.gauges, period)
    read = np.mean(np.arange(tallies.steps[period, 0]) % BURST_CYCLE < BURST)
    for totals in tallies.gauges.values():
        totals[period, engine.gauges.readings == IN_BURSTS] /= read
    counts = engine.gauges.backs
    rows = np.append(queues["fresh_row"], len(counts)).astype(np.int64)
    counts[rows[:-1]] = tallies.samples[period] - np.add.reduceat(counts, rows[:-1])
    tallies.queues["back"][period] = quantiles(Distributions(rows, counts[None]), _BACK_LEVEL)[0]
    counts[:] = 0.0


def _empty_tallies(arrays: Arrays, detail: Detail) -> Tallies:
    periods, lanes = len(arrays.timeline.ends), arrays.lanes

    def rows(names: tuple[str, ...], count: int) -> dict[str, FloatArray]:
        return {name: np.zeros((periods, count)) for name in names}

    pmfs = np.zeros((2, periods, arrays.pmf_start[-1] * (detail == Detail.WHOLE)))
    if pmfs.size:
        pmfs[:, :, arrays.pmf_start[:-1]] = 1.0
    return Tallies(
        detail,
        np.zeros((periods, 1)),
        np.zeros((periods, 1)),
        rows((*_QUEUE_TOTALS, "inside", "back"), len(lanes.queues)),
        rows(_SLOT_TOTALS, len(lanes.slots)),
        rows(_SOURCE_TOTALS, len(arrays.demand.sources)),
        rows(_GAUGE_TOTALS, stop_line_count(arrays.network) * (detail == Detail.JUNCTIONS)),
        np.zeros((periods, len(arrays.demand.entries))),
        np.zeros((periods, len(lanes.links))),
        np.zeros((periods, arrays.halting_start[-1] * (detail > Detail.TOTALS))),
        *pmfs,
    )


def _sampled_steps(first: int, last: int, fewest: int) -> BoolArray:
    """One step of every few, at irregular places so that no signal cycle falls in with them."""
    stride = min(max((last - first) // fewest, 1), _STEPS_PER_SAMPLE)
    block, place = np.divmod(np.arange(first, last), stride)
    sampled: BoolArray = place == (block * _GOLDEN_RATIO % 1 * stride).astype(np.int64)
    return sampled


def _collect(
    table: Table[object], names: tuple[str, ...], totals: dict[str, FloatArray], period: int
) -> None:
    for name in names:
        totals[name][period] = table[name]
        table[name] = 0.0
