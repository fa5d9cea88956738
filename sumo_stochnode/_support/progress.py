"""Progress on standard error. Quick work shows none, and a log gets few lines."""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_QUIET_SECONDS = 1.0
_LOG_SECONDS = 10.0


@contextmanager
def progress_bar(
    description: str, total: float, *, unit: str, shown: bool = True
) -> Iterator[Callable[[float], object]]:
    """For work that can be counted. Yields a function to call with each amount that is done."""
    if not shown:
        yield lambda amount: None
        return
    from tqdm import tqdm

    pause = 0.1 if sys.stderr.isatty() else _LOG_SECONDS
    with tqdm(desc=description, total=total, unit=unit, mininterval=pause, file=sys.stderr) as bar:
        yield bar.update


@contextmanager
def stage(description: str, *, shown: bool = True) -> Iterator[None]:
    """For work that cannot be counted. Once it lasts, shows its name and how long it has taken."""
    if not shown:
        yield
        return
    done = threading.Event()
    ticker = threading.Thread(target=_tick, args=(description, done), daemon=True)
    ticker.start()
    try:
        yield
    finally:
        done.set()
        ticker.join()


def notify(message: str) -> None:
    """Print a line, over the one that a stage may be showing."""
    start = "\r" if sys.stderr.isatty() else ""
    print(start + message, file=sys.stderr, flush=True)


def _tick(description: str, done: threading.Event) -> None:
    started, live, line = time.monotonic(), sys.stderr.isatty(), ""
    while not done.wait(_LOG_SECONDS if line and not live else _QUIET_SECONDS):
        line = f"{description} ... {time.monotonic() - started:.0f} s"
        print(line, end="\r" if live else "\n", file=sys.stderr, flush=True)
    if live and line:
        print(" " * len(line), end="\r", file=sys.stderr, flush=True)
