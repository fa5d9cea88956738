"""The time loop, which any number of threads may run together."""

from sumo_stochnode._models.slotted.kernels.stages import (
    gauge,
    move,
    run_events,
    run_signals,
    settle,
)
from sumo_stochnode._models.slotted.kernels.turns import set_shares
from sumo_stochnode._models.slotted.records.demand import Demand
from sumo_stochnode._models.slotted.records.districts import (
    CLAIMS,
    FINISHED,
    OPEN_STAGE,
    SPACING,
    Districts,
    Task,
)
from sumo_stochnode._models.slotted.records.gauges import Gauges
from sumo_stochnode._models.slotted.records.junctions import Junctions
from sumo_stochnode._models.slotted.records.lanes import Lanes
from sumo_stochnode._support.jit import atomics, kernel

_SIGNALS, _MOVE, _SETTLE, _STAGES = range(4)
_LONGEST_WAIT = 1 << 20  # Numerical: looks at a counter, which take under a millisecond


@kernel
def advance(
    lanes: Lanes,
    junctions: Junctions,
    demand: Demand,
    gauges: Gauges,
    areas: Districts,
    task: Task,
    thread: int,
) -> bool:
    """Work on the task, and return whether it is done. If not, another thread is slow: call again.

    A visit has three stages. Within one, no district reads what another writes, so any thread may claim any
    district. The one that finishes the last does the little that concerns all, and opens the next stage.
    """
    counters, count = task.counters, areas.order.shape[1]
    while True:
        stage = atomics.read(counters, OPEN_STAGE)
        if stage == _STAGES * len(task.visits):
            return True
        visit, now, kind = task.visits[stage // _STAGES], task.steps[stage // _STAGES], stage % _STAGES
        for place in range(count):
            number = areas.order[thread, place]
            if not atomics.count_up_from(counters, CLAIMS + SPACING * number, stage):
                continue
            district = areas.districts[visit * count + number]
            if kind == _SIGNALS:
                run_signals(lanes, junctions, areas, district, now)
            elif kind == _MOVE:
                move(lanes, junctions, demand, areas, district, now)
                if len(gauges.gauges):
                    gauge(lanes, junctions, gauges, areas, district, task, now)
            else:
                settle(lanes, demand, gauges, areas, district, task, now)
            if atomics.count_up(counters, FINISHED) == (stage + 1) * count:
                if kind == _SIGNALS:
                    set_shares(demand, now)
                    run_events(lanes, junctions, areas, visit, now)
                atomics.count_up(counters, OPEN_STAGE)
        waited = 0
        while atomics.read(counters, OPEN_STAGE) == stage:
            waited += 1
            if waited > _LONGEST_WAIT:
                return False
