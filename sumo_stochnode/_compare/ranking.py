"""The edges on which model and SUMO disagree beyond sampling noise, causes before their consequences.

One blocked lane makes many edges differ: its queue runs upstream, and the edges downstream run empty.
Each such edge hands its weight on to the neighbour that explains it, so the blocked one ranks first.
"""

from typing import NamedTuple

import numpy as np

from sumo_stochnode._compare.pairs import Pair, geh
from sumo_stochnode._compare.scores import GOOD_GEH
from sumo_stochnode._result.result import Result, contents
from sumo_stochnode._support.types import FloatArray

# A difference in time loss matters only above both of these.
_LOSS_SHARE = 0.25  # of the larger of the two values
_LOSS_PER_VEHICLE = 3.0  # seconds
_FEW_VEHICLES = 20  # an edge with fewer is judged as if it had this many
_SECONDS_PER_VEHICLE = 10.0  # what a missing or surplus vehicle weighs in the ranking
_LOSS_VARIATION = 1.5  # standard deviation over mean of one vehicle's loss, assumed where there is one run
_JAM_RATIO = 2.0  # of travel times, from which one side has a queue that the other lacks
_STANDING_PACE = 1.0  # seconds a metre; edges that are slower still are all alike
_JAM_VEHICLES = 0.25  # standing on average, below which an edge cannot hold up the one before it


class Disagreement(NamedTuple):
    edge: int
    weight: float  # vehicle seconds beyond noise, with those of the edges that it explains
    cause: int | None  # the edge whose disagreement explains this one


def rank(result: Result, pairs: dict[str, Pair]) -> list[Disagreement]:
    hours = np.diff(contents(result).bounds)[:, None] / 3600
    flow = pairs["flow"]
    vehicles = np.fmax(flow.model, flow.sumo) * hours
    loss = _loss_excess(pairs["time_loss" if _known(pairs["time_loss"]) else "waiting_time"], vehicles)
    surplus = _flow_excess(flow, hours)
    own = np.abs(loss).sum(axis=0) + _SECONDS_PER_VEHICLE * np.abs(surplus).sum(axis=0)
    causes = _causes(result, pairs["travel_time"], loss, surplus)
    weights = own.copy()
    for edge in causes:
        for cause in _chain(edge, causes):
            weights[cause] += own[edge]
    return [
        Disagreement(edge, weights[edge], causes.get(edge))
        for edge in np.argsort(-weights, kind="stable")[: np.count_nonzero(own)].tolist()
    ]


def _known(pair: Pair) -> bool:
    return not np.isnan(pair.sumo).all()


def _loss_excess(loss: Pair, vehicles: FloatArray) -> FloatArray:
    larger, count = np.fmax(loss.model, loss.sumo), np.maximum(vehicles, 1.0)
    smaller = np.minimum(loss.model, loss.sumo)
    noise = np.where(np.isnan(loss.margin), 2 * _LOSS_VARIATION * smaller / np.sqrt(count), loss.margin)
    size = np.abs(loss.difference)
    matters = (size > _LOSS_SHARE * larger) & (size > _LOSS_PER_VEHICLE * np.maximum(count, _FEW_VEHICLES))
    return np.where(matters & (size > noise), np.sign(loss.difference) * (size - noise), 0.0)


def _flow_excess(flow: Pair, hours: FloatArray) -> FloatArray:
    counting_noise = 2 * np.sqrt(np.fmax(flow.model, flow.sumo) * hours) / hours
    noise = np.where(np.isnan(flow.margin), counting_noise, flow.margin)
    size = np.abs(flow.difference)
    differs = (geh(flow.model, flow.sumo) >= GOOD_GEH) & (size > noise) & (size * hours >= 5)
    return np.where(differs, np.sign(flow.difference) * (size - noise) * hours, 0.0)


def _causes(result: Result, travel_time: Pair, loss: FloatArray, surplus: FloatArray) -> dict[int, int]:
    """For each edge that a neighbour explains, that neighbour. No chain of causes runs in a circle."""
    turns, length = contents(result).solution.turns, contents(result).links.length
    total_loss, total_surplus = loss.sum(axis=0), surplus.sum(axis=0)
    worst_period, durations = np.abs(loss).argmax(axis=0), np.diff(contents(result).bounds)

    def queue_continues(source: int, target: int) -> bool:
        """The side that queues on `source` has a queue on `target` too, which is about as slow."""
        side, period = np.sign(total_loss[source]), worst_period[source]
        slow, fast = travel_time[:2] if side > 0 else travel_time[1::-1]
        pace = np.minimum(slow[period, [source, target]] / length[[source, target]], _STANDING_PACE)
        return bool(
            side * loss[period, target] > 0
            and abs(loss[period, target]) >= _JAM_VEHICLES * durations[period]
            and slow[period, target] >= _JAM_RATIO * fast[period, target]
            and _JAM_RATIO * pace[1] >= pace[0]
        )

    def runs_empty(source: int, target: int) -> bool:
        """Both lack traffic on the same side, and on that side `target` has no queue of its own."""
        side = np.sign(total_surplus[target])
        return bool(side * total_surplus[source] > 0 and side * total_loss[target] >= 0)

    arcs = list(zip(turns.source.tolist(), turns.target.tolist(), strict=True))
    by_loss = sorted(arcs, key=lambda arc: -abs(total_loss[arc[1]]))
    by_flow = sorted(arcs, key=lambda arc: -abs(total_surplus[arc[0]]))
    candidates = [(source, target) for source, target in by_loss if queue_continues(source, target)]
    candidates += [(target, source) for source, target in by_flow if runs_empty(source, target)]
    causes: dict[int, int] = {}
    for edge, cause in candidates:
        if edge not in causes and edge not in (cause, *_chain(cause, causes)):
            causes[edge] = cause
    return causes


def _chain(edge: int, causes: dict[int, int]) -> list[int]:
    """The edge's cause, that one's cause, and so on."""
    chain = []
    while edge in causes:
        edge = causes[edge]
        chain.append(edge)
    return chain
