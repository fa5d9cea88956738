"""Telling the user why a first run is slow."""

from collections.abc import Iterator
from contextlib import contextmanager

from sumo_stochnode._support.progress import notify


@contextmanager
def announcing_compilation() -> Iterator[None]:
    """Print one line if Numba starts to compile. It does not when it finds the kernels in its cache."""
    from numba.core import event

    class Announcer(event.Listener):  # type: ignore[misc]
        announced = False

        def on_start(self, compilation: object) -> None:
            if not self.announced:
                self.announced = True
                notify("Compiling the model for this machine. Later runs load it from a cache.")

        def on_end(self, compilation: object) -> None:
            pass

    with event.install_listener("numba:compile", Announcer()):
        yield
