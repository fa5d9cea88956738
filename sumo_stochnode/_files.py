"""Writing files whole or not at all."""

import os
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from sumo_stochnode._errors import InputError
from sumo_stochnode._types import Attributes, FilePath


def scenario_inputs(attributes: Attributes) -> list[str]:
    """The files that a graph with these attributes was read from, which no output may replace."""
    return list((attributes.get("sumo") or {}).get("inputs") or ())


@contextmanager
def replacing(path: FilePath, *, inputs: Iterable[FilePath] = ()) -> Iterator[Path]:
    """Yield a scratch path that takes the place of `path` only if the block succeeds."""
    target = Path(path)
    scratch = target.with_name(f".{os.getpid()}.{target.name}")
    try:
        if target.is_dir():
            raise InputError(f"{target}: this is a folder. Name a file to write.")
        if target.exists() and any(Path(source).exists() and target.samefile(source) for source in inputs):
            raise InputError(f"{target}: this is one of the inputs. Choose another output.")
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield scratch
            scratch.replace(target)
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"{target}: cannot be written: {error.strerror or error}.") from error


@contextmanager
def replacing_all(
    folder: FilePath, names: Iterable[str], *, inputs: Iterable[FilePath] = ()
) -> Iterator[dict[str, Path]]:
    """Like `replacing`, for files of one folder that belong together: none lands until all are written."""
    sources = list(inputs)
    with ExitStack() as stack:
        yield {name: stack.enter_context(replacing(Path(folder, name), inputs=sources)) for name in names}
