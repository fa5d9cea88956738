"""Following vehicles along a path through the queues and phases of a run: equations J6 and J7."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.special import gammaincinv, ndtri

from sumo_stochnode._models.slotted import fitted
from sumo_stochnode._models.slotted.engine import Engine
from sumo_stochnode._models.slotted.kernels.trace import note_step
from sumo_stochnode._models.slotted.network.layout import NONE
from sumo_stochnode._models.slotted.records.gauges import Trace
from sumo_stochnode._models.slotted.records.junctions import Junctions
from sumo_stochnode._models.slotted.records.tables import NEVER
from sumo_stochnode._models.slotted.run import Tallies
from sumo_stochnode._models.slotted.start.arrays import Arrays
from sumo_stochnode._models.slotted.start.gauges import crossing_gates
from sumo_stochnode._result.study import Passage
from sumo_stochnode._support.arrays import column_sums, starts
from sumo_stochnode._support.jit import bind
from sumo_stochnode._support.types import FloatArray, IntArray

_VEHICLES, _FEWEST_VEHICLES, _MOST_IN_ALL = 2000, 100, 200_000  # Numerical: followed for each period
_RUN_ON = (600.0, 7200.0)  # Chosen: seconds beyond the end, at first and for vehicles that need more
_A_LITTLE = 1e-6  # Numerical: of a vehicle or a step


def follow_paths(
    arrays: Arrays, tallies: Tallies, junctions: Junctions, paths: Sequence[list[IntArray]]
) -> list[Passage]:
    """A path is, for each of its links, the gates by which its vehicles may leave."""
    gates = np.concatenate([gates for path in paths for gates in path])
    gates = np.union1d(gates, crossing_gates(arrays.network)[gates])
    passed = column_sums(
        arrays.network.layout.slot_gate, tallies.slots["passed"], len(arrays.network.ways.flow)
    )
    for run_on in _RUN_ON:
        trace = _traced(arrays, junctions, gates, run_on)
        passages = [_Convoy(arrays, trace, passed).drive(path) for path in paths]
        if all(np.isfinite(passage.leaving).all() for passage in passages):
            break
    return passages


def _traced(arrays: Arrays, junctions: Junctions, gates: IntArray, run_on: float) -> Trace:
    steps = math.ceil((arrays.timeline.ends[-1] + run_on) / arrays.timeline.step)
    queues = np.unique(arrays.network.layout.gate_queue[gates])
    start = starts(arrays.lanes.queues["storage"][queues] + 1)
    trace = Trace(
        queues.astype(np.uint32),
        start.astype(np.uint32),
        gates.astype(np.uint32),
        np.zeros((steps + 1, start[-1]), np.float32),
        np.zeros((steps, len(queues))),
        np.zeros((steps + 1, len(queues))),
        np.zeros((steps, len(gates))),
        np.zeros((steps, len(gates))),
    )
    # The run goes on beyond the graph's end, with the demand and the turns that held there.
    demand = arrays.demand._replace(end=NEVER)
    replay = Engine(arrays._replace(demand=demand), junctions)
    note = bind(note_step, replay.lanes, replay.junctions.gates, trace)
    for now in range(steps):
        replay.run(now, np.zeros(1, bool))
        note(now)
    return trace


class _Convoy:
    """Vehicles whose chances are spread evenly, so that every call gives the same. Times are in steps."""

    def __init__(self, arrays: Arrays, trace: Trace, passed: FloatArray) -> None:
        self.arrays, self.network, self.trace, self.passed = arrays, arrays.network, trace, passed
        periods = len(arrays.timeline.ends)
        self.shape = periods, max(min(_VEHICLES, _MOST_IN_ALL // periods), _FEWEST_VEHICLES)
        self.bounds = np.append(0.0, arrays.timeline.ends) / arrays.timeline.step
        self.steps = len(trace.service)
        self.shuffler = np.random.default_rng(0)

    def drive(self, path: list[IntArray]) -> Passage:
        network, step, crossing = self.network, self.arrays.timeline.step, crossing_gates(self.network)
        queues = self.arrays.lanes.queues
        lag = queues["forward"] + queues["late_share"] + queues["keep"] / (1 - queues["keep"])
        entry = self._entries(path[0])
        time, slowness = entry.copy(), 1 + fitted.DISPERSION * ndtri(self._chances())
        leaving = []
        for gates in path:
            chosen = self._choose(gates, time)
            for gate in gates.tolist():
                own = np.flatnonzero(chosen == gate)
                time[own] = self._leave(
                    gate, time[own] + lag[network.layout.gate_queue[gate]] * slowness[own]
                )
                if network.layout.gate_box[gate] != NONE:
                    time[own] = self._leave(crossing[gate], time[own] + 1)
            leaving.append(network.begin + time.reshape(self.shape) * step)
        busiest = [int(gates[np.argmax(network.ways.flow[gates])]) for gates in path]
        return Passage(
            network.begin + entry.reshape(self.shape) * step,
            np.array(leaving),
            network.begin + np.arange(self.steps + 1) * step,
            {
                place: self.trace.green[:, np.searchsorted(self.trace.gates, gate)].copy()
                for place, gate in enumerate(busiest)
                if network.ways.signalled[gate]
            },
            lag[network.layout.gate_queue[busiest]] * step,
        )

    def _chances(self, count: int | None = None) -> FloatArray:
        """Evenly spaced between 0 and 1, in an order that is unrelated to that of any other call."""
        count = math.prod(self.shape) if count is None else count
        return np.asarray((self.shuffler.permutation(count) + 0.5) / max(count, 1))

    def _entries(self, gates: IntArray) -> FloatArray:
        """As the traffic enters the first link, in its platoons; evenly in a period without any."""
        columns = np.searchsorted(self.trace.queues, np.unique(self.network.layout.gate_queue[gates]))
        clock = np.arange(self.steps + 1)
        entered = self.trace.entered[:, columns].sum(axis=1) + 1e-9 * clock
        before = np.interp(self.bounds, clock, entered)[:, None]
        shares = (np.arange(self.shape[1]) + 0.5) / self.shape[1]
        return np.asarray(np.interp(before[:-1] + shares * np.diff(before, axis=0), entered, clock)).ravel()

    def _choose(self, gates: IntArray, time: FloatArray) -> IntArray:
        """A lane for each vehicle, by what the lanes passed in its period."""
        weights = np.cumsum(self.passed[:, gates] + 1e-6 * self.network.ways.flow[gates] + 1e-30, axis=1)
        period = np.searchsorted(self.bounds[1:-1], time)
        below = (weights / weights[:, -1:])[period] < self._chances()[:, None]
        return np.asarray(gates[below.sum(axis=1)])

    def _leave(self, gate: int, arrival: FloatArray) -> FloatArray:
        """When vehicles that reach the stop line at these times cross it."""
        trace, count = self.trace, len(arrival)
        queue = self.network.layout.gate_queue[gate]
        column, own = np.searchsorted(trace.queues, queue), np.searchsorted(trace.gates, gate)
        now = np.minimum(arrival, self.steps - 1).astype(np.int64)
        ahead = _lengths(
            trace.longer[:, trace.start[column] : trace.start[column + 1]], now, self._chances(count)
        )
        passes = (ahead == 0) & (self._chances(count) < trace.unhindered[now, own])
        service = trace.service[:, column]
        if self.arrays.lanes.queues["exponential"][queue] or self.network.giving_way()[gate]:
            # A vehicle that has just failed to pass tries again from the next step on.
            start, needed = now + (ahead == 0), gammaincinv(ahead + 1, self._chances(count))
            rate = service[service > 0].mean() if service.any() else 0.0
            needed = (ahead + 1 - rate / 2) + math.sqrt(1 - rate) * (needed - ahead - 1)
        else:
            start, needed = now + (ahead == 0) * (service[now] > 0), ahead + self._chances(count)
        leaving = _when_reached(service, start, np.maximum(needed, _A_LITTLE))
        # On a shared lane another turn may have the green.
        leaving = np.minimum(np.where(passes, arrival, np.maximum(leaving, arrival)), self.steps)
        is_green = (trace.green[:, own] > 0).astype(float)
        return np.maximum(leaving, _when_reached(is_green, np.floor(leaving), np.full(count, _A_LITTLE)))


def _lengths(longer: NDArray[np.float32], now: IntArray, chance: FloatArray) -> IntArray:
    """The quantiles of DQ at these steps, by bisection: the least d with P(DQ > d) ≤ chance."""
    low, high = np.zeros(len(now), np.int64), np.full(len(now), longer.shape[1] - 1)
    while (low < high).any():
        middle = (low + high) // 2
        beyond = longer[now, middle] > chance
        low, high = np.where(beyond, middle + 1, low), np.where(beyond, high, middle)
    return low


def _when_reached(rate: FloatArray, start: FloatArray, amount: FloatArray) -> FloatArray:
    """When the sum of `rate` from step `start` on reaches `amount`; infinite if it never does."""
    total = np.append(0.0, np.cumsum(rate))
    goal = total[np.minimum(start, len(rate)).astype(np.int64)] + amount
    after = np.minimum(np.searchsorted(total, goal), len(rate))
    within = (total[after] - goal) / np.maximum(total[after] - total[after - 1], 1e-12)
    return np.where(goal <= total[-1], after - within, np.inf)
