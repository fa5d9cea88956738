"""Measuring edge statistics and queues in runs of the real SUMO."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import partial
from os.path import expandvars
from pathlib import Path
from typing import NamedTuple

from sumo_stochnode._support.wording import seconds_text
from sumo_stochnode.converters._read.observations import Observed, read_observed
from sumo_stochnode.converters._sumo.configuration import kept_options
from sumo_stochnode.converters._sumo.runner import Job, Scenario, run_jobs
from sumo_stochnode.converters._sumo.trip_totals import TripTotals, read_trip_totals, with_trip_outputs
from sumo_stochnode.converters._xml import parse_time, read_elements

_EDGES, _VEHICLES, _STOPS = "stochnode-edges.xml", "stochnode-vehicles.xml", "stochnode-stops.xml"
_HALTING_SPEED = 0.1  # SUMO's threshold, in m/s
_SAMPLE_SECONDS = 7  # shares no factor with the usual signal cycles
_FEWEST_SAMPLES = 20  # in a period; shorter periods are sampled every second

Snapshot = tuple[float, Counter[int]]  # a time, and the halting vehicles by edge position
Parking = dict[str, list[tuple[float, float]]]  # by vehicle, from when to when it stood off the road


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
    options = kept_options(scenario.config) if scenario.config else []
    step = next((parse_time(expandvars(value)) for name, value, _ in options if name == "step-length"), 1.0)
    prepare, collect = partial(_with_probes, period, step), partial(_read_probes, positions, step)
    return run_jobs(jobs, prepare, collect, workers=workers, progress=progress)


def edge_runs(
    scenario: Scenario,
    positions: Mapping[str, int],
    seeds: Sequence[int],
    *,
    period: float,
    workers: int | None,
    progress: bool,
) -> list[tuple[Observed, TripTotals]]:
    """Run SUMO for its edge statistics and totals alone, which is quicker than sampling its queues."""
    return run_jobs(
        [Job(scenario, seed) for seed in seeds],
        lambda job, folder: _with_edge_data(period, job, folder),
        lambda folder: (_read_edges(positions, folder), read_trip_totals(folder)),
        workers=workers,
        progress=progress,
    )


def _with_edge_data(period: float, job: Job, folder: Path) -> Scenario:
    scenario = with_trip_outputs(job.scenario)
    probe = folder / "stochnode.add.xml"
    window = f'begin="{scenario.begin}" end="{scenario.end}" period="{period}"'
    probe.write_text(
        f'<additional><edgeData id="stochnode" file="{_EDGES}" {window} excludeEmpty="true"/></additional>'
    )
    return scenario._replace(additional=(*scenario.additional, str(probe)))


def _read_edges(positions: Mapping[str, int], folder: Path) -> Observed:
    return read_observed(folder / _EDGES, positions, name="SUMO's edgeData")


def _with_probes(period: float, step: float, job: Job, folder: Path) -> Scenario:
    scenario = _with_edge_data(period, job, folder)
    span = min(period, scenario.end - scenario.begin)
    pause = _SAMPLE_SECONDS if span >= _SAMPLE_SECONDS * _FEWEST_SAMPLES else 1
    # SUMO samples only where a step falls exactly on the beat, so the beat must start on a step.
    start = scenario.begin + step * round(job.seed % pause / step)
    beat = step * max(round(pause / step), 1)
    sampling = (
        *("--fcd-output", _VEHICLES, "--fcd-output.attributes", "speed,lane,edge", "--precision", "4"),
        *("--device.fcd.period", seconds_text(beat), "--device.fcd.begin", seconds_text(start)),
        *("--stop-output", _STOPS, "--stop-output.write-unfinished"),
    )
    return scenario._replace(options=(*scenario.options, *sampling))


def _read_probes(positions: Mapping[str, int], step: float, folder: Path) -> ProbedRun:
    snapshots = _read_snapshots(folder / _VEHICLES, positions, _read_parking(folder / _STOPS, step))
    return ProbedRun(_read_edges(positions, folder), snapshots, read_trip_totals(folder))


def _read_parking(path: Path, step: float) -> Parking:
    """A vehicle is back on its lane one step before its stop has ended."""
    parking: Parking = {}
    for stop in read_elements(path):
        if stop.tag == "stopinfo" and stop.flag("parking"):
            ended = stop.time("ended", least=-1)
            span = stop.time("started", least=-1), math.inf if ended < 0 else round(ended - step, 3)
            parking.setdefault(stop.text("id"), []).append(span)
    return parking


def _read_snapshots(path: Path, positions: Mapping[str, int], parking: Parking) -> list[Snapshot]:
    """Halting vehicles by the edge that their front is on, and none that is parked, as TraCI counts."""
    snapshots: list[Snapshot] = []
    for element in read_elements(path, containers=("timestep",)):
        attributes = element.attributes
        if element.tag == "timestep":
            snapshots.append((element.time("time"), Counter()))
        elif element.tag == "vehicle" and float(attributes["speed"]) < _HALTING_SPEED:
            edge = attributes.get("edge") or attributes.get("lane", "").rpartition("_")[0]
            time, halting = snapshots[-1]
            is_parked = any(start <= time < end for start, end in parking.get(attributes["id"], ()))
            if edge in positions and not is_parked:
                halting[positions[edge]] += 1
    return snapshots
