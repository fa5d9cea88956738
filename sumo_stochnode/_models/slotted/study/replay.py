"""The same run once more, a step at a time."""

from collections.abc import Callable
from typing import Any

import numpy as np

from sumo_stochnode._models.slotted.kernels.advance import advance
from sumo_stochnode._models.slotted.records.junctions import Junctions
from sumo_stochnode._models.slotted.records.tables import NEVER, copied_whole
from sumo_stochnode._models.slotted.run import Arrays


class Replay:
    """It may go on beyond the graph's end, with the demand and the turns that held there."""

    def __init__(self, arrays: Arrays, junctions: Junctions) -> None:
        self.lanes, self.junctions = copied_whole(arrays.lanes), copied_whole(junctions)
        demand = copied_whole(arrays.demand)._replace(end=NEVER)
        demand.bin_start[-1] = NEVER
        self._before, self._after = (
            (self.lanes, self.junctions, demand),
            (np.zeros(1, bool), *np.zeros((3, 0))),
        )
        self._advance = without_dispatch(advance)

    def step(self, now: int) -> None:
        self._advance(*self._before, now, *self._after)


def without_dispatch(kernel: Any) -> Callable[..., None]:
    """For many calls with the same types, which Numba takes longer to tell than a step takes."""
    compiled: list[Callable[..., None]] = []

    def call(*arguments: Any) -> None:
        if not compiled:
            is_compiled = hasattr(kernel, "compile")
            compiled.append(
                kernel.compile(tuple(map(kernel.typeof_pyval, arguments))) if is_compiled else kernel
            )
        compiled[0](*arguments)

    return call
