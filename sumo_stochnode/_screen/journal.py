"""Finished variants, saved as they come, under a fingerprint of everything that they depend on."""

import hashlib
import json
from dataclasses import is_dataclass
from functools import partial
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np

from sumo_stochnode._graph.recipe import Recipe, Variant
from sumo_stochnode._screen.account import EDGE_MEASURES, Sums
from sumo_stochnode._screen.evaluation import Job, Outcome, apply
from sumo_stochnode._support.errors import InputError

FILE_NAME = "finished.jsonl"


class Journal:
    """One line of JSON for each variant. A line that a crash cut short is skipped."""

    def __init__(self, folder: Path, job: Job) -> None:
        self._path = folder / FILE_NAME
        self._job = job
        self._context = _fingerprint(job.base, job.method, job.reported.sums, _package_state())
        self._keys: dict[str, str] = {}
        self._saved: dict[str, Outcome] = {}
        lines = self._path.read_bytes().splitlines() if self._path.is_file() else []
        for line in lines:
            try:
                record = json.loads(line)
                self._saved[record["key"]] = _restored(Outcome(**record["outcome"]))
            except (KeyError, TypeError, ValueError):
                continue

    def look_up(self, name: str, variant: Variant) -> Outcome | None:
        """The variant's outcome from an earlier run, if nothing has changed since."""
        try:
            # What a user's function does shows only in the graph that it returns.
            content = variant if isinstance(variant, Recipe) else apply(variant, self._job.base)
            self._keys[name] = _fingerprint(self._context, content)
        except Exception:
            return None  # it runs, and fails, with the others
        return self._saved.get(self._keys[name])

    def save(self, name: str, outcome: Outcome) -> None:
        """Add a finished variant. One that failed is left out, to be tried again."""
        if outcome.error or name not in self._keys:
            return
        line = json.dumps(
            {"variant": name, "key": self._keys[name], "outcome": outcome._asdict()}, default=_described
        )
        try:
            self._path.parent.mkdir(parents=True, exist_ok=True)
            with self._path.open("a", encoding="ascii") as file:
                file.write("\n" + line)  # the break comes first, in case the last line was cut short
        except OSError as error:
            raise InputError(f"{self._path}: cannot be written: {error.strerror or error}.") from error


def _restored(saved: Outcome) -> Outcome:
    changes = np.array(saved.changes, dtype=float).reshape(-1, len(EDGE_MEASURES))
    return saved._replace(sums=Sums(*saved.sums), changes=changes)


def _fingerprint(*parts: Any) -> str:
    return hashlib.sha256(json.dumps(parts, default=_described).encode()).hexdigest()


def _described(value: Any) -> Any:
    if isinstance(value, nx.DiGraph):
        return value.graph, list(value.nodes(data=True)), list(value.edges(data=True))
    if is_dataclass(value):
        return vars(value)
    if isinstance(value, partial):
        return value.func.__name__, value.args, value.keywords
    return value.tolist() if isinstance(value, np.ndarray) else repr(value)


def _package_state() -> list[tuple[str, float]]:
    """Changes with any update of the package, whose results may then differ."""
    files = Path(__file__).parents[1].rglob("*.py")
    return [(file.name, file.stat().st_mtime) for file in sorted(files)]
