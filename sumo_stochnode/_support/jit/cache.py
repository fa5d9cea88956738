"""Compiled kernels on disk: valid for exactly the source that built them, wherever that is installed."""

import hashlib
import json
import os
import re
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from sumo_stochnode._support.jit.arguments import Kind
from sumo_stochnode._support.jit.machine_code import MachineCode, processor

# Imports at the top of a file, which are loaded before its kernels. The package has no relative ones.
_IMPORT = re.compile(rb"^(?:from ([\w.]+) import (\([^)]*|.*)|import ([\w.]+))", re.MULTILINE)
_SETTINGS = ("NUMBA_BOUNDSCHECK", "NUMBA_CPU_FEATURES", "NUMBA_CPU_NAME", "NUMBA_DEBUGINFO", "NUMBA_OPT")
_FOLDER, _NAME_DIGITS = "sumo-stochnode", 16


class CacheEntry:
    """The file of one kernel for some kinds of arguments: a seal, a line of JSON, and the object file.

    The seal is a hash of the rest and of the source, so a file that is outdated or damaged is not loaded.
    """

    def __init__(self, function: Callable[..., Any], kinds: tuple[Kind, ...], digest: str) -> None:
        self._source = Path(function.__code__.co_filename).absolute()
        variety = _hash(f"{kinds} {_platform()}".encode())[:_NAME_DIGITS]
        self._name = f"{self._source.stem}.{function.__name__.strip('<>')}.{variety}.kernel"
        self._stamp = (digest + _compiler_digest()).encode()

    def read(self) -> MachineCode | None:
        """From the first folder that has it."""
        for folder in _folders(self._source):
            with suppress(OSError):
                seal, _, content = (folder / self._name).read_bytes().partition(b"\n")
                if seal == _hash(self._stamp + content).encode():
                    header, _, object_file = content.partition(b"\n")
                    return MachineCode(**json.loads(header), object_file=object_file)
        return None

    def write(self, code: MachineCode) -> None:
        """Into the first folder that can be written. If there is none, the next run compiles again."""
        header = {name: value for name, value in code._asdict().items() if name != "object_file"}
        content = json.dumps(header).encode() + b"\n" + code.object_file
        for folder in _folders(self._source):
            scratch = folder / f"{self._name}.{os.getpid()}"
            try:
                folder.mkdir(parents=True, exist_ok=True)
                scratch.write_bytes(_hash(self._stamp + content).encode() + b"\n" + content)
                scratch.replace(folder / self._name)
                return
            except OSError:
                with suppress(OSError):
                    scratch.unlink()


def source_digest(module: str) -> str:
    """A hash of a loaded module's source, and of all in its package that it imports, directly or not."""
    package, digests, pending = module.partition(".")[0], {}, [module]
    while pending:
        name = pending.pop()
        path = getattr(sys.modules.get(name), "__file__", None)
        if path and name not in digests and name.partition(".")[0] == package:
            digests[name], imported = _read_source(path)
            pending += imported
    return _hash(repr(sorted(digests.items())).encode())


@cache
def _read_source(path: str) -> tuple[str, list[str]]:
    """A file's hash, and the names that it imports, any of which may be a module."""
    source, names = Path(path).read_bytes(), []
    for parent, members, module in _IMPORT.findall(source):
        names += [parent or module, *(parent + b"." + member for member in re.findall(rb"\w+", members))]
    return _hash(source), [name.decode() for name in names]


@cache
def _compiler_digest() -> str:
    """Of this folder, and of Numba's version, which is read without importing it."""
    spec = find_spec("numba")
    versions = Path(spec.origin).parent.glob("_version.py") if spec and spec.origin else ()
    return _hash(
        b"".join(path.read_bytes() for path in (*sorted(Path(__file__).parent.glob("*.py")), *versions))
    )


@cache
def _platform() -> str:
    return f"{processor()} {sys.implementation.cache_tag} {[os.environ.get(name) for name in _SETTINGS]}"


def _hash(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _folders(source: Path) -> Iterator[Path]:
    """NUMBA_CACHE_DIR, the package, the user's cache folder, and a temporary folder.

    Where the first is set, the others serve only if it cannot be written.
    """
    own = _hash(os.fsencode(source.parent))[:_NAME_DIGITS]  # installs that share a folder keep apart
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        yield (folder := Path(chosen, _FOLDER, own))
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            if os.access(folder, os.W_OK):
                return
    yield source.parent / "__pycache__"
    with suppress(RuntimeError):  # there may be no home
        usual = Path.home() / ("Library/Caches" if sys.platform == "darwin" else ".cache")
        yield Path(os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA") or usual, _FOLDER, own)
    with suppress(OSError):
        yield _private_folder() / own


def _private_folder() -> Path:
    """The cache holds code that will run, so nobody else may be able to write to it."""
    user = os.getuid() if hasattr(os, "getuid") else None  # Windows has a temporary folder for each user
    folder = Path(tempfile.gettempdir(), f"{_FOLDER}-{user or 0}")
    folder.mkdir(mode=0o700, exist_ok=True)
    status = folder.lstat()
    if user is not None and (status.st_uid != user or status.st_mode & 0o077):
        raise PermissionError(f"{folder} is not private")
    return folder
