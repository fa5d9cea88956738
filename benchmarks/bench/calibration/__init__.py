"""Experiments that measure one driving formula each in SUMO, over random vehicle types and geometry."""

from benchmarks.bench.calibration import (
    clearing,
    cruising,
    entering,
    halting,
    merging,
    passing,
    signal,
    yielding,
)

# In the order of fitting: later formulas build on earlier ones.
EXPERIMENTS = {
    module.__name__.rpartition(".")[2]: module
    for module in (entering, cruising, passing, signal, yielding, merging, halting, clearing)
}
