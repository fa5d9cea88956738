"""Telling the user why a first run is slow."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

from sumo_stochnode._support.progress import notify


@contextmanager
def announcing_compilation() -> Iterator[None]:
    """Print one line if a kernel has to be compiled. None has to if the cache holds them all."""
    from sumo_stochnode._support.jit import on_compiling

    @cache
    def announce() -> None:
        notify("Compiling the model for this machine. Later runs load it from a cache.")

    with on_compiling(announce):
        yield
