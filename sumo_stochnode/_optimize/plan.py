"""`Plan`: what `optimize` returns."""

import hashlib
from collections.abc import Hashable
from dataclasses import dataclass
from typing import NamedTuple

import networkx as nx

from sumo_stochnode._models.prepared import Programs, with_programs
from sumo_stochnode._optimize.rating import Rating
from sumo_stochnode._support.files import scenario_inputs
from sumo_stochnode._support.types import Attributes, FilePath
from sumo_stochnode.converters._write.signal_plan import write_programs


class _Delays(NamedTuple):
    before: float
    after: float
    gain: float  # before - after
    margin: float  # half the width of the gain's 95% confidence interval
    seeds: int
    teleports: tuple[float, float]  # per run, before and after


class Verification(_Delays):
    """What SUMO says of the two plans, in seconds of delay per vehicle."""

    # Seconds per vehicle, before and after. It is no field, so that the tuple still unpacks into six.
    travel_times: tuple[float, float] | None = None

    @property
    def lengthens_trips(self) -> bool:
        """Whether trips take longer from door to door, as they may with less delay on longer ways."""
        return self.travel_times is not None and self.travel_times[1] > self.travel_times[0]

    @property
    def confirmed(self) -> bool:
        """Whether the whole confidence interval is a gain, and trips take no longer."""
        return self.gain > self.margin and not self.lengthens_trips


@dataclass(frozen=True, repr=False)
class Plan:
    """New signal programs, and what they are expected to gain. Print it for a summary."""

    programs: dict[Hashable, Attributes]  # of the signals that change, in the form of the graph's `signals`
    graph: nx.DiGraph  # a copy that runs them
    objective: str
    before: float  # the objective under the present plan
    after: float
    notes: list[str]
    solves: int
    verification: Verification | None
    _present: dict[Hashable, Attributes]
    _delays: tuple[float, float]  # seconds per vehicle, before and after

    def __repr__(self) -> str:
        from sumo_stochnode._optimize.summary import summarise

        return summarise(self)


def present_program(plan: Plan, signal: Hashable) -> Attributes:
    """The program that the plan replaces."""
    return plan._present[signal]


def predicted_delays(plan: Plan) -> tuple[float, float]:
    """Seconds per vehicle, before and after."""
    return plan._delays


def make_plan(
    graph: nx.DiGraph,
    programs: Programs,
    present: Rating,
    best: Rating,
    objective: str,
    notes: list[str],
    solves: int,
) -> Plan:
    running = graph.graph["signals"]
    changed = named_changes(graph, programs)
    return Plan(
        changed,
        with_programs(best.graph, changed),
        objective,
        present.cost,
        best.cost,
        notes,
        solves,
        None,
        {signal: running[signal] for signal in changed},
        (present.delay_per_vehicle, best.delay_per_vehicle),
    )


def named_changes(graph: nx.DiGraph, programs: Programs) -> Programs:
    """The programs that differ from those that the graph runs, each with a name of its own."""
    return {
        signal: program | {"program": _name(program)}
        for signal, program in programs.items()
        if program != {"type": "static", "offset": 0.0} | graph.graph["signals"][signal]
    }


def _name(program: Attributes) -> str:
    """SUMO refuses a programID that a signal already has, and earlier plans may be loaded too."""
    timing = program.get("program"), program["offset"], [phase["duration"] for phase in program["phases"]]
    return f"stochnode-{hashlib.sha256(repr(timing).encode()).hexdigest()[:6]}"


def write_plan(plan: Plan, path: FilePath) -> None:
    """Write the programs of a plan from `optimize`. SUMO runs them if it loads the file last.

    Args:
        plan: What `optimize` returned.
        path: The additional file to write. It may not be one of the scenario's inputs.
    """
    write_programs(plan.programs, path, scenario_inputs(plan.graph.graph))
