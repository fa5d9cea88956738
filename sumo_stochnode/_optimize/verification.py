"""Running the present plan and the new one in the real SUMO."""

from functools import partial

import networkx as nx
import numpy as np

from sumo_stochnode._compare.sampling import mean_and_margin
from sumo_stochnode._graph.arguments import check_count
from sumo_stochnode._optimize.plan import Plan, Verification, write_plan
from sumo_stochnode._result.trip_times import seconds_at_limits
from sumo_stochnode._support.janitor import scratch_folder
from sumo_stochnode.converters._sumo.runner import check_runnable, scenario_of
from sumo_stochnode.converters._sumo.trip_totals import measure_journeys
from sumo_stochnode.converters._write.signal_plan import with_plan


def check_verifiable(graph: nx.DiGraph, seeds: int) -> None:
    """Refuse before the search, not after it."""
    check_count("verify", seeds, least=2)  # one run gives no confidence interval
    check_runnable(graph)


def verify_plan(
    graph: nx.DiGraph, plan: Plan, seeds: int, *, workers: int | None, progress: bool
) -> Verification:
    """Both plans meet the same seeds, so the interval is that of the differences seed by seed."""
    present = scenario_of(graph)
    with scratch_folder() as (scratch, _):
        path = scratch / "plan.add.xml"
        write_plan(plan, path)
        scenarios = [present, with_plan(present, path)]
        rest = partial(seconds_at_limits, graph)
        journeys = [
            measure_journeys(each, range(1, seeds + 1), rest, workers, progress=progress)
            for each in scenarios
        ]
    runs = [[run.totals for run in own] for own in journeys]
    times = np.mean([[run.time / max(run.totals.vehicles, 1) for run in own] for own in journeys], axis=1)
    before, after = np.array([[run.total_delay / max(run.vehicles, 1) for run in own] for own in runs])
    gain, margin = mean_and_margin(before - after)
    teleports = np.mean([[run.teleports for run in own] for own in runs], axis=1).tolist()
    verdict = Verification(
        float(before.mean()), float(after.mean()), float(gain), float(margin), seeds, tuple(teleports)
    )
    verdict.travel_times = tuple(times.tolist())
    return verdict
