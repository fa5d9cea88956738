"""The band round each time loss, and a caution where it is wide."""

from collections.abc import Hashable, Iterable, Mapping
from typing import TypeAlias

import numpy as np

from sumo_stochnode._models.slotted.bands.shares import SHARES, TOTAL_SHARES
from sumo_stochnode._models.slotted.bands.sources import GENERAL, USUAL_PERIOD, Source, vehicles_on
from sumo_stochnode._result.measures import Bands, Solution
from sumo_stochnode._result.statistics import ratio
from sumo_stochnode._support.types import FloatArray

Shares: TypeAlias = Mapping[str, tuple[float, float]]

# Chosen. A band is wide if it passes a share of the loss and some seconds for each vehicle, by either pair.
_WIDE = ((0.8, 5.0), (0.5, 30.0))
_FEW_VEHICLES = 20.0  # in a usual period; an edge with fewer is judged as if it had this many
_ALSO_NAMED = 0.6  # Chosen: of the largest cause, from which another is named too


def margins_of(
    sources: Iterable[Source], shares: Shares = SHARES
) -> tuple[FloatArray, dict[str, FloatArray]]:
    """The vehicle seconds below and above, as (2, periods, links), and by link each source's part in them."""
    margins, parts = np.zeros((2, 1, 1)), {}
    for name, amount in sources:
        margins = margins + np.multiply.outer(shares[name], amount)
        parts[name] = sum(shares[name]) * amount.sum(axis=0)
    return margins, parts


def narrowed(margins: FloatArray, loss: FloatArray, calibrated: FloatArray, margin: FloatArray) -> FloatArray:
    """Of a calibrated loss, only the change since the calibration has the model's usual error."""
    before = calibrated.sum(axis=0)
    changed = np.minimum(ratio(np.abs(loss.sum(axis=0) - before), loss.sum(axis=0), 1.0), 1.0)
    kept = np.hypot(margin * np.minimum(ratio(loss, calibrated, 1.0), 1.0), changed * margins)
    return np.where(margin > 0, kept, margins)


def total_sources(margins: FloatArray, loss: FloatArray) -> dict[str, FloatArray]:
    """Below and above. The errors of the edges go together in part, and in part they cancel."""
    by_link = np.array([np.minimum(margins[0], loss), margins[1]]).sum(axis=1)
    return {"together": by_link.sum(axis=1), "apart": np.linalg.norm(by_link, axis=1)}


def bands_of(margins: FloatArray, loss: FloatArray, shares: Shares = TOTAL_SHARES) -> Bands:
    below, above = np.sum(
        [part * shares[name] for name, part in total_sources(margins, loss).items()], axis=0
    )
    low, high, total = loss - np.clip(loss, 0.0, margins[0]), loss + margins[1], loss.sum()
    return Bands(low, high, (float(max(total - below, low.sum())), float(min(total + above, high.sum()))))


def find_cautions(
    solution: Solution, bands: Bands, parts: dict[str, FloatArray], seconds: float
) -> dict[Hashable, list[str]]:
    """The main causes, for each link whose band is wide over the `seconds` of the whole time."""
    width, loss = (bands.high - bands.low).sum(axis=0), solution.links.time_loss.sum(axis=0)
    vehicles = np.maximum(vehicles_on(solution).sum(axis=0), _FEW_VEHICLES * seconds / USUAL_PERIOD)
    is_wide = np.any([(width > share * loss) & (width > each * vehicles) for share, each in _WIDE], axis=0)
    names = [name for name in parts if name not in GENERAL]
    cautions = {}
    for link in np.flatnonzero(is_wide).tolist():
        sizes = {name: parts[name][link] for name in names}
        least = max(_ALSO_NAMED * max(sizes.values()), 1e-9)
        named = [name for name in names if sizes[name] >= least or (name == "gridlock" and sizes[name] > 0)]
        cautions[solution.link_ids[link]] = sorted(named, key=lambda name: -sizes[name])
    return cautions
