"""Measuring edge statistics and queues in runs of the real SUMO."""

from collections import Counter
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import NamedTuple

from sumo_stochnode.converters._read.observations import Observed, read_observed
from sumo_stochnode.converters._sumo.runner import Job, Scenario, run_jobs
from sumo_stochnode.converters._sumo.trip_totals import TripTotals, read_trip_totals, with_trip_outputs
from sumo_stochnode.converters._xml import read_elements

_EDGES, _VEHICLES = "stochnode-edges.xml", "stochnode-vehicles.xml"
_HALTING_SPEED = 0.1  # SUMO's threshold, in m/s
_SAMPLE_SECONDS = 7  # shares no factor with the usual signal cycles
_FEWEST_SAMPLES = 20  # in a period; shorter periods are sampled every second

Snapshot = tuple[float, Counter[int]]  # a time, and the halting vehicles by edge position


class ProbedRun(NamedTuple):
    observed: Observed
    snapshots: list[Snapshot]
    totals: TripTotals


def probe_runs(
    scenario: Scenario,
    positions: Mapping[str, int],
    *,
    seeds: int,
    period: float,
    workers: int | None,
    progress: bool,
) -> list[ProbedRun]:
    """Run SUMO with the seeds 1 to `seeds`."""
    jobs = [Job(scenario, seed) for seed in range(1, seeds + 1)]
    prepare, collect = partial(_with_probes, period), partial(_read_probes, positions)
    return run_jobs(jobs, prepare, collect, workers=workers, progress=progress)


def _with_probes(period: float, job: Job, folder: Path) -> Scenario:
    scenario = with_trip_outputs(job.scenario)
    probe = folder / "stochnode.add.xml"
    window = f'begin="{scenario.begin}" end="{scenario.end}" period="{period}"'
    probe.write_text(
        f'<additional><edgeData id="stochnode" file="{_EDGES}" {window} excludeEmpty="true"/></additional>'
    )
    span = min(period, scenario.end - scenario.begin)
    pause = _SAMPLE_SECONDS if span >= _SAMPLE_SECONDS * _FEWEST_SAMPLES else 1
    sampling = (
        *("--fcd-output", _VEHICLES, "--fcd-output.attributes", "speed,lane,edge", "--precision", "3"),
        *("--device.fcd.period", str(pause), "--device.fcd.begin", str(scenario.begin + job.seed % pause)),
    )
    additional = (*scenario.additional, str(probe))
    return scenario._replace(additional=additional, options=(*scenario.options, *sampling))


def _read_probes(positions: Mapping[str, int], folder: Path) -> ProbedRun:
    observed = read_observed(folder / _EDGES, positions, name="SUMO's edgeData")
    return ProbedRun(observed, _read_snapshots(folder / _VEHICLES, positions), read_trip_totals(folder))


def _read_snapshots(path: Path, positions: Mapping[str, int]) -> list[Snapshot]:
    """Halting vehicles by the edge that their front is on, which is how TraCI counts them."""
    snapshots: list[Snapshot] = []
    for element in read_elements(path, containers=("timestep",)):
        attributes = element.attributes
        if element.tag == "timestep":
            snapshots.append((element.time("time"), Counter()))
        elif element.tag == "vehicle" and float(attributes["speed"]) < _HALTING_SPEED:
            edge = attributes.get("edge") or attributes.get("lane", "").rpartition("_")[0]
            if edge in positions:
                snapshots[-1][1][positions[edge]] += 1
    return snapshots
