"""Compiled kernels on disk: valid for exactly the source that built them, wherever that is installed."""

import hashlib
import os
import re
import sys
import tempfile
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from numba import config
from numba.core.caching import FunctionCache, IndexDataCacheFile
from numba.core.runtime import rtsys

# Imports at the top of a file, which are loaded before its kernels. The package has no relative ones.
_IMPORT = re.compile(rb"^(?:from ([\w.]+) import (\([^)]*|.*)|import ([\w.]+))", re.MULTILINE)


class _SourceCache(FunctionCache):  # type: ignore[misc]
    """Numba stamps machine code with the kernel's own file, though it builds in much from other files."""

    def __init__(self, function: Any) -> None:
        super().__init__(function)
        stamp = source_digest(function.__module__)
        self._cache_file = IndexDataCacheFile(self.cache_path, self._impl.filename_base, stamp)

    def load_overload(self, signature: Any, context: Any) -> Any:
        """Numba would first import all that it can compile, SciPy too. Loading needs only the runtime."""
        rtsys.initialize(context)
        with self._guard_against_spurious_io_errors():
            return self._load_overload(signature, context)


def cached(dispatcher: Any) -> Any:
    """Keep a Numba function's machine code on disk, or if no folder can be written, in memory alone.

    Numba tries NUMBA_CACHE_DIR, the package and the user's cache folder. A temporary folder comes last.
    """
    if config.DISABLE_JIT:
        return dispatcher
    try:
        dispatcher._cache = _SourceCache(dispatcher.py_func)
    except RuntimeError:
        with suppress(OSError, RuntimeError):
            config.CACHE_DIR = str(_private_folder())
            dispatcher._cache = _SourceCache(dispatcher.py_func)
    return dispatcher


def source_digest(module: str) -> str:
    """A hash of a loaded module's source, and of all in its package that it imports, directly or not."""
    package, digests, pending = module.partition(".")[0], {}, [module]
    while pending:
        name = pending.pop()
        path = getattr(sys.modules.get(name), "__file__", None)
        if path and name not in digests and name.partition(".")[0] == package:
            digests[name], imported = _read_source(path)
            pending += imported
    return hashlib.sha256(repr(sorted(digests.items())).encode()).hexdigest()


@cache
def _read_source(path: str) -> tuple[str, list[str]]:
    """A file's hash, and the names that it imports, any of which may be a module."""
    source, names = Path(path).read_bytes(), []
    for parent, members, module in _IMPORT.findall(source):
        names += [parent or module, *(parent + b"." + member for member in re.findall(rb"\w+", members))]
    return hashlib.sha256(source).hexdigest(), [name.decode() for name in names]


def _private_folder() -> Path:
    """The cache holds code that will run, so nobody else may be able to write to it."""
    user = os.getuid() if hasattr(os, "getuid") else None  # Windows has a temporary folder for each user
    folder = Path(tempfile.gettempdir(), f"sumo-stochnode-{user or 0}")
    folder.mkdir(mode=0o700, exist_ok=True)
    status = folder.lstat()
    if user is not None and (status.st_uid != user or status.st_mode & 0o077):
        raise PermissionError(f"{folder} is not private")
    return folder
