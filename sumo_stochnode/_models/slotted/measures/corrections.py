"""What remains of a calibration after its settings: factors on each link's delays and halting vehicles."""

from typing import NamedTuple

import numpy as np

from sumo_stochnode._models.slotted.measures.events import parkers
from sumo_stochnode._models.slotted.measures.losses import Losses
from sumo_stochnode._models.slotted.run import Tallies
from sumo_stochnode._models.slotted.start.arrays import Arrays
from sumo_stochnode._result.regrouping import overlaps
from sumo_stochnode._result.statistics import ratio
from sumo_stochnode._support.arrays import column_sums
from sumo_stochnode._support.types import FloatArray, IntArray

_MOST_GROWTH = 2.0  # Chosen: of a delay for each vehicle, up to which its correction grows with it


class Corrections(NamedTuple):
    """As (periods, links of the network)."""

    loss: FloatArray  # factor
    halting: FloatArray  # factor
    entry: FloatArray  # factor on the wait to enter, for the links that are sources
    calibrated: FloatArray  # vehicle seconds: the corrected loss in the traffic that was calibrated to
    margin: FloatArray  # and half the width of its band; 0 where nothing is known

    def by_queue(self, arrays: Arrays) -> FloatArray:
        """The factor on the loss. SUMO books a box's to no edge, so it stays."""
        layout = arrays.network.layout
        return np.where(
            np.arange(len(layout.queue_link)) < layout.lanes, self.loss[:, layout.queue_link], 1.0
        )

    def of_delays(self, arrays: Arrays, tallies: Tallies, losses: Losses) -> tuple[Tallies, Losses]:
        """With the corrected wait to enter and time loss."""
        time_loss = losses.time_loss * self.by_queue(arrays)
        sources = tallies.sources | {"delay": tallies.sources["delay"] * self.entry}
        return tallies._replace(sources=sources), losses._replace(time_loss=time_loss)


def is_corrected(arrays: Arrays) -> bool:
    return arrays.tuning is not None and bool(arrays.tuning.loss.any())


def find_corrections(arrays: Arrays, tallies: Tallies, losses: Losses) -> Corrections | None:
    """`losses` are the model's own. None if the graph has no corrections."""
    tuning, layout = arrays.tuning, arrays.network.layout
    if tuning is None or not is_corrected(arrays):
        return None
    bounds = arrays.network.begin + np.append(0.0, arrays.timeline.ends)
    share = overlaps(bounds, tuning.times) / np.diff(tuning.times)
    covered = share @ np.diff(tuning.times) / np.diff(bounds)

    def by_link(values: FloatArray) -> FloatArray:
        return column_sums(layout.queue_link[: layout.lanes], values[:, : layout.lanes], len(tuning.headway))

    outflow = losses.left + losses.arrived
    vehicles = covered @ by_link(outflow + parkers(arrays, outflow))
    traffic = ratio(vehicles, (share @ tuning.vehicles).sum(axis=0), 1.0)

    def faded(factor: FloatArray, then: FloatArray, now: FloatArray) -> FloatArray:
        """A jam that the calibration never saw is not the error that it measured.

        So a correction follows its measure for a while, and then grows only with the traffic.
        """
        weight = np.minimum(
            ratio(_MOST_GROWTH * traffic * (share @ then).sum(axis=0), covered @ now, 1.0), 1.0
        )
        return np.asarray(1 + np.outer(covered, weight) * (factor - 1))

    loss, waiting, entry = (
        ratio(share @ corrected, share @ own, 1.0)
        for own, corrected in (
            (tuning.loss, tuning.corrected_loss),
            (tuning.waiting, tuning.corrected_waiting),
            (tuning.entry_delay, tuning.corrected_entry_delay),
        )
    )
    sources = len(arrays.demand.sources)
    lost, kept_out = by_link(losses.time_loss), np.zeros_like(entry)
    kept_out[:, :sources] = tallies.sources["delay"] * arrays.timeline.step
    return Corrections(
        faded(loss, tuning.loss, lost),
        faded(waiting, tuning.loss, lost),
        faded(entry, tuning.entry_delay, kept_out)[:, :sources],
        share @ tuning.corrected_loss,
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
