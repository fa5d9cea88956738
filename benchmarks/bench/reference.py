"""What SUMO gives for a case, over several seeds."""

from functools import partial
from pathlib import Path

import pandas as pd

from benchmarks.bench.runs import Scenario

MEASURES = ["flow", "time_loss", "waiting_time", "queue_p95", "spillback_probability"]
SEEDS = 4
SAMPLE_PERIOD = 7  # seconds between looks at the queues; shares no factor with the cycles
HALTING_SPEED = 0.1
QUEUED_SPEED = 1.39  # SUMO's threshold for a queue
REACH = 15.0  # a queued vehicle's front this near to the upstream end leaves no room for another


def reference(scenario: Scenario, seeds: int) -> pd.DataFrame:
    """Each edge's flow, time loss, waiting time, 95th percentile of halting vehicles and spillback share."""
    runs = pd.concat(
        scenario.cached(f"run-{seed}", partial(_run, scenario, seed)) for seed in range(1, seeds + 1)
    )
    by_edge = runs.groupby("edge")
    table = by_edge[["flow", "time_loss", "waiting_time", "spillback_probability"]].mean()
    moments = by_edge[[column for column in runs if column.isdigit()]].sum()
    moments = moments[sorted(moments, key=int)].cumsum(axis=1)
    table["queue_p95"] = moments.ge(0.95 * moments.iloc[:, -1], axis=0).idxmax(axis=1).astype(int)
    return table


def _run(scenario: Scenario, seed: int, scratch: Path) -> pd.DataFrame:
    """One seed's measures, and in numbered columns the moments with that many vehicles halting."""
    options = ["--fcd-output", "vehicles.csv", "--device.fcd.period", str(SAMPLE_PERIOD)]
    options += ["--fcd-output.attributes", "speed,pos,lane"]
    data = scenario.simulate(scratch, options, seed=seed, period=scenario.end).set_index("edge")
    table = pd.DataFrame(
        {"flow": data.left + data.arrived, "time_loss": data.timeLoss, "waiting_time": data.waitingTime}
    )
    seen = pd.read_csv(scratch / "vehicles.csv", sep=";")
    seen.columns = [column.split("_")[-1] for column in seen]
    times = seen.time.unique()
    seen = seen[(seen.speed < QUEUED_SPEED) & seen.lane.notna()]  # persons have no lane
    seen = seen.assign(edge=seen.lane.str.rsplit("_", n=1).str[0])
    table["spillback_probability"] = seen[seen.pos < REACH].groupby("edge").time.nunique() / len(times)
    halting = seen[seen.speed < HALTING_SPEED].groupby(["edge", "time"]).size()
    moments = halting.groupby("edge").value_counts().unstack(fill_value=0).reindex(table.index, fill_value=0)
    moments[0] = len(times) - moments.sum(axis=1)
    table = table.join(moments.rename(columns=str)).fillna(0)
    return table[~table.index.str.startswith(":")].reset_index()
