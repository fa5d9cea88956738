"""What remains of a calibration after its settings: factors on each link's time loss and halting vehicles."""

from typing import NamedTuple

import numpy as np

from sumo_stochnode._models.slotted.start.arrays import Arrays
from sumo_stochnode._result.regrouping import overlaps
from sumo_stochnode._result.statistics import ratio
from sumo_stochnode._support.arrays import column_sums
from sumo_stochnode._support.types import FloatArray, IntArray

_MOST_GROWTH = 1.25  # Chosen: a correction grows with the link's loss up to this factor, and no further


class Corrections(NamedTuple):
    """As (periods, links of the network)."""

    loss: FloatArray  # factor
    halting: FloatArray  # factor
    calibrated: FloatArray  # vehicle seconds: the corrected loss in the traffic that was calibrated to
    margin: FloatArray  # and half the width of its band; 0 where nothing is known

    def by_queue(self, arrays: Arrays) -> FloatArray:
        """The factor on the loss. SUMO books a box's to no edge, so it stays."""
        layout = arrays.network.layout
        return np.where(
            np.arange(len(layout.queue_link)) < layout.lanes, self.loss[:, layout.queue_link], 1.0
        )


def find_corrections(arrays: Arrays, time_loss: FloatArray) -> Corrections | None:
    """`time_loss` is the model's own, as (periods, queues). None if the graph has no corrections."""
    tuning, layout = arrays.tuning, arrays.network.layout
    if tuning is None or not tuning.loss.any():
        return None
    bounds = arrays.network.begin + np.append(0.0, arrays.timeline.ends)
    share = overlaps(bounds, tuning.times) / np.diff(tuning.times)
    covered = share @ np.diff(tuning.times) / np.diff(bounds)
    loss, waiting = share @ tuning.loss, share @ tuning.waiting
    now = column_sums(layout.queue_link[: layout.lanes], time_loss[:, : layout.lanes], len(tuning.headway))
    # A jam that the calibration never saw is not the error that it measured.
    weight = covered[:, None] * np.minimum(ratio(_MOST_GROWTH * loss.sum(axis=0), covered @ now, 1.0), 1.0)
    calibrated = share @ tuning.corrected_loss
    return Corrections(
        1 + weight * (ratio(calibrated, loss, 1.0) - 1),
        1 + weight * (ratio(share @ tuning.corrected_waiting, waiting, 1.0) - 1),
        calibrated,
        share @ tuning.margin,
    )


def stretch(mass: FloatArray, start: IntArray, factor: FloatArray) -> None:
    """Multiply the vehicles of distributions by `factor`, as (periods, places), as far as they fit.

    The chance of n vehicles is split between the two counts next to n × factor, which keeps the mean exact.
    """
    sizes = np.diff(start)
    place = np.repeat(np.arange(len(sizes)), sizes)
    first, most = start[place], sizes[place] - 1
    vehicles = np.arange(start[-1]) - first
    for chances, factors in zip(mass, factor, strict=True):
        moved = np.minimum(vehicles * factors[place], most)
        below = moved.astype(np.int64)
        upper = chances * (moved - below)
        chances[:] = np.bincount(first + below, chances - upper, len(chances)) + np.bincount(
            first + np.minimum(below + 1, most), upper, len(chances)
        )
