"""The errors that the package raises on purpose. The command line prints them without a traceback."""

from collections.abc import Sequence


class StochnodeError(Exception):
    """Base of every error that names its cause and is the user's to mend."""


class InputError(StochnodeError, ValueError):
    """A file, option or argument that cannot be used."""


class GraphError(InputError):
    """A graph that breaks the rules. `faults` lists every one."""

    def __init__(self, faults: Sequence[str]) -> None:
        super().__init__(list(faults))
        self.faults = list(faults)

    def __str__(self) -> str:
        count = f"{len(self.faults)} faults" if len(self.faults) > 1 else "a fault"
        return "\n  ".join([f"The graph has {count}:", *self.faults])


class SumoError(StochnodeError):
    """SUMO is missing, or a run of it failed."""
