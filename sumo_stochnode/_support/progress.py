"""Progress on standard error. Quick work shows none, and a log gets few lines."""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

_QUIET_SECONDS = 1.0
_LOG_SECONDS = 10.0


@dataclass
class _Work:
    """How far a stage has come. It may solve several times, as rerouting does."""

    share: float | None = None
    solves: int = 1


_work: ContextVar[_Work | None] = ContextVar("work", default=None)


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
    """Once the work lasts, shows its name, how long it has taken, and any share that it reports."""
    if not shown:
        yield
        return
    done, work = threading.Event(), _Work()
    token = _work.set(work)
    ticker = threading.Thread(target=_tick, args=(description, work, done), daemon=True)
    ticker.start()
    try:
        yield
    finally:
        done.set()
        ticker.join()
        _work.reset(token)


def report_share(share: float) -> None:
    """Tell the stage around the caller, if there is one, how much of the present solve is done."""
    if work := _work.get():
        work.solves += work.share is not None and share <= work.share
        work.share = share


def notify(message: str) -> None:
    """Print a line, over the one that a stage may be showing."""
    start = "\r" if sys.stderr.isatty() else ""
    print(start + message, file=sys.stderr, flush=True)


def _tick(description: str, work: _Work, done: threading.Event) -> None:
    started, live, line = time.monotonic(), sys.stderr.isatty(), ""
    while not done.wait(_LOG_SECONDS if line and not live else _QUIET_SECONDS):
        text = f"{description} ... {time.monotonic() - started:.0f} s"
        if work.share is not None:
            text += f", {work.share:.0%}" + (f" of solve {work.solves}" if work.solves > 1 else "")
        line = text.ljust(len(line) if live else 0)
        print(line, end="\r" if live else "\n", file=sys.stderr, flush=True)
    if live and line:
        print(" " * len(line), end="\r", file=sys.stderr, flush=True)
