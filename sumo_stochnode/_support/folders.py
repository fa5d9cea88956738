"""An output folder that holds one run's results: locked while written, with a record of our files."""

import hashlib
import json
import os
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from sumo_stochnode._support.files import check_writable, replacing_all, unwritable
from sumo_stochnode._support.progress import notify

RECORD = ".stochnode.json"  # the files of the last run, each with its checksum
_RETRY_SECONDS = 0.1


class ResultFolder:
    """Get one from `claimed`."""

    def __init__(self, path: Path) -> None:
        self.path = path

    def publish(
        self,
        writers: Mapping[str, Callable[[Path], object]],
        *,
        inputs: Iterable[str] = (),
        written: Iterable[Path] = (),
    ) -> list[str]:
        """Replace the last run's files by those of `writers` and those that this run has `written` already.

        Returns the names of the files removed. One that has changed since, or is now an input, stays.
        """
        sources, earlier = list(inputs), self._recorded()
        record = self._checksums(written)
        kept = {Path(source).resolve() for source in sources}
        outdated = [
            name
            for name, checksum in earlier.items()
            if name not in writers and name not in record and self._is_as_written(name, checksum)
        ]
        record |= {name: earlier[name] for name in outdated if (self.path / name).resolve() in kept}
        removed = [name for name in outdated if name not in record]
        with replacing_all(self.path, [*writers, RECORD], inputs=sources, removing=removed) as paths:
            for name, write in writers.items():
                write(paths[name])
                record[name] = _checksum(paths[name])
            _dump_record(record, paths[RECORD])
        for name in removed:
            _remove_empty(self.path / parent for parent in Path(name).parents[:-1])
        return removed

    def adopt(self, written: Iterable[Path]) -> None:
        """Record the files of a run that ends early, so that the next run knows them for ours."""
        if record := self._checksums(written):
            with replacing_all(self.path, [RECORD]) as paths:
                _dump_record(self._recorded() | record, paths[RECORD])

    def _checksums(self, files: Iterable[Path]) -> dict[str, str]:
        return {path.relative_to(self.path).as_posix(): _checksum(path) for path in files}

    def _recorded(self) -> dict[str, str]:
        try:
            return dict(json.loads((self.path / RECORD).read_bytes())["files"])
        except (OSError, ValueError, KeyError, TypeError):
            return {}  # then nothing is known to be ours

    def _is_as_written(self, name: str, checksum: str) -> bool:
        path = self.path / name
        try:
            is_inside = path.resolve().is_relative_to(self.path.resolve()) and not path.is_symlink()
            return is_inside and path.is_file() and _checksum(path) == checksum
        except (OSError, ValueError):
            return False


@contextmanager
def claimed(folder: str | Path) -> Iterator[ResultFolder]:
    """Make the folder, and wait until no other run writes to it. If the block fails, no new folder stays."""
    path = Path(folder).absolute()
    check_writable(Path(folder, RECORD))
    made = [each for each in (path, *path.parents) if not each.exists()]
    with ExitStack() as stack:
        announced = False
        while not _try_lock(path, stack):
            if not announced:
                notify(f"Waiting for another run to finish with {folder}.")
            announced = True
            time.sleep(_RETRY_SECONDS)
        try:
            yield ResultFolder(path)
        except BaseException:
            if sys.platform == "win32":
                stack.close()  # the lock is a file in the folder
            _remove_empty(made)
            raise


def _try_lock(folder: Path, stack: ExitStack) -> bool:
    """The system gives the lock back when its holder ends, however that happens."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        if sys.platform == "win32":
            try:
                handle = os.open(folder / ".stochnode.lock", os.O_CREAT | os.O_EXCL | os.O_TEMPORARY)
            except (FileExistsError, PermissionError):  # the second while it is being deleted
                return False
        else:
            import fcntl

            handle = os.open(folder, os.O_RDONLY)
            try:
                fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                os.close(handle)
                return False
            except OSError:
                pass  # some network drives have no locks
    except OSError as error:
        raise unwritable(folder, error) from error
    stack.callback(os.close, handle)
    return True


def _dump_record(record: dict[str, str], path: Path) -> None:
    path.write_text(json.dumps({"files": record}, indent=1, sort_keys=True), encoding="ascii")


def _checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _remove_empty(folders: Iterable[Path]) -> None:
    for folder in folders:
        with suppress(OSError):
            folder.rmdir()
