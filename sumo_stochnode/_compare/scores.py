"""The agreement of model and SUMO in a few numbers."""

import math
from typing import NamedTuple

import numpy as np

from sumo_stochnode._compare.pairs import Pair, geh
from sumo_stochnode._support.types import FloatArray

GOOD_GEH = 5.0
_NOTABLE_QUEUE = 3  # vehicles; shorter queues would drown the queue error in rounding


class Scores(NamedTuple):
    """An error is sum |model − SUMO| / sum SUMO over edges and periods. NaN where SUMO gave no value."""

    flow_error: float
    travel_time_error: float  # weighted by SUMO's flow
    time_loss_error: float
    waiting_time_error: float
    queue_error: float  # of the 95th percentile, where either side has 3 or more vehicles
    geh_share: float  # of the edges and periods with traffic, those with a GEH below 5
    time_loss_bias: float  # the network's time loss, model / SUMO − 1
    disagreements: int  # edges that differ beyond sampling noise


def score(pairs: dict[str, Pair], disagreements: int) -> Scores:
    flow, loss, queue = pairs["flow"], pairs["time_loss"], pairs.get("queue_p95")
    used = flow.model + flow.sumo >= 1
    weights = 1.0 if np.isnan(flow.sumo).all() else np.nan_to_num(flow.sumo)
    return Scores(
        flow_error=_error(flow),
        travel_time_error=_error(pairs["travel_time"], weights),
        time_loss_error=_error(loss),
        waiting_time_error=_error(pairs["waiting_time"]),
        queue_error=_error(queue, 1.0 * (np.fmax(*queue[:2]) >= _NOTABLE_QUEUE)) if queue else math.nan,
        geh_share=float(np.mean(geh(flow.model, flow.sumo)[used] < GOOD_GEH)) if used.any() else math.nan,
        time_loss_bias=_relative(loss.difference, loss.sumo),
        disagreements=disagreements,
    )


def _error(pair: Pair, weights: FloatArray | float = 1.0) -> float:
    return _relative(np.abs(pair.difference) * weights, pair.sumo * weights)


def _relative(differences: FloatArray, reference: FloatArray) -> float:
    if np.isnan(reference).all():
        return math.nan
    return float(np.nansum(differences) / max(np.nansum(reference), 1.0))
