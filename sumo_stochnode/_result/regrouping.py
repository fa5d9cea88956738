"""A solution on other periods than those it was computed for."""

from typing import Any, TypeVar

import numpy as np

from sumo_stochnode._result.measures import Distributions, Solution
from sumo_stochnode._support.types import FloatArray

Record = TypeVar("Record", bound=tuple[Any, ...])


def overlaps(bounds: FloatArray, others: FloatArray) -> FloatArray:
    """The seconds that each period shares with each of the others."""
    overlap = np.minimum(bounds[1:, None], others[1:]) - np.maximum(bounds[:-1, None], others[:-1])
    return np.asarray(np.maximum(overlap, 0.0))


def regrouped(solution: Solution, old_bounds: FloatArray, bounds: FloatArray) -> Solution:
    """The solution between `bounds`, without lanes and junctions. It is exact on `old_bounds`."""
    overlap = overlaps(bounds, old_bounds)
    summing, averaging = overlap / np.diff(old_bounds), overlap / overlap.sum(axis=1, keepdims=True)
    nearest = np.abs(bounds[1:, None] - old_bounds[1:]).argmin(axis=1)

    def summed(record: Record) -> Record:
        by_period = (summing @ field if getattr(field, "ndim", 0) == 2 else field for field in record)
        return type(record)(*by_period)

    def at_ends(distributions: Distributions) -> Distributions:
        return distributions._replace(mass=distributions.mass[nearest])

    links = solution.links
    halting = links.halting._replace(mass=averaging @ links.halting.mass)
    return solution._replace(
        times=bounds[1:],
        links=summed(links)._replace(spillback=averaging @ links.spillback, halting=halting),
        entries=summed(solution.entries)._replace(backlog=solution.entries.backlog[nearest]),
        turns=summed(solution.turns)._replace(queue=averaging @ solution.turns.queue),
        queue=at_ends(solution.queue),
        occupancy=at_ends(solution.occupancy),
        inside=solution.inside[nearest],
        lanes=None,
        study=None,
        bands=solution.bands and summed(solution.bands),
    )
