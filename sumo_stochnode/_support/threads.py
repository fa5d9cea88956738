"""How many threads one piece of work may use, and running its parts on them."""

import multiprocessing
import os
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import TypeVar

from sumo_stochnode._support.jit import INTERPRETED

Part = TypeVar("Part")
Outcome = TypeVar("Outcome")


def thread_count() -> int:
    """The cores that this process may use, or NUMBA_NUM_THREADS. No result depends on it.

    Work in a thread or a process of a pool gets one, since the pool keeps the cores busy already.
    """
    in_pool = threading.current_thread() is not threading.main_thread() or multiprocessing.parent_process()
    if in_pool or INTERPRETED:
        return 1
    if (limit := os.environ.get("NUMBA_NUM_THREADS", "").strip()).isdecimal():
        return max(int(limit), 1)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def threaded_map(function: Callable[[Part], Outcome], parts: Sequence[Part]) -> list[Outcome]:
    """`map` with a thread for each part, for a function that spends its time in kernels.

    The caller takes the first part, and then any that no helper has started yet.
    """
    helped = [_helpers(os.getpid(), len(parts) - 1).submit(function, part) for part in parts[1:]]
    try:
        first = [function(part) for part in parts[:1]]
        return first + [
            function(part) if future.cancel() else future.result()
            for part, future in zip(parts[1:], helped, strict=True)
        ]
    finally:
        for future in helped:
            future.cancel()


@cache
def _helpers(process: int, count: int) -> ThreadPoolExecutor:
    """They are kept, as starting one takes longer than many a part. A forked process needs its own."""
    return ThreadPoolExecutor(count, "stochnode")
