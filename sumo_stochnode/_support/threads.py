"""How many threads one piece of work may use."""

import multiprocessing
import threading

from numba import config


def thread_count() -> int:
    """The cores that this process may use, or NUMBA_NUM_THREADS. No result depends on it.

    Work in a thread or a process of a pool gets one, since the pool keeps the cores busy already.
    """
    in_pool = threading.current_thread() is not threading.main_thread() or multiprocessing.parent_process()
    return 1 if in_pool or config.DISABLE_JIT else int(config.NUMBA_NUM_THREADS)
