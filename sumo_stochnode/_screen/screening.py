"""`screen`: gather the variants, run those that are not done yet, and rank them."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import closing, nullcontext
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import networkx as nx
import numpy as np

from sumo_stochnode._graph.arguments import check_count, check_number
from sumo_stochnode._graph.recipe import GridPoint, Recipe, Variant
from sumo_stochnode._result.named_paths import DrivenPath, drive_paths, path_table
from sumo_stochnode._result.result import Result, contents, data_frame
from sumo_stochnode._result.tables import Columns
from sumo_stochnode._routing.scaling import scaled_as_sumo
from sumo_stochnode._screen.evaluation import Job, Outcome, job_for, outcome_of
from sumo_stochnode._screen.journal import FILE_NAME, Journal
from sumo_stochnode._screen.local import run_locally
from sumo_stochnode._screen.method import Method
from sumo_stochnode._screen.paths import paths_by_variant
from sumo_stochnode._screen.ranking import BASE, ORDERS, rank, ranks
from sumo_stochnode._screen.reserve import MIN_LENGTH, PROBABILITY, check_spillback_limits
from sumo_stochnode._screen.variants_file import read_variants
from sumo_stochnode._screen.verification import verify_rows
from sumo_stochnode._screen.weak_spots import Sweep, closures, widenings
from sumo_stochnode._support.errors import InputError
from sumo_stochnode._support.files import check_writable, scenario_inputs
from sumo_stochnode._support.folders import claimed
from sumo_stochnode._support.progress import progress_bar
from sumo_stochnode._support.types import FilePath
from sumo_stochnode.converters._sumo.runner import check_runnable

if TYPE_CHECKING:
    import pandas as pd


class Running(NamedTuple):
    """Where and how the work is done. None of it changes the model's results."""

    workers: int | None
    scheduler: str | None
    folder: Path | None
    verify: int
    seeds: int
    progress: bool


class Question(NamedTuple):
    """What is to be tried, and what makes a variant better."""

    variants: dict[str, Variant]
    sweep: Sweep
    rank_by: str


class Screening(NamedTuple):
    base: Result
    table: Columns
    rank_by: str
    job: Job
    variants: dict[str, Variant]
    outcomes: dict[str, Outcome]
    resumed: int  # variants taken from an earlier run
    paths: Sequence[DrivenPath] = ()  # in the base

    def path_table(self) -> Columns:
        """One row a variant, path and period, in the order of the ranking."""
        base = path_table(self.base, list(self.paths))
        rows = {name: outcome.paths for name, outcome in self.outcomes.items()}
        rows[BASE] = {column: values.tolist() for column, values in base.items()}
        return paths_by_variant(base, self.table["variant"].tolist(), rows)


def screen(
    graph: nx.DiGraph,
    variants: Mapping[str, Variant] | FilePath | None = None,
    *,
    scales: Iterable[float] = (),
    close_edges: int = 0,
    close_lanes: int = 0,
    add_lanes: int = 0,
    rank_by: str = "time",
    model: str = "slotted",
    step: float | None = None,
    period: float = 900,
    reroute: bool = True,
    probability: float = PROBABILITY,
    min_length: float = MIN_LENGTH,
    workers: int | None = None,
    scheduler: str | None = None,
    folder: FilePath | None = None,
    verify: int = 0,
    seeds: int = 5,
    progress: bool = False,
) -> "pd.DataFrame":
    """Solve the graph and its variants, and return one row for each, the least travel time first.

    Args:
        graph: The base scenario.
        variants: Functions from graph to graph by name, or the path of a variants file.
        scales: Each adds a variant with that much demand.
        close_edges: Adds a variant for each of this many of the busiest edges, with that edge closed.
        close_lanes: The same with one lane closed, among the edges that have several.
        add_lanes: The same with one lane more.
        rank_by: "time", "delay" (to which a longer way adds nothing), or "time_per_vehicle".
        model: The model, as for `solve`.
        step: The model's time step in seconds, as for `solve`.
        period: Seconds of each interval in which spillback is judged.
        reroute: Whether trips answer to the congestion of each variant.
        probability: An edge counts as spilling back if it does so for this share of some period.
        min_length: Metres below which an edge's spillback does not count.
        workers: Local processes (default: all cores).
        scheduler: The address of a Dask scheduler, whose cluster then does the work.
        folder: Where finished variants are saved, so that a later call goes on from them.
        verify: Write this many of the best variants into `folder` as SUMO inputs, and run SUMO on them.
        seeds: SUMO runs of each verified variant.
        progress: Whether to show progress on standard error.
    """
    method = Method(model, step, period, reroute, probability, min_length)
    running = Running(workers, scheduler, None if folder is None else Path(folder), verify, seeds, progress)
    sweep = Sweep(close_edges, close_lanes, add_lanes)
    question = Question(gather_variants(graph, variants, scales), sweep, rank_by)
    with nullcontext() if folder is None else claimed(Path(folder)):
        return data_frame(run_screening(graph, question, method, running).table)


def gather_variants(
    graph: nx.DiGraph, variants: Mapping[str, Variant] | FilePath | None, scales: Iterable[float]
) -> dict[str, Variant]:
    """All variants by name, checked as far as they can be without running them."""
    gathered: dict[str, Variant] = {}
    for scale in scales:
        check_number("A scale", scale)
        gathered[f"scale {scale:.10g}"] = Recipe(
            (partial(scaled_as_sumo, factor=float(scale)),),
            point=GridPoint("demand", (("scale", float(scale)),)),
            sumo_scale=float(scale),
        )
    if isinstance(variants, (list, tuple)) or callable(variants):
        raise InputError("variants must map each name to a function from graph to graph.")
    given = (
        variants
        if isinstance(variants, Mapping)
        else {}
        if variants is None
        else read_variants(variants, graph)
    )
    for name, variant in given.items():
        _check_free(str(name), gathered)
        if not callable(variant):
            raise InputError(f'Variant "{name}" must be a function from graph to graph.')
        gathered[str(name)] = variant
    return gathered


def run_screening(graph: nx.DiGraph, question: Question, method: Method, running: Running) -> Screening:
    """Solve the base here, which also compiles the kernels for the workers, and then the variants."""
    _check(graph, question, method, running)
    base = method.as_run(graph)
    paths = drive_paths(base, dict(method.paths))
    closing_variants = closures(base, question.sweep)
    swept = closing_variants | widenings(base, question.sweep)
    for name in question.variants:
        _check_free(name, swept)
    variants = question.variants | swept
    job = job_for(base, method.settled(contents(base).graph), method)
    finished, resumed = _run_variants(job, variants, running)
    unchanged = outcome_of(job._replace(reference=job.reported), job.reported)
    outcomes = {BASE: unchanged} | {name: finished[name] for name in variants}
    table = rank(outcomes, question.rank_by, job.swing)
    order = [row for row, name in enumerate(table["variant"]) if name != BASE and not table["error"][row]]
    if closing_variants:
        is_closure = np.array([name in closing_variants for name in table["variant"]])
        table["harm_rank"] = ranks(np.where(is_closure, -table[ORDERS[question.rank_by]], np.nan))
        if len(closing_variants) == len(variants):  # then the worst are what was asked for
            order.reverse()
    if running.verify and running.folder:
        table = verify_rows(
            job.base, variants, table, order[: running.verify], running.folder, rank_by=question.rank_by,
            seeds=running.seeds, workers=running.workers, progress=running.progress,
        )  # fmt: skip
    return Screening(base, table, question.rank_by, job, variants, outcomes, resumed, paths)


def verified_configs(folder: Path) -> dict[Path, tuple[int, int]]:
    """The configurations that verifying has left in a folder, each with a mark that writing it changes."""
    return {
        path: (path.stat().st_ino, path.stat().st_mtime_ns) for path in folder.glob("sumo/*/variant.sumocfg")
    }


def files_written(folder: Path, earlier: Mapping[Path, tuple[int, int]]) -> list[Path]:
    """What a screening has put into its folder so far. `earlier` are the `verified_configs` at its start."""
    files = [folder / FILE_NAME]
    for config, mark in verified_configs(folder).items():
        if mark != earlier.get(config):
            named = config.read_text(encoding="utf-8")
            files += [config, *(file for file in config.parent.glob("*.xml") if file.name in named)]
    return [file for file in files if file.is_file()]


def _check_free(name: str, taken: Mapping[str, Variant]) -> None:
    if name == BASE or name in taken:
        raise InputError(f'The name "{name}" is taken. Give that variant another.')


def _check(graph: nx.DiGraph, question: Question, method: Method, running: Running) -> None:
    if question.rank_by not in ORDERS:
        raise InputError(f"rank_by must be one of {', '.join(ORDERS)}, not {question.rank_by!r}.")
    question.sweep.check()
    check_number("period", method.period, positive=True)
    check_spillback_limits(method.probability, method.min_length)
    check_count("verify", running.verify, least=0)
    check_count("seeds", running.seeds)
    if running.workers is not None:
        check_count("workers", running.workers)
    if running.folder:
        check_writable(running.folder / FILE_NAME, inputs=scenario_inputs(graph.graph))
    if running.verify:
        if not running.folder:
            raise InputError("verify needs a folder to write the SUMO inputs into.")
        check_runnable(graph)


def _run_variants(job: Job, variants: dict[str, Variant], running: Running) -> tuple[dict[str, Outcome], int]:
    """Every variant's outcome, and how many of them an earlier run had saved."""
    journal = Journal(running.folder, job) if running.folder and variants else None
    outcomes = {
        name: saved
        for name, variant in variants.items()
        if journal and (saved := journal.look_up(name, variant))
    }
    resumed = len(outcomes)
    pending = {name: variant for name, variant in variants.items() if name not in outcomes}
    if not pending:
        return outcomes, resumed
    if running.scheduler:
        from sumo_stochnode._screen.cluster import run_on_cluster

        finishing = run_on_cluster(job, pending, running.scheduler)
    else:
        finishing = run_locally(job, pending, running.workers)
    with (
        closing(finishing),
        progress_bar("Screening", len(pending), unit="variant", shown=running.progress) as advance,
    ):
        for name, outcome in finishing:
            outcomes[name] = outcome
            if journal:
                journal.save(name, outcome)
            advance(1)
    return outcomes, resumed
