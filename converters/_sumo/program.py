"""Finding SUMO's programs, and telling which release they are."""

import os
import re
import shutil
import subprocess
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import NamedTuple

from sumo_stochnode._support.errors import SumoError

OLDEST = (1, 14)  # the first with device.fcd.begin, which the sampling of queues needs
PRESENT_DEFAULTS = (1, 27)  # the first with departLane "best_prob" and departSpeed "avg"
# "sumo 1.28.0", "sumo Version 1.18.0", or "sumo v1_18_0+0123-abc" for a build between releases
_VERSION = re.compile(r"SUMO (?:sumo|GUI|sumo-gui|libsumo)\S* (?:Version )?v?(\d+)[._](\d+)[._](\d+)")


class Release(NamedTuple):
    major: int
    minor: int
    patch: int

    def __str__(self) -> str:
        return f"{self.major}.{self.minor}.{self.patch}"

    def warnings(self) -> list[str]:
        """How its traffic differs from what the model follows."""
        if self >= PRESENT_DEFAULTS:
            return []
        return [
            f"SUMO {self} inserts vehicles at a standstill on the first lane by default, and so may let far "
            f"fewer in. The model follows the defaults of {_dotted(PRESENT_DEFAULTS)} and later. Use such a "
            "SUMO, or set departLane and departSpeed in the demand."
        ]


def release_in(text: str) -> Release | None:
    """The release that `sumo --version` or the first comment of an output file names."""
    found = _VERSION.search(text)
    return Release(*map(int, found.groups())) if found else None


def find_program(name: str = "sumo") -> Path:
    """One of SUMO's programs: from NAME_BINARY, SUMO_HOME, the eclipse-sumo package or the PATH."""
    from sumolib import checkBinary

    variable = f"{name.upper()}_BINARY"
    chosen = os.environ.get(variable)  # sumolib would pass over a wrong one without a word
    if found := shutil.which(chosen or checkBinary(name)):
        return Path(found).absolute()
    if chosen:
        raise SumoError(f"SUMO was not found: {variable} names {chosen}, which is not a program.")
    raise SumoError(
        f"SUMO was not found, and this needs its program `{name}`. "
        "Install it with `pip install eclipse-sumo`, or set SUMO_HOME."
    )


def usable_release() -> Release:
    """The release of the SUMO that would run. One that is missing or too old is refused."""
    program = find_program()
    release = release_in(describe(program, "--version"))
    if release is None:
        raise SumoError(f"{program} does not seem to be SUMO: its --version names no release.")
    if release < OLDEST:
        raise SumoError(
            f"{program} is SUMO {release}, and the oldest that works is {_dotted(OLDEST)}. "
            "Install a newer one with `pip install eclipse-sumo`, and unset SUMO_HOME or point it there."
        )
    return release


@cache
def describe(program: Path, *arguments: str) -> str:
    """What a program prints about itself."""
    return printed_by(program, arguments, None, f"on {arguments[0]}")


def printed_by(program: Path, arguments: Iterable[str], folder: Path | None, occasion: str) -> str:
    """The output of a call that ends at once."""
    try:
        done = subprocess.run(
            [program, *arguments],
            cwd=folder,
            env=environment_for(program),
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            check=False,
        )
    except OSError as error:
        raise not_started(program, error) from error
    if done.returncode:
        raise failure(occasion, done.returncode, (done.stdout + done.stderr).splitlines())
    return done.stdout


def environment_for(program: Path) -> dict[str, str] | None:
    """With a SUMO_HOME, SUMO finds its schemas on the disk."""
    home = program.parent.parent
    return {"SUMO_HOME": str(home), **os.environ} if (home / "data").is_dir() else None


def not_started(program: Path, error: OSError) -> SumoError:
    return SumoError(f"SUMO could not be started as {program}: {error}.")


def failure(occasion: str, status: int, log: Iterable[str]) -> SumoError:
    lines = [line.strip() for line in log if line.strip() and not line.startswith("Quitting")]
    heading = f"SUMO failed {occasion}, with exit status {status}:"
    return SumoError("\n  ".join([heading, *(lines[-6:] or ["It printed nothing."])]))


def _dotted(numbers: tuple[int, ...]) -> str:
    return ".".join(map(str, numbers))
