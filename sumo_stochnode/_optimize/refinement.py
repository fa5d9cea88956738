"""SUMO in the loop: run a plan, calibrate to all runs so far, and search again near the best of them."""

import time
from typing import NamedTuple

import networkx as nx
import numpy as np

from sumo_stochnode._calibrate import FIRST_SEED
from sumo_stochnode._calibrate.fitting import Case, Fitting
from sumo_stochnode._calibrate.observations import INTERVAL, observations_of
from sumo_stochnode._compare.intervals import align, positions_of
from sumo_stochnode._graph.fit import standing_fits, with_fits
from sumo_stochnode._optimize.plan import Plan, make_plan, named_changes
from sumo_stochnode._optimize.rating import Rating, rate
from sumo_stochnode._optimize.rounds import Found, Planner
from sumo_stochnode._optimize.search import Near
from sumo_stochnode._support.janitor import scratch_folder
from sumo_stochnode._support.progress import notify, progress_bar
from sumo_stochnode._support.wording import count_of
from sumo_stochnode.converters._sumo.probes import edge_runs
from sumo_stochnode.converters._sumo.runner import scenario_of
from sumo_stochnode.converters._write.signal_plan import with_plan, write_programs

SEEDS = range(FIRST_SEED, FIRST_SEED + 3)  # all plans meet the same ones
_FIRST_REACH, _LEAST_REACH = 12.0, 2.0  # Chosen: seconds by which a green or an offset may move in a round


class _Tried(NamedTuple):
    """A plan that SUMO has run. The times are seconds a vehicle."""

    found: Found
    case: Case
    delay: float
    time: float


def refined_plan(planner: Planner, rounds: int) -> Plan:
    """The best in SUMO of the present plan and of at most `rounds` others."""
    if not planner.timings:
        return planner.plan(planner.present)
    loop = _Loop(planner)
    best, near, reach = loop.run(planner.present), None, _FIRST_REACH
    graph, start = loop.calibrated_at(best)
    present = start
    for number in range(rounds):
        # The first search starts from afar, and gets twice the time of a later one.
        share = (2 if number == 0 else 1) / (rounds - number + (number == 0))
        found = planner.improve(graph, best.found._replace(rating=start), loop.deadline(share), near)
        if any(found.settings == tried.found.settings for tried in loop.tried):
            break
        tried = loop.run(found)
        # A longer way is no delay, so a plan could seem to gain by pushing trips onto one.
        if tried.delay < best.delay and tried.time <= loop.tried[0].time:
            best = tried
        elif near:
            reach = max(reach / 2, _LEAST_REACH)
        graph, start = loop.calibrated_at(best)
        near = Near(best.found.settings, reach)
    notes = [*planner.notes, loop.account(best)]
    if best is loop.tried[0]:
        present = start
    return make_plan(graph, best.found.programs, present, start, "delay", notes, planner.solves)


class _Loop:
    def __init__(self, planner: Planner) -> None:
        self.tried: list[_Tried] = []
        self._planner, self._effort, self._graph = planner, planner.effort, planner.graph
        self._prior, self._in_sumo = standing_fits(planner.graph)[0], 0.0

    def deadline(self, share: float) -> float:
        """For a search that may take this share of the time left. SUMO's runs come on top of the limit."""
        now = time.monotonic()
        return now + share * (self._effort.deadline + self._in_sumo - now)

    def run(self, found: Found) -> _Tried:
        started, scenario, effort = time.monotonic(), scenario_of(self._graph), self._effort
        with scratch_folder() as (scratch, _):
            if changes := named_changes(self._graph, found.programs):
                write_programs(changes, scratch / "plan.add.xml", [])
                scenario = with_plan(scenario, scratch / "plan.add.xml")
            runs = edge_runs(
                scenario,
                positions_of(self._graph),
                SEEDS,
                period=INTERVAL,
                workers=effort.workers,
                progress=effort.progress,
            )
        self._in_sumo += time.monotonic() - started
        seen = observations_of(
            self._graph, align([observed for observed, _ in runs], scenario.begin, scenario.end)
        )
        seconds = [
            np.divide([run.total_delay, run.duration + run.entry_delay], max(run.vehicles, 1))
            for _, run in runs
        ]
        case = Case(with_fits(found.rating.graph, None, {}), seen)
        self.tried.append(_Tried(found, case, *np.mean(seconds, axis=0).tolist()))
        if effort.progress:
            name = f"Plan {len(self.tried) - 1}" if len(self.tried) > 1 else "The present plan"
            notify(f"{name} in SUMO: {self.tried[-1].delay:.1f} s of delay a vehicle")
        return self.tried[-1]

    def calibrated_at(self, best: _Tried) -> tuple[nx.DiGraph, Rating]:
        """The graph with settings that suit all plans and the corrections of this one, and its rating."""
        cases = [*(tried.case for tried in self.tried if tried is not best), best.case]
        with progress_bar("Fitting", 0, unit=" solves", shown=self._effort.progress) as advance:
            fitting = Fitting(cases, self._prior, lambda: advance(1))
        graph = with_fits(self._graph, *fitting.records())
        return graph, rate(graph, best.found.programs, self._planner.method)

    def account(self, best: _Tried) -> str:
        delays = [f"{tried.delay:.1f}" + " (chosen)" * (tried is best) for tried in self.tried]
        others = f", and {', '.join(delays[1:])} under the plans tried" if len(delays) > 1 else ""
        seeds = count_of(len(SEEDS), "seed")
        return (
            f"Seconds of delay a vehicle in SUMO, over {seeds}: {delays[0]} under the present plan{others}."
        )
