"""The delay and time of all vehicles in runs of the real SUMO, those that never got in or out included."""

from collections.abc import Callable, Hashable, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from sumo_stochnode.converters._sumo.runner import Job, Scenario, run_jobs
from sumo_stochnode.converters._xml import read_elements

_TRIPS, _STATISTICS = "stochnode-trips.xml", "stochnode-statistics.xml"
_ROUTES = "stochnode-routes.xml"


class TripTotals(NamedTuple):
    """The totals of one run. Times are vehicle seconds, and cover the insides of junctions too."""

    vehicles: int  # that wanted to depart
    arrived: int
    never_inserted: int
    teleports: int
    time_loss: float
    entry_delay: float
    duration: float  # in the network
    distance: float  # metres

    @property
    def total_delay(self) -> float:
        return self.time_loss + self.entry_delay


class JourneyTotals(NamedTuple):
    totals: TripTotals
    time: float  # with the wait to enter, and the rest of the unfinished trips


RouteTime = Callable[[list[Hashable]], float]  # the seconds that some edges in a row take on empty roads


def measure_journeys(
    scenario: Scenario,
    seeds: Sequence[int],
    route_time: RouteTime,
    workers: int | None,
    *,
    progress: bool = False,
) -> list[JourneyTotals]:
    """Run a scenario with every seed, for the time that its trips take from door to door."""
    details = (f"--vehroute-output.{name}" for name in ("write-unfinished", "exit-times", "last-route"))
    recorded = scenario._replace(options=(*scenario.options, "--vehroute-output", _ROUTES, *details))
    return run_jobs(
        [Job(recorded, seed) for seed in seeds],
        lambda job, folder: with_trip_outputs(job.scenario),
        partial(_read_journeys, route_time),
        workers=workers,
        progress=progress,
    )


def _read_journeys(route_time: RouteTime, folder: Path) -> JourneyTotals:
    """A vehicle that never got in has no route on record, and counts as the mean of the others."""
    totals, whole, rest = read_trip_totals(folder), [], 0.0
    for vehicle in read_elements(folder / _ROUTES):
        for route in vehicle.all("route") if vehicle.tag == "vehicle" else ():
            edges: list[Hashable] = [*route.words("edges")]
            whole.append(route_time(edges))
            if "arrival" not in vehicle.attributes:
                ahead = edges[sum(time[0] != "-" for time in route.attributes.get("exitTimes", "").split()) :]
                rest += route_time(ahead) - route_time(ahead[:1]) / 2
    rest += totals.never_inserted * sum(whole) / max(len(whole), 1)
    return JourneyTotals(totals, totals.duration + totals.entry_delay + rest)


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
    time_loss = entry_delay = duration = distance = 0.0
    for trip in read_elements(folder / _TRIPS):
        if trip.tag == "tripinfo":
            vehicles += 1
            arrived += trip.time("arrival", least=-1) >= 0
            never_inserted += trip.time("depart", least=-1) < 0
            time_loss += float(trip.attributes["timeLoss"])
            entry_delay += float(trip.attributes["departDelay"])
            duration += max(float(trip.attributes["duration"]), 0.0)
            distance += max(float(trip.attributes["routeLength"]), 0.0)
    statistics = {element.tag: element for element in read_elements(folder / _STATISTICS)}
    teleports = statistics["teleports"].integer("total")
    return TripTotals(
        vehicles, arrived, never_inserted, teleports, time_loss, entry_delay, duration, distance
    )
