"""Profiles: a number, or `(from, value)` pairs in rising time of which each holds until the next."""

from collections.abc import Iterable, Sequence
from numbers import Real
from typing import Any, TypeAlias, TypeGuard

import numpy as np

from sumo_stochnode._support.types import FloatArray

Profile: TypeAlias = float | Sequence[Sequence[float]]


def is_constant(profile: Any) -> TypeGuard[float]:
    """Whether the profile is a plain number."""
    return type(profile) is float or (type(profile) is not list and isinstance(profile, Real))


def steps(profile: Any, begin: float = 0.0) -> tuple[FloatArray, FloatArray]:
    """The times at which a profile changes, and its values from then on. A number starts at `begin`."""
    if is_constant(profile):
        return np.array([begin], dtype=float), np.array([profile], dtype=float)
    pairs = np.array(profile, dtype=float).reshape(-1, 2)
    return pairs[:, 0], pairs[:, 1]


def values_at(profile: Any, times: FloatArray, *, hold_first: bool = False) -> FloatArray:
    """The profile's value at each time. Before its first pair it is 0 (demand) or held (a fraction)."""
    if is_constant(profile):
        return np.full(len(times), float(profile))
    starts, values = steps(profile)
    before = values[0] if hold_first and len(values) else 0.0
    return np.concatenate(([before], values))[np.searchsorted(starts, times, side="right")]


def totals(profile: Any, edges: FloatArray, *, hold_first: bool = False) -> FloatArray:
    """The profile's integral between each two neighbours of the rising `edges`."""
    if is_constant(profile):
        return profile * np.diff(edges)
    starts = steps(profile)[0]
    knots = np.concatenate((edges[:1], starts[(starts > edges[0]) & (starts < edges[-1])], edges[-1:]))
    pieces = values_at(profile, knots[:-1], hold_first=hold_first) * np.diff(knots)
    return np.maximum(np.diff(np.interp(edges, knots, np.concatenate(([0.0], np.cumsum(pieces))))), 0.0)


def total(profile: Any, begin: float, end: float, *, hold_first: bool = False) -> float:
    """The profile's integral from `begin` to `end`."""
    return float(totals(profile, np.array([begin, end], dtype=float), hold_first=hold_first)[0])


def peak(profile: Any) -> float:
    """The profile's highest value."""
    return profile if is_constant(profile) else max((value for _, value in profile), default=0.0)


def scaled(profile: Any, factor: float) -> Profile:
    """The profile with every value multiplied."""
    if is_constant(profile):
        return profile * factor
    return [[start, value * factor] for start, value in profile]


def summed(profiles: Iterable[Any], begin: float) -> Profile:
    """The sum of several profiles of rates, from `begin` on."""
    parts = list(profiles)
    starts = np.unique(np.concatenate([[begin], *(steps(part, begin)[0] for part in parts)]))
    starts = starts[starts >= begin]
    return from_steps(starts, sum((values_at(part, starts) for part in parts), np.zeros(len(starts))))


def from_steps(starts: FloatArray, values: FloatArray) -> Profile:
    """The shortest profile with these values: a plain number if they are all the same."""
    changes = np.concatenate(([True], values[1:] != values[:-1]))
    if not changes[1:].any():
        return float(values[0])
    pairs: list[list[float]] = np.column_stack((starts[changes], values[changes])).tolist()
    return pairs
