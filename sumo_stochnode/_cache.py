"""A place for compiled kernels, even where the package and the home folder are both read-only."""

import os
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Any

from numba import config


def cached(dispatcher: Any) -> Any:
    """Keep a Numba function's machine code on disk, or if no folder can be written, in memory alone.

    Numba tries NUMBA_CACHE_DIR, the package and the user's cache folder. A temporary folder comes last.
    """
    if config.DISABLE_JIT:
        return dispatcher
    try:
        dispatcher.enable_caching()
    except RuntimeError:
        with suppress(OSError, RuntimeError):
            config.CACHE_DIR = str(_private_folder())
            dispatcher.enable_caching()
    return dispatcher


def _private_folder() -> Path:
    """The cache holds code that will run, so nobody else may be able to write to it."""
    user = os.getuid() if hasattr(os, "getuid") else None  # Windows has a temporary folder for each user
    folder = Path(tempfile.gettempdir(), f"sumo-stochnode-{user or 0}")
    folder.mkdir(mode=0o700, exist_ok=True)
    status = folder.lstat()
    if user is not None and (status.st_uid != user or status.st_mode & 0o077):
        raise PermissionError(f"{folder} is not private")
    return folder
