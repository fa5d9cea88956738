"""The delay of all vehicles in runs of the real SUMO, those that never got in or out included."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from sumo_stochnode.converters._sumo.runner import Job, Scenario, run_jobs
from sumo_stochnode.converters._xml import read_elements

_TRIPS, _STATISTICS = "stochnode-trips.xml", "stochnode-statistics.xml"


class TripTotals(NamedTuple):
    """The totals of one run. Times are vehicle seconds, and cover the insides of junctions too."""

    vehicles: int  # that wanted to depart
    arrived: int
    never_inserted: int
    teleports: int
    time_loss: float
    entry_delay: float

    @property
    def total_delay(self) -> float:
        return self.time_loss + self.entry_delay


def measure_trips(
    scenarios: Sequence[Scenario], seeds: Sequence[int], *, workers: int | None = None, progress: bool = False
) -> list[list[TripTotals]]:
    """Run every scenario with every seed. The totals come as `[scenario][seed]`."""
    jobs = [Job(scenario, seed) for scenario in scenarios for seed in seeds]
    runs = run_jobs(
        jobs,
        lambda job, folder: with_trip_outputs(job.scenario),
        read_trip_totals,
        workers=workers,
        progress=progress,
    )
    return [runs[first : first + len(seeds)] for first in range(0, len(runs), len(seeds))]


def with_trip_outputs(scenario: Scenario) -> Scenario:
    trips = ("--tripinfo-output", _TRIPS, "--tripinfo-output.write-undeparted")
    return scenario._replace(options=(*scenario.options, *trips, "--statistic-output", _STATISTICS))


def read_trip_totals(folder: Path) -> TripTotals:
    vehicles = arrived = never_inserted = 0
    time_loss = entry_delay = 0.0
    for trip in read_elements(folder / _TRIPS):
        if trip.tag == "tripinfo":
            vehicles += 1
            arrived += trip.time("arrival", least=-1) >= 0
            never_inserted += trip.time("depart", least=-1) < 0
            time_loss += float(trip.attributes["timeLoss"])
            entry_delay += float(trip.attributes["departDelay"])
    statistics = {element.tag: element for element in read_elements(folder / _STATISTICS)}
    teleports = statistics["teleports"].integer("total")
    return TripTotals(vehicles, arrived, never_inserted, teleports, time_loss, entry_delay)
