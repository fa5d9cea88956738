"""Experiments that measure one driving formula each in SUMO, over random vehicle types and geometry.

Each module has `COUNT` and `HALF_STEP_COUNT` designs, `FITS` (the prefixes of its constants),
`measure(batch)`, which runs SUMO and returns a table, and `checks(table, fleet)`, which sets the
formulas beside it.
"""

from benchmarks.bench.calibration import (
    choosing,
    clearing,
    cruising,
    entering,
    halting,
    merging,
    parting,
    passing,
    signal,
    slow,
    yielding,
)

# In the order of fitting: later formulas build on earlier ones.
_MODULES = entering, choosing, cruising, passing, signal, slow, yielding, merging, halting, clearing, parting
EXPERIMENTS = {module.__name__.rpartition(".")[2]: module for module in _MODULES}
