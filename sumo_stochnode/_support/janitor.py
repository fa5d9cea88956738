"""Clearing up after a process that is killed, and so cannot do it itself."""

import json
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from threading import Lock

# It reads until the pipe closes, which the system does when its owner dies. The last line is what is left.
_PROGRAM = """
import json, os, shutil, signal, sys, time
left = []
for line in sys.stdin:
    if line.endswith("\\n"):
        left = json.loads(line)
for process in [item for item in left if isinstance(item, int)]:
    try:
        os.kill(process, getattr(signal, "SIGKILL", signal.SIGTERM))
        time.sleep(0.05)
    except OSError:
        pass
for path in [item for item in left if isinstance(item, str)]:
    try:
        shutil.rmtree(path) if os.path.isdir(path) else os.remove(path)
    except OSError:
        pass
"""


class Janitor:
    """A small second process that removes files and ends child processes if this one dies first."""

    def __init__(self) -> None:
        self._left: list[str | int] = []
        self._lock = Lock()
        self._process: subprocess.Popen[bytes] | None = None

    def __enter__(self) -> "Janitor":
        # In a frozen application the executable is no interpreter.
        if sys.executable and not getattr(sys, "frozen", False):
            with suppress(OSError):  # the work can do without
                self._process = subprocess.Popen(
                    [sys.executable, "-I", "-S", "-c", _PROGRAM],
                    bufsize=0,
                    stdin=subprocess.PIPE,
                    stdout=subprocess.DEVNULL,
                    stderr=subprocess.DEVNULL,
                    start_new_session=True,  # a signal to our whole group must spare it
                )
        return self

    def __exit__(self, *exception: object) -> None:
        if self._process:
            self._process.kill()
            self._process.communicate()

    @contextmanager
    def watching(self, *items: Path | int) -> Iterator[None]:
        """Put scratch paths, or the ids of child processes, in its care for the length of the block."""
        added = [item if isinstance(item, int) else str(item.absolute()) for item in items]
        with self._lock:
            self._tell([*self._left, *added])
        try:
            yield
        finally:
            with self._lock:
                self._tell([item for item in self._left if item not in added])

    def _tell(self, left: list[str | int]) -> None:
        self._left = left
        if self._process and self._process.stdin:
            with suppress(OSError):
                self._process.stdin.write(json.dumps(left).encode() + b"\n")


@contextmanager
def scratch_folder() -> Iterator[tuple[Path, Janitor]]:
    """A temporary folder that goes away however the process ends, and the janitor that sees to it."""
    with (
        Janitor() as janitor,
        tempfile.TemporaryDirectory(prefix="stochnode-") as name,
        janitor.watching(Path(name)),
    ):
        yield Path(name).resolve(), janitor
