"""Writing files whole or not at all."""

from __future__ import annotations

import itertools
import os
import re
import sys
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING

from sumo_stochnode._support.errors import InputError

if TYPE_CHECKING:  # it imports NumPy, which `stochnode --help` does without
    from sumo_stochnode._support.types import Attributes, FilePath

_SCRATCH = ".stochnode-"
_LONGEST_STEM = 16  # characters of a file's name in that of its scratch file, to keep paths short
_numbers = itertools.count()


def scenario_inputs(attributes: Attributes) -> list[str]:
    """The files that a graph with these attributes was read from, which no output may replace."""
    return list((attributes.get("sumo") or {}).get("inputs") or ())


def check_writable(path: FilePath, *, inputs: Iterable[FilePath] = ()) -> None:
    """Refuse an output that cannot or must not be written. Call it before long work; it leaves no trace."""
    target = Path(path)
    try:
        if target.is_dir():
            raise InputError(f"{target}: this is a folder. Name a file to write.")
        if target.exists() and not target.is_file():
            raise InputError(f"{target}: this is not an ordinary file. Name a file to write.")
        if target.exists() and any(Path(source).exists() and target.samefile(source) for source in inputs):
            raise InputError(f"{target}: this is one of the inputs. Choose another output.")
        if sys.platform == "win32" and target.exists():
            target.open("r+b").close()  # refused while a spreadsheet has it open
        folder = next(parent for parent in target.absolute().parents if parent.exists())
        if not folder.is_dir():
            raise InputError(f"{target}: cannot be written, because {folder} is not a folder.")
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise unwritable(target, error) from error


def unwritable(target: Path, error: OSError) -> InputError:
    advice = ""
    if isinstance(error, PermissionError) and os.path.isfile(target):  # noqa: PTH113 (Path may raise)
        advice = " If it is open in another program, such as Excel, close it."
    return InputError(f"{target}: cannot be written: {error.strerror or error}.{advice}")


@contextmanager
def replacing(path: FilePath, *, inputs: Iterable[FilePath] = ()) -> Iterator[Path]:
    """Yield a scratch path that takes the place of `path` only if the block succeeds."""
    target = Path(path)
    check_writable(target)  # "." and ".." have no name to go by
    with replacing_all(target.parent, [target.name], inputs=inputs) as paths:
        yield paths[target.name]


@contextmanager
def replacing_all(
    folder: FilePath, names: Iterable[str], *, inputs: Iterable[FilePath] = (), removing: Iterable[str] = ()
) -> Iterator[dict[str, Path]]:
    """Like `replacing`, for files of one folder that belong together: all land and `removing` go, or none."""
    from sumo_stochnode._support.janitor import Janitor

    home, sources = Path(folder), list(inputs)
    paths = {name: _hidden(home, name) for name in names}
    for name in paths:
        check_writable(home / name, inputs=sources)
    try:
        home.mkdir(parents=True, exist_ok=True)
        with Janitor() as janitor, janitor.watching(*paths.values()):
            try:
                yield paths
                _swap(home, paths, list(removing))
            finally:
                for path in paths.values():
                    path.unlink(missing_ok=True)
        _sweep(home)
    except OSError as error:
        raise unwritable(home / next(iter(paths)) if len(paths) == 1 else home, error) from error


def _hidden(folder: Path, name: str) -> Path:
    """It keeps the suffixes, by which some writers choose their format."""
    return folder / f"{_SCRATCH}{os.getpid()}-{next(_numbers)}.{Path(name).name[-_LONGEST_STEM:]}"


def _swap(folder: Path, new: dict[str, Path], removing: list[str]) -> None:
    """Set the old files aside first. Windows refuses that for one that is open, and then all come back."""
    several = len(new) + len(removing) > 1  # one alone is replaced in a single step
    old = {
        name: _hidden(folder, name)
        for name in (*new, *removing)
        if several and os.path.lexists(folder / name)
    }
    moves = [(name, folder / name, aside) for name, aside in old.items()]
    moves += [(name, scratch, folder / name) for name, scratch in new.items()]
    with ExitStack() as undo:
        for name, source, target in moves:
            try:
                source.replace(target)
            except OSError as error:
                raise unwritable(folder / name, error) from error
            undo.callback(target.replace, source)
        undo.pop_all()
    for aside in old.values():
        with suppress(OSError):
            aside.unlink()


def _sweep(folder: Path) -> None:
    """Remove the scratch files of runs that ended with their janitor, as in a power cut."""
    for path in folder.glob(f"{_SCRATCH}*"):
        if found := re.match(rf"{re.escape(_SCRATCH)}(\d{{1,9}})-\d+\.", path.name):
            from psutil import pid_exists

            if not pid_exists(int(found[1])):
                with suppress(OSError):
                    path.unlink()
