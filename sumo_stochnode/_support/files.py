"""Writing files whole or not at all."""

from __future__ import annotations

import os
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from sumo_stochnode._support.errors import InputError

if TYPE_CHECKING:  # it imports NumPy, which `stochnode --help` does without
    from sumo_stochnode._support.types import Attributes, FilePath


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
        folder = next(parent for parent in target.absolute().parents if parent.exists())
        if not folder.is_dir():
            raise InputError(f"{target}: cannot be written, because {folder} is not a folder.")
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise _unwritable(target, error) from error


def _unwritable(target: Path, error: OSError) -> InputError:
    return InputError(f"{target}: cannot be written: {error.strerror or error}.")


@contextmanager
def replacing(path: FilePath, *, inputs: Iterable[FilePath] = ()) -> Iterator[Path]:
    """Yield a scratch path that takes the place of `path` only if the block succeeds."""
    target = Path(path)
    scratch = target.parent / f".{os.getpid()}.{target.name}"
    try:
        check_writable(target, inputs=inputs)
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield scratch
            scratch.replace(target)
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as error:
        raise _unwritable(target, error) from error


@contextmanager
def replacing_all(
    folder: FilePath, names: Iterable[str], *, inputs: Iterable[FilePath] = ()
) -> Iterator[dict[str, Path]]:
    """Like `replacing`, for files of one folder that belong together: none lands until all are written."""
    sources = list(inputs)
    with ExitStack() as stack:
        yield {name: stack.enter_context(replacing(Path(folder, name), inputs=sources)) for name in names}
