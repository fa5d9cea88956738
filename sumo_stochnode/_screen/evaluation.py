"""Solving one variant, and boiling its result down to what travels back."""

import pickle
from typing import NamedTuple

import networkx as nx
import numpy as np

from sumo_stochnode._graph.recipe import Recipe, Variant
from sumo_stochnode._graph.validation import validate
from sumo_stochnode._result.result import Result
from sumo_stochnode._routing.hand_edits import without_outdated_journeys
from sumo_stochnode._screen.account import EDGE_MEASURES, Account, Sums, account_of
from sumo_stochnode._screen.method import Method
from sumo_stochnode._screen.paths import PathRows, variant_paths
from sumo_stochnode._support.errors import InputError, StochnodeError
from sumo_stochnode._support.types import FloatArray

_CHANGED_EDGES = 5
_QUEUES = 30  # of the edges that change most, whose distributions travel back
_NOTICEABLE = {"vehicles": 0.5, "time": 1.0, "delay": 1.0}  # the times are vehicle seconds
_TIME, _DELAY, _SPILLBACK = map(EDGE_MEASURES.index, ("time", "delay", "spillback_probability"))


class Outcome(NamedTuple):
    """What became of a variant."""

    sums: Sums = Sums()
    spillback_edges: tuple[str, ...] = ()
    changed_edges: tuple[str, ...] = ()
    edges: tuple[str, ...] = ()  # that differ from the base, the largest change of time first
    changes: FloatArray = np.zeros((0, len(EDGE_MEASURES)))  # (edges, measures) against the base
    queues: tuple[list[float], ...] = ()  # P(n vehicles halt) on the first of those edges
    error: str = ""
    paths: PathRows | None = None


class Job(NamedTuple):
    """What all variants share. Each worker receives it once."""

    base: nx.DiGraph  # with settled routes
    sketch: nx.DiGraph  # the same, for the package's own edits
    method: Method
    reported: Account  # of the base, as `run` solves it
    reference: Account  # of the base, solved as a variant is
    swing: float  # vehicle seconds by which the base's delay differs between the two


def job_for(base: Result, graph: nx.DiGraph, method: Method) -> Job:
    """`base` is the result to report, and `graph` the same scenario for the variants to start from."""
    reported = account_of(base, method)
    if not method.reroute:
        return Job(graph, graph, method, reported, reported, 0.0)
    reference = account_of(method.solved(graph), method)
    delays = [each.sums.time_loss + each.sums.entry_delay for each in (reference, reported)]
    return Job(graph, method.start_of_edits(graph), method, reported, reference, float(np.ptp(delays)))


def evaluate(job: Job, variant: Variant) -> Outcome:
    """Solve a variant. Its failure is an outcome like any other, so that the rest can finish."""
    try:
        result = job.method.solved(apply(variant, job.sketch if isinstance(variant, Recipe) else job.base))
        outcome = outcome_of(job, account_of(result, job.method))
        return outcome._replace(paths=variant_paths(result, job.method))
    except Exception as error:
        return failure(error)


def failure(error: BaseException) -> Outcome:
    """The outcome of a variant that raised."""
    return Outcome(
        error=str(error) if isinstance(error, StochnodeError) else f"{type(error).__name__}: {error}"
    )


def apply(variant: Variant, base: nx.DiGraph) -> nx.DiGraph:
    """The variant's graph. A user's function gets a copy that it is free to change."""
    if isinstance(variant, Recipe):
        validate(graph := variant(base))
        return graph
    graph = variant(pickle.loads(pickle.dumps(base)))
    if not isinstance(graph, nx.DiGraph):
        raise InputError(f"A variant must return a graph, and this one returned {type(graph).__name__}.")
    validate(graph)
    return without_outdated_journeys(graph)


def outcome_of(job: Job, account: Account) -> Outcome:
    """The outcome of a solved variant."""
    sums = _anchored(*(np.array(each.sums) for each in (account, job.reference, job.reported)))
    ids = list(dict.fromkeys([*account.edges, *job.reported.edges]))
    own, reference, reported = (each.of(ids) for each in (account, job.reference, job.reported))
    values = _anchored(own, reference, reported)
    changes, chances = values - reported, values[:, _SPILLBACK]
    limits = [_NOTICEABLE.get(measure, np.inf) for measure in EDGE_MEASURES]
    changed = np.flatnonzero((np.abs(changes) >= limits).any(axis=1))
    by_time, by_delay = (
        changed[np.argsort(-np.abs(changes[changed, column]), kind="stable")] for column in (_TIME, _DELAY)
    )
    by_delay = by_delay[np.abs(changes[by_delay, _DELAY]) >= _NOTICEABLE["delay"]]
    spilling = np.argsort(-chances, kind="stable")[: np.count_nonzero(chances >= job.method.probability)]
    return Outcome(
        sums=Sums(*sums.tolist()),
        spillback_edges=tuple(ids[edge] for edge in spilling),
        changed_edges=tuple(ids[edge] for edge in by_delay[:_CHANGED_EDGES]),
        edges=tuple(ids[edge] for edge in by_time),
        changes=changes[by_time].round(3),
        queues=tuple(account.queue_of(ids[edge]) for edge in by_time[:_QUEUES]),
    )


def _anchored(own: FloatArray, reference: FloatArray, reported: FloatArray) -> FloatArray:
    """A variant's figures, less what its way of solving does to the base as well.

    A figure below the reference's takes that much less of the correction, so that none falls below 0.
    """
    part = np.where(own >= reference, 1.0, own / np.maximum(reference, 1e-12))
    return np.asarray(own + (reported - reference) * part)
