"""Counters that the threads of a kernel share.

What a thread wrote before it changed a counter is there for any thread that has read the change.
Kernels get `instructions`. These bodies serve when Numba is turned off, and then there is one thread.
"""

from sumo_stochnode._support.types import IntArray


def read(counters: IntArray, index: int) -> int:
    """A counter's present value."""
    return int(counters[index])


def count_up(counters: IntArray, index: int) -> int:
    """Add one to a counter, and return its new value."""
    counters[index] += 1
    return int(counters[index])


def count_up_from(counters: IntArray, index: int, value: int) -> bool:
    """Add one to a counter if it has this value. Of several threads that try, one succeeds."""
    succeeds = bool(counters[index] == value)
    counters[index] += succeeds
    return succeeds
