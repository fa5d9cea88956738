"""Running variants on this machine's cores."""

import os
import threading
import time
from collections.abc import Generator, Mapping
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import suppress
from typing import Any

from sumo_stochnode._graph.recipe import Variant
from sumo_stochnode._screen.evaluation import Job, Outcome, evaluate, failure

_WATCH_SECONDS = 0.5
_jobs: list[Job] = []  # in a worker process, the one job that it serves


def run_locally(
    job: Job, variants: Mapping[str, Variant], workers: int | None
) -> Generator[tuple[str, Outcome], None, None]:
    """Yield each variant's outcome as it finishes. One worker means this process."""
    import loky

    count = min(workers or loky.cpu_count(), len(variants))
    if count <= 1:
        yield from ((name, evaluate(job, variant)) for name, variant in variants.items())
        return
    # A pool for each process, so that a variant that kills its process takes no other with it.
    idle = [_start_worker(job) for _ in range(count)]
    waiting = list(variants)[::-1]
    running: dict[Future[Outcome], tuple[str, Any]] = {}
    try:
        while waiting or running:
            while waiting and idle:
                name, pool = waiting.pop(), idle.pop()
                running[pool.submit(_evaluate, variants[name])] = name, pool
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                name, pool = running.pop(future)
                error = future.exception()
                idle.append(_start_worker(job) if isinstance(error, loky.BrokenProcessPool) else pool)
                yield name, failure(error) if error else future.result()
    finally:
        for pool in (*idle, *(pool for _, pool in running.values())):
            pool.shutdown(kill_workers=True)


def _start_worker(job: Job) -> Any:
    import loky

    return loky.ProcessPoolExecutor(1, initializer=_receive, initargs=(job, os.getpid()))


def _receive(job: Job, parent: int) -> None:
    import gc
    import signal

    _jobs.append(job)
    threading.Thread(target=_end_with, args=(parent,), daemon=True).start()
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # on Ctrl-C the parent stops its workers
    gc.freeze()  # the base graph lives as long as the process, so the collector need not walk it


def _end_with(parent: int) -> None:
    """A parent that is killed cannot stop its workers."""
    import psutil

    with suppress(psutil.NoSuchProcess):
        process = psutil.Process(parent)
        while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
            time.sleep(_WATCH_SECONDS)
    os._exit(1)


def _evaluate(variant: Variant) -> Outcome:
    return evaluate(_jobs[0], variant)
