"""The programs of a signal."""

from sumo_stochnode._support.types import Attributes


def programs_of(signal: Attributes) -> list[Attributes]:
    """A signal's first program, and those that it switches to."""
    return [signal, *sorted(signal.get("switches") or (), key=lambda program: program["time"])]
